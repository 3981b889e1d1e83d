package expr

import (
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// A varying value has the shape and the names that the same expression has on constants. Beyond those rules, a row
// may meet a column entry by entry.

// asVector returns a form as a vector, even if it has one entry.
func asVector(f *Form, names []string) value.Value {
	v := value.OfForm(f)
	v.Acts, v.RowNames = value.Vector, names
	return v
}

// asMatrix returns a form as the rows of a matrix.
func asMatrix(f *Form, width int, rowNames, colNames []string) value.Value {
	v := value.OfForm(f)
	v.Acts, v.Width, v.RowNames, v.ColNames = value.Matrix, width, rowNames, colNames
	return v
}

// straightened returns a row or a column, varying or not, as a vector.
func (x *Expander) straightened(v value.Value) value.Value {
	if v.Kind != value.Varying {
		return x.calc.AsVector(v)
	}
	line := asVector(v.Form.(*Form), nil).Placed(v.At)
	if v.IsFlat() {
		line.RowNames = v.LineNames()
	}
	return line
}

// flipped exchanges the rows and the columns of a value, varying or not. A vector counts as a column.
func (x *Expander) flipped(at syntax.Span, v value.Value) value.Value {
	if v.Kind != value.Varying {
		return value.Flipped(x.calc.AsMatrix(v))
	}
	f := v.Form.(*Form)
	rows, cols := v.Dims()
	if !v.IsFlat() {
		f = x.pick(at, f, x.placesBy(at, f.size, func(k int) int { return k%rows*cols + k/rows }))
	}
	result := asMatrix(f, rows, v.ColNames, v.RowNames).Placed(v.At)
	result.Transposed, result.Pliant, result.Rearranged = !v.Transposed, v.Pliant, v.Rearranged
	return result
}

// Transpose applies a prime.
func (x *Expander) Transpose(at syntax.Span, v value.Value) value.Value {
	switch {
	case v.Acts == value.Number:
		return v
	case v.IsRow():
		line := x.straightened(v)
		line.Pliant = v.Pliant
		return line
	}
	return x.flipped(at, v)
}

// commonShape returns the shape and the names of an operation's result, if its operands meet entry by entry. It
// has no entries of its own to read, and serves for Holding. An operand of one entry meets every entry of the others.
func (x *Expander) commonShape(operands ...value.Value) value.Value {
	lead := &operands[0]
	for k := range operands {
		v := &operands[k]
		x.calc.Expect(v.Kind == value.Varying || v.IsNumeric() && v.Count() > 0, "a number, a vector or a matrix", *v)
		if v.Acting() != value.Number && (lead.Acting() == value.Number || lead.Count() == 1 && v.Count() != 1) {
			lead = v
		}
	}
	shape := lead.Holding(blank(lead.Count()))
	if shape.Acts == value.Number {
		return shape
	}
	x.calc.Dimension(lead.At, float64(lead.Count()))
	shape.RowNames, shape.ColNames, shape.Rearranged = nil, nil, false
	for k := range operands {
		if v := &operands[k]; v.Acting() != value.Number && v.Count() == lead.Count() {
			x.fit(&shape, lead, v)
		} else if v.Count() != 1 {
			x.calc.FailShapes(*lead, *v)
		}
	}
	for k := range operands {
		if v := &operands[k]; v.Count() == lead.Count() && v.Acting() != value.Number {
			x.adoptNames(&shape, v, !v.Rearranged && !lead.Rearranged)
		}
	}
	return shape
}

// CommonShape checks that some values, varying or not, can meet entry by entry, and returns the shape that they then have.
func (x *Expander) CommonShape(operands []value.Value) value.Value { return x.commonShape(operands...) }

// fit adapts a result's shape, which began as the lead's, to an operand of as many entries.
func (x *Expander) fit(shape, lead, v *value.Value) {
	switch shape.Pliant = shape.Pliant || v.Pliant && v.Transposed == lead.Transposed; {
	case v.Rows() == lead.Rows() && v.Acting() != value.Vector:
		shape.Pliant = shape.Pliant || v.IsRow() != lead.IsRow()
	case v.Rows() == lead.Rows(), v.IsFlat() && lead.IsFlat() && !v.IsRow() && !lead.IsRow():
		shape.Acts, shape.Width, shape.Transposed = value.Vector, 1, false
	case v.IsFlat() && lead.IsFlat():
		shape.Acts, shape.Width, shape.Transposed, shape.Pliant = value.Matrix, v.Count(), true, true
	case v.Pliant && !v.Transposed && lead.IsFlat() || lead.Pliant && !lead.Transposed && v.IsFlat():
		shape.Acts, shape.Width, shape.Transposed = value.Vector, 1, false
	default:
		x.calc.FailShapes(*lead, *v)
	}
}

// adoptNames gives a result the names of an operand that it still lacks.
func (x *Expander) adoptNames(shape, v *value.Value, checkOrder bool) {
	if v.RowNames == nil && v.ColNames == nil {
		return
	}
	named := *v
	switch {
	case v.Rows() == shape.Rows():
	case v.IsFlat() && shape.IsFlat():
		named.RowNames, named.ColNames = v.ColNames, v.RowNames
	default:
		return
	}
	if checkOrder {
		x.calc.CheckOrder(*shape, named, true, true)
		x.calc.CheckOrder(*shape, named, false, false)
	}
	if shape.RowNames = value.Either(shape.RowNames, named.RowNames); shape.Acts == value.Matrix {
		shape.ColNames = value.Either(shape.ColNames, named.ColNames)
	}
}

// A blank stands for the entries of a shape.
type blank int

func (b blank) Len() int           { return int(b) }
func (b blank) Footprint() float64 { return 0 }
