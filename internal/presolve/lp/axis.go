package lp

import (
	"slices"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// span is a place in a pool.
type span struct{ from, to int }

// pool holds the entries of many lines. What a removed line or a snapshot occupies is never written again.
type pool struct {
	index []int32
	value []float64
}

func newPool(entries int) pool {
	room := entries + entries/4 + 64
	return pool{make([]int32, entries, room), make([]float64, entries, room)}
}

func (p *pool) at(s span) matrix.Line {
	return matrix.Line{Index: p.index[s.from:s.to], Value: p.value[s.from:s.to]}
}

// add appends a line, with spare places after it.
func (p *pool) add(l matrix.Line, spare int) span {
	from := len(p.index)
	if needed := len(l.Index) + spare; from+needed > min(cap(p.index), cap(p.value)) {
		p.index, p.value = slices.Grow(p.index, needed+from/2), slices.Grow(p.value, needed+from/2)
	}
	p.index = append(append(p.index, l.Index...), make([]int32, spare)...)
	p.value = append(append(p.value, l.Value...), make([]float64, spare)...)
	return span{from, from + len(l.Index)}
}

// head describes one line. Its indices rise, and those of removed lines stay among them until it is next read.
type head struct {
	span
	limit int   // where its room ends
	count int32 // of the entries that remain
	depth uint8 // how many substitutions its entries have been through
	state uint8 // the queues that it is in
	seen  task  // what has been done since it last changed
}

// axis is the rows or the columns of the matrix, which is stored both ways.
type axis struct {
	pool
	heads  []head
	gone   []bool
	limits []interval
	hashes []uint64
	across *axis
	queues [2][]int32
}

// Changed lines wait to be inspected again: short ones at once, and long ones when nothing else is left to do.
const (
	urgent = iota
	patient
	shortLine = 12
)

func newAxes(p Program) (rows, cols *axis) {
	rows, cols = newAxis(p.RowLower, p.RowUpper, len(p.A.Value)), newAxis(p.Lower, p.Upper, len(p.A.Value))
	rows.across, cols.across = cols, rows
	counts, next := make([]int32, p.A.Cols), 0
	for i := range rows.heads {
		row, from := p.A.RowView(i), next
		for k, j := range row.Index {
			if a := row.Value[k]; a != 0 {
				rows.index[next], rows.value[next] = j, a
				counts[j]++
				next++
			}
		}
		rows.heads[i] = head{span: span{from, next}, limit: next, count: int32(next - from)}
	}
	next = 0
	for j, count := range counts {
		cols.heads[j] = head{span: span{next, next}, limit: next + int(count), count: count}
		next += int(count)
	}
	for i := range rows.heads {
		row := rows.at(rows.heads[i].span)
		for k, j := range row.Index {
			h := &cols.heads[j]
			cols.index[h.to], cols.value[h.to] = int32(i), row.Value[k]
			h.to++
		}
	}
	return rows, cols
}

func newAxis(lower, upper []float64, entries int) *axis {
	n := len(lower)
	x := &axis{pool: newPool(entries), heads: make([]head, n), gone: make([]bool, n), limits: make([]interval, n), hashes: make([]uint64, n)}
	for i := range x.limits {
		x.limits[i].lower.value, x.limits[i].upper.value = lower[i], upper[i]
	}
	x.queues = [2][]int32{make([]int32, 0, n), make([]int32, 0, n)}
	return x
}

func (x *axis) size() int32 { return int32(len(x.heads)) }

func (x *axis) count(i int32) int { return int(x.heads[i].count) }

// line returns the entries that remain in line i. They are good until it is next read or changed.
func (x *axis) line(i int32) matrix.Line {
	h := &x.heads[i]
	if h.to-h.from != int(h.count) {
		x.compact(h)
	}
	return x.at(h.span)
}

func (x *axis) compact(h *head) {
	l, gone, kept := x.at(h.span), x.across.gone, 0
	for k, j := range l.Index {
		if !gone[j] {
			l.Index[kept], l.Value[kept] = j, l.Value[k]
			kept++
		}
	}
	h.to = h.from + kept
}

// snapshot keeps line i as it is now.
func (x *axis) snapshot(i int32) span { return x.add(x.line(i), 0) }

// remove takes line i out of the matrix, and returns its last entries.
func (x *axis) remove(i int32) span {
	x.gone[i] = true
	for _, j := range x.line(i).Index {
		x.across.heads[j].count--
		x.across.wake(j)
	}
	return x.heads[i].span
}

func (x *axis) entry(i, j int32) float64 {
	l := x.at(x.heads[i].span)
	if k, found := slices.BinarySearch(l.Index, j); found {
		return l.Value[k]
	}
	return 0
}

// set changes an entry on this axis alone.
func (x *axis) set(i, j int32, a float64) {
	l, h := x.line(i), &x.heads[i]
	k, found := slices.BinarySearch(l.Index, j)
	switch {
	case found && a != 0:
		l.Value[k] = a
	case found:
		copy(l.Index[k:], l.Index[k+1:])
		copy(l.Value[k:], l.Value[k+1:])
		h.to, h.count = h.to-1, h.count-1
	case a != 0:
		if h.to == h.limit {
			h.span = x.add(l, len(l.Index)/2+2)
			h.limit = len(x.index)
		}
		h.to, h.count = h.to+1, h.count+1
		l = x.at(h.span)
		copy(l.Index[k+1:], l.Index[k:])
		copy(l.Value[k+1:], l.Value[k:])
		l.Index[k], l.Value[k] = j, a
	}
}

func (x *axis) wake(i int32) {
	h, queue := &x.heads[i], urgent
	h.seen = 0
	if h.count > shortLine {
		queue = patient
	}
	if h.state&(1<<queue) == 0 {
		h.state |= 1 << queue
		x.queues[queue] = append(x.queues[queue], i)
	}
}

// task is work on a line that need not be repeated until it changes.
type task uint8

const (
	pivotSearch task = 1 << iota
	hashing
)

// changedSince also notes that the task is now being done.
func (x *axis) changedSince(i int32, t task) bool {
	h := &x.heads[i]
	changed := h.seen&t == 0
	h.seen |= t
	return changed
}

// setLimits also wakes the lines that cross line i.
func (x *axis) setLimits(i int32, v interval) {
	x.limits[i] = v
	for _, j := range x.line(i).Index {
		x.across.wake(j)
	}
}

// remaining lists the lines that have not been removed.
func (x *axis) remaining() []int32 {
	kept := make([]int32, 0, len(x.gone))
	for i, gone := range x.gone {
		if !gone {
			kept = append(kept, int32(i))
		}
	}
	return kept
}
