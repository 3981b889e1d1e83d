package expr

import (
	"cmp"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// leftMultiply returns a f, for a matrix with a column for each of f's entries.
func (x *Expander) leftMultiply(at syntax.Span, a value.Value, f *Form) *Form {
	switch a = x.calc.Finite(a); {
	case a.Count() == 1:
		return x.scaled(at, f, x.calc.Number(a), 1)
	case a.Rows() == 1 && len(f.products.items) > 0:
		return x.sumEntries(at, x.weigh(at, a, f))
	}
	f = x.affine(at, f)
	mark := x.slips
	whole, terms := tile{rows: upTo(a.Rows()), cols: upTo(f.size), matrix: &a}, x.condensed(at, f)
	x.run.Reserve(at, itemBytes*float64(len(terms)))
	mapped := make([]term, 0, len(terms))
	var byColumns *matrix.Sparse
	if a.IsSparse() && (len(terms) > fewTiles || slices.ContainsFunc(terms, func(t term) bool { return t.isLarge() && t.rows.count < f.size })) {
		byColumns = x.calc.Sparse(at, matrix.Transpose(a.Matrix))
	}
	for _, t := range terms {
		switch x.run.Tick(); {
		case byColumns != nil && t.rows.count < f.size && !t.isFormula():
			for _, band := range x.bands(at, byColumns, t.rows) {
				mapped = append(mapped, term{of: t.of, tile: x.compose(at, band, t.tile)})
			}
		case len(terms) > fewTiles && a.Rows() == 1 && t.rows.count == 1 && !a.IsFormula():
			cell := tile{rows: upTo(1), cols: t.rows, scale: a.Matrix.At(0, t.rows.first)}
			mapped = append(mapped, term{of: t.of, tile: x.compose(at, cell, t.tile)})
		default:
			mapped = append(mapped, term{of: t.of, tile: x.compose(at, x.columns(at, whole, t.rows), t.tile)})
		}
	}
	result := linearForm(a.Rows(), mapped)
	if f.offset != nil {
		result.offset, result.lost = x.mappedOffset(at, a, f)
	}
	result.roundings, result.made = f.roundings+x.since(mark), imageOf(a, f)
	return result
}

// bands returns a run of a sparse matrix's columns as tiles that leave its long stretches of empty rows out. So
// their cost follows the entries of those columns alone. The matrix is given as its transpose.
func (x *Expander) bands(at syntax.Span, byColumns *matrix.Sparse, run places) (tiles []tile) {
	type cell struct {
		row, col int32
		entry    float64
	}
	stored := byColumns.Start[run.first+run.count] - byColumns.Start[run.first]
	x.run.Reserve(at, 16*float64(stored))
	cells := make([]cell, 0, stored)
	for j := range run.count {
		column := byColumns.RowView(run.first + j)
		for k, i := range column.Index {
			cells = append(cells, cell{i, int32(j), column.Value[k]})
		}
	}
	slices.SortFunc(cells, func(a, b cell) int { return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.col, b.col)) })
	for len(cells) > 0 {
		count := 1
		for count < len(cells) && int(cells[count].row-cells[count-1].row) <= run.count {
			count++
		}
		band := tile{rows: places{first: int(cells[0].row), count: int(cells[count-1].row-cells[0].row) + 1}, cols: run, scale: cells[0].entry}
		if band.rows.count > 1 || run.count > 1 {
			next := 0
			s := x.run.NewSparse(at, band.rows.count, run.count, func(i int) int {
				start := next
				for next < count && int(cells[next].row) == band.rows.at(i) {
					next++
				}
				return next - start
			})
			for k, c := range cells[:count] {
				s.Index[k], s.Value[k] = c.col, c.entry
			}
			band.scale, band.matrix = 0, new(value.OfMatrix(s).Placed(at))
		}
		tiles, cells = append(tiles, band), cells[count:]
	}
	return tiles
}

