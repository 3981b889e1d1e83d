package matrix

import "gonum.org/v1/gonum/floats"

// View is Scale times Base, transposed or not, without a copy. Scale and Transpose make
// views, and never one of another.
//
// Deprecated: it serves mgsolve's own methods. A plugin needs only Matrix.
type View struct {
	Base       Matrix
	Scale      float64
	Transposed bool
}

// Unview returns a as a view, which for any other matrix is the trivial one.
//
// Deprecated: it serves mgsolve's own methods. A plugin needs only Matrix.
func Unview(a Matrix) View {
	if v, ok := a.(*View); ok {
		return *v
	}
	return View{Base: a, Scale: 1}
}

// Storage returns the matrix beneath all views and mirrors, and beneath any other matrix that can Unwrap itself.
//
// Deprecated: it serves mgsolve's own methods. A plugin needs only Matrix.
func Storage(a Matrix) Matrix {
	switch a := a.(type) {
	case *View:
		return Storage(a.Base)
	case *Mirror:
		return Storage(a.Base)
	case interface{ Unwrap() Matrix }:
		return Storage(a.Unwrap())
	}
	return a
}

// Scale returns a view of a times s.
func Scale(a Matrix, s float64) Matrix {
	v := Unview(a)
	v.Scale *= s
	return v.simplest()
}

// Transpose returns a view of a's transpose.
func Transpose(a Matrix) Matrix {
	v := Unview(a)
	v.Transposed = !v.Transposed
	return v.simplest()
}

func (v *View) simplest() Matrix {
	if v.Scale == 1 && !v.Transposed {
		return v.Base
	}
	return v
}

// Dims implements Matrix.
func (v *View) Dims() (rows, cols int) {
	if rows, cols = v.Base.Dims(); v.Transposed {
		return cols, rows
	}
	return rows, cols
}

// Stored implements Matrix.
func (v *View) Stored() int64 { return v.Base.Stored() }

// At implements Matrix.
func (v *View) At(i, j int) float64 {
	if v.Transposed {
		i, j = j, i
	}
	return v.Scale * v.Base.At(i, j)
}

// Row implements Matrix.
func (v *View) Row(i int, buf *Buffer) Line { return v.line(i, v.Transposed, buf) }

// Col implements Matrix.
func (v *View) Col(j int, buf *Buffer) Line { return v.line(j, !v.Transposed, buf) }

func (v *View) line(k int, column bool, buf *Buffer) Line {
	var line Line
	if column {
		line = v.Base.Col(k, buf.nested())
	} else {
		line = v.Base.Row(k, buf.nested())
	}
	return line.scaled(v.Scale, buf)
}

func (l Line) scaled(s float64, buf *Buffer) Line {
	if s != 1 {
		l.Value = floats.ScaleTo(buf.Floats(len(l.Value)), s, l.Value)
	}
	return l
}

// Mul implements Matrix.
func (v *View) Mul(dst, x []float64) { v.product(dst, x, v.Transposed) }

// MulT implements Matrix.
func (v *View) MulT(dst, y []float64) { v.product(dst, y, !v.Transposed) }

func (v *View) product(dst, z []float64, transposed bool) {
	if transposed {
		v.Base.MulT(dst, z)
	} else {
		v.Base.Mul(dst, z)
	}
	if v.Scale != 1 {
		floats.Scale(v.Scale, dst)
	}
}
