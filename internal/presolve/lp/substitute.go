package lp

import "math"

// pivot is an entry whose row is an equation, or may be taken for one, and so gives its column in terms of the row's others.
type pivot struct {
	row, column int32
	value       float64
	side        number
}

const (
	mostTries          = 6 // of the columns of one row that get the tests which read whole rows
	longestPivotColumn = 4 // outside a doubleton
)

// substituteColumns removes doubleton equations, and columns that are free or implied free where that adds no entries.
func (w *work) substituteColumns() {
	w.each(w.rows, func(i int32) {
		if !w.rows.changedSince(i, pivotSearch) || w.rows.count(i) < 2 {
			return
		}
		if sides := w.sides(i); w.rows.count(i) == 2 && sides.single() {
			w.substituteDoubleton(i)
		} else {
			w.substituteFree(i, sides)
		}
	})
}

func (w *work) substituteFree(i int32, sides interval) {
	row, longest := w.rows.line(i), 1
	if sides.single() {
		longest = min(2+2/(len(row.Index)-2), longestPivotColumn) // the most for which the fill is no more than what is removed
	}
	var best pivot
	tries := 0
	for k, j := range row.Index {
		if w.cols.count(j) > longest {
			continue
		}
		// A free singleton's cost sets the slope of its row, and so the side where the row holds.
		p := pivot{i, j, row.Value[k], sides.end(-w.cost[j].value * row.Value[k])}
		if !sides.single() && (w.cost[j].value == 0 || !p.side.finite()) || !w.keepsSlopes(p) {
			continue
		}
		if tries++; tries > mostTries && !w.cols.limits[j].free() {
			continue
		}
		if free, unbound := w.impliedFree(p); free && w.keepsDigits(p, unbound) {
			best, longest = p, w.cols.count(j)-1
		}
	}
	if best.value != 0 {
		w.substitute(best)
	}
}

// impliedFree reports whether the rows keep the pivot's column within its bounds, and whether they do so without the pivot's row.
func (w *work) impliedFree(p pivot) (free, unbound bool) {
	unbound = true
	for _, direction := range [...]float64{-1, 1} {
		bound := w.cols.limits[p.column].end(direction).times(direction)
		if !bound.finite() || w.impliedByOthers(p, direction, bound.value) {
			continue
		}
		if unbound = false; w.furthest(p, direction).exceeds(bound) {
			return false, false
		}
	}
	return true, unbound
}

func (w *work) impliedByOthers(p pivot, direction, bound float64) bool {
	column := w.cols.line(p.column)
	for k, i := range column.Index {
		if a := column.Value[k]; i != p.row {
			if most := w.furthest(pivot{i, p.column, a, w.sides(i).end(direction * a)}, direction); most.value+far*most.margin() <= bound {
				return true
			}
		}
	}
	return false
}

// furthest returns the greatest value of direction times the pivot's column that the pivot's row allows at its side.
func (w *work) furthest(p pivot, direction float64) number {
	if !p.side.finite() || !w.afford(w.rows.count(p.row)/4) {
		return number{value: inf}
	}
	rest := w.extreme(w.rows.line(p.row), -direction*math.Copysign(1, p.value), p.column)
	return number{value: p.side.value - rest.value, doubt: p.side.margin() + rest.margin()}.over(direction * p.value)
}

// substituteDoubleton removes one column of an equation with two, the shorter if it can, and passes its bounds to the other.
func (w *work) substituteDoubleton(i int32) {
	row, side := w.rows.line(i), w.sides(i).lower
	p, other := pivot{i, row.Index[0], row.Value[0], side}, pivot{i, row.Index[1], row.Value[1], side}
	if w.cols.count(other.column) < w.cols.count(p.column) {
		p, other = other, p
	}
	for range 2 {
		own, stated := w.cols.limits[p.column], w.cols.limits[other.column]
		asked := interval{side, side}.plus(-p.value, own).cleaned().over(other.value)
		if asked.misses(stated) == 0 && !own.swampedBy(side.value/p.value) && w.keepsDigits(p, own.free()) {
			partner := pricedColumn{w.cols.snapshot(other.column), w.cost[other.column].value}
			bounds, taken := stated.narrowed(asked)
			s := w.substitute(p)
			s.partner, s.partnerValue, s.taken = partner, other.value, taken
			s.own = ends{stated.lower.finite() && !taken.lower, stated.upper.finite() && !taken.upper}
			w.setBounds(other.column, bounds)
			return
		}
		p, other = other, p
	}
}

// substitute eliminates the pivot's column from the other rows and the cost, and removes its row.
func (w *work) substitute(p pivot) *pivotStep {
	w.removed[substitutedColumn]++
	s := keep(&w.steps.pivots, pivotStep{row: p.row, value: p.value})
	w.dual = append(w.dual, s)
	w.rows.limits[p.row] = interval{p.side, p.side}
	entries := w.rows.remove(p.row)
	s.column = pricedColumn{w.cols.remove(p.column), w.cost[p.column].value}
	row, column := w.rows.at(entries), w.cols.at(s.column.entries)

	if own := w.demand(p.row, p.value, entries); len(column.Index) == 1 {
		demands := w.solveLater(p.column, 2)
		demands[0], demands[1] = own, w.demand(column.Index[0], column.Value[0], w.rows.snapshot(column.Index[0]))
	} else {
		w.solveLater(p.column, 1)[0] = own
	}

	w.shift(p.column, p.side.over(p.value))
	for k, j := range row.Index {
		if j == p.column {
			continue
		}
		share := row.Value[k] / p.value
		w.cost[j] = w.cost[j].plus(-share, w.cost[p.column]).cleaned()
		for at, i := range column.Index {
			a, _ := difference(w.rows.entry(i, j), share*column.Value[at])
			w.rows.set(i, j, a)
			w.cols.set(j, i, a)
		}
		w.cols.heads[j].depth = max(w.cols.heads[j].depth, w.cols.heads[p.column].depth+1)
	}
	for _, i := range column.Index {
		w.rows.heads[i].depth = max(w.rows.heads[i].depth, w.rows.heads[p.row].depth+1)
	}
	return s
}

// difference returns a - b, or 0 if that is rounding error, and whether it is 0 or has kept most of its digits.
func difference(a, b float64) (d float64, sound bool) {
	const mostCancelled = 1 << 10
	d = a - b
	size := math.Abs(a) + math.Abs(b)
	if math.Abs(d) <= rounding*size {
		return 0, size < inf
	}
	return d, mostCancelled*math.Abs(d) >= size
}

// pivotStep gives the row the slope at which the removed column's reduced cost is 0. In a doubleton it is the partner's
// that is 0 if their joint reduced cost presses on a bound of the removed column, or is an error which that can better hide.
type pivotStep struct {
	row                 int32
	column, partner     pricedColumn
	value, partnerValue float64
	own, taken          ends // the partner's finite bounds, by where they came from
}

func (s *pivotStep) undo(p point) {
	d, size := p.reducedCost(s.column)
	y := d / s.value
	if s.partnerValue != 0 {
		partnerD, partnerSize := p.reducedCost(s.partner)
		size, partnerSize = size/math.Abs(s.value), partnerSize/math.Abs(s.partnerValue)
		joint := partnerD - s.partnerValue*y
		if math.Abs(joint/s.partnerValue) <= 2*rounding*(size+partnerSize) {
			joint = 0
		}
		if s.taken.heldBy(joint) || !s.own.heldBy(joint) && partnerSize < size {
			y = partnerD / s.partnerValue
		}
	}
	p.values[s.row] = y
}
