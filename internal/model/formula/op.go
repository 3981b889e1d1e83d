package formula

import "math"

// Op is an operation on numbers. A NaN spreads through every one, comparisons included, so that an entry shows
// whatever went wrong beneath it. Only the operands that If, And and Or do not need are exempt.
type Op uint8

// The numbers are part of the encoding, and tools/formulagen lists those with vector kernels in the same order.
const (
	Add Op = iota
	Sub
	Mul
	divByInverse // Div by one positive number, with its inverse as the third operand; only a kernel
	If
	Div
	Min
	Max
	Less
	LessEqual
	Greater
	GreaterEqual
	Equal
	NotEqual
	And
	Or
	Mod
	Sign
	Abs
	Neg
	Not
	Floor
	Sqrt
	Exp
	Log
	opCopy // the last with a vector kernel
	Tanh
	Sin
	Cos
	Pow

	opConstant
	opRow    // the row's number, from 1
	opCol    // and the column's
	opItem   // an entry of a table of one column
	opEntry  // an entry of any table
	opWithin // its operand if that is an index up to the node's number, and otherwise NaN
	opScope  // its first operand; the others are the loops' values, for messages
	opCount
)

// Arity returns the number of operands.
func (op Op) Arity() int {
	switch op {
	case opConstant, opRow, opCol:
		return 0
	case Sign, Abs, Neg, Not, Floor, Sqrt, Exp, Log, opCopy, Tanh, Sin, Cos, opItem, opWithin:
		return 1
	case If, opScope:
		return 3
	}
	return 2
}

// Apply sets dst to op's results, entry by entry. Each operand is as long as dst, or is one number that serves
// every entry. None may overlap dst, and those beyond op's arity are ignored.
func Apply(op Op, dst, a, b, c []float64) {
	if done := applyVectors(op, dst, a, b, c); done < len(dst) {
		applyPlain(op, dst[done:], from(a, done), from(b, done), from(c, done))
	}
}

func from(operand []float64, start int) []float64 {
	if len(operand) <= 1 {
		return operand
	}
	return operand[start:]
}

// Scalar returns op's result for one entry.
func Scalar(op Op, a, b, c float64) float64 {
	v := [4]float64{0, a, b, c}
	applyPlain(op, v[:1], v[1:2], v[2:3], v[3:])
	return v[0]
}

// applyPlain is the twin of the vector kernels. It gives the same bits.
func applyPlain(op Op, dst, a, b, c []float64) {
	switch op.Arity() {
	case 1:
		applyUnary(op, dst, a)
	case 2:
		applyBinary(op, dst, a, b)
	default:
		ma, mb, mc := mask(a), mask(b), mask(c)
		for k := range dst {
			dst[k] = choose(a[k&ma], b[k&mb], c[k&mc])
		}
	}
}

// mask keeps an index into a stretch, and turns one into a single number to 0.
func mask(operand []float64) int { return (1 - len(operand)) >> 63 }

// each1 and each2 are inlined with their f, which gives every operation a loop of its own.
func each1(dst, a []float64, ma int, f func(a float64) float64) {
	for k := range dst {
		dst[k] = f(a[k&ma])
	}
}

func each2(dst, a, b []float64, ma, mb int, f func(a, b float64) float64) {
	for k := range dst {
		dst[k] = f(a[k&ma], b[k&mb])
	}
}

func applyUnary(op Op, dst, a []float64) {
	switch ma := mask(a); op {
	case Sign:
		each1(dst, a, ma, func(a float64) float64 { return truth(a > 0, a, a) - truth(a < 0, 0, 0) })
	case Abs:
		each1(dst, a, ma, math.Abs)
	case Neg:
		each1(dst, a, ma, func(a float64) float64 { return 0 - a }) // never -0, which would be printed
	case Not:
		each1(dst, a, ma, func(a float64) float64 { return truth(a == 0, a, a) })
	case Floor:
		each1(dst, a, ma, math.Floor)
	case Sqrt:
		each1(dst, a, ma, math.Sqrt)
	case Exp:
		each1(dst, a, ma, exponential)
	case Log:
		each1(dst, a, ma, logarithm)
	case opCopy:
		each1(dst, a, ma, func(a float64) float64 { return a })
	case Tanh:
		each1(dst, a, ma, math.Tanh)
	case Sin:
		each1(dst, a, ma, math.Sin)
	case Cos:
		each1(dst, a, ma, math.Cos)
	}
}

func applyBinary(op Op, dst, a, b []float64) {
	switch ma, mb := mask(a), mask(b); op {
	case Add:
		each2(dst, a, b, ma, mb, func(a, b float64) float64 { return a + b })
	case Sub:
		each2(dst, a, b, ma, mb, func(a, b float64) float64 { return a - b })
	case Mul:
		each2(dst, a, b, ma, mb, func(a, b float64) float64 { return a * b })
	case Div:
		each2(dst, a, b, ma, mb, func(a, b float64) float64 { return a / b })
	case Min:
		each2(dst, a, b, ma, mb, func(a, b float64) float64 { return min(a, b) })
	case Max:
		each2(dst, a, b, ma, mb, func(a, b float64) float64 { return max(a, b) })
	case Less:
		each2(dst, a, b, ma, mb, func(a, b float64) float64 { return truth(a < b, a, b) })
	case LessEqual:
		each2(dst, a, b, ma, mb, func(a, b float64) float64 { return truth(a <= b, a, b) })
	case Greater:
		each2(dst, a, b, ma, mb, func(a, b float64) float64 { return truth(a > b, a, b) })
	case GreaterEqual:
		each2(dst, a, b, ma, mb, func(a, b float64) float64 { return truth(a >= b, a, b) })
	case Equal:
		each2(dst, a, b, ma, mb, func(a, b float64) float64 { return truth(a == b, a, b) })
	case NotEqual:
		each2(dst, a, b, ma, mb, func(a, b float64) float64 { return truth(a != b, a, b) })
	case And:
		each2(dst, a, b, ma, mb, func(a, b float64) float64 { return choose(a, truth(b != 0, b, b), 0) })
	case Or:
		each2(dst, a, b, ma, mb, func(a, b float64) float64 { return choose(a, 1, truth(b != 0, b, b)) })
	case Mod:
		each2(dst, a, b, ma, mb, modulo)
	case Pow:
		each2(dst, a, b, ma, mb, power)
	}
}

// truth returns a test of a and b as 1 or 0.
func truth(holds bool, a, b float64) float64 {
	switch {
	case math.IsNaN(a) || math.IsNaN(b):
		return math.NaN()
	case holds:
		return 1
	}
	return 0
}

func choose(test, a, b float64) float64 {
	switch {
	case math.IsNaN(test):
		return test
	case test != 0:
		return a
	}
	return b
}
