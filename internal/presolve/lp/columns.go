package lp

import "math"

// inspectColumn finds fixed columns, and those that neither a row nor their cost keeps from moving one way.
func (w *work) inspectColumn(j int32) {
	bounds, cost := w.cols.limits[j], w.cost[j].value
	if bounds.single() {
		w.fix(j, bounds.lower, fixedColumn)
		return
	}
	blocked := ends{cost < 0, cost > 0}
	column := w.cols.line(j)
	if len(column.Index) <= longestPivotColumn {
		for _, i := range column.Index {
			w.rows.heads[i].seen &^= pivotSearch
		}
	}
	for k, i := range column.Index {
		sides := &w.rows.limits[i]
		down, up := sides.lower.finite(), sides.upper.finite()
		if column.Value[k] < 0 {
			down, up = up, down
		}
		if blocked = (ends{blocked.lower || down, blocked.upper || up}); blocked.lower && blocked.upper {
			return
		}
	}
	direction := -1.0
	if blocked.lower {
		direction = 1
	}
	switch {
	case blocked == ends{}:
		w.fix(j, number{value: bounds.box().clamp(0)}, dominatedColumn)
	case bounds.end(direction).finite():
		w.fixDominated(j, direction)
	case cost != 0:
		w.conclude(Unbounded)[j] = direction
	default:
		w.dropWithRows(j)
	}
}

func (w *work) setBounds(j int32, bounds interval) {
	w.cols.setLimits(j, bounds)
	if bounds.single() {
		w.fix(j, bounds.lower, fixedColumn)
		return
	}
	w.cols.wake(j)
}

// fix moves a column into the sides and the offset, and returns its last entries.
func (w *work) fix(j int32, at number, why reason) span {
	entries := w.cols.remove(j)
	w.removed[why]++
	if at.value != 0 {
		w.fixed[j] = at.value
		w.shift(j, at)
	}
	return entries
}

// shift takes so much of a removed column from the sides, and adds its cost to the offset.
func (w *work) shift(j int32, amount number) {
	column := w.cols.at(w.cols.heads[j].span)
	for k, i := range column.Index {
		w.rows.limits[i] = w.rows.limits[i].plus(-column.Value[k], interval{amount, amount})
	}
	w.offset = w.offset.plus(w.cost[j].value, amount)
}

// fixDominated fixes a column at a finite bound where some optimum has it, unless that is so far out that it would swamp a side.
func (w *work) fixDominated(j int32, direction float64) {
	bounds := w.cols.limits[j]
	at := bounds.end(direction)
	if at.value != bounds.box().clamp(0) && w.swamps(j, at.value) {
		return
	}
	w.fix(j, at, dominatedColumn)
}

// swamps reports whether so much of column j is far larger than a side of one of its rows.
func (w *work) swamps(j int32, amount float64) bool {
	column := w.cols.line(j)
	for k, i := range column.Index {
		if w.sides(i).swampedBy(column.Value[k] * amount) {
			return true
		}
	}
	return false
}

func (v interval) swampedBy(term float64) bool {
	return v.lower.value != 0 && math.Abs(term) > far*math.Abs(v.lower.value) ||
		v.upper.value != 0 && math.Abs(term) > far*math.Abs(v.upper.value)
}

// dropWithRows removes a column that can satisfy all its rows at no cost, and those rows.
func (w *work) dropWithRows(j int32) {
	column := w.cols.line(j)
	demands := w.solveLater(j, len(column.Index))
	for k, i := range column.Index {
		demands[k] = w.demand(i, column.Value[k], w.dropRow(i, redundantRow))
	}
	w.cols.remove(j)
	w.removed[dominatedColumn]++
}

// dropSlacks widens each row by a singleton column that costs nothing. One with a cost stays:
// moving it to the other columns would make the row's slope a difference, and lose its digits.
func (w *work) dropSlacks() {
	w.each(w.cols, func(j int32) {
		if w.cols.count(j) != 1 || w.cost[j].value != 0 {
			return
		}
		column := w.cols.line(j)
		i, a := column.Index[0], column.Value[0]
		if !w.affordCopy(w.rows.count(i)) {
			return
		}
		w.cols.remove(j)
		w.removed[slackColumn]++
		w.solveLater(j, 1)[0] = w.demand(i, a, w.rows.snapshot(i))
		w.rows.setLimits(i, w.sides(i).plus(-a, w.cols.limits[j]))
	})
}

// demand is a row as it was when one of its columns was removed.
type demand struct {
	entries     span
	coefficient float64
	sides       box
	doubt       float64
}

func (w *work) demand(i int32, coefficient float64, entries span) demand {
	sides := w.sides(i)
	return demand{entries, coefficient, sides.box(), larger(sides.lower.doubt, sides.upper.doubt)}
}

// solveLater records that column j is to satisfy some rows, which the caller fills in.
func (w *work) solveLater(j int32, rows int) []demand {
	s := keep(&w.steps.solves, solveStep{j, w.cols.limits[j].box(), reserve(&w.steps.demands, rows)})
	w.primal = append(w.primal, s)
	return s.demands
}

// solveStep gives a column the value nearest to 0 that its rows allow. Where an equation and a later row disagree,
// the error is left in the one with the larger terms.
type solveStep struct {
	column  int32
	bounds  box
	demands []demand
}

func (s *solveStep) undo(p point) {
	bounds := p.box(s.bounds)
	x, leeway := bounds.clamp(0), inf
	for _, d := range s.demands {
		rest, size := p.remainder(0, p.rows.at(d.entries))
		sides, activity := p.box(d.sides), d.coefficient*x-rest
		side := sides.clamp(activity)
		size = (size + math.Abs(side)) / math.Abs(d.coefficient)
		doubt := rounding*size + p.constant(d.doubt)/math.Abs(d.coefficient)
		if side != activity && doubt < leeway {
			x = bounds.snap((side+rest)/d.coefficient, size)
		}
		if sides.lower == sides.upper {
			leeway = doubt
		}
	}
	p.values[s.column] = bounds.clamp(x)
}
