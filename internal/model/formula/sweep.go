package formula

import "github.com/mgsolve/mgsolve/internal/linalg/kernel"

// lines are some rows, or some columns, with the results that depend on them alone.
type lines struct {
	count   int
	hoisted [][]float64
	first   int     // the place in the matrix of the first of consecutive lines
	picked  []int32 // or the places of all
}

func (l lines) place(k int) int {
	if l.picked != nil {
		return int(l.picked[k])
	}
	return l.first + k
}

// slice and pick choose among all the lines of an axis.
func (l lines) slice(lo, hi int) lines {
	part := lines{count: hi - lo, first: lo}
	for _, results := range l.hoisted {
		part.hoisted = append(part.hoisted, results[lo:hi])
	}
	return part
}

func (l lines) pick(places []int32) lines {
	part := lines{count: len(places), picked: places}
	for _, results := range l.hoisted {
		picked := make([]float64, len(places))
		for k, place := range places {
			picked[k] = results[place]
		}
		part.hoisted = append(part.hoisted, picked)
	}
	return part
}

// A sweep computes stretches of lines of one axis, along lines of the other.
type sweep struct {
	*Matrix
	axis         axis
	fixed, along lines
}

// load prepares a machine for the stretch from lo up to hi of any line.
func (s *sweep) load(mc *machine, lo, hi int) {
	for k, slot := range s.plan.hoisted[s.axis.other()] {
		mc.slots[slot] = s.along.hoisted[k][lo:hi]
	}
}

// unchecked sets dst to the loaded stretch of a line.
func (s *sweep) unchecked(mc *machine, dst []float64, line int) {
	for k, slot := range s.plan.hoisted[s.axis] {
		mc.slots[slot] = s.fixed.hoisted[k][line : line+1]
	}
	mc.run(&s.plan.inner, dst)
}

// checked also records the entries that are not finite, and sets them to 0. The stretch starts at lo.
func (s *sweep) checked(mc *machine, dst []float64, line, lo int) {
	if s.unchecked(mc, dst, line); kernel.IsFinite(kernel.MaxAbs(dst)) {
		return
	}
	var at [2]int
	at[s.axis] = s.fixed.place(line)
	for k, entry := range dst {
		if !kernel.IsFinite(entry) {
			dst[k], at[s.axis.other()] = 0, s.along.place(lo+k)
			s.fail(mc, at[rowAxis], at[colAxis])
		}
	}
}
