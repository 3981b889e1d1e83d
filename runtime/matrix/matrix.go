// Package matrix holds the matrices that problems are made of: dense and sparse ones, views of
// them, their products and their norms. Indices start at 0. A matrix is never changed once it is
// in use, so it may be read from many goroutines, and its storage may be a read-only mapping.
package matrix

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

// Matrix is all that a method needs of a matrix. Products use every thread, and read only the
// rows or columns that a mostly zero vector picks, where the storage allows.
type Matrix interface {
	// Dims returns the numbers of rows and columns.
	Dims() (rows, cols int)
	// Stored returns how many entries one pass over the matrix reads.
	Stored() int64
	// At returns one entry.
	At(i, j int) float64
	// Row returns row i, as a view of the storage or built in buf. It must not be changed.
	Row(i int, buf *Buffer) Line
	// Col returns column j in the same way.
	Col(j int, buf *Buffer) Line
	// Mul sets dst to A x.
	Mul(dst, x []float64)
	// MulT sets dst to A' y.
	MulT(dst, y []float64)
}

// Implicit is a matrix whose entries are computed on demand, and which is too large for a whole pass.
//
// Deprecated: it serves mgsolve's own methods. A plugin needs only Matrix.
type Implicit interface {
	Matrix
	// Err returns the first entry that could not be computed. Such entries read as 0.
	Err() error
}

// IsImplicit reports whether a, or the matrix that it views, is Implicit.
//
// Deprecated: it serves mgsolve's own methods. A plugin needs only Matrix.
func IsImplicit(a Matrix) bool {
	_, ok := Storage(a).(Implicit)
	return ok
}

// Err returns the first failure of an implicit matrix, and nil for any other.
//
// Deprecated: it serves mgsolve's own methods. A plugin needs only Matrix.
func Err(a Matrix) error {
	if implicit, ok := Storage(a).(Implicit); ok {
		return implicit.Err()
	}
	return nil
}

// MaxDim is the most rows or columns that a matrix can have: sparse indices take 32 bits.
//
// Deprecated: it serves mgsolve's own methods. A plugin needs only Matrix.
const MaxDim = math.MaxInt32

// Line is a row or a column. With a nil Index, Value[k] is entry k; otherwise it is entry
// Index[k], in rising order. Either way, entries that are not listed are zero.
type Line struct {
	Index []int32
	Value []float64
}

// Position returns the place in the line of Value[k].
func (l Line) Position(k int) int {
	if l.Index == nil {
		return k
	}
	return int(l.Index[k])
}

// Dot returns the line's inner product with x.
func (l Line) Dot(x []float64) float64 {
	if l.Index == nil {
		return kernel.Dot(l.Value, x)
	}
	return kernel.SparseDot(l.Index, l.Value, x)
}

// AddTo adds scale times the line to dst.
func (l Line) AddTo(dst []float64, scale float64) {
	if l.Index == nil {
		kernel.Axpy(dst, scale, l.Value)
		return
	}
	kernel.SparseAxpy(dst, scale, l.Index, l.Value)
}

// Buffer is room for a Line that has to be built. The zero value is ready, and grows once.
// A line is valid until its buffer's next use.
type Buffer struct {
	index []int32
	value []float64
	inner *Buffer
}

// Floats returns room for n values.
func (b *Buffer) Floats(n int) []float64 {
	if cap(b.value) < n {
		b.value = make([]float64, n, max(n, 2*cap(b.value)))
	}
	return b.value[:n]
}

func (b *Buffer) indices(n int) []int32 {
	if cap(b.index) < n {
		b.index = make([]int32, n, max(n, 2*cap(b.index)))
	}
	return b.index[:n]
}

// nested returns a buffer for the matrix beneath a view.
func (b *Buffer) nested() *Buffer {
	if b.inner == nil {
		b.inner = new(Buffer)
	}
	return b.inner
}
