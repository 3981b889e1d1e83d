package main

import (
	"math"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type (
	vector = reg.VecVirtual
	source = operand.Op // a vector, in a register or in memory
)

// A kernel computes four entries. Each is the twin of a case in internal/model/formula/op.go.
type kernel struct {
	name  string
	arity int
	body  func(a vector, b, c source) vector
}

// doubt gathers a NaN from any entry that a kernel could not compute exactly.
var doubt vector

// The predicates of VCMPPD. All but unordered and notBelow are false for NaN.
const (
	equal     = 0x00
	below     = 0x11
	atMost    = 0x12
	unordered = 0x03
	notBelow  = 0x15
	unequal   = 0x0c
	atLeast   = 0x1d
	above     = 0x1e
)

const signBit = 1 << 63

// kernels lists the operations in the order of their numbers.
func kernels() []kernel {
	binary := func(name string, f func(a vector, b source) vector) kernel {
		return kernel{name, 2, func(a vector, b, _ source) vector { return f(a, b) }}
	}
	unary := func(name string, f func(a vector) vector) kernel {
		return kernel{name, 1, func(a vector, _, _ source) vector { return f(a) }}
	}
	test := func(name string, predicate operand.U8) kernel {
		return binary(name, func(a vector, b source) vector { return truth(predicate, a, b) })
	}
	return []kernel{
		binary("add", add), binary("sub", sub), binary("mul", mul),
		{"divide_by_inverse", 3, divideByInverse},
		{"choose", 3, choose},
		binary("div", div),
		binary("min", func(a vector, b source) vector { return spreadNaN(apply(asm.VMINPD, a, b), a, b) }),
		binary("max", func(a vector, b source) vector { return spreadNaN(apply(asm.VMAXPD, a, b), a, b) }),
		test("less", below), test("less_equal", atMost), test("greater", above), test("greater_equal", atLeast),
		test("equal", equal), test("not_equal", unequal),
		binary("and", func(a vector, b source) vector { return choose(a, truth(unequal, load(b), number(0)), number(0)) }),
		binary("or", func(a vector, b source) vector { return choose(a, number(1), truth(unequal, load(b), number(0))) }),
		binary("mod", modulo), unary("sign", sign), unary("abs", abs),
		unary("neg", func(a vector) vector { return sub(load(number(0)), a) }),
		unary("not", func(a vector) vector { return truth(equal, a, number(0)) }),
		unary("floor", floor),
		unary("sqrt", func(a vector) vector { asm.VSQRTPD(a, a); return a }),
		unary("exp", exponential), unary("log", logarithm),
		unary("copy", func(a vector) vector { return a }),
	}
}

func load(from source) vector {
	v := asm.YMM()
	asm.VMOVUPD(from, v)
	return v
}

func apply(instruction func(...operand.Op), a vector, b source) vector {
	v := asm.YMM()
	instruction(b, a, v)
	return v
}

func add(a vector, b source) vector { return apply(asm.VADDPD, a, b) }
func sub(a vector, b source) vector { return apply(asm.VSUBPD, a, b) }
func mul(a vector, b source) vector { return apply(asm.VMULPD, a, b) }
func div(a vector, b source) vector { return apply(asm.VDIVPD, a, b) }
func and(a vector, b source) vector { return apply(asm.VANDPD, a, b) }
func or(a vector, b source) vector  { return apply(asm.VORPD, a, b) }
func abs(a vector) vector           { return and(a, bits(signBit-1)) }

// fused returns a b + c, in a's register.
func fused(a, b vector, c source) vector {
	asm.VFMADD213PD(c, b, a)
	return a
}

// accumulate returns sum + a b, in sum's register.
func accumulate(sum, a vector, b source) vector {
	asm.VFMADD231PD(b, a, sum)
	return sum
}

func compare(predicate operand.U8, a vector, b source) vector {
	v := asm.YMM()
	asm.VCMPPD(predicate, b, a, v)
	return v
}

func blend(mask vector, set source, clear vector) vector {
	v := asm.YMM()
	asm.VBLENDVPD(mask, set, clear, v)
	return v
}

func floor(a vector) vector {
	v := asm.YMM()
	asm.VROUNDPD(operand.U8(9), a, v)
	return v
}

// spreadNaN uses that a mask of ones is a NaN.
func spreadNaN(result, a vector, b source) vector { return or(result, compare(unordered, a, b)) }

func truth(predicate operand.U8, a vector, b source) vector {
	return spreadNaN(and(compare(predicate, a, b), number(1)), a, b)
}

func choose(test vector, a, b source) vector {
	return spreadNaN(blend(compare(equal, test, number(0)), b, load(a)), test, test)
}

// sign blows its operand up and clamps it. VMINPD and VMAXPD give their second operand if that is NaN.
func sign(a vector) vector {
	huge := load(number(0x1p1023))
	blown := fused(mul(a, huge), huge, number(0))
	return apply(asm.VMAXPD, load(number(-1)), apply(asm.VMINPD, load(number(1)), blown))
}

// divideByInverse corrects a product by its exact remainder, which gives the rounded quotient at a third of a
// division's cost, unless the remainder underflows. An overflow shows as NaN.
func divideByInverse(a vector, divisor, inverse source) vector {
	factor := load(inverse)
	quotient := mul(a, factor)
	asm.VFMSUB231PD(divisor, quotient, a)
	asm.VFNMADD231PD(factor, a, quotient)
	asm.VORPD(compare(unordered, quotient, quotient), doubt, doubt)
	return quotient
}

func modulo(a vector, b source) vector {
	quotient := floor(div(a, b))
	asm.VFNMADD231PD(b, quotient, a)
	asm.VORPD(spreadNaN(compare(notBelow, abs(quotient), number(0x1p52)), a, a), doubt, doubt)
	crossed := and(apply(asm.VXORPD, a, b), compare(unequal, a, number(0)))
	return blend(crossed, add(a, b), a)
}

const (
	ln2High  = 0x1.62e42feep-1
	ln2Low   = math.Ln2 - ln2High
	rounder  = 0x1.8p52
	rootHalf = 0x3fe6a09e667f3bcd
	oneBits  = 0x3ff0000000000000
)

func horner(x vector, terms []float64) vector {
	sum := load(number(terms[len(terms)-1]))
	for k := len(terms) - 2; k >= 0; k-- {
		sum = fused(sum, x, number(terms[k]))
	}
	return sum
}

func shift(instruction func(...operand.Op), a vector) vector {
	return apply(instruction, a, operand.U8(52))
}

func exponential(x vector) vector {
	// Lanes that would underflow compute exp(0) instead, since an underflow is slow.
	kept := compare(notBelow, x, number(-745.2))
	x = and(apply(asm.VMINPD, load(number(710)), x), kept)
	k := sub(accumulate(load(number(rounder)), x, number(math.Log2E)), number(rounder))
	r := accumulate(accumulate(x, k, number(-ln2High)), k, number(-ln2Low))
	terms := []float64{1}
	for n, factorial := 1.0, 1.0; n <= 13; n++ {
		factorial *= n
		terms = append(terms, 1/factorial)
	}
	biased := number(rounder + 1023)
	half := accumulate(load(biased), k, number(0.5))
	rest := add(sub(k, sub(half, biased)), biased)
	return and(mul(mul(horner(r, terms), shift(asm.VPSLLQ, half)), shift(asm.VPSLLQ, rest)), kept)
}

func logarithm(x vector) vector {
	tiny := compare(below, x, number(0x1p-1022))
	moved := apply(asm.VPADDQ, blend(tiny, mul(x, number(0x1p54)), x), bits(oneBits-rootHalf))
	e := sub(sub(or(shift(asm.VPSRLQ, moved), number(0x1p52)), number(0x1p52+1023)), and(tiny, number(54)))
	f := sub(apply(asm.VPADDQ, and(moved, bits(1<<52-1)), bits(rootHalf)), number(1))
	s := div(f, add(f, number(2)))
	z := mul(s, s)
	var terms []float64
	for n := 3.0; n <= 21; n += 2 {
		terms = append(terms, 2/n)
	}
	half := mul(mul(f, number(0.5)), f)
	small := accumulate(mul(e, number(ln2Low)), s, fused(horner(z, terms), z, half))
	result := accumulate(sub(f, sub(half, small)), e, number(ln2High))
	result = blend(compare(notBelow, x, number(math.Inf(1))), x, result)
	result = blend(compare(equal, x, number(0)), number(math.Inf(-1)), result)
	return or(result, compare(below, x, number(0)))
}
