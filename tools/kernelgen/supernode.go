package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// blockRows is how many rows a block spans, and how many columns are packed together.
const blockRows = 8

// supernodeKernels work on matrices that are stored by columns. Their strides are in bytes.
func supernodeKernels() {
	kernel("subSquare", "(dst *float64, columns []int32, blocks []uint32, a, d, packed *float64, depth, stride, dstStride, first int, "+pickTable+")", unit.subSquare)
	kernel("subColumns", "(dst []float64, a *float64, weights []float64, stride int, scale float64, "+pickTable+")", unit.subColumns)
	substitutions()
}

// square is the state of subSquare. What its innermost loop does not need lies on the stack.
type square struct {
	unit
	stride, block, column reg.GPVirtual
	rows                  operand.Mem // how many of A's are done
}

func (u unit) subSquare() {
	s := square{unit: u, stride: copyOf(argument("stride")), block: copyOf(base("blocks")), rows: build.AllocLocal(8)}
	s.pack()
	left := build.AllocLocal(8)
	build.MOVQ(length("blocks"), left)
	build.MOVQ(operand.U32(0), s.rows)
	most := 1
	if u.wide {
		most = 3
	}
	for blocks := most; blocks > 0; blocks-- {
		takeWhile(left, blocks, func() { s.strip(blocks) })
	}
}

// pack scales the rows of A that stand for columns, and lays them out a group after another.
func (s *square) pack() {
	from, to, groups := copyOf(argument("a")), copyOf(argument("packed")), length("columns")
	build.ADDQ(operand.Imm(blockRows-1), groups)
	build.SHRQ(operand.Imm(3), groups)
	repeat(groups, func() {
		a, d := copyOf(from), copyOf(argument("d"))
		repeat(copyOf(argument("depth")), func() {
			for part := 0; part < 8*blockRows; part += s.bytes() {
				v := s.broadcast(operand.Mem{Base: d})
				build.VMULPD(operand.Mem{Base: a, Disp: part}, v, v)
				build.VMOVUPD(v, operand.Mem{Base: to, Disp: part})
			}
			build.ADDQ(s.stride, a)
			build.ADDQ(operand.Imm(8), d)
			build.ADDQ(operand.Imm(8*blockRows), to)
		})
		build.ADDQ(operand.Imm(8*blockRows), from)
	})
}

// part is one vector of a strip: where its rows begin in A, and which lanes of a block they go to.
type part struct {
	offset      reg.Register // nil for 0
	block, lane int
	pick        pick
}

// strip does some blocks of rows, in the columns up to the diagonal.
func (s *square) strip(blocks int) {
	var parts []part
	count := counter()
	for block := range blocks {
		for lane := 0; lane < blockRows; lane += s.lanes() {
			bits := build.GP64()
			build.MOVBQZX(operand.Mem{Base: s.block, Disp: 4 * block}, bits)
			if lane > 0 {
				build.SHRQ(operand.Imm(uint64(lane)), bits)
			} else if !s.wide {
				build.ANDQ(operand.Imm(15), bits)
			}
			p := part{block: block, lane: lane, pick: s.pick(bits)}
			if len(parts) > 0 {
				p.offset = copyOf(count)
			}
			parts = append(parts, p)
			build.POPCNTQ(bits, bits)
			build.ADDQ(bits, count)
		}
	}
	top, left := copyOf(argument("a")), length("columns")
	build.LEAQ(s.element(top, copyOf(s.rows)), top)
	build.ADDQ(s.rows, count)
	build.MOVQ(count, s.rows)
	build.CMPQ(left, count)
	build.CMOVQGT(count, left)
	s.column = copyOf(counter())
	for columns := s.lanes(); columns > 0; columns /= 2 {
		takeWhile(left, columns, func() {
			s.scatter(s.multiply(top, parts, columns), parts)
			build.ADDQ(operand.Imm(uint64(columns)), s.column)
		})
	}
	build.ADDQ(operand.Imm(uint64(4*blocks)), s.block)
}

