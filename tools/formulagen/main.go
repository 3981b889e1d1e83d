// Command formulagen writes the AVX2 kernels of internal/model/formula: one function, with a loop for each operation.
package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	vectorBytes = 32
	unroll      = 4
	roundBytes  = unroll * vectorBytes
)

// A stream is an operand: a pointer, and how far it moves in a round. A single number is repeated to fill a
// round in the stack frame, and does not move, so that one loop serves every mix of stretches and numbers.
type stream struct{ pointer, stride reg.GPVirtual }

func main() {
	asm.TEXT("applyAVX2", attr.NOSPLIT, "func(op uint8, dst, a, b, c []float64) bool")
	op := asm.Load(asm.Param("op"), asm.GP32())
	dst, end := asm.Load(asm.Param("dst").Base(), asm.GP64()), asm.Load(asm.Param("dst").Len(), asm.GP64())
	asm.LEAQ(operand.Mem{Base: dst, Index: end, Scale: 8}, end)
	streams := []stream{openStream("a"), openStream("b"), openStream("c")}
	doubt = asm.YMM()
	asm.VXORPD(doubt, doubt, doubt)
	for number, k := range kernels() {
		asm.CMPL(op, operand.U8(number))
		asm.JEQ(operand.LabelRef(k.name))
	}
	asm.JMP(operand.LabelRef("done"))
	for _, k := range kernels() {
		loop(k, dst, end, streams[:k.arity])
	}
	asm.Label("done")
	lanes, sure := asm.GP32(), asm.GP8()
	asm.VMOVMSKPD(compare(unordered, doubt, doubt), lanes)
	asm.TESTL(lanes, lanes)
	asm.SETEQ(sure)
	asm.Store(sure, asm.ReturnIndex(0))
	asm.VZEROUPPER()
	asm.RET()
	asm.Generate()
}

func openStream(name string) stream {
	s := stream{asm.GP64(), asm.GP64()}
	asm.Load(asm.Param(name).Base(), s.pointer)
	asm.MOVQ(operand.U32(roundBytes), s.stride)
	asm.CMPQ(asm.Load(asm.Param(name).Len(), asm.GP64()), operand.U8(1))
	asm.JNE(operand.LabelRef("opened_" + name))
	number := asm.YMM()
	asm.VBROADCASTSD(operand.Mem{Base: s.pointer}, number)
	asm.LEAQ(asm.AllocLocal(roundBytes+vectorBytes).Offset(vectorBytes-1), s.pointer)
	asm.ANDQ(operand.I8(-vectorBytes), s.pointer)
	for k := range unroll {
		asm.VMOVAPD(number, operand.Mem{Base: s.pointer, Disp: k * vectorBytes})
	}
	asm.XORQ(s.stride, s.stride)
	asm.Label("opened_" + name)
	return s
}

func loop(k kernel, dst, end reg.Register, streams []stream) {
	asm.Label(k.name)
	for part := range unroll {
		var in [3]operand.Op
		for s, stream := range streams {
			in[s] = operand.Mem{Base: stream.pointer, Disp: part * vectorBytes}
		}
		asm.VMOVUPD(k.body(load(in[0]), in[1], in[2]), operand.Mem{Base: dst, Disp: part * vectorBytes})
	}
	for _, stream := range streams {
		asm.ADDQ(stream.stride, stream.pointer)
	}
	asm.SUBQ(operand.I8(-roundBytes), dst)
	asm.CMPQ(dst, end)
	asm.JB(operand.LabelRef(k.name))
	asm.JMP(operand.LabelRef("done"))
}

var constants = map[uint64]operand.Mem{}

// bits returns a vector in memory that has the same bits in every lane.
func bits(pattern uint64) operand.Mem {
	if _, known := constants[pattern]; !known {
		constants[pattern] = asm.GLOBL(fmt.Sprintf("bits%016x", pattern), attr.RODATA|attr.NOPTR)
		for offset := 0; offset < vectorBytes; offset += 8 {
			asm.DATA(offset, operand.U64(pattern))
		}
	}
	return constants[pattern]
}

func number(v float64) operand.Mem { return bits(math.Float64bits(v)) }