// columns is cut for columns.
func (x *Expander) columns(at syntax.Span, t tile, run places) tile {
	if run.count == t.cols.count {
		return t
	}
	return x.cut(at, t.flipped(), run).flipped()
}

// dot returns the inner product of a vector with a form.
func (x *Expander) dot(at syntax.Span, vector []float64, f *Form) *Form {
	return x.leftMultiply(at, value.OfMatrix(&matrix.Dense{Rows: 1, Cols: len(vector), Data: vector}).Placed(at), f)
}

// weigh multiplies a form by a constant of as many entries, entry by entry.
func (x *Expander) weigh(at syntax.Span, weights value.Value, f *Form) *Form {
	if weights = x.calc.Finite(weights); !weights.IsFlat() {
		weights = value.OfVector(x.calc.Flatten(weights, "arithmetic of variables with")).Placed(weights.At)
	}
	weighed := x.leftMultiply(at, x.calc.Diagonal(at, weights), f.withoutProducts())
	weighed.products = f.products.mapped(func(p *product) { p.left = x.weigh(at, weights, p.left) })
	if len(f.products.items) > 0 {
		weighed.made = nil
	}
	return weighed.measured()
}

func (f *Form) withoutProducts() *Form {
	rest := *f
	rest.products = list[product]{}
	return &rest
}

// sumEntries adds up a form's entries.
func (x *Expander) sumEntries(at syntax.Span, f *Form) *Form {
	if f.size == 1 {
		return f
	}
	sum := x.dot(at, x.ones(at, f.size), &Form{size: f.size, linear: f.linear, roundings: f.roundings})
	if f.offset != nil {
		var t total
		for k, number := range f.offset {
			t.add(number)
			t.lost += entry(f.lost, k)
		}
		sum.offset, sum.lost = []float64{t.sum}, []float64{t.lost}
	}
	for _, p := range f.products.items {
		sum = x.add(at, sum, x.innerProduct(p.at, p.left, p.right))
	}
	return sum
}

// Sum adds up all entries of the values that terms gives it, which may all be constants.
func (x *Expander) Sum(at syntax.Span, terms func(add func(value.Value))) value.Value {
	var constants total
	sum, varies := &Form{size: 1}, false
	mark, slack := x.run.Charged(), min(64<<20, x.run.Room()/8)
	limit := slack
	terms(func(v value.Value) {
		if f, ok := v.Form.(*Form); ok {
			sum, varies = x.add(at, sum, x.sumEntries(at, f)), true
		} else {
			constants.add(x.calc.Call(value.Arguments{Name: "sum", At: at, Values: []value.Value{v}}).Number)
		}
		if sum.held > limit && sum.items() > fewTiles/8 { // doubling the limit keeps the work linear
			sum = x.compacted(at, sum)
			limit = 2*sum.held + slack
		}
		x.run.Settle(mark, sum.Footprint())
	})
	if !varies {
		return value.OfNumber(constants.value())
	}
	x.calc.Finite(value.OfNumber(constants.sum).Placed(at))
	if constants != (total{}) {
		sum = x.add(at, sum, &Form{size: 1, offset: []float64{constants.sum}, lost: []float64{constants.lost}})
	}
	return value.OfForm(sum)
}

// compacted adds up the terms of a long sum, so that its memory follows the result and not the number of terms.
func (x *Expander) compacted(at syntax.Span, f *Form) *Form {
	result, mark := *f, x.slips
	result.linear, result.bilinear = list[term]{items: x.condensed(at, f)}, list[term]{}
	for _, g := range grouped(f.bilinear.items) {
		sum := x.gather(at, g.tiles, g.against.Size, g.of.Size)
		result.bilinear = result.bilinear.plus(term{g.against, g.of, tile{rows: upTo(g.against.Size), cols: upTo(g.of.Size), matrix: &sum}})
	}
	result.roundings += x.since(mark)
	return result.measured()
}
