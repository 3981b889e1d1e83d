package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// tally is a vector of kernel.Tally.
type tally struct{ high, low, slop, size vector }

// add is the twin of Tally.AddProduct. It overwrites a.
func (t tally) add(u unit, a, b, mask vector) {
	product, sum, taken, rest := u.vector(), u.vector(), u.vector(), u.vector()
	build.VMULPD(b, a, product)
	build.VFMSUB213PD(product, b, a)
	build.VADDPD(product, t.high, sum)
	build.VSUBPD(t.high, sum, taken)
	build.VSUBPD(taken, sum, rest)
	build.VSUBPD(rest, t.high, rest)
	build.VSUBPD(taken, product, taken)
	build.VADDPD(taken, rest, rest)
	build.VMOVAPD(sum, t.high)
	build.VADDPD(a, rest, rest)
	build.VADDPD(rest, t.low, t.low)
	build.VANDPD(mask, rest, rest)
	build.VADDPD(rest, t.slop, t.slop)
	build.VANDPD(mask, product, product)
	build.VADDPD(product, t.size, t.size)
}

func (t tally) parts() []vector { return []vector{t.high, t.low, t.slop, t.size} }

func compensatedSums() {
	kernel("tallyDot", "(a, b []float64, lanes *[4][8]float64)", func(u unit) {
		t, mask := tally{u.zero(), u.zero(), u.zero(), u.zero()}, u.magnitudeMask()
		u.stream([]string{"a", "b"}, func(c cursor) { t.add(u, u.load(c.doubles("a")), u.load(c.doubles("b")), mask) })
		lanes := build.Load(build.Param("lanes"), build.GP64())
		for k, part := range t.parts() {
			build.VMOVUPD(part, operand.Mem{Base: lanes, Disp: 64 * k})
		}
	})
	kernel("tallyAxpy", "(a, high, low, slop, size []float64, s float64)", func(u unit) {
		s, mask, names := u.scalar("s"), u.magnitudeMask(), []string{"high", "low", "slop", "size"}
		u.stream(append([]string{"a"}, names...), func(c cursor) {
			t := tally{u.load(c.doubles("high")), u.load(c.doubles("low")), u.load(c.doubles("slop")), u.load(c.doubles("size"))}
			t.add(u, u.load(c.doubles("a")), s, mask)
			for k, part := range t.parts() {
				build.VMOVUPD(part, c.doubles(names[k]))
			}
		})
	})
}
