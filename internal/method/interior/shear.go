package interior

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

type placedCone struct {
	problem.Span
	seat  int
	lines coneLines
}

// coneLines are a cone's rows or columns of the matrix, which it shears in place for a factor.
type coneLines struct {
	// heads has p's cell for each line that crosses the cone, and tails z's cells for each of those that q has an entry in.
	heads, tails []cell
	// A cone's true entries are listed by their place in it, and their crossing.
	ofZ, ofQ []coneEntry
}

type cell struct {
	at   *float64
	base float64
}

type coneEntry struct {
	place, crossing int32
	value           float64
}

func (l *coneLines) restore() {
	for _, cells := range [][]cell{l.heads, l.tails} {
		for _, c := range cells {
			*c.at = c.base
		}
	}
}

func (l *coneLines) shear(slope []float64) {
	l.restore()
	for _, e := range l.ofZ {
		*l.heads[e.crossing].at += slope[e.place] * e.value
	}
	for n, e := range l.ofQ {
		*l.heads[e.crossing].at += kernel.Dot(slope, slope) / 2 * e.value
		for k, c := range l.tails[n*len(slope):][:len(slope)] {
			*c.at += slope[k] * e.value
		}
	}
}

// position is a row and a column of the matrix.
type position [2]int32

// findConeLines gives the matrix the cells that shearing fills, and each cone its own.
func (s *system) findConeLines() {
	if len(s.cones) == 0 {
		return
	}
	var heads, tails []position
	counts := make([][2]int, len(s.cones))
	for n, entries := range s.coneEntries() {
		c, before := &s.cones[n], [2]int{len(heads), len(tails)}
		at := func(place int, line int32) position {
			if c.seat == long {
				return position{int32(c.Lo - s.split + place), line}
			}
			return position{line, int32(c.Lo + place)}
		}
		crossed := make([]int32, len(entries))
		for k, e := range entries {
			crossed[k] = e.crossing
		}
		slices.Sort(crossed)
		crossed = slices.Compact(crossed)
		for _, line := range crossed {
			heads = append(heads, at(0, line))
		}
		for _, e := range entries {
			rank, _ := slices.BinarySearch(crossed, e.crossing)
			if e.place > 1 {
				c.lines.ofZ = append(c.lines.ofZ, coneEntry{e.place - 2, int32(rank), e.value})
			} else if e.place == 1 {
				c.lines.ofQ = append(c.lines.ofQ, coneEntry{0, int32(rank), e.value})
				for place := 2; place < c.Hi-c.Lo; place++ {
					tails = append(tails, at(place, e.crossing))
				}
			}
		}
		counts[n] = [2]int{len(heads) - before[0], len(tails) - before[1]}
	}
	switch m := s.matrix.(type) {
	case *matrix.Sparse:
		s.matrix = withCells(m, slices.Concat(heads, tails))
	case *problem.Grid:
		addCells(m, slices.Concat(heads, tails))
	}
	headCells, tailCells := s.cells(heads), s.cells(tails)
	for n, count := range counts {
		l := &s.cones[n].lines
		l.heads, headCells, l.tails, tailCells = headCells[:count[0]], headCells[count[0]:], tailCells[:count[1]], tailCells[count[1]:]
	}
}

// coneEntries lists each cone's entries, with the other side's line as their crossing. No entry joins two cones,
// since the multipliers of one player's terms never meet those of the other's.
func (s *system) coneEntries() [][]coneEntry {
	entries, owner := make([][]coneEntry, len(s.cones)), make([]int32, s.size())
	for n, c := range s.cones {
		for k := c.Lo; k < c.Hi; k++ {
			owner[k] = int32(n + 1)
		}
	}
	var buf matrix.Buffer
	crossesAll := slices.ContainsFunc(s.cones, func(c placedCone) bool { return c.seat == short })
	for i := range s.size() - s.split {
		if !crossesAll && owner[s.split+i] == 0 {
			continue
		}
		row := s.matrix.Row(i, &buf)
		for k, v := range kernel.Nonzeros(row.Value) {
			j := row.Position(k)
			if n := owner[s.split+i] - 1; n >= 0 {
				entries[n] = append(entries[n], coneEntry{int32(s.split + i - s.cones[n].Lo), int32(j), v})
			} else if n := owner[j] - 1; n >= 0 {
				entries[n] = append(entries[n], coneEntry{int32(j - s.cones[n].Lo), int32(i), v})
			}
		}
	}
	return entries
}

// withCells returns a matrix that also stores the given positions.
func withCells(m *matrix.Sparse, more []position) *matrix.Sparse {
	count := len(m.Value) + len(more)
	rows, cols, values := make([]int32, 0, count), append(make([]int32, 0, count), m.Index...), make([]float64, count)
	for i := range m.Rows {
		for range m.Start[i+1] - m.Start[i] {
			rows = append(rows, int32(i))
		}
	}
	for _, at := range more {
		rows, cols = append(rows, at[0]), append(cols, at[1])
	}
	copy(values, m.Value)
	return matrix.FromTriplets(m.Rows, m.Cols, rows, cols, values)
}

// cells finds positions that the matrix stores.
func (s *system) cells(positions []position) []cell {
	var buf matrix.Buffer
	cells := make([]cell, len(positions))
	for k, at := range positions {
		if grid, ok := s.matrix.(*problem.Grid); ok {
			entry := cellInTiles(grid, at)
			cells[k] = cell{entry, *entry}
			continue
		}
		row, place := s.matrix.Row(int(at[0]), &buf), int(at[1]) // a view of the storage
		if row.Index != nil {
			place, _ = slices.BinarySearch(row.Index, at[1])
		}
		cells[k] = cell{&row.Value[place], row.Value[place]}
	}
	return cells
}
