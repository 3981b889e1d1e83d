package lp

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// repeat says that a line is ratio times its leader, to rounding error.
type repeat struct {
	line, leader int32
	ratio        float64
	price        float64 // a column's cost for each unit of its leader
}

// repeatFinder keeps its storage between sweeps.
type repeatFinder struct {
	table []slot
	found []repeat
}

// slot holds a line's number plus 1, and more of its hash.
type slot struct {
	line int32
	tag  uint32
}

// mostProbes keeps many lines that are almost parallel from taking quadratic time.
const mostProbes = 16

func (f *repeatFinder) find(x *axis) []repeat {
	width := bits.Len(uint(2 * x.size()))
	f.table, f.found = append(f.table[:0], make([]slot, 1<<width)...), f.found[:0]
	for i := range x.size() {
		if x.gone[i] || x.count(i) == 0 {
			continue
		}
		if x.changedSince(i, hashing) {
			x.hashes[i] = shape(x.line(i))
		}
		hash := x.hashes[i]
		for probe := range uint64(mostProbes) {
			s := &f.table[(hash>>(64-width)+probe)&(1<<width-1)]
			if s.line == 0 {
				*s = slot{i + 1, uint32(hash)}
				break
			}
			if s.tag != uint32(hash) {
				continue
			}
			if ratio := proportion(x.line(i), x.line(s.line-1)); ratio != 0 {
				f.found = append(f.found, repeat{line: i, leader: s.line - 1, ratio: ratio})
				break
			}
		}
	}
	return f.found
}

// shape hashes a line's pattern and the first 24 bits of its proportions, so rounding errors almost never change it.
func shape(l matrix.Line) (hash uint64) {
	const dropped, odd = 28, 0x9e3779b97f4a7c15
	unit := 1 / l.Value[0]
	for k, j := range l.Index {
		rounded := (math.Float64bits(l.Value[k]*unit) + 1<<(dropped-1)) >> dropped
		hash = (bits.RotateLeft64(hash, 29) ^ rounded ^ uint64(j)<<(64-dropped)) * odd
	}
	return (hash ^ hash>>32) * odd
}

// proportion returns l / leader, or 0 if they are not parallel.
func proportion(l, leader matrix.Line) float64 {
	if !slices.Equal(l.Index, leader.Index) {
		return 0
	}
	ratio := l.Value[0] / leader.Value[0]
	for k, a := range l.Value {
		if math.Abs(a-ratio*leader.Value[k]) > rounding*math.Abs(a) {
			return 0
		}
	}
	return ratio
}

// mergeRows keeps one of each set of parallel rows, with the narrowest sides.
func (w *work) mergeRows() {
	for _, r := range w.repeats.find(w.rows) {
		sides, asked := w.sides(r.leader), w.sides(r.line).over(r.ratio)
		if direction := asked.misses(sides); direction != 0 {
			slopes := w.conclude(Infeasible)
			slopes[r.line], slopes[r.leader] = direction/r.ratio, -direction
			return
		}
		w.dropRow(r.line, repeatedRow)
		if sides, taken := sides.narrowed(asked); taken != (ends{}) {
			w.rows.limits[r.leader] = sides
			w.rows.wake(r.leader)
			w.dual = append(w.dual, keep(&w.steps.merges, mergeStep{r, taken}))
		}
	}
}

// mergeStep hands the leader's slope to the row that gave the side which it presses on.
type mergeStep struct {
	repeat
	taken ends
}

func (s *mergeStep) undo(p point) {
	if y := p.values[s.leader]; s.taken.heldBy(y) {
		p.values[s.line], p.values[s.leader] = y/s.ratio, 0
	}
}

// mergeColumns joins parallel columns of equal price, and fixes those that another can replace more cheaply.
func (w *work) mergeColumns() {
	found := w.repeats.find(w.cols)
	for k, r := range found {
		found[k].price = w.cost[r.line].value / r.ratio
	}
	slices.SortFunc(found, func(a, b repeat) int {
		if a.leader != b.leader {
			return int(a.leader - b.leader)
		}
		return cmp.Compare(a.price, b.price)
	})
	var group []repeat
	for len(found) > 0 && w.verdict == Open {
		leader, size := found[0].leader, 1
		for size < len(found) && found[size].leader == leader {
			size++
		}
		first := repeat{leader, leader, 1, w.cost[leader].value}
		place, _ := slices.BinarySearchFunc(found[:size], first.price, func(r repeat, price float64) int { return cmp.Compare(r.price, price) })
		group = append(append(append(group[:0], found[:place]...), first), found[place:size]...)
		found = found[size:]

		group = w.joinEqualPrices(group)
		w.fixDearer(group, 1)
		slices.Reverse(group)
		w.fixDearer(group, -1)
	}
}

// joinEqualPrices returns what remains of a group that is in order of price.
func (w *work) joinEqualPrices(group []repeat) []repeat {
	price := func(r repeat) number { return w.cost[r.line].over(r.ratio) }
	kept := group[:0]
	for len(group) > 0 {
		size := 1
		for size < len(group) && !price(group[size]).exceeds(price(group[0])) {
			size++
		}
		equal := group[:size]
		slices.SortFunc(equal, func(a, b repeat) int { return cmp.Compare(a.line, b.line) })
		first := equal[0]
		for _, r := range equal[1:] {
			if price(r).surerThan(price(first)) {
				w.cost[first.line] = price(r).times(first.ratio)
			}
			w.join(first.line, r.line, r.ratio/first.ratio)
		}
		kept, group = append(kept, first), group[size:]
	}
	return kept
}

// join lets column j stand for itself plus ratio times column k.
func (w *work) join(j, k int32, ratio float64) {
	bounds := w.cols.limits
	w.primal = append(w.primal, keep(&w.steps.splits, splitStep{j, k, ratio, bounds[j].box(), bounds[k].box()}))
	bounds[j] = bounds[j].plus(ratio, bounds[k]).cleaned()
	w.cols.remove(k)
	w.cols.wake(j)
	w.removed[repeatedColumn]++
}

// fixDearer takes a group from its best way of moving the rows in a direction to its worst. Once a column can do so
// without end, all later ones go as far as they can the other way.
func (w *work) fixDearer(group []repeat, direction float64) {
	var endless *repeat
	for k, r := range group {
		bounds, forward := w.cols.limits[r.line], direction/r.ratio
		switch {
		case w.cols.gone[r.line] || w.verdict != Open:
		case endless == nil:
			if !bounds.end(forward).finite() {
				endless = &group[k]
			}
		case bounds.end(-forward).finite():
			w.fixDominated(r.line, -forward)
		default:
			ray := w.conclude(Unbounded)
			ray[endless.line], ray[r.line] = direction/endless.ratio, -forward
		}
	}
}

// splitStep shares a joined column's value, and keeps the second part as near to 0 as it can.
type splitStep struct {
	first, second             int32
	ratio                     float64
	firstBounds, secondBounds box
}

func (s *splitStep) undo(p point) {
	sum, firstBounds, secondBounds := p.values[s.first], p.box(s.firstBounds), p.box(s.secondBounds)
	second := secondBounds.clamp(0)
	wanted := firstBounds.snap(sum-s.ratio*second, math.Abs(sum)+math.Abs(s.ratio*second))
	first := firstBounds.clamp(wanted)
	if first != wanted {
		second = secondBounds.snap((sum-first)/s.ratio, (math.Abs(sum)+math.Abs(first))/math.Abs(s.ratio))
	}
	p.values[s.first], p.values[s.second] = first, secondBounds.clamp(second)
}
