package matrix

import (
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

// Dense stores every entry, row after row.
type Dense struct {
	Rows, Cols int
	Data       []float64
}

// NewDense returns a matrix of zeros.
func NewDense(rows, cols int) *Dense {
	return &Dense{rows, cols, memory.Make[float64](rows * cols)}
}

// Dims implements Matrix.
func (d *Dense) Dims() (rows, cols int) { return d.Rows, d.Cols }

// Stored implements Matrix.
func (d *Dense) Stored() int64 { return int64(len(d.Data)) }

// At implements Matrix.
func (d *Dense) At(i, j int) float64 { return d.Data[i*d.Cols+j] }

// RowView returns row i's storage.
func (d *Dense) RowView(i int) []float64 { return d.Data[i*d.Cols : (i+1)*d.Cols : (i+1)*d.Cols] }

// Row implements Matrix.
func (d *Dense) Row(i int, _ *Buffer) Line { return Line{Value: d.RowView(i)} }

// Col implements Matrix.
func (d *Dense) Col(j int, buf *Buffer) Line { return strided(d.Data[j:], d.Cols, buf.Floats(d.Rows)) }

// Mul implements Matrix.
func (d *Dense) Mul(dst, x []float64) {
	if parallel.Shards(d.Stored()) == 1 {
		kernel.MulRows(dst, d.Data, x)
		return
	}
	if used, ok := support(x, d.Cols/gatherCost); ok {
		mulPicked(dst, d.Data, x, used)
		return
	}
	parallel.For(d.Rows, d.Stored(), func(lo, hi int) { kernel.MulRows(dst[lo:hi], d.Data[lo*d.Cols:], x) })
}

// MulT implements Matrix.
func (d *Dense) MulT(dst, y []float64) {
	if parallel.Shards(d.Stored()) == 1 {
		clear(dst)
		kernel.AddRows(dst, d.Data, y)
		return
	}
	sumShards(dst, d.Rows, d.Stored(), func(sum []float64, lo, hi int) { kernel.AddRows(sum, d.Data[lo*d.Cols:], y[lo:hi]) })
}

// gatherCost is how many entries a product streams in the time that it picks one out of a row.
const gatherCost = 12

// support returns the places of x's nonzeros, if they are few enough.
func support(x []float64, most int) ([]int32, bool) {
	count := 0
	for _, v := range x {
		if v != 0 {
			if count++; count > most {
				return nil, false
			}
		}
	}
	used := make([]int32, 0, count)
	for j, v := range x {
		if v != 0 {
			used = append(used, int32(j))
		}
	}
	return used, true
}

// mulPicked multiplies by an x that is zero outside the used columns.
func mulPicked[T kernel.Float](dst []float64, data []T, x []float64, used []int32) {
	parallel.For(len(dst), int64(len(dst))*int64(len(used))*gatherCost, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			row, sum := data[i*len(x):], 0.0
			for _, j := range used {
				sum += float64(row[j]) * x[j]
			}
			dst[i] = sum
		}
	})
}

func strided[T kernel.Float](data []T, stride int, dst []float64) Line {
	for k := range dst {
		dst[k] = float64(data[k*stride])
	}
	return Line{Value: dst}
}
