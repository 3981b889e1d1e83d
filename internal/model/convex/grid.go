package convex

import (
	"cmp"
	"maps"
	"slices"
	"sort"

	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// mostTiles is how many large matrices stay tiles of their own. More would slow every walk over the grid.
const mostTiles = 256

// grid adds up untidy cells and tiles. A tile stays as it is unless something else lies within it.
func (w *lowering) grid(all lines, rows, cols int) value.Value {
	cells, tiles := w.apart(all.cells, all.tiles)
	cells, tiles = w.absorbed(w.added(cells), tiles)
	if len(tiles) == 0 {
		return w.peaked(w.compact(cells, rows, cols), cells)
	}
	if height, width := tiles[0].Dims(); height == rows && width == cols {
		return w.peaked(tiles[0].Matrix, nil)
	}
	result := w.peaked(nil, cells)
	result.Matrix = &problem.Grid{Rows: rows, Cols: cols, Parts: append(tiles, w.between(cells, tiles)...)}
	return result
}

// A rectangle has the rows from low[0] to high[0], and the columns from low[1] to high[1].
type rectangle struct{ low, high [2]int }

func rectangleOf(t problem.Tile) rectangle {
	rows, cols := t.Dims()
	return rectangle{[2]int{t.Top, t.Left}, [2]int{t.Top + rows, t.Left + cols}}
}

func (r rectangle) meets(q rectangle) bool {
	return r.low[0] < q.high[0] && q.low[0] < r.high[0] && r.low[1] < q.high[1] && q.low[1] < r.high[1]
}

// apart keeps the largest tiles that do not overlap, and makes cells of the others.
func (w *lowering) apart(cells []cell, tiles []problem.Tile) (_ []cell, kept []problem.Tile) {
	slices.SortStableFunc(tiles, func(a, b problem.Tile) int { return cmp.Compare(b.Stored(), a.Stored()) })
	for _, t := range tiles {
		switch scale := matrix.Unview(t.Matrix).Scale; {
		case scale == 0:
		case value.IsFlawed(scale*w.peak) && value.IsFlawed(matrix.MaxAbs(t.Matrix)):
			w.failRange(w.at)
		case len(kept) == mostTiles || slices.ContainsFunc(kept, func(u problem.Tile) bool { return rectangleOf(t).meets(rectangleOf(u)) }):
			cells = w.appendTile(cells, t)
		default:
			kept = append(kept, t)
		}
	}
	return cells, kept
}

// A floorPlan cuts the grid into strips at the tiles' edges, along the direction that makes fewer.
type floorPlan struct {
	across     int // the dimension that is cut
	edges      []int
	rectangles []rectangle
	// strips has the tiles that cross each strip, in order.
	strips [][]int
}

func newFloorPlan(tiles []problem.Tile) (p floorPlan) {
	var edges [2][]int
	for _, t := range tiles {
		r := rectangleOf(t)
		p.rectangles = append(p.rectangles, r)
		for d := range edges {
			edges[d] = append(edges[d], r.low[d], r.high[d])
		}
	}
	for d := range edges {
		slices.Sort(edges[d])
		edges[d] = slices.Compact(edges[d])
	}
	if len(edges[1]) <= len(edges[0]) {
		p.across = 1
	}
	p.edges = edges[p.across]
	p.strips = make([][]int, len(p.edges)+1)
	for k, r := range p.rectangles {
		for strip := p.stripAt(r.low[p.across]); strip < p.stripAt(r.high[p.across]); strip++ {
			p.strips[strip] = append(p.strips[strip], k)
		}
	}
	for _, strip := range p.strips {
		slices.SortFunc(strip, func(a, b int) int { return p.rectangles[a].low[1-p.across] - p.rectangles[b].low[1-p.across] })
	}
	return p
}

func (p *floorPlan) stripAt(place int) int { return sort.SearchInts(p.edges, place+1) }

// find returns the tile that holds a cell, or else -1 and a number for the gap of a strip that does.
func (p *floorPlan) find(c cell) (tile, gap int) {
	at, along := [2]int{int(c.row), int(c.col)}, 1-p.across
	strip := p.stripAt(at[p.across])
	crossing := p.strips[strip]
	k := sort.Search(len(crossing), func(k int) bool { return p.rectangles[crossing[k]].high[along] > at[along] })
	if k < len(crossing) && p.rectangles[crossing[k]].low[along] <= at[along] {
		return crossing[k], 0
	}
	return -1, strip*(mostTiles+1) + k
}

// absorbed adds the cells that lie within a tile to a copy of it.
func (w *lowering) absorbed(cells []cell, tiles []problem.Tile) ([]cell, []problem.Tile) {
	if len(tiles) == 0 {
		return cells, nil
	}
	plan, inside := newFloorPlan(tiles), make([][]cell, len(tiles))
	cells = slices.DeleteFunc(cells, func(c cell) bool {
		k, _ := plan.find(c)
		if k >= 0 {
			inside[k] = append(inside[k], cell{c.row - int32(tiles[k].Top), c.col - int32(tiles[k].Left), c.entry})
			w.peak = max(w.peak, c.entry, -c.entry)
		}
		return k >= 0
	})
	for k, t := range tiles {
		switch rows, cols := t.Dims(); {
		case inside[k] == nil:
		case matrix.IsSparse(t.Matrix):
			tiles[k].Matrix = w.compact(w.added(w.appendTile(inside[k], problem.Tile{Matrix: t.Matrix})), rows, cols)
		default:
			w.calc.Fetch(w.at, t.Matrix, 1)
			sum := w.run.NewDense(w.at, rows, cols)
			matrix.EachRow(t.Matrix, func(i int, row matrix.Line) { row.AddTo(sum.RowView(i), 1) })
			for _, c := range inside[k] {
				row := sum.RowView(int(c.row))
				row[c.col] = w.sum(row[c.col], c.entry)
			}
			tiles[k].Matrix = sum
		}
	}
	return cells, tiles
}

// between makes a tile of the cells in each gap, no larger than they need.
func (w *lowering) between(cells []cell, tiles []problem.Tile) (fillers []problem.Tile) {
	w.run.Reserve(w.at, cellBytes*float64(len(cells)))
	plan, gaps := newFloorPlan(tiles), map[int][]cell{}
	for _, c := range cells {
		_, gap := plan.find(c)
		gaps[gap] = append(gaps[gap], c)
	}
	for _, gap := range slices.Sorted(maps.Keys(gaps)) {
		part := gaps[gap]
		top, left, right := part[0].row, part[0].col, part[0].col
		for _, c := range part {
			left, right = min(left, c.col), max(right, c.col)
		}
		for k := range part {
			part[k].row -= top
			part[k].col -= left
		}
		fillers = append(fillers, problem.Tile{Matrix: w.compact(part, int(part[len(part)-1].row)+1, int(right-left)+1), Top: int(top), Left: int(left)})
	}
	return fillers
}
