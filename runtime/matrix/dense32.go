package matrix

import "github.com/mgsolve/mgsolve/internal/linalg/kernel"

// Dense32 stores every entry in single precision, row after row, and computes in double.
// It serves files that are too large to convert.
//
// Deprecated: it serves mgsolve's own methods. A plugin needs only Matrix.
type Dense32 struct {
	Rows, Cols int
	Data       []float32
}

// Dims implements Matrix.
func (d *Dense32) Dims() (rows, cols int) { return d.Rows, d.Cols }

// Stored implements Matrix.
func (d *Dense32) Stored() int64 { return int64(len(d.Data)) }

// At implements Matrix.
func (d *Dense32) At(i, j int) float64 { return float64(d.Data[i*d.Cols+j]) }

// Row implements Matrix.
func (d *Dense32) Row(i int, buf *Buffer) Line {
	row := buf.Floats(d.Cols)
	kernel.Widen(row, d.Data[i*d.Cols:])
	return Line{Value: row}
}

// Col implements Matrix.
func (d *Dense32) Col(j int, buf *Buffer) Line {
	return strided(d.Data[j:], d.Cols, buf.Floats(d.Rows))
}

// Mul implements Matrix.
func (d *Dense32) Mul(dst, x []float64) {
	if used, ok := support(x, d.Cols/gatherCost); ok {
		mulPicked(dst, d.Data, x, used)
		return
	}
	EachRow(d, func(i int, row Line) { dst[i] = row.Dot(x) })
}

// MulT implements Matrix.
func (d *Dense32) MulT(dst, y []float64) {
	sumShards(dst, d.Rows, d.Stored(), func(sum []float64, lo, hi int) {
		var buf Buffer
		for i := lo; i < hi; i++ {
			if y[i] != 0 {
				d.Row(i, &buf).AddTo(sum, y[i])
			}
		}
	})
}
