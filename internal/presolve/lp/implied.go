package lp

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// source names one side of a line.
type source int32

func lowerSide(line int32) source { return source(2 * line) }
func upperSide(line int32) source { return source(2*line + 1) }

// deduction is the limits of a variable: those that it states, and the best that a single line implies.
type deduction struct {
	stated, implied      box
	lowerFrom, upperFrom source
}

// implications serves both the columns' bounds, which the rows imply, and the slopes' bounds, which the columns imply.
// They are used to find what cannot bind, and never kept.
type implications struct {
	of   []deduction
	void []bool // by source: it no longer implies what it did
}

// caution widens an implied bound, relative to its terms, so that it also holds where its line holds only to rounding error.
const caution = far * rounding

// deduce reads the stated limits of each line that crosses x, and the sides of each line of x.
func (m *implications) deduce(x *axis, stated, sides func(int32) box) {
	m.of = append(m.of[:0], make([]deduction, x.across.size())...)
	m.void = append(m.void[:0], make([]bool, 2*x.size())...)
	for j, gone := range x.across.gone {
		if !gone {
			b := stated(int32(j))
			m.of[j] = deduction{stated: b, implied: b}
		}
	}
	for i := range x.size() {
		if x.gone[i] {
			continue
		}
		s := sides(i)
		if s.upper < inf {
			m.learn(x.line(i), 1, s.upper, upperSide(i))
		}
		if s.lower > -inf {
			m.learn(x.line(i), -1, -s.lower, lowerSide(i))
		}
	}
}

// learn takes what sign l'v <= side says about each entry of v.
func (m *implications) learn(l matrix.Line, sign, side float64, from source) {
	room, size, open := side, math.Abs(side), none
	for k, j := range l.Index {
		a := sign * l.Value[k]
		term := a * m.of[j].stated.heldBy(a)
		switch {
		case finite(term):
			room, size = room-term, size+math.Abs(term)
		case open != none:
			return
		default:
			open = k
		}
	}
	room += caution * size
	if open != none {
		m.of[l.Index[open]].learn(sign*l.Value[open], room, from)
		return
	}
	for k, j := range l.Index {
		a, d := sign*l.Value[k], &m.of[j]
		d.learn(a, room+a*d.stated.heldBy(a), from)
	}
}

// learn takes in that a v <= most.
func (d *deduction) learn(a, most float64, from source) {
	switch bound := most / a; {
	case a > 0 && bound < d.implied.upper:
		d.implied.upper, d.upperFrom = bound, from
	case a < 0 && bound > d.implied.lower:
		d.implied.lower, d.lowerFrom = bound, from
	}
}

// cannotExceed reports whether the other lines imply that sign l'v <= side, for line i.
func (m *implications) cannotExceed(i int32, l matrix.Line, sign, side float64) bool {
	room, size := side, math.Abs(side)
	for k, j := range l.Index {
		a, d := sign*l.Value[k], &m.of[j]
		bound, stated, from := d.implied.upper, d.stated.upper, d.upperFrom
		if a < 0 {
			bound, stated, from = d.implied.lower, d.stated.lower, d.lowerFrom
		}
		if int32(from/2) == i || m.void[from] {
			bound = stated
		}
		if !finite(bound) {
			return false
		}
		room, size = room-a*bound, size+math.Abs(a*bound)
	}
	return room >= caution*size && size < inf
}

func (m *implications) forget(line int32) {
	m.void[lowerSide(line)], m.void[upperSide(line)] = true, true
}

func (w *work) deduceBounds() {
	w.implied.deduce(w.rows, func(j int32) box { return w.cols.limits[j].box() }, func(i int32) box { return w.sides(i).box() })
}

// dropByImpliedBounds removes the sides of inequalities that other rows keep from binding.
func (w *work) dropByImpliedBounds() {
	w.deduceBounds()
	w.each(w.rows, func(i int32) {
		sides, row := w.sides(i), w.rows.line(i)
		if sides.single() {
			return
		}
		idle := ends{
			sides.lower.finite() && w.implied.cannotExceed(i, row, -1, -sides.lower.value),
			sides.upper.finite() && w.implied.cannotExceed(i, row, 1, sides.upper.value),
		}
		if idle != (ends{}) {
			w.implied.forget(i)
			w.dropSides(i, idle)
		}
	})
}

// fixByImpliedSlopes fixes the columns whose reduced costs have one sign for all slopes that the other columns allow.
func (w *work) fixByImpliedSlopes() {
	w.implied.deduce(w.cols, func(i int32) box { return slopeSigns(w.rows.limits[i].box()) }, func(j int32) box {
		worth := box{-inf, inf}
		if !w.cols.limits[j].lower.finite() {
			worth.lower = w.cost[j].value
		}
		if !w.cols.limits[j].upper.finite() {
			worth.upper = w.cost[j].value
		}
		return worth
	})
	w.each(w.cols, func(j int32) {
		for _, direction := range [...]float64{-1, 1} {
			if w.cols.limits[j].end(direction).finite() && w.implied.cannotExceed(j, w.cols.line(j), -direction, -direction*w.cost[j].value) {
				w.implied.forget(j)
				w.fixDominated(j, direction)
				return
			}
		}
	})
}

// dropFarBounds removes bounds that lie far beyond what the rows allow. It comes last, since bounds help the other reductions.
func (w *work) dropFarBounds() {
	const beyond = 1 << 10
	mayBeFar := func(v interval) bool {
		return v.upper.finite() && v.upper.value > 0 || v.lower.finite() && v.lower.value < 0
	}
	if !slices.ContainsFunc(w.cols.limits, mayBeFar) {
		return
	}
	w.deduceBounds()
	w.each(w.cols, func(j int32) {
		d, bounds := w.implied.of[j], &w.cols.limits[j]
		if bounds.upper.finite() && !w.implied.void[d.upperFrom] && d.stated.upper > beyond*math.Abs(d.implied.upper) {
			bounds.upper = number{value: inf}
			w.forgetBound(j, 1)
		}
		if bounds.lower.finite() && !w.implied.void[d.lowerFrom] && -d.stated.lower > beyond*math.Abs(d.implied.lower) {
			bounds.lower = number{value: -inf}
			w.forgetBound(j, -1)
		}
	})
}

// forgetBound voids what was deduced from a bound that has been dropped.
func (w *work) forgetBound(j int32, direction float64) {
	w.removed[redundantLimit]++
	column := w.cols.line(j)
	for k, i := range column.Index {
		if direction*column.Value[k] > 0 {
			w.implied.void[lowerSide(i)] = true
		} else {
			w.implied.void[upperSide(i)] = true
		}
	}
}
