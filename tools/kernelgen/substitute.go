package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// substitutions take the columns of a unit triangle, with a rectangle below it, in groups of 8, 4, 2 and 1.
// A group's own triangle is solved in registers.
func substitutions() {
	const signature = "(x *float64, rows []int32, a, room *float64, width, stride int, " + pickTable + ")"
	kernel("forward", signature, unit.forward)
	kernel("backward", signature, unit.backward)
	kernel("prefetch", "(a []float64)", func(u unit) {
		at, a := counter(), base("a")
		loop(at, length("a"), 8, func() { build.PREFETCHT0(u.element(a, at)) })
	})
}

// columnGroup addresses up to eight columns with few registers.
type columnGroup struct {
	stride, triple reg.Register
	fours          []reg.Register
}

// newColumnGroup points at the diagonal entry of the first column.
func newColumnGroup(first reg.Register, count int) columnGroup {
	g := columnGroup{stride: copyOf(argument("stride")), triple: build.GP64(), fours: []reg.Register{copyOf(first)}}
	build.IMULQ(g.stride, g.fours[0])
	build.LEAQ(operand.Mem{Base: g.fours[0], Index: first, Scale: 8}, g.fours[0])
	build.ADDQ(argument("a"), g.fours[0])
	build.LEAQ(operand.Mem{Base: g.stride, Index: g.stride, Scale: 2}, g.triple)
	if count > 4 {
		g.fours = append(g.fours, build.GP64())
		build.LEAQ(operand.Mem{Base: g.fours[0], Index: g.stride, Scale: 4}, g.fours[1])
	}
	return g
}

func (g columnGroup) at(row, column int) operand.Mem {
	at := operand.Mem{Base: g.fours[column/4], Disp: 8 * row}
	switch column % 4 {
	case 1, 2:
		return at.Idx(g.stride, uint8(column%4))
	case 3:
		return at.Idx(g.triple, 1)
	}
	return at
}

func (g columnGroup) down(bytes int) {
	for _, four := range g.fours {
		build.ADDQ(operand.Imm(uint64(bytes)), four)
	}
}

// own returns the place in x of the triangle's columns.
func (u unit) own() reg.Register {
	x, first := copyOf(argument("x")), build.GP64()
	build.MOVLQSX(operand.Mem{Base: base("rows")}, first)
	build.LEAQ(u.element(x, first), x)
	return x
}

// eachRow visits the rows below the triangle, in x and in the room.
func (u unit) eachRow(visit func(x, room operand.Mem)) {
	at, x, rows, room := copyOf(argument("width")), copyOf(argument("x")), base("rows"), copyOf(argument("room"))
	loop(at, length("rows"), 1, func() {
		row := build.GP64()
		build.MOVLQSX(operand.Mem{Base: rows, Index: at, Scale: 4}, row)
		visit(u.element(x, row), u.element(room, at))
	})
}

// forward gathers in the room what the columns so far take off each row. It runs past the ends of both.
func (u unit) forward() {
	room, end, own := copyOf(argument("room")), length("rows"), u.own()
	build.ADDQ(operand.Imm(uint64(u.lanes()-1)), end)
	at, zero := counter(), u.zero()
	loop(at, end, u.lanes(), func() { build.VMOVUPD(zero, u.element(room, at)) })

	first, left := counter(), copyOf(argument("width"))
	for count := blockRows; count > 0; count /= 2 {
		takeWhile(left, count, func() {
			g, known := newColumnGroup(first, count), make([]vector, count)
			for j := range known {
				known[j] = u.vector()
				x := known[j].AsX()
				build.VMOVSD(u.element(own, first).Offset(8*j), x)
				build.VADDSD(u.element(room, first).Offset(8*j), x, x)
				for k := range j {
					build.VFNMADD231SD(g.at(j, k), known[k].AsX(), x)
				}
				build.VMOVSD(x, u.element(own, first).Offset(8*j))
			}
			for _, v := range known {
				build.VBROADCASTSD(v.AsX(), v)
			}
			build.ADDQ(operand.Imm(uint64(count)), first)
			row := copyOf(first)
			loop(row, end, u.lanes(), func() {
				sum := u.load(u.element(room, row))
				for j, v := range known {
					build.VFNMADD231PD(g.at(count, j), v, sum)
				}
				build.VMOVUPD(sum, u.element(room, row))
				g.down(u.bytes())
			})
		})
	}
	u.eachRow(func(x, room operand.Mem) {
		sum := build.XMM()
		build.VMOVSD(x, sum)
		build.VADDSD(room, sum, sum)
		build.VMOVSD(sum, x)
	})
}

// backward keeps the known rows together in the room.
func (u unit) backward() {
	u.eachRow(func(x, room operand.Mem) {
		word := build.GP64()
		build.MOVQ(x, word)
		build.MOVQ(word, room)
	})
	room, own, first := copyOf(argument("room")), u.own(), copyOf(argument("width"))
	for count := blockRows; count > 0; count /= 2 {
		takeWhile(first, count, func() {
			top := copyOf(first)
			build.SUBQ(operand.Imm(uint64(count)), top)
			sums := u.dotsBelow(newColumnGroup(top, count), count, room, first)
			g := newColumnGroup(top, count)
			for j := count - 1; j >= 0; j-- {
				x := u.total(sums[j])
				build.VADDSD(u.element(own, top).Offset(8*j), x, x)
				for k := count - 1; k > j; k-- {
					build.VFNMADD231SD(g.at(k, j), sums[k].AsX(), x)
				}
				build.VMOVSD(x, u.element(own, top).Offset(8*j))
				build.VMOVSD(x, u.element(room, top).Offset(8*j))
			}
		})
	}
}

// dotsBelow returns, lane by lane, minus the products of the columns with the room from the first row on.
func (u unit) dotsBelow(g columnGroup, count int, room, first reg.Register) []vector {
	sums := make([]vector, count)
	for j := range sums {
		sums[j] = u.zero()
	}
	row := copyOf(first)
	step := func(load func(operand.Op) vector) {
		known := load(u.element(room, row))
		for j, sum := range sums {
			build.VFNMADD231PD(load(g.at(count, j)), known, sum)
		}
	}
	loop(row, length("rows"), u.lanes(), func() {
		step(u.load)
		g.down(u.bytes())
	})
	left := length("rows")
	build.SUBQ(row, left)
	step(u.lowest(left).load)
	return sums
}
