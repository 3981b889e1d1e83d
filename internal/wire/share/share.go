// Package share gives a plugin the host's large arrays without sending them. An array that lies
// in a mapped file is lent where it lies; any other is first written to a file that has no name.
package share

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/mgsolve/mgsolve/internal/system/mapping"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
)

// Loan is the arrays that the host lends for one call.
type Loan interface {
	// Lend makes b readable by the plugin, and says where it lies.
	Lend(ctx context.Context, b []byte) (*pb.Array, error)
	// Close ends the loan.
	Close()
}

// Borrowing is the plugin's side of a Loan.
type Borrowing interface {
	// Borrow returns a lent array, which is valid until Close.
	Borrow(*pb.Array) ([]byte, error)
	Close()
}

// Loan begins a loan of arrays that may lie in those files. Copies are charged to the budget.
func (l *Link) Loan(files *mapping.Set, budget *memory.Budget) Loan {
	return &fileLoan{link: l, files: files, budget: budget, handles: map[*os.File]string{}}
}

type fileLoan struct {
	link    *Link
	files   *mapping.Set
	budget  *memory.Budget
	handles map[*os.File]string
	copies  []*os.File
	charged float64
}

func (l *fileLoan) Lend(ctx context.Context, b []byte) (*pb.Array, error) {
	file, offset := l.files.Locate(b)
	if file == nil {
		copied, charged, err := writeOut(ctx, b, l.budget)
		if err != nil {
			return nil, err
		}
		file, l.copies, l.charged = copied, append(l.copies, copied), l.charged+charged
	}
	if l.handles[file] == "" {
		l.handles[file] = l.link.send(file)
	}
	return &pb.Array{File: l.handles[file], Offset: offset, Size: int64(len(b))}, nil
}

func (l *fileLoan) Close() {
	for _, file := range l.copies {
		_ = file.Close() // nothing in it is needed again
	}
	l.budget.Release(l.charged)
}

// writeOut copies b to the start of a nameless file: in memory if that leaves the method as much again, and otherwise on disk.
// Writing is about twice as quick as filling a shared mapping, whose pages would fault one by one.
func writeOut(ctx context.Context, b []byte, budget *memory.Budget) (file *os.File, charged float64, err error) {
	if size := float64(len(b)); budget.Left() >= 2*size && budget.Reserve(size, "a shared copy") == nil {
		charged = size
		file, err = memoryFile()
	} else {
		file, err = diskFile()
	}
	if err == nil {
		err = writeStretches(ctx, file, b, charged > 0)
	}
	if err != nil {
		budget.Release(charged)
		_ = file.Close() // it may be nil
		return nil, 0, fmt.Errorf("sharing the problem with the plugin: %w", err)
	}
	return file, charged, nil
}

// writeStretches writes on all threads, since clearing fresh pages takes longer than the copy.
func writeStretches(ctx context.Context, file *os.File, b []byte, inMemory bool) error {
	const stretch = 8 << 20
	failures := make([]error, (len(b)+stretch-1)/stretch)
	parallel.For(len(failures), int64(len(b)), func(lo, hi int) {
		for k := lo; k < hi; k++ {
			part := b[k*stretch : min((k+1)*stretch, len(b))]
			if inMemory {
				useHugePages(file, k*stretch, len(part))
			}
			if failures[k] = ctx.Err(); failures[k] == nil {
				_, failures[k] = file.WriteAt(part, int64(k*stretch))
			}
			if failures[k] != nil {
				return
			}
		}
	})
	return cmp.Or(failures...)
}

// Move replaces an array by a copy in a nameless file that the set maps, unless it lies in one
// already. Once the original is collected, host and plugin hold one copy between them.
func Move[T memory.Number](ctx context.Context, array *[]T, files *mapping.Set, budget *memory.Budget) (moved bool, err error) {
	b := memory.Bytes(*array)
	if file, _ := files.Locate(b); file != nil {
		return false, nil
	}
	file, charged, err := writeOut(ctx, b, budget)
	if err != nil {
		return false, err
	}
	defer budget.Release(charged) // the original's share now pays for the copy
	content, err := files.Map(file)
	if err != nil {
		return false, errors.Join(err, file.Close())
	}
	*array = memory.View[T](content[:len(b)])
	return true, nil
}

// Borrowing begins to take one call's arrays.
func (p *Parent) Borrowing() Borrowing {
	return &fileBorrowing{parent: p, contents: map[string][]byte{}}
}

type fileBorrowing struct {
	parent   *Parent
	files    mapping.Set
	contents map[string][]byte
}

func (b *fileBorrowing) Borrow(m *pb.Array) ([]byte, error) {
	if b.contents[m.File] == nil {
		file, err := b.parent.receive(m.File)
		if err != nil {
			return nil, err
		}
		if b.contents[m.File], err = b.files.Map(file); err != nil {
			_ = file.Close()
			return nil, fmt.Errorf("mapping a lent file: %w", err)
		}
	}
	content := b.contents[m.File]
	if m.Offset < 0 || m.Size < 0 || m.Offset > int64(len(content))-m.Size {
		return nil, fmt.Errorf("a lent file of %d bytes has no %d bytes at %d", len(content), m.Size, m.Offset)
	}
	return content[m.Offset:][:m.Size:m.Size], nil
}

func (b *fileBorrowing) Close() { _ = b.files.Close() } // read-only, so nothing is lost
