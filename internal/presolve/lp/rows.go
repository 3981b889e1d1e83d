package lp

import "github.com/mgsolve/mgsolve/runtime/matrix"

const none = -1

// inspectRow finds empty, free, singleton, redundant and forcing rows.
func (w *work) inspectRow(i int32) {
	sides := w.sides(i)
	switch {
	case sides.free():
		w.dropRow(i, redundantRow)
		return
	case w.rows.count(i) == 1:
		w.turnIntoBound(i)
		return
	}
	row := w.rows.line(i)
	reach := interval{w.extreme(row, -1, none), w.extreme(row, 1, none)}
	if direction := sides.misses(reach); direction != 0 {
		w.conclude(Infeasible)[i] = direction
		return
	}
	idle := ends{!sides.lower.exceeds(reach.lower), !reach.upper.exceeds(sides.upper)}
	switch {
	case idle.lower && idle.upper:
		w.dropRow(i, redundantRow)
	case !sides.upper.exceeds(reach.lower):
		w.force(i, -1)
	case !reach.upper.exceeds(sides.lower):
		w.force(i, 1)
	default:
		w.dropSides(i, idle)
	}
}

// extreme returns the greatest (direction 1) or least (-1) value of a row over the columns' bounds, with one column, or none, left out.
func (w *work) extreme(row matrix.Line, direction float64, without int32) number {
	var sum, tail, doubt float64
	for k, j := range row.Index {
		a, bound := row.Value[k], &w.cols.limits[j].lower
		if a*direction > 0 {
			bound = &w.cols.limits[j].upper
		}
		if bound.value == 0 || j == without {
			continue
		}
		term, lost := float64(a*bound.value), 0.0
		if sum, lost = twoSum(sum, term); !finite(sum) {
			return number{value: direction * inf}
		}
		tail, doubt = tail+lost, doubt+bound.doubtOfTerm(a)
	}
	return number{value: sum + tail, doubt: doubt}
}

func (w *work) dropRow(i int32, why reason) span {
	w.removed[why]++
	return w.rows.remove(i)
}

// dropSides removes sides that cannot bind. An equation stays one, which is cheaper to solve.
func (w *work) dropSides(i int32, idle ends) {
	sides := w.sides(i)
	idle = ends{idle.lower && sides.lower.finite(), idle.upper && sides.upper.finite()}
	if sides.single() || idle == (ends{}) {
		return
	}
	if idle.lower {
		sides.lower = number{value: -inf}
	}
	if idle.upper {
		sides.upper = number{value: inf}
	}
	if sides.free() {
		w.dropRow(i, redundantRow)
		return
	}
	w.rows.setLimits(i, sides)
	w.removed[redundantLimit]++
}

// turnIntoBound removes a singleton row. If it narrows its column, the column's other singleton rows go too, so that it is copied once.
func (w *work) turnIntoBound(i int32) {
	row := w.rows.line(i)
	j, a := row.Index[0], row.Value[0]
	bounds, asked := w.cols.limits[j], w.sides(i).over(a)
	if direction := asked.misses(bounds); direction != 0 {
		w.conclude(Infeasible)[i] = direction / a
		return
	}
	if _, taken := bounds.narrowed(asked); taken == (ends{}) {
		w.dropRow(i, singletonRow)
		return
	}
	if !w.affordCopy(w.cols.count(j)) {
		return
	}
	s := keep(&w.steps.bounds, boundStep{column: pricedColumn{w.cols.snapshot(j), w.cost[j].value}})
	w.dual = append(w.dual, s)
	column := w.cols.at(s.column.entries)
	for k, r := range column.Index {
		if w.rows.count(r) != 1 {
			continue
		}
		if asked = w.sides(r).over(column.Value[k]); asked.misses(bounds) != 0 {
			continue
		}
		var taken ends
		if bounds, taken = bounds.narrowed(asked); taken.lower {
			s.lower = entry{r, column.Value[k]}
		}
		if taken.upper {
			s.upper = entry{r, column.Value[k]}
		}
		w.dropRow(r, singletonRow)
	}
	w.setBounds(j, bounds)
}

type entry struct {
	index int32
	value float64
}

// boundStep hands a column's reduced cost to the row, if any, that gave the bound which it presses on.
type boundStep struct {
	column       pricedColumn
	lower, upper entry
}

func (s *boundStep) undo(p point) {
	d, _ := p.reducedCost(s.column)
	from := s.upper
	if d > 0 {
		from = s.lower
	}
	if d != 0 && from.value != 0 {
		p.values[from.index] = d / from.value
	}
}

// force removes a row that holds only at its greatest (direction 1) or least (-1), and fixes its columns there.
func (w *work) force(i int32, direction float64) {
	s := keep(&w.steps.forcings, forcingStep{row: i, direction: direction, entries: w.dropRow(i, forcingRow)})
	w.dual = append(w.dual, s)
	row := w.rows.at(s.entries)
	s.columns = reserve(&w.steps.columns, len(row.Index))
	for k, j := range row.Index {
		s.columns[k] = pricedColumn{w.fix(j, w.cols.limits[j].end(direction*row.Value[k]), fixedColumn), w.cost[j].value}
	}
}

// forcingStep gives the row the least slope with which each reduced cost presses on the bound where its column was fixed.
type forcingStep struct {
	row       int32
	direction float64
	entries   span
	columns   []pricedColumn
}

func (s *forcingStep) undo(p point) {
	least := 0.0
	for k, a := range p.rows.at(s.entries).Value {
		d, _ := p.reducedCost(s.columns[k])
		least = larger(least, s.direction*d/a)
	}
	p.values[s.row] = s.direction * least
}
