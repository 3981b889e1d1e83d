package data

import (
	"bytes"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"sync"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/numpy"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// SpreadOver makes the loader leave the rows of a large .npy file, or of a stack of files, to the ranks that read them.
func (l *Loader) SpreadOver(w *spread.World) { l.world = w }

// World returns those ranks, or nil.
func (l *Loader) World() *spread.World { return l.world }

// assignment tells the ranks what to read: one file, of which each takes its rows, or for each rank some files of a stack.
type assignment struct {
	File    string
	Stacks  [][]string
	Options []byte // in JSON, which tells a zero from nothing
	Memory  float64
}

// share is what a rank has read, without the entries.
type share struct {
	Array          Array
	Cols           int
	Sparse, Mixed  bool
	First, Account string // of its first file
	Kept           float64
	// Failure is empty if all went well.
	Failure, Path string
	Line          int
}

func pack[T assignment | share](message T) spread.Packet {
	var buf bytes.Buffer
	if err := gob.NewEncoder(&buf).Encode(message); err != nil {
		panic(err)
	}
	return spread.PacketOf(buf.Bytes())
}

func unpack[T assignment | share](p spread.Packet) (message T) {
	if err := gob.NewDecoder(bytes.NewReader(spread.ListIn[byte](p))).Decode(&message); err != nil {
		panic(err)
	}
	return message
}

// loadSpread returns neither a file nor an error if this rank should read the whole itself.
func (l *Loader) loadSpread(ctx context.Context, path string, options Options) (*File, error) {
	task, paths := l.assign(ctx, path, options)
	if paths == nil {
		return nil, nil
	}
	a, replies := reading.On(l.world, spread.Call{Whole: spread.Vectors{pack(task)}, Asks: true})
	s, whole, sparse := stack{}, Array{}, false
	for k, reply := range replies {
		own := unpack[share](reply)
		if own.Failure != "" {
			a.Close()
			return nil, &Error{own.Path, own.Line, errors.New(own.Failure)}
		}
		own.Array.Matrix = &matrix.Sparse{Cols: own.Cols}
		if err := s.add(own.First, &File{Content: &own.Array, Account: own.Account}); err != nil {
			a.Close()
			return nil, locate(own.First, err)
		}
		if own.Mixed || own.Cols == 1 || a.Stored() <= spread.LeastEntries && k == len(replies)-1 {
			a.Close()
			return nil, nil
		}
		if k == 0 && l.budget.Reserve(own.Kept, "") == nil {
			l.reserved += own.Kept
		}
		whole.ColNames, whole.FromZero, whole.MaxAbs = own.Array.ColNames, own.Array.FromZero, max(whole.MaxAbs, own.Array.MaxAbs)
		whole.RowNames, whole.Labels = append(whole.RowNames, own.Array.RowNames...), append(whole.Labels, own.Array.Labels...)
		sparse = sparse || own.Sparse
	}
	if sparse && !a.IsSparse() {
		a, _ = filling.From(a, spread.Call{})
	}
	rows, cols := a.Dims()
	whole.Matrix = a
	account := s.accounts[0]
	if task.File == "" {
		account = stackAccount(paths, rows, cols, account)
	}
	return &File{Content: &whole, Account: fmt.Sprintf("%s; spread over %s", account, source.Plural(len(replies), "rank"))}, source.CheckShape(rows, cols)
}

// assign returns no paths for what cannot be spread, is too small, or is wrong in a way that the usual reader will word.
func (l *Loader) assign(ctx context.Context, path string, options Options) (task assignment, paths []string) {
	task.Options, task.Memory = []byte(options.key()), l.budget.Left()
	if !isPattern(path) {
		if task.File = path; options.check() != nil || options.checkUse(formatNPY) != nil || !l.isLargeNPY(ctx, path, options) {
			return task, nil
		}
		return task, []string{path}
	}
	paths, _ = matching(path)
	sizes, total := make([]float64, len(paths)), 0.0
	for k, path := range paths {
		info, err := os.Stat(path)
		if err != nil || !info.Mode().IsRegular() {
			return task, nil
		}
		sizes[k], total = float64(info.Size()+1), total+float64(info.Size()+1)
	}
	if total < spread.LeastEntries/8 {
		return task, nil
	}
	// A file goes to the rank into whose share of the bytes its middle falls.
	task.Stacks = make([][]string, l.world.Ranks())
	for k, before := 0, 0.0; k < len(paths); k, before = k+1, before+sizes[k] {
		rank := int((before + sizes[k]/2) / total * float64(len(task.Stacks)))
		task.Stacks[rank] = append(task.Stacks[rank], paths[k])
	}
	return task, paths
}

func (l *Loader) isLargeNPY(ctx context.Context, path string, options Options) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() < spread.LeastEntries {
		return false
	}
	file, err := openFile(ctx, path)
	if err != nil {
		return false
	}
	mapped, err := l.mappings.Map(file)
	if err != nil {
		_ = file.Close() // it was only read
		return false
	}
	defer func() { _ = l.mappings.Unmap(mapped) }()
	rows, cols := numpy.MatrixShape(mapped)
	return min(rows, cols) > 1 && rows*cols > spread.LeastEntries && (options.Format == "" || formatNamed(options.Format) == formatNPY)
}

// readers keeps each rank's mappings, for as long as its process lasts.
var readers struct {
	sync.Mutex
	all []*Loader
}

var reading = spread.NewSource(func(c *spread.Call) spread.Part {
	task := unpack[assignment](c.Whole[0])
	l := NewLoader(memory.NewBudget(int64(min(max(task.Memory, 1), 1<<60))), nil)
	own, file, err := l.readShare(task, c)
	if err != nil {
		located := locate(own.First, err)
		own.Path, own.Line, own.Failure = located.Path, located.Line, located.Err.Error()
	} else if file == nil {
		return nil
	}
	var a matrix.Matrix
	if err == nil {
		_, own.Mixed = file.Content.(*Mixed)
		own.Array, own.Kept = *content.ArrayOf(file.Content), l.reserved
		a, own.Array.Matrix = own.Array.Matrix, nil
		_, own.Cols = a.Dims()
		own.Sparse = matrix.IsSparse(a)
		readers.Lock()
		readers.all = append(readers.all, l)
		readers.Unlock()
	}
	c.Reply = pack(own)
	return a
})

// readShare returns no file for a rank that has no row.
func (l *Loader) readShare(task assignment, c *spread.Call) (own share, file *File, err error) {
	var options Options
	if err = json.Unmarshal(task.Options, &options); err != nil {
		return own, nil, err
	}
	if task.File == "" {
		if paths := task.Stacks[c.Rank]; len(paths) > 0 {
			own.First = paths[0]
			file, own.Account, err = l.loadStack(context.Background(), paths, options)
		}
		return own, file, err
	}
	own.First = task.File
	file, err = l.loadBy(context.Background(), task.File, func(src *source.Source) (*File, error) { return numpy.ReadRows(src, c.Share) })
	if file != nil {
		own.Account = file.Account
	}
	return own, file, err
}

// filling makes every rank's rows dense, where only some files were sparse.
var filling = spread.NewMaker(func(a matrix.Matrix, _ *spread.Call) spread.Part { return matrix.ToDense(a) })
