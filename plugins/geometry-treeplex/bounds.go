package treeplex

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/outward"
)

// Settle makes a plan of rough numbers from the root down. Each set shares out its parent's chance in their proportions, so zeros stay zeros.
func (t *treeplex) Settle(z []float64) {
	z[0] = 1
	for _, set := range t.sets {
		actions, total := z[set.lo:set.hi], 0.0
		for k, v := range actions {
			if !(v > 0) {
				actions[k] = 0
			}
			total += actions[k]
		}
		for k, v := range actions {
			if actions[k] = z[set.parent] * (v / total); total == 0 || math.IsInf(total, 1) {
				actions[k] = z[set.parent] / float64(len(actions))
			}
		}
	}
}

// Member implements problem.Set. The plan that Settle would make in exact arithmetic differs by the mismatches along a sequence's way.
func (t *treeplex) Member(z []float64) (near []float64, doubt float64) {
	const faint = 0x1p-900 // a set's share of less would underflow
	near = slices.Clone(z)
	t.Settle(near)
	t.values[0] = 0
	for _, set := range t.sets {
		actions, parent, mismatch := near[set.lo:set.hi], near[set.parent], 0.0
		if parent < faint {
			clear(actions)
			actions[0] = parent
		} else {
			sum := outward.Total(actions)
			least := sum.Below()
			sum.Add(-parent)
			mismatch = outward.DivUp(max(sum.Above(), -sum.Below()), least)
		}
		before := t.values[set.parent]
		own := outward.AddUp(outward.AddUp(before, mismatch), outward.MulUp(before, mismatch))
		for a := set.lo; a < set.hi; a++ {
			t.values[a] = own
		}
		doubt = max(doubt, own)
	}
	return near, doubt
}

// SupportAbove implements problem.Set, by backward induction that rounds up.
func (t *treeplex) SupportAbove(g outward.Vector) float64 {
	for k := range t.values {
		t.values[k] = g.Above(k)
	}
	for _, set := range slices.Backward(t.sets) {
		t.values[set.parent] = outward.AddUp(t.values[set.parent], slices.Max(t.values[set.lo:set.hi]))
	}
	return t.values[0]
}