func (s *square) multiply(top reg.Register, parts []part, columns int) [][]vector {
	sums := make([][]vector, columns)
	for c := range sums {
		for range parts {
			sums[c] = append(sums[c], s.zero())
		}
	}
	b, within, depth := copyOf(s.column), copyOf(s.column), copyOf(argument("depth"))
	build.ANDQ(operand.Imm(blockRows-1), within)
	build.SUBQ(within, b)
	build.IMULQ(depth, b)
	build.ADDQ(within, b)
	build.SHLQ(operand.Imm(3), b)
	build.ADDQ(argument("packed"), b)
	a := copyOf(top)
	repeat(depth, func() {
		rows := make([]vector, len(parts))
		for r, p := range parts {
			if p.offset == nil {
				rows[r] = s.load(operand.Mem{Base: a})
			} else {
				rows[r] = s.load(s.element(a, p.offset))
			}
		}
		if columns == s.lanes() { // each group of columns fetches a line of the strips to come
			build.PREFETCHT1(operand.Mem{Base: a, Index: s.column, Scale: 8, Disp: len(parts) * s.bytes()})
		}
		for c := range sums {
			factor := s.broadcast(operand.Mem{Base: b, Disp: 8 * c})
			for r, row := range rows {
				build.VFNMADD231PD(factor, row, sums[c][r])
			}
		}
		build.ADDQ(s.stride, a)
		build.ADDQ(operand.Imm(8*blockRows), b)
	})
	return sums
}

// scatter loads all before it stores any, since a load stalls behind a masked store that it overlaps.
func (s *square) scatter(sums [][]vector, parts []part) {
	tops := make([]reg.GPVirtual, parts[len(parts)-1].block+1)
	for block := range tops {
		tops[block] = build.GP64()
		build.MOVL(operand.Mem{Base: s.block, Disp: 4 * block}, tops[block].As32())
		build.SHRQ(operand.Imm(blockRows), tops[block])
	}
	columns := base("columns")
	each := func(visit func(p pick, sum vector, at operand.Mem)) {
		for c := range sums {
			column := build.GP64()
			build.MOVLQSX(operand.Mem{Base: columns, Index: s.column, Scale: 4, Disp: 4 * c}, column)
			build.SUBQ(argument("first"), column)
			build.IMULQ(argument("dstStride"), column)
			build.ADDQ(argument("dst"), column)
			for r, p := range parts {
				visit(p.pick, sums[c][r], s.element(column, tops[p.block]).Offset(8*p.lane))
			}
		}
	}
	each(func(p pick, sum vector, at operand.Mem) {
		p.spread(sum)
		build.VADDPD(p.load(at), sum, sum)
	})
	each(pick.store)
}

func (u unit) subColumns() {
	dst, top, left, stride := base("dst"), copyOf(argument("a")), length("dst"), copyOf(argument("stride"))
	scale := u.broadcast(argument("scale"))
	step := func(vectors int, load func(operand.Op) vector, store func(vector, operand.Mem)) {
		sums := make([]vector, vectors)
		for r := range sums {
			sums[r] = load(operand.Mem{Base: dst, Disp: r * u.bytes()})
		}
		a, weights, count := copyOf(top), base("weights"), length("weights")
		unlessZero(count, func() {
			repeat(count, func() {
				weight := u.broadcast(operand.Mem{Base: weights})
				for r, sum := range sums {
					build.VFNMADD231PD(load(operand.Mem{Base: a, Disp: r * u.bytes()}), weight, sum)
				}
				build.ADDQ(stride, a)
				build.ADDQ(operand.Imm(8), weights)
			})
		})
		for r, sum := range sums {
			build.VMULPD(scale, sum, sum)
			store(sum, operand.Mem{Base: dst, Disp: r * u.bytes()})
		}
		build.ADDQ(operand.U32(vectors*u.bytes()), dst)
		build.ADDQ(operand.U32(vectors*u.bytes()), top)
	}
	for _, vectors := range []int{4, 1} {
		takeWhile(left, vectors*u.lanes(), func() {
			step(vectors, u.load, func(v vector, to operand.Mem) { build.VMOVUPD(v, to) })
		})
	}
	unlessZero(left, func() {
		tail := u.lowest(left)
		step(1, tail.load, tail.store)
	})
}
