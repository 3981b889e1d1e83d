package convex

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// assemble lays out both players' vectors, and puts every coefficient in its place.
func (w *lowering) assemble(stated *Stated, objective *expr.Form) {
	p := &problem.Problem{Constant: w.constant.Value()}
	var places [2][]int32
	for _, s := range w.sides {
		for i, offset := range kernel.Nonzeros(s.weighed.offset) { // before the prices are rounded, since they may cancel
			s.opponent().charge(i, -offset)
		}
		clear(s.weighed.offset)
	}
	for seat, s := range w.sides {
		*p.Players()[seat], places[seat] = s.layOut()
	}
	for k, m := range stated.Multipliers {
		if m.addition != nil {
			stated.Multipliers[k].First = m.addition.first
		}
	}
	x, y := w.sides[0], w.sides[1]
	var defines [2][]int32
	if of, against := x.onlyVariable(p.X), y.onlyVariable(p.Y); of != nil && against != nil && len(x.weighed.cells)+len(y.weighed.cells) == 0 {
		mark := w.run.Charged()
		stated.Coupling = w.expander.Coupling(w.at, objective, against, of)
		w.shared[matrix.Storage(stated.Coupling.Matrix)] = w.run.Charged() == mark
	} else {
		var all lines
		w.expander.ReadBilinear(objective, func(against, of *expr.Variable) expr.Reader {
			if against == &y.pool.Variable || of == &x.pool.Variable {
				return expr.Reader{}
			}
			return w.reader(&all, y.first[against], x.first[of], true)
		})
		count := x.givenCells() + y.givenCells()
		w.run.Reserve(w.at, cellBytes*float64(count))
		all.cells = slices.Grow(all.cells, count)
		for seat, s := range w.sides {
			defines[seat] = s.place(&all, places[seat], p.Players()[1-seat])
		}
		w.run.Discard(cellBytes * float64(count))
		stated.Coupling = w.grid(all, p.Y.Dim(), p.X.Dim())
		stated.Lines = w.explain()
	}
	p.A, p.X.Linear, p.Y.Linear = stated.Coupling.Matrix, expr.NilIfZero(p.X.Linear), expr.NilIfZero(p.Y.Linear)
	w.slipUnless(w.constant.IsExact(), inSums)
	p.Doubt = w.doubt()
	p.Goal, stated.Problem = certify.GoalFor(p, defines, int(w.depth)), p
}

// onlyVariable returns the variable that is the whole of a player, if one is.
func (s *side) onlyVariable(p problem.Player) *expr.Variable {
	size := p.Dim()
	for v := range s.first {
		if v != &s.pool.Variable && v.Size == size {
			return v
		}
	}
	return nil
}

// layOut returns the side as a player, and the place in its vector of each column beyond the user's.
func (s *side) layOut() (p problem.Player, places []int32) {
	for _, b := range s.blocks {
		p.Blocks = append(p.Blocks, b.Block)
	}
	size := s.chosen
	places = slices.Repeat([]int32{-1}, s.columns-s.chosen)
	for _, a := range slices.Concat(inTextOrder(s.own), inTextOrder(s.opponent().given)) {
		a.first, p.Blocks = size, pass.Appended(p.Blocks, a.finished()...)
		size = s.calc.Dimension(a.at, float64(size+a.size()))
		for k, col := range a.columns {
			places[int(col)-s.chosen] = int32(a.first + k)
		}
	}
	if size == 0 {
		p.Blocks, size = []problem.Block{{Set: problem.BoxOf(1, 0, 0), Name: "nothing", Auxiliary: true}}, 1
	}
	put := func(at int, price kernel.Tally) {
		if sum := s.sum(price.High, price.Low); at >= 0 && sum != 0 {
			if p.Linear == nil {
				p.Linear = s.run.NewVector(s.at, size)
			}
			p.Linear[at] = sum
		}
	}
	for col, price := range s.prices {
		put(col, price)
	}
	for k, price := range s.termPrices {
		put(int(places[k]), price)
	}
	return p, places
}

