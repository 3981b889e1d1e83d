package presolve

import (
	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Rescaled is the matrix of Rows[i] Cols[j] (Base[i, j] - Middle[j]), without a copy. A nil Cols is all ones.
// Middle is nil, or 0 in every column that a sparse base does not fill. Its products serve one goroutine.
type Rescaled struct {
	Base               matrix.Matrix
	Rows, Cols, Middle []float64

	x, y []float64
	pass linalg.Pass
}

// Dims implements matrix.Matrix.
func (r *Rescaled) Dims() (rows, cols int) { return r.Base.Dims() }

// Stored implements matrix.Matrix.
func (r *Rescaled) Stored() int64 { return r.Base.Stored() }

// Unwrap lets matrix.Storage see the base.
func (r *Rescaled) Unwrap() matrix.Matrix { return r.Base }

// Scaling implements spread.Scaled.
func (r *Rescaled) Scaling() (base matrix.Matrix, rows, cols, middle []float64) {
	return r.Base, r.Rows, r.Cols, r.Middle
}

func (r *Rescaled) entry(i, j int, v float64) float64 {
	if r.Middle != nil {
		v -= r.Middle[j]
	}
	if v *= r.Rows[i]; r.Cols != nil {
		v *= r.Cols[j]
	}
	return v
}

// At implements matrix.Matrix.
func (r *Rescaled) At(i, j int) float64 { return r.entry(i, j, r.Base.At(i, j)) }

// Row implements matrix.Matrix. It rewrites a line in place if the base has built it in the same buffer.
func (r *Rescaled) Row(i int, buf *matrix.Buffer) matrix.Line {
	line := r.Base.Row(i, buf)
	from := line.Value
	line.Value = buf.Floats(len(from))
	if line.Index != nil || r.Cols != nil {
		for k, v := range from {
			line.Value[k] = r.entry(i, line.Position(k), v)
		}
		return line
	}
	if r.Middle != nil {
		kernel.Combine(line.Value, 1, from, -1, r.Middle)
		from = line.Value
	}
	kernel.Affine(line.Value, from, 0, r.Rows[i])
	return line
}

// Col implements matrix.Matrix.
func (r *Rescaled) Col(j int, buf *matrix.Buffer) matrix.Line {
	line := r.Base.Col(j, buf)
	from := line.Value
	line.Value = buf.Floats(len(from))
	for k, v := range from {
		line.Value[k] = r.entry(line.Position(k), j, v)
	}
	return line
}

// Mul implements matrix.Matrix.
func (r *Rescaled) Mul(dst, x []float64) {
	r.Base.Mul(dst, r.beforeMul(x))
	r.afterMul(dst)
}

// MulT implements matrix.Matrix.
func (r *Rescaled) MulT(dst, y []float64) {
	r.Base.MulT(dst, r.beforeMulT(y))
	r.afterMulT(dst)
}

// Both is Mul and MulT in one read.
func (r *Rescaled) Both(ax, x, aty, y []float64) {
	r.pass.Both(r.Base, ax, r.beforeMul(x), aty, r.beforeMulT(y))
	r.afterMul(ax)
	r.afterMulT(aty)
}

func (r *Rescaled) beforeMul(x []float64) []float64 {
	if r.x = append(r.x[:0], x...); r.Cols != nil {
		floats.Mul(r.x, r.Cols)
	}
	return r.x
}

func (r *Rescaled) afterMul(ax []float64) {
	floats.AddConst(-kernel.Dot(r.Middle, r.x), ax)
	floats.Mul(ax, r.Rows)
}

func (r *Rescaled) beforeMulT(y []float64) []float64 {
	r.y = append(r.y[:0], y...)
	floats.Mul(r.y, r.Rows)
	return r.y
}

func (r *Rescaled) afterMulT(aty []float64) {
	if kernel.Axpy(aty, -floats.Sum(r.y), r.Middle); r.Cols != nil {
		floats.Mul(aty, r.Cols)
	}
}
