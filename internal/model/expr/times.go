package expr

import (
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// times is the matrix product.
func (x *Expander) times(operator, at syntax.Span, left, right value.Value) value.Value {
	if left.Acting() == value.Number || right.Acting() == value.Number {
		return x.timesEach(at, left, right)
	}
	u, v := x.facing(at, left, right)
	rows, inner := u.Dims()
	switch height, cols := v.Dims(); {
	case height != inner && (u.Count() == 1 || v.Count() == 1):
		return x.timesEach(at, u, v)
	case height != inner:
		x.calc.FailProduct(operator, left, right)
	case u.Kind != value.Varying || v.Kind != value.Varying:
	case rows*cols > 1 && (u.Count() == 1 || v.Count() == 1):
		return x.timesEach(at, u, v)
	case rows*cols > 1:
		x.failUnsupported(at, "a product of variables must be a number, so multiply by the constants first, as in y' * (X * c)")
	}
	x.calc.CheckOrder(u, v, false, true)
	f := x.matrixProduct(at, u, v)
	_, cols := v.Dims()
	switch {
	case rows == 1 && cols == 1:
		return value.OfForm(f)
	case cols == 1:
		return asVector(f, u.RowNames)
	}
	result := asMatrix(f, cols, u.RowNames, v.ColNames)
	result.Transposed, result.Pliant = u.IsRow(), v.Count() == cols && rows == 1
	return result
}

// facing turns the factors that may serve either way, such as a table of one row, so that their sizes agree.
func (x *Expander) facing(at syntax.Span, left, right value.Value) (_, _ value.Value) {
	if left.IsFlat() && left.Transposed && !left.IsRow() && right.Count() != 1 && right.Rows() == left.Count() {
		left = x.flipped(at, left)
	}
	_, inner := left.Dims()
	if right.Rows() != inner && left.Pliant && (left.Count() == right.Rows() || right.IsFlat() && left.Count() == right.Count()) {
		left, inner = x.flipped(at, x.plain(at, left)), left.Count()
	}
	if right.Rows() != inner && right.Count() == inner && (right.Pliant || right.IsFlat() && !right.IsRow()) {
		right = x.plain(at, right)
	}
	return left, right
}

// plain returns a line as a vector, and a pliant matrix as the rows that were stacked for it, whatever primes followed.
func (x *Expander) plain(at syntax.Span, v value.Value) value.Value {
	if !v.IsFlat() && v.Transposed {
		v = x.flipped(at, v)
	}
	return x.straightened(v)
}

// matrixProduct multiplies factors whose sizes agree. Row after row, A X is kron(A, I) X, and X B is kron(I, B') X.
func (x *Expander) matrixProduct(at syntax.Span, left, right value.Value) *Form {
	u, leftVaries := left.Form.(*Form)
	v, rightVaries := right.Form.(*Form)
	rows, inner := left.Dims()
	_, cols := right.Dims()
	switch x.calc.Dimension(at, float64(rows)*float64(cols)); {
	case leftVaries && rightVaries:
		return x.innerProduct(at, u, v)
	case right.IsScalar():
		return x.leftMultiply(at, right, u)
	case left.IsScalar():
		return x.leftMultiply(at, left, v)
	case rightVaries && cols == 1:
		return x.leftMultiply(at, x.calc.AsMatrix(left), v)
	case rightVaries:
		return x.leftMultiply(at, x.kronecker(at, x.calc.Finite(left), x.calc.Identity(at, cols)), v)
	}
	b := value.Flipped(x.calc.Finite(x.calc.AsMatrix(right)))
	if rows == 1 {
		return x.leftMultiply(at, b, u)
	} else if rows > fewTiles || b.IsSmall() {
		return x.leftMultiply(at, x.kronecker(at, x.calc.Identity(at, rows), b), u)
	}
	pile := x.NewPile(at) // whose rows all share B
	for i := range rows {
		pile.Add(value.OfForm(x.leftMultiply(at, b, x.pick(at, u, places{first: i * inner, count: inner}))).Placed(at), cols)
	}
	return pile.Vector().Form.(*Form)
}

func (x *Expander) kronecker(at syntax.Span, a, b value.Value) value.Value {
	return x.calc.Call(value.Arguments{Name: "kron", At: at, Values: []value.Value{a, b}}).Placed(at)
}
