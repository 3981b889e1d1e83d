package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// pickTable is the parameter through which AVX2, which has no mask registers, picks lanes.
const pickTable = "picks *[16][16]int32"

// pick is a choice of a vector's lanes: a mask register, or the address of a row of the table.
type pick struct {
	unit
	choice reg.Register
}

// pick chooses the lanes that the low bits name.
func (u unit) pick(bits reg.GPVirtual) pick {
	if u.wide {
		mask := build.K()
		build.KMOVB(bits.As32(), mask)
		return pick{u, mask}
	}
	row := build.GP64()
	build.MOVQ(bits, row)
	build.ANDQ(operand.Imm(15), row)
	build.SHLQ(operand.Imm(6), row)
	build.ADDQ(argument("picks"), row)
	return pick{u, row}
}

// lowest chooses that many lanes, which are fewer than a vector has.
func (u unit) lowest(count reg.Register) pick {
	bits := build.GP64()
	build.XORQ(bits, bits)
	build.BTSQ(count, bits)
	build.DECQ(bits)
	return u.pick(bits)
}

func (p pick) mask() vector { return p.unit.load(operand.Mem{Base: p.choice, Disp: 32}) }

// load leaves zeros in the other lanes, and does not touch their memory.
func (p pick) load(from operand.Op) vector {
	v := p.vector()
	if p.wide {
		build.VMOVUPD_Z(from, p.choice, v)
	} else {
		build.VMASKMOVPD(from, p.mask(), v)
	}
	return v
}

func (p pick) store(v vector, to operand.Mem) {
	if p.wide {
		build.VMOVUPD(v, p.choice, to)
	} else {
		build.VMASKMOVPD(v, p.mask(), to)
	}
}

// spread moves the lowest lanes of v to the chosen ones.
func (p pick) spread(v vector) {
	if p.wide {
		build.VEXPANDPD_Z(v, p.choice, v)
	} else {
		build.VPERMPS(v, p.unit.load(operand.Mem{Base: p.choice}), v)
	}
}

// argument is a scalar parameter where it lies, which saves a register.
func argument(name string) operand.Mem {
	address, _ := build.Param(name).Resolve()
	return address.Addr
}

func copyOf(from operand.Op) reg.GPVirtual {
	r := build.GP64()
	build.MOVQ(from, r)
	return r
}

// repeat runs the body count times, which must be at least once, and uses the register up.
func repeat(count reg.Register, body func()) {
	labels++
	top := fmt.Sprint("again", labels)
	build.Label(top)
	body()
	build.DECQ(count)
	build.JNE(operand.LabelRef(top))
}

// unlessZero skips the body if the register is 0.
func unlessZero(r reg.Register, body func()) {
	labels++
	skip := fmt.Sprint("skip", labels)
	build.TESTQ(r, r)
	build.JEQ(operand.LabelRef(skip))
	body()
	build.Label(skip)
}

// takeWhile runs the body, and takes step off left, for as long as left has that much.
func takeWhile(left operand.Op, step int, body func()) {
	labels++
	top, done := fmt.Sprint("take", labels), fmt.Sprint("taken", labels)
	build.CMPQ(left, operand.Imm(uint64(step)))
	build.JL(operand.LabelRef(done))
	build.Label(top)
	body()
	build.SUBQ(operand.Imm(uint64(step)), left)
	build.CMPQ(left, operand.Imm(uint64(step)))
	build.JGE(operand.LabelRef(top))
	build.Label(done)
}
