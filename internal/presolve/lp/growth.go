package lp

import "math"

// A substitution replaces one term of a row by several. If those can cancel, the new row has larger terms than the old,
// and a point that satisfies it to rounding error misses the old one by more. The same goes for reduced costs.
// The tests here allow a substitution only if the terms cannot grow much, wherever the solution lies.
const (
	mostGrowth = math.E // no ratio of round numbers, so that rounding does not decide
	mostDepth  = 6
)

// mass adds up how positive and how negative some terms can be. The smaller sum is the most that can cancel.
type mass struct{ positive, negative float64 }

func (m *mass) add(a float64, b box) {
	m.positive += larger(0, a*b.heldBy(-a))
	m.negative += larger(0, -a*b.heldBy(a))
}

// cancelling returns the most that can cancel among the terms and a constant.
func (m mass) cancelling(terms int, constant float64) float64 {
	m.add(1, box{constant, constant})
	if terms == 1 {
		return min(m.positive, m.negative, math.Abs(constant))
	}
	return min(m.positive, m.negative)
}

// keepsSlopes reports whether the terms of the reduced costs in the pivot's row stay in proportion.
func (w *work) keepsSlopes(p pivot) bool {
	column := w.cols.line(p.column)
	var m mass
	for k, i := range column.Index {
		if i != p.row {
			m.add(-column.Value[k], slopeSigns(w.rows.limits[i].box()))
		}
	}
	lost := m.cancelling(len(column.Index)-1, w.cost[p.column].value) / math.Abs(p.value)
	if lost == 0 {
		return true
	}
	if lost == inf || !w.afford(w.rows.count(p.row)/16) {
		return false
	}
	row := w.rows.line(p.row)
	for k, j := range row.Index {
		if j != p.column && lost*math.Abs(row.Value[k]) > mostGrowth*math.Abs(w.cost[j].value) {
			return false
		}
	}
	return true
}

// keepsDigits reports whether the rows and the objective bear a substitution, and it is worth its work. A column is
// unbound if its bounds need no help from the pivot's row.
func (w *work) keepsDigits(p pivot, unbound bool) bool {
	tooDeep := w.cols.count(p.column) > 1 && max(w.rows.heads[p.row].depth, w.cols.heads[p.column].depth) >= mostDepth
	if tooDeep || !w.afford(w.rows.count(p.row)+w.cols.count(p.column)) {
		return false
	}
	row, column := w.rows.line(p.row), w.cols.line(p.column)
	var m mass
	effort := 0
	for k, j := range row.Index {
		if j != p.column {
			m.add(-row.Value[k], w.cols.limits[j].box())
			if len(column.Index) > 1 || len(row.Index) == 2 {
				effort += w.cols.count(j)
			}
		}
	}
	lost := m.cancelling(len(row.Index)-1, p.side.value) / math.Abs(p.value)
	least := math.Abs(w.cols.limits[p.column].box().clamp(0))
	// An unbound column in one more row can be raised from whichever row is the finer.
	chooses := unbound && len(column.Index) == 2
	for k, i := range column.Index {
		if i == p.row {
			continue
		}
		a, sides := math.Abs(column.Value[k]), w.sides(i)
		sure := a*least + min(math.Abs(sides.lower.value), math.Abs(sides.upper.value))
		if !chooses && a*lost > mostGrowth*sure || sides.swampedBy(a*p.side.value/p.value) {
			return false
		}
		effort += w.rows.count(i) * (1 + len(row.Index)/16)
	}
	return w.keepsCosts(p, lost > mostGrowth*least) && w.affordCopy(effort/2) && w.keepsEntries(p)
}

// keepsCosts refuses to add costs of different orders. If the column's value can come from cancellation, its cost may also be
// a penalty that its bound is there to escape, unless another cost in the row shows it to be ordinary.
func (w *work) keepsCosts(p pivot, cancels bool) bool {
	row, slope := w.rows.line(p.row), w.cost[p.column].value/p.value
	ordinary := slope == 0 || !cancels || w.cols.limits[p.column].free()
	for k, j := range row.Index {
		if j != p.column && w.cost[j].value != 0 {
			if apart(w.cost[j].value, slope*row.Value[k]) {
				return false
			}
			ordinary = true
		}
	}
	return ordinary
}

// keepsEntries reports whether each new entry would be sound.
func (w *work) keepsEntries(p pivot) bool {
	row, column := w.rows.line(p.row), w.cols.line(p.column)
	for at, i := range column.Index {
		if i == p.row {
			continue
		}
		for k, j := range row.Index {
			old, change := w.rows.entry(i, j), row.Value[k]/p.value*column.Value[at]
			if _, sound := difference(old, change); !sound || change == 0 || apart(old, change) {
				return false
			}
		}
	}
	return true
}
