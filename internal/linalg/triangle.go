package linalg

import (
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Condensed returns a dense matrix whose columns have the inner products of a's, to the accuracy of a QR factor. That is a
// itself, unless it is spread. Then each rank factors its own rows, and their triangles are factored together, as in TSQR.
func Condensed(a matrix.Matrix) *matrix.Dense {
	if !spread.Holds(a) {
		return matrix.ToDense(a)
	}
	_, cols := a.Dims()
	all := newTriangle(cols)
	for _, reply := range condensing.Run(a, spread.Call{Asks: true}) {
		all.addRows(&matrix.Dense{Rows: len(reply) / cols, Cols: cols, Data: reply}, 0, len(reply)/cols)
	}
	return &matrix.Dense{Rows: cols, Cols: cols, Data: all.finish()}
}

var condensing = spread.NewPass(func(a matrix.Matrix, c *spread.Call) {
	rows, cols := a.Dims()
	for _, own := range parallel.Map(rows, a.Stored()*int64(cols), func(lo, hi int) []float64 {
		t := newTriangle(cols)
		t.addRows(a, lo, hi)
		return t.finish()
	}) {
		c.Reply.Put(own...)
	}
})

// triangle is the factor R of the rows so far, with room beneath it for some more.
type triangle struct {
	room      *matrix.Dense
	used      int
	tau, work []float64
}

func newTriangle(cols int) *triangle {
	const blockWork = 64 // LAPACK's, for each column
	return &triangle{matrix.NewDense(max(4*cols, 512), cols), cols, make([]float64, cols), make([]float64, blockWork*cols)}
}

func (t *triangle) addRows(a matrix.Matrix, lo, hi int) {
	var buf matrix.Buffer
	for i := lo; i < hi; i++ {
		if t.used == t.room.Rows {
			t.finish()
		}
		clear(t.room.RowView(t.used))
		a.Row(i, &buf).AddTo(t.room.RowView(t.used), 1)
		t.used++
	}
}

// finish folds the rows beneath into the triangle, and returns its entries.
func (t *triangle) finish() []float64 {
	n := t.room.Cols
	lapack64.Geqrf(blas64.General{Rows: t.used, Cols: n, Stride: n, Data: t.room.Data}, t.tau, t.work, len(t.work))
	for i := range n {
		clear(t.room.RowView(i)[:i])
	}
	t.used = n
	return t.room.Data[:n*n]
}
