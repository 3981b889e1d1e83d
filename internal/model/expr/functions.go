package expr

import (
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// callLinear applies a function, if it is one of those that are linear or that look at a shape alone.
func (x *Expander) callLinear(a value.Arguments) (result value.Value, isLinear bool) {
	v := a.Values[0]
	f, _ := v.Form.(*Form)
	switch a.Name {
	case "rows", "cols", "len", "rownames", "colnames":
		result = x.calc.Call(a)
	case "dense":
		result = v
	case "hcat":
		result = x.hcat(a.At, a.Values)
	case "vcat":
		result = x.vcat(a.At, a.Values)
	case "sum":
		result = value.OfForm(x.sumArgument(a.At, v))
	case "mean":
		result = value.OfForm(x.scaled(a.At, x.sumArgument(a.At, v), 1, float64(f.size)))
	case "rowsums", "colsums":
		result = x.lineSums(a.At, v, a.Name == "rowsums")
	case "rowmeans", "colmeans":
		sums := x.lineSums(a.At, v, a.Name == "rowmeans")
		result = x.rescaled(a.At, sums, 1, float64(v.Count()/sums.Count()))
	case "diff":
		result = x.diff(a.At, v)
	case "cumsum":
		result = x.cumsum(a.At, v)
	case "diag":
		result = x.diag(a.At, v)
	case "vec":
		result = x.straightened(v)
	case "reshape":
		_, cols := x.calc.NewShape(a)
		result = asMatrix(f, cols, nil, nil)
	case "kron":
		result = x.kron(a)
	default:
		return value.Value{}, false
	}
	return result, true
}

// lineSums adds up each row, or else each column.
func (x *Expander) lineSums(at syntax.Span, v value.Value, ofRows bool) value.Value {
	f := v.Form.(*Form)
	switch rows, cols := v.Dims(); {
	case ofRows && cols == 1, !ofRows && rows == 1:
	case rows == 1 || cols == 1:
		f = x.sumEntries(at, f)
	case ofRows:
		f = x.matrixProduct(at, v, value.OfVector(x.ones(at, cols)).Placed(at))
	default:
		f = x.matrixProduct(at, x.flipped(at, value.OfVector(x.ones(at, rows)).Placed(at)), v)
	}
	return asVector(f, v.Names(ofRows))
}

// diff takes each entry of a vector, or each row of a matrix, from the next, whose name the result keeps.
func (x *Expander) diff(at syntax.Span, v value.Value) value.Value {
	if v.IsFlat() {
		v = x.straightened(v)
	}
	rows, cols := v.Dims()
	if rows < 2 {
		return value.OfVector(nil)
	}
	f, count := v.Form.(*Form), (rows-1)*cols
	result := v.Holding(x.add(at, x.pick(at, f, places{first: cols, count: count}), x.scaled(at, x.pick(at, f, upTo(count)), -1, 1)))
	if result.Transposed, result.Rearranged = false, false; v.RowNames != nil {
		result.RowNames = v.RowNames[1:]
	}
	return result
}

const (
	// mostSummed is the most coefficients of running sums, which grow with the square of their length.
	mostSummed = 20_000_000
	// copiesToSolve is about how many times a matrix's size a solve takes.
	copiesToSolve = 4
)

func (x *Expander) cumsum(at syntax.Span, v value.Value) value.Value {
	if v.IsFlat() {
		v = x.straightened(v)
	}
	rows := v.Rows()
	if entries := float64(v.Count()) * float64(rows+1) / 2; entries > mostSummed || copiesToSolve*value.SparseBytes(rows, entries) > x.run.Room() {
		x.run.Fail(at, "%s is too long: its running sums have %s coefficients; declare the sums as a variable, say `level`, "+
			"and constrain its steps, as in diff(vcat(start, level)) == inflow", x.run.Quote(at), formula.Format(entries))
	}
	triangle := x.run.NewSparse(at, rows, rows, func(i int) int { return i + 1 })
	x.calc.Fill(triangle.Value, 1)
	for i := range rows {
		x.run.Tick()
		for j, row := 0, triangle.RowView(i); j <= i; j++ {
			row.Index[j] = int32(j)
		}
	}
	result := v.Holding(x.matrixProduct(at, value.OfMatrix(triangle).Placed(at).Bounded(1), v))
	result.Transposed, result.Rearranged = false, false
	return result
}

// diag makes a diagonal matrix of a vector, and takes the diagonal of any other matrix.
func (x *Expander) diag(at syntax.Span, v value.Value) value.Value {
	f := v.Form.(*Form)
	if rows, cols := v.Dims(); !v.IsFlat() {
		return asVector(x.pick(at, f, x.placesBy(at, min(rows, cols), func(k int) int { return k * (cols + 1) })), nil)
	}
	n := f.size
	return asMatrix(x.dealt(at, f, n, n, func(i, j int) (int, float64) {
		if i != j {
			return 0, 0
		}
		return i, 1
	}), n, v.LineNames(), v.LineNames())
}

// kron is Kronecker's product, of which one factor must be a constant.
func (x *Expander) kron(a value.Arguments) value.Value {
	left, right := a.Values[0], a.Values[1]
	m, n := left.Dims()
	p, q := right.Dims()
	varying, constant := left, right
	if left.Kind != value.Varying {
		varying, constant = right, left
	}
	weights := x.calc.Flatten(x.calc.Finite(x.calc.AsMatrix(constant)), "kron of")
	rows, cols := x.calc.Dimension(a.At, float64(m)*float64(p)), x.calc.Dimension(a.At, float64(n)*float64(q))
	f := x.dealt(a.At, varying.Form.(*Form), rows, cols, func(i, j int) (int, float64) {
		outer, inner := i/p*n+j/q, i%p*q+j%q
		if left.Kind == value.Varying {
			return outer, weights[inner]
		}
		return inner, weights[outer]
	})
	if left.Acting() != value.Matrix && right.Acting() != value.Matrix {
		return asVector(f, nil)
	}
	return asMatrix(f, cols, nil, nil)
}

// dealt returns the entries of a matrix, each of which is one of a form's times a weight.
func (x *Expander) dealt(at syntax.Span, f *Form, rows, cols int, source func(i, j int) (place int, weight float64)) *Form {
	s := x.run.NewSparse(at, x.calc.Dimension(at, float64(rows)*float64(cols)), f.size, func(k int) int {
		if _, weight := source(k/cols, k%cols); weight == 0 {
			return 0
		}
		return 1
	})
	for k := range s.Rows {
		if row := s.RowView(k); len(row.Index) > 0 {
			place, weight := source(k/cols, k%cols)
			row.Index[0], row.Value[0] = int32(place), weight
		}
	}
	return x.leftMultiply(at, value.OfMatrix(s).Placed(at), f)
}

// Choose is `if` with a constant test of several entries.
func (x *Expander) Choose(at syntax.Span, test, yes, no value.Value) value.Value {
	x.calc.Finite(test)
	shape := x.commonShape(test, yes, no)
	sum := &Form{size: shape.Count()}
	for k, branch := range []value.Value{yes, no} {
		operands := []value.Value{test, value.OfNumber(0), value.OfNumber(0)}
		if branch.Kind != value.Varying {
			operands[1+k] = branch
			sum = x.add(at, sum, x.asForm(at, x.calc.Entrywise(formula.If, at, operands...).Placed(at), sum.size))
			continue
		}
		operands[1+k] = value.OfNumber(1)
		sum = x.add(at, sum, x.asForm(at, x.timesEach(at, x.calc.Entrywise(formula.If, at, operands...).Placed(at), branch), sum.size))
	}
	return shape.Holding(sum)
}
