// Package ldl factors sparse quasi-definite matrices as L D L' without pivoting, so one analysis
// of a pattern serves any values. The factor is supernodal and left-looking, and runs on all cores.
package ldl

import (
	"runtime"
	"unsafe"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// Pattern is the lower triangle of a symmetric matrix by columns. Column j lists the rows
// Index[Start[j]:Start[j+1]] without repeats: j itself first, then later ones in any order.
type Pattern struct {
	Start []int
	Index []int32
	Last  int // that many final rows are eliminated after all others
}

// Analysis is an order and a layout for the factors of one pattern, which must not change while it is in use.
type Analysis struct {
	Nonzeros int64   // of L with its diagonal, without the zeros that pad supernodes
	Flops    float64 // of one factor: the sum of the squared column counts
	Bytes    float64 // about the most that NewFactor takes

	pattern Pattern
	order   []int32 // each column's number in the pattern
	panels  []panel
	panelOf []int32
	rows    []int32

	valueCount, updateCount, blockCount, tallest int
}

// panelWidth is the most columns in a panel. A few rows of one then stay in the first-level cache.
const panelWidth = 64

// panel is a supernode, or some columns of a wide one. It is stored as a rectangle, by columns.
type panel struct {
	values, rows int   // where its own begin
	first, width int32 // its columns
	height       int32 // its rows, of which the first are its columns
	stride       int32
}

func (p *panel) size() int { return int(p.width) * int(p.stride) }
func (p *panel) end() int  { return p.values + p.size() }

func (a *Analysis) rowsOf(p *panel) []int32 { return a.rows[p.rows:][:p.height] }

// Analyze orders and lays out a pattern, without taking the factor's memory.
// It polls stop, which may be nil, every few milliseconds, and returns nil if that says so.
func Analyze(p Pattern, stop func() bool) (a *Analysis) {
	const brief = 1 << 12 // entries that take no longer than one poll
	var h halt
	switch {
	case stop != nil && stop():
		return nil
	case stop == nil || len(p.Index) < brief:
		return analyze(p, &h)
	}
	if h.watched(stop, func() { a = analyze(p, &h) }); h.Load() {
		return nil
	}
	return a
}

func analyze(p Pattern, h *halt) *Analysis {
	g := newGraph(p)
	t := bestTree(g, p.Last, h)
	if t == nil {
		return nil
	}
	s := relax(t, int32(g.size()-p.Last))
	s.listRows(g, h)
	if t.flops > 2*alignedRows*t.nonzeros {
		s.align(h)
		s.listRows(g, h)
	}
	if h.Load() {
		return nil
	}
	a := &Analysis{Nonzeros: int64(t.nonzeros), Flops: t.flops, pattern: p, order: s.order, rows: s.rows}
	a.cutPanels(s)
	a.countUpdates(h)
	const perEntry = 9
	perColumn := 56 + 16*runtime.GOMAXPROCS(0)
	a.Bytes = 8*float64(a.valueCount) + 4*float64(a.blockCount) + float64(a.updateCount)*float64(unsafe.Sizeof(update{})) +
		float64(perColumn*(g.size()+len(a.panels))+perEntry*len(p.Index))
	return a
}

func (a *Analysis) cutPanels(s *supernodes) {
	const line = 8
	a.panelOf, a.panels = memory.Make[int32](len(a.order)), makeAll[panel](len(s.parent) + len(a.order)/panelWidth)[:0]
	for k := range int32(len(s.parent)) {
		for done := int32(0); done < s.width(k); done += panelWidth {
			p := panel{rows: s.start[k] + int(done), first: s.first[k] + done, width: min(panelWidth, s.width(k)-done)}
			p.height = int32(s.start[k+1] - p.rows)
			p.stride = p.height
			if p.height >= 12*line { // an odd number of whole cache lines spreads the columns over the cache
				p.stride = (p.height+line-1)&^(line-1) | line
				a.valueCount = (a.valueCount + line - 1) &^ (line - 1)
			}
			p.values = a.valueCount
			a.valueCount = p.end()
			a.tallest = max(a.tallest, int(p.height))
			for j := range p.width {
				a.panelOf[p.first+j] = int32(len(a.panels))
			}
			a.panels = append(a.panels, p)
		}
	}
}

// eachTarget visits the panels that p updates, with the range of p's rows that are columns of each.
func (a *Analysis) eachTarget(p *panel, visit func(target, from, to int32)) {
	rows := a.rowsOf(p)
	for from := p.width; from < p.height; {
		target := a.panelOf[rows[from]]
		end := a.panels[target].first + a.panels[target].width
		to := min(from+end-rows[from], p.height)
		if rows[to-1] >= end {
			for to = from + 1; rows[to] < end; {
				to++
			}
		}
		visit(target, from, to)
		from = to
	}
}

func (a *Analysis) countUpdates(h *halt) {
	for k := 0; k < len(a.panels) && !h.Load(); k++ {
		p := &a.panels[k]
		a.blockCount += blocksIn(p.height)
		a.eachTarget(p, func(target, from, _ int32) {
			a.updateCount++
			if height := a.panels[target].height; p.height-from < height {
				a.blockCount += min(int(p.height-from), blocksIn(height))
			}
		})
	}
}
