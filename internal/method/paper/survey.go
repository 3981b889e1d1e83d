package paper

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// survey is what the set-up's first pass learns of a matrix.
type survey struct {
	a          matrix.Matrix
	rows, cols matrix.LineNorms
	// down is a, and across its transpose, in storage from which a method can draw.
	down, across matrix.Matrix
}

func (v survey) surveyed() survey { return v }

// peak is right even where squares are out of range.
func (v survey) peak() float64 { return slices.Max(v.rows.Peak) }

// times returns the survey of a multiple of the matrix. It changes the norms in place.
func (v survey) times(factor float64) survey {
	for _, norms := range []matrix.LineNorms{v.rows, v.cols} {
		floats.Scale(math.Abs(factor), norms.Peak)
		floats.Scale(math.Abs(factor), norms.Mass[1])
		floats.Scale(factor*factor, norms.Mass[2])
	}
	v.a, v.down, v.across = matrix.Scale(v.a, factor), matrix.Scale(v.down, factor), matrix.Scale(v.across, factor)
	return v
}

// surveyor reads matrices for a method's set-up. One pass takes the norms, and makes whatever copy the method or its route needs.
type surveyor struct {
	method  string // empty if nothing will be drawn
	budget  *memory.Budget
	entries int64 // that it has read
}

func (s *surveyor) draws() bool { return s.method != "" && s.method != MirrorProx }

// survey leaves the matrix as it is.
func (s *surveyor) survey(a matrix.Matrix) (v survey, err error) {
	view := matrix.Unview(a)
	_, dense := view.Base.(*matrix.Dense)
	if base := matrix.Scale(view.Base, view.Scale); s.draws() && matrix.IsSparse(a) {
		v, err = s.flip(base, nil)
	} else if byEntries(s.method) && !dense {
		v, err = s.copyDense(base, "the copy of the matrix for "+s.method, func(int, []float64) {})
	} else {
		s.entries += a.Stored()
		v.down, v.across = base, matrix.Transpose(base)
		v.rows, v.cols = matrix.Norms(base)
	}
	if v.a = a; view.Transposed {
		v.rows, v.cols, v.down, v.across = v.cols, v.rows, v.across, v.down
	}
	return v, err
}

// moderated scales the matrix by a power of two, if it or a given size is huge or tiny. That takes another pass.
func (s *surveyor) moderated(v survey, size float64) (_ survey, scale float64) {
	if scale = moderation(max(v.peak(), size)); scale != 1 {
		v = v.times(scale)
		v.rows, v.cols = matrix.Norms(v.a)
		s.entries += v.a.Stored()
	}
	return v, scale
}

// rewrite surveys a copy, sparse if a is, whose rows' stored values are changed on the way.
func (s *surveyor) rewrite(a matrix.Matrix, what string, change func(i int, values []float64)) (survey, error) {
	if !matrix.IsSparse(a) {
		return s.copyDense(a, what, change)
	}
	if matrix.Unview(a).Transposed { // its rows come from a transposed copy
		s.entries += a.Stored()
	}
	return s.flip(a, change)
}

// copying is a matrix that copies and changes each row as it is read.
type copying struct {
	matrix.Matrix
	to     *matrix.Dense
	change func(i int, values []float64)
}

func (c copying) Row(i int, buf *matrix.Buffer) matrix.Line {
	row := c.to.RowView(i)
	c.Matrix.Row(i, buf).AddTo(row, 1)
	c.change(i, row)
	return matrix.Line{Value: row}
}

func (s *surveyor) copyDense(a matrix.Matrix, what string, change func(i int, values []float64)) (v survey, err error) {
	rows, cols := a.Dims()
	if err := s.budget.Reserve(8*float64(rows)*float64(cols), what); err != nil {
		return v, err
	}
	to := matrix.NewDense(rows, cols)
	v.rows, v.cols = matrix.Norms(copying{a, to, change})
	v.a, v.down, v.across = to, to, matrix.Transpose(to)
	s.entries += a.Stored()
	return v, nil
}

// flip surveys a sparse matrix while it writes the transpose, if the method draws. It writes the rows too, if they
// are changed or lie in no storage of their own. Making room reads the indices alone.
func (s *surveyor) flip(a matrix.Matrix, change func(i int, values []float64)) (v survey, err error) {
	rows, cols := a.Dims()
	var down, across *matrix.Sparse
	if _, stored := matrix.Unview(a).Base.(*matrix.Sparse); change != nil || !stored {
		if down, err = s.newSparse(rows, cols, a.Stored(), "the copy of the matrix"); err != nil {
			return v, err
		}
	}
	var buf matrix.Buffer
	var next []int
	if s.draws() {
		if across, err = s.newSparse(cols, rows, a.Stored(), "the transposed matrix for "+s.method); err != nil {
			return v, err
		}
		next = layOut(across, a)
	}
	v = survey{a: a, rows: newNorms(rows), cols: newNorms(cols)}
	for i := range rows {
		row := a.Row(i, &buf)
		if down != nil {
			down.Start[i+1] = down.Start[i] + len(row.Value)
			to := down.RowView(i)
			copy(to.Index, row.Index)
			copy(to.Value, row.Value)
			if row = to; change != nil {
				change(i, row.Value)
			}
		}
		for k, j := range row.Index {
			if size := math.Abs(row.Value[k]); size != 0 {
				addSize(&v.rows, i, size)
				addSize(&v.cols, int(j), size)
			}
			if across != nil {
				across.Index[next[j]], across.Value[next[j]] = int32(i), row.Value[k]
				next[j]++
			}
		}
	}
	if down != nil {
		v.a = down
	}
	if v.down, v.across = v.a, matrix.Transpose(v.a); across != nil {
		v.across = across
	}
	s.entries += a.Stored()
	return v, nil
}

func (s *surveyor) newSparse(rows, cols int, stored int64, what string) (*matrix.Sparse, error) {
	if err := s.budget.Reserve(12*float64(stored), what); err != nil {
		return nil, err
	}
	return &matrix.Sparse{Rows: rows, Cols: cols, Start: make([]int, rows+1), Index: memory.Make[int32](int(stored)), Value: memory.Make[float64](int(stored))}, nil
}

// layOut sets where the rows of a's transpose start, and returns a copy of that.
func layOut(across *matrix.Sparse, a matrix.Matrix) []int {
	var buf matrix.Buffer
	bare := matrix.Unview(a)
	bare.Scale = 1
	for i := range across.Cols {
		for _, j := range bare.Row(i, &buf).Index {
			across.Start[j+1]++
		}
	}
	for j := range across.Rows {
		across.Start[j+1] += across.Start[j]
	}
	return slices.Clone(across.Start)
}

func newNorms(n int) matrix.LineNorms {
	return matrix.LineNorms{Mass: [3][]float64{make([]float64, n), make([]float64, n), make([]float64, n)}, Peak: make([]float64, n)}
}

func addSize(norms *matrix.LineNorms, k int, size float64) {
	norms.Mass[0][k]++
	norms.Mass[1][k] += size
	norms.Mass[2][k] += size * size
	if size > norms.Peak[k] {
		norms.Peak[k] = size
	}
}
