package auto

import (
	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// rescaled is the matrix of rows[i] cols[j] (base[i, j] - middle[j]), without a copy. A nil cols is all ones.
// Middle is nil, or 0 in every column that a sparse base does not fill. Its products serve one goroutine.
type rescaled struct {
	base               matrix.Matrix
	rows, cols, middle []float64

	x, y []float64
	pass linalg.Pass
}

func (r *rescaled) Dims() (rows, cols int) { return r.base.Dims() }
func (r *rescaled) Stored() int64          { return r.base.Stored() }

// Unwrap lets matrix.Storage see the base.
func (r *rescaled) Unwrap() matrix.Matrix { return r.base }

func (r *rescaled) entry(i, j int, v float64) float64 {
	if r.middle != nil {
		v -= r.middle[j]
	}
	if v *= r.rows[i]; r.cols != nil {
		v *= r.cols[j]
	}
	return v
}

func (r *rescaled) At(i, j int) float64 { return r.entry(i, j, r.base.At(i, j)) }

// Row and Col rewrite a line in place if the base has built it in the same buffer.
func (r *rescaled) Row(i int, buf *matrix.Buffer) matrix.Line {
	line := r.base.Row(i, buf)
	from := line.Value
	line.Value = buf.Floats(len(from))
	if line.Index != nil || r.cols != nil {
		for k, v := range from {
			line.Value[k] = r.entry(i, line.Position(k), v)
		}
		return line
	}
	if r.middle != nil {
		kernel.Combine(line.Value, 1, from, -1, r.middle)
		from = line.Value
	}
	kernel.Affine(line.Value, from, 0, r.rows[i])
	return line
}

func (r *rescaled) Col(j int, buf *matrix.Buffer) matrix.Line {
	line := r.base.Col(j, buf)
	from := line.Value
	line.Value = buf.Floats(len(from))
	for k, v := range from {
		line.Value[k] = r.entry(line.Position(k), j, v)
	}
	return line
}

func (r *rescaled) Mul(dst, x []float64) {
	r.base.Mul(dst, r.beforeMul(x))
	r.afterMul(dst)
}

func (r *rescaled) MulT(dst, y []float64) {
	r.base.MulT(dst, r.beforeMulT(y))
	r.afterMulT(dst)
}

// both is Mul and MulT in one read.
func (r *rescaled) both(ax, x, aty, y []float64) {
	r.pass.Both(r.base, ax, r.beforeMul(x), aty, r.beforeMulT(y))
	r.afterMul(ax)
	r.afterMulT(aty)
}

func (r *rescaled) beforeMul(x []float64) []float64 {
	if r.x = append(r.x[:0], x...); r.cols != nil {
		floats.Mul(r.x, r.cols)
	}
	return r.x
}

func (r *rescaled) afterMul(ax []float64) {
	floats.AddConst(-kernel.Dot(r.middle, r.x), ax)
	floats.Mul(ax, r.rows)
}

func (r *rescaled) beforeMulT(y []float64) []float64 {
	r.y = append(r.y[:0], y...)
	floats.Mul(r.y, r.rows)
	return r.y
}

func (r *rescaled) afterMulT(aty []float64) {
	if kernel.Axpy(aty, -floats.Sum(r.y), r.middle); r.cols != nil {
		floats.Mul(aty, r.cols)
	}
}
