package maintainer

import "github.com/mgsolve/mgsolve/internal/linalg/draw"

// sumTree draws a leaf in proportion to its value. A node of 8 children fills one cache line,
// and is always summed afresh, so errors do not build up.
type sumTree struct {
	levels [][][8]float64 // the leaves first
	total  float64
}

func newSumTree(n int) sumTree {
	var t sumTree
	for {
		n = (n + 7) / 8
		if t.levels = append(t.levels, draw.Records[[8]float64](n)); n <= 1 {
			return t
		}
	}
}

// leaf gives access to a leaf. After writing through it, call resum.
func (t *sumTree) leaf(k int) *float64 { return &t.levels[0][k>>3][k&7] }

func (t *sumTree) set(k int, value float64) {
	for _, level := range t.levels {
		node := &level[k>>3]
		// Adding the new value last lets the levels' other sums run side by side.
		node[k&7] = 0
		others := sum8(node)
		node[k&7] = value
		value, k = value+others, k>>3
	}
	t.total = value
}

func (t *sumTree) resum() {
	for depth, level := range t.levels[1:] {
		for k := range t.levels[depth] {
			level[k>>3][k&7] = sum8(&t.levels[depth][k])
		}
	}
	t.total = sum8(&t.levels[len(t.levels)-1][0])
}

func sum8(v *[8]float64) float64 {
	return ((v[0] + v[1]) + (v[2] + v[3])) + ((v[4] + v[5]) + (v[6] + v[7]))
}

// find returns the leaf at which the running sum passes target, or -1 if rounding leads to a zero.
func (t *sumTree) find(target float64) int {
	k := 0
	for depth := len(t.levels) - 1; depth >= 0; depth-- {
		v := &t.levels[depth][k]
		child, rest := locate(v, target)
		if v[child] == 0 {
			return -1
		}
		target, k = rest, k<<3|child
	}
	return k
}

// locate returns the place at which the running sum of v passes target, and how far into it that is.
func locate(v *[8]float64, target float64) (place int, rest float64) {
	two, four := v[0]+v[1], (v[0]+v[1])+(v[2]+v[3])
	six := four + (v[4] + v[5])
	before := [8]float64{0, v[0], two, two + v[2], four, four + v[4], six, six + v[6]}
	place = (passes(target, before[1]) + passes(target, two) + passes(target, before[3]) + passes(target, four) +
		passes(target, before[5]) + passes(target, six) + passes(target, before[7])) & 7
	return place, target - before[place]
}

// passes compiles to no branch. A branch here would be mispredicted half the time.
func passes(target, mark float64) int {
	if target >= mark {
		return 1
	}
	return 0
}
