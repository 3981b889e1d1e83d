package presolve

import (
	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// toCorners returns the step that makes a simplex of each l1 ball in a seat of a composite problem. Balls
// stay as they are: moving their centres into the lines' constants would change what those lines are judged by.
func toCorners(seat int) func(*problem.Problem) problem.Step {
	return func(p *problem.Problem) problem.Step {
		c := corners{seat: seat, from: *p.Players()[seat], doubled: map[int]problem.Substitution{}}
		for span, b := range c.from.All() {
			if set, ok := b.Set.(problem.Substitutable); ok && b.Call == nil {
				if _, round := set.(problem.Round); !round {
					c.doubled[span.Lo], _ = set.Standard()
				}
			}
		}
		if len(c.doubled) == 0 {
			return problem.Same(p)
		}
		return c.step(p)
	}
}

// corners replaces some blocks z of a player by Unit (u - v).
type corners struct {
	seat int
	from problem.Player
	// doubled has their substitutions, by where they begin.
	doubled map[int]problem.Substitution
	// Entry k of the new player counts factors[k] times towards entry sources[k] of the old one.
	sources []int32
	factors []float64
}

func (c *corners) step(p *problem.Problem) problem.Step {
	q, lines := *p, []string{}
	own := q.Players()[c.seat]
	*own = problem.Player{}
	for span, b := range c.from.All() {
		factors := []float64{1}
		if s, due := c.doubled[span.Lo]; due {
			b.Set, factors = s.Set, []float64{s.Unit, -s.Unit}
			if line := b.Name + " = " + s.Words; len(lines) == 0 || lines[len(lines)-1] != line {
				lines = append(lines, line)
			}
		}
		for _, factor := range factors {
			for k := span.Lo; k < span.Hi; k++ {
				c.sources, c.factors = append(c.sources, int32(k)), append(c.factors, factor)
			}
		}
		own.Blocks = append(own.Blocks, b)
	}
	own.Linear = problem.Pick(c.from.Linear, c.sources)
	for k := range own.Linear {
		own.Linear[k] *= c.factors[k]
	}
	if c.seat == 0 {
		q.A = c.spread(problem.GridOf(p.A).Times(1, true)).Times(1, true)
	} else {
		q.A = c.spread(problem.GridOf(p.A))
	}
	if model, ok := p.Goal.(certify.Model); ok {
		q.Goal = model.Renumbered(c.seat, c.sources, c.from.Dim())
	}
	return problem.Step{Problem: &q, Unit: 1, Lines: lines, Raise: c.raise, Lower: onVector(c.seat, c.lower)}
}

// spread takes a grid with a row for each old entry. A tile that lies within one block stays a view.
func (c *corners) spread(old *problem.Grid) *problem.Grid {
	grid := &problem.Grid{Rows: len(c.sources), Cols: old.Cols}
	for _, t := range old.Parts {
		height, cols := t.Dims()
		inside := func(k int) bool {
			return k < len(c.sources) && t.Top <= int(c.sources[k]) && int(c.sources[k]) < t.Top+height
		}
		for first, end := 0, 0; first < len(c.sources); first = max(end, first+1) {
			for end = first; inside(end); end++ {
			}
			if end > first {
				grid.Parts = append(grid.Parts, c.tiles(t, first, end, height, cols)...)
			}
		}
	}
	return grid
}

// tiles returns what a tile becomes on a stretch of new rows.
func (c *corners) tiles(t problem.Tile, first, end, height, cols int) (tiles []problem.Tile) {
	whole := (end-first)%height == 0
	for k := first; k < end && whole; k++ {
		within := (k - first) % height
		whole = int(c.sources[k]) == t.Top+within && c.factors[k] == c.factors[k-within]
	}
	if whole {
		for top := first; top < end; top += height {
			tiles = append(tiles, problem.Tile{Matrix: matrix.Scale(t.Matrix, c.factors[top]), Top: top, Left: t.Left})
		}
		return tiles
	}
	copied := &matrix.Sparse{Rows: end - first, Cols: cols, Start: []int{0}, Index: []int32{}}
	var buf matrix.Buffer
	for k := first; k < end; k++ {
		row := t.Row(int(c.sources[k])-t.Top, &buf)
		for n, v := range row.Value {
			copied.Index, copied.Value = append(copied.Index, int32(row.Position(n))), append(copied.Value, c.factors[k]*v)
		}
		copied.Start = append(copied.Start, len(copied.Value))
	}
	return []problem.Tile{{Matrix: copied, Top: first, Left: t.Left}}
}

func (c *corners) raise(z problem.Point) problem.Point {
	gather := func(u []float64) []float64 {
		sum := make([]float64, c.from.Dim())
		for k, source := range c.sources {
			sum[source] += c.factors[k] * u[k]
		}
		return sum
	}
	if z.Ray != nil && z.RayOfY == (c.seat == 1) {
		z.Ray = gather(z.Ray)
	}
	return onVector(c.seat, gather)(z)
}

func (c *corners) lower(z []float64) (u []float64) {
	for span := range c.from.All() {
		if s, due := c.doubled[span.Lo]; due {
			u = append(u, s.Lower(span.Of(z), false)...)
		} else {
			u = append(u, span.Of(z)...)
		}
	}
	return u
}
