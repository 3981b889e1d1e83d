package matrix

import "gonum.org/v1/gonum/floats"

// Mirror is [Base, -Base] without a copy: the matrix that a simplex of the 2n corners of an l1 ball sees.
//
// Deprecated: it serves mgsolve's own methods. A plugin needs only Matrix.
type Mirror struct{ Base Matrix }

// Dims implements Matrix.
func (m *Mirror) Dims() (rows, cols int) {
	rows, cols = m.Base.Dims()
	return rows, 2 * cols
}

// Stored implements Matrix.
func (m *Mirror) Stored() int64 { return 2 * m.Base.Stored() }

// source returns the column of Base behind column j, and its sign.
func (m *Mirror) source(j int) (int, float64) {
	if _, half := m.Base.Dims(); j >= half {
		return j - half, -1
	}
	return j, 1
}

// At implements Matrix.
func (m *Mirror) At(i, j int) float64 {
	j, sign := m.source(j)
	return sign * m.Base.At(i, j)
}

// Row implements Matrix.
func (m *Mirror) Row(i int, buf *Buffer) Line {
	half := m.Base.Row(i, buf.nested())
	count := len(half.Value)
	line := Line{Value: buf.Floats(2 * count)}
	copy(line.Value, half.Value)
	floats.ScaleTo(line.Value[count:], -1, half.Value)
	if half.Index != nil {
		_, cols := m.Base.Dims()
		line.Index = buf.indices(2 * count)
		for k, j := range half.Index {
			line.Index[k], line.Index[count+k] = j, j+int32(cols)
		}
	}
	return line
}

// Col implements Matrix.
func (m *Mirror) Col(j int, buf *Buffer) Line {
	j, sign := m.source(j)
	return m.Base.Col(j, buf.nested()).scaled(sign, buf)
}

// Mul implements Matrix.
func (m *Mirror) Mul(dst, x []float64) {
	buf := partialSums.Get().(*Buffer)
	defer partialSums.Put(buf)
	half := len(x) / 2
	m.Base.Mul(dst, floats.SubTo(buf.Floats(half), x[:half], x[half:]))
}

// MulT implements Matrix.
func (m *Mirror) MulT(dst, y []float64) {
	half := len(dst) / 2
	m.Base.MulT(dst[:half], y)
	floats.ScaleTo(dst[half:], -1, dst[:half])
}