func inTextOrder(additions []*addition) []*addition {
	slices.SortStableFunc(additions, func(a, b *addition) int { return a.at.Start - b.at.Start })
	return additions
}

// givenCells counts the cells that place adds.
func (s *side) givenCells() int {
	count := len(s.weighed.cells)
	for _, a := range s.given {
		for _, part := range a.gains {
			count += len(part.cells)
		}
	}
	return count
}

// place adds what the opponent earns from the side to the matrix and to the opponent's prices. It returns the place of
// the t that each of the opponent's entries defines, or nil if the side has none.
func (s *side) place(all *lines, places []int32, opponent *problem.Player) (defines []int32) {
	placed := func(col int32) int32 {
		if int(col) < s.chosen {
			return col
		}
		return places[int(col)-s.chosen]
	}
	add := func(l lines, top int) {
		for _, c := range l.cells {
			if c = (cell{c.row + int32(top), placed(c.col), c.entry}); s.maximises {
				c = cell{c.col, c.row, -c.entry}
			}
			all.cells = append(all.cells, c)
		}
		for _, t := range l.tiles {
			if t.Top += top; s.maximises {
				t = problem.Tile{Matrix: matrix.Scale(matrix.Transpose(t.Matrix), -1), Top: t.Left, Left: t.Top}
			}
			all.tiles = append(all.tiles, t)
		}
		if expr.NilIfZero(l.offset) != nil {
			if opponent.Linear == nil {
				opponent.Linear = s.run.NewVector(s.at, opponent.Dim())
			}
			for i, offset := range l.offset {
				opponent.Linear[top+i] = s.sum(opponent.Linear[top+i], -offset)
			}
		}
	}
	add(s.weighed, 0)
	for _, a := range s.given {
		top := a.first
		for _, part := range a.gains {
			add(part, top)
			top += part.count()
		}
		if a.gains = nil; a.defines != nil && defines == nil {
			defines = slices.Repeat([]int32{-1}, opponent.Dim())
		}
		for k, col := range a.defines {
			if col >= 0 {
				defines[a.first+k] = placed(col)
			}
		}
	}
	return defines
}

// compact returns tidy cells as a dense matrix if that is smaller, and otherwise as a sparse one.
func (w *lowering) compact(cells []cell, rows, cols int) matrix.Matrix {
	if 1.5*float64(len(cells)) > float64(rows)*float64(cols) {
		dense := w.run.NewDense(w.at, rows, cols)
		for _, c := range cells {
			dense.Data[int(c.row)*cols+int(c.col)] = c.entry
		}
		return dense
	}
	next := 0
	sparse := w.run.NewSparse(w.at, rows, cols, func(i int) int {
		start := next
		for next < len(cells) && int(cells[next].row) == i {
			next++
		}
		return next - start
	})
	for k, c := range cells {
		sparse.Index[k], sparse.Value[k] = c.col, c.entry
	}
	return sparse
}

// peaked returns a matrix with a bound on the entries of its cells and of the tiles as they were read.
func (w *lowering) peaked(a matrix.Matrix, cells []cell) value.Value {
	peak := w.peak
	for _, c := range cells {
		peak = max(peak, c.entry, -c.entry)
	}
	return value.OfMatrix(a).Bounded(peak).Placed(w.at)
}

// keptBy returns about the bytes that the lowering has allocated for a problem: its own tiles, and a few vectors.
func (w *lowering) keptBy(p *problem.Problem) float64 {
	bytes := 3 * 8 * float64(p.X.Dim()+p.Y.Dim())
	for t := range problem.GridOf(p.A).Tiles() {
		if !w.shared[matrix.Storage(t.Matrix)] {
			bytes += new(value.OfMatrix(t.Matrix)).Footprint()
		}
	}
	return bytes
}
