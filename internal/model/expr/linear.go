package expr

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func (x *Expander) expectAffine(at syntax.Span, f *Form) {
	if len(f.products.items) > 0 {
		x.failTerm(at, "a product of variables entry by entry can only be scaled, added and summed")
	} else if !f.isAffine() {
		x.failTerm(at, "a bilinear or convex term can only be scaled and added")
	}
}

// leftMultiply returns a f, for a matrix with a column for each of f's entries.
func (x *Expander) leftMultiply(at syntax.Span, a value.Value, f *Form) *Form {
	if a = x.calc.Finite(a); a.Count() == 1 {
		return x.scaled(at, f, x.calc.Number(a), 1)
	}
	x.expectAffine(at, f)
	whole, terms := tile{rows: upTo(a.Rows()), cols: upTo(f.size), matrix: &a}, slices.Clone(x.condensed(at, f))
	for k, t := range terms {
		terms[k].tile = x.compose(at, x.columns(at, whole, t.rows), t.tile)
	}
	result := linearForm(a.Rows(), terms)
	if f.offset != nil {
		result.offset = x.calc.Times(at, a, x.shift(at, f))
	}
	return result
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

// weigh multiplies a form by a constant vector, entry by entry.
func (x *Expander) weigh(at syntax.Span, weights value.Value, f *Form) *Form {
	weighed := x.leftMultiply(at, x.calc.Diagonal(at, x.calc.Finite(weights)), f.withoutProducts())
	weighed.products = f.products.mapped(func(p *product) { p.left = x.weigh(at, weights, p.left) })
	return weighed.measured()
}

func (f *Form) withoutProducts() *Form {
	rest := *f
	rest.products = list[product]{}
	return &rest
}

// Select picks some of a form's entries.
func (x *Expander) Select(at syntax.Span, v value.Value, s value.Selection) value.Value {
	f := v.Form.(*Form)
	switch {
	case s.Count == 0:
		x.run.Fail(at, "%s has no entries", x.run.Quote(at))
	case s.Count == 1 && f.size == 1:
		return value.OfForm(f)
	}
	x.expectAffine(at, f)
	var result *Form
	if s.IsRun() {
		result = linearForm(s.Count, x.selectRun(at, f, places{first: s.At(0), count: s.Count}))
	} else {
		result = linearForm(s.Count, x.selectScattered(at, f, s))
	}
	if f.offset != nil {
		result.offset = x.run.NewVector(at, s.Count)
		for k := range result.offset {
			result.offset[k] = f.offset[s.At(k)] + entry(f.lost, s.At(k))
		}
	}
	return value.OfForm(result)
}

func (x *Expander) selectRun(at syntax.Span, f *Form, run places) (terms []term) {
	for _, t := range f.linear.items {
		if shared := t.rows.overlap(run); shared.count > 0 {
			t.tile = x.cut(at, t.tile, shared)
			t.rows.first -= run.first
			terms = append(terms, t)
		}
	}
	return terms
}

func (x *Expander) selectScattered(at syntax.Span, f *Form, s value.Selection) (terms []term) {
	for _, g := range grouped(f.linear.items) {
		t := x.merged(at, g.tiles, f.size, g.of)
		if t.rows = upTo(s.Count); t.matrix != nil {
			t.matrix = new(x.calc.SelectBlock(at, *t.matrix, s, value.Selection{Count: t.cols.count, Names: t.matrix.ColNames}).Placed(at))
		} else {
			x.run.Reserve(at, 4*float64(s.Count))
			cols := make([]int32, s.Count)
			for k := range cols {
				cols[k] = int32(t.cols.at(s.At(k)))
			}
			t.cols = listed(cols)
		}
		terms = append(terms, term{of: g.of, tile: t})
	}
	return terms
}

// Stack joins forms and constants into one longer form.
func (x *Expander) Stack(at syntax.Span, parts []value.Value) value.Value {
	size := 0.0
	for k := range parts {
		size += float64(parts[k].Count())
	}
	stacked, top := &Form{size: x.calc.Dimension(at, size)}, 0
	stacked.offset = x.run.NewVector(at, stacked.size)
	for _, v := range parts {
		if x.run.Tick(); v.Count() == 0 {
			continue
		}
		f := x.asForm(at, v, v.Count())
		x.expectAffine(v.At, f)
		copy(stacked.offset[top:], x.shift(at, f))
		x.run.Reserve(at, itemBytes*float64(f.items()))
		for _, t := range f.linear.items {
			t.rows.first += top
			stacked.linear.items = append(stacked.linear.items, t)
		}
		top += f.size
	}
	if len(stacked.linear.items) > fewTiles { // or else each subscript of the result would pass over them all
		stacked.linear.items = x.condensed(at, stacked)
	}
	return value.OfForm(stacked.measured())
}

// sumEntries adds up a form's entries.
func (x *Expander) sumEntries(at syntax.Span, f *Form) *Form {
	if f.size == 1 {
		return f
	}
	sum := x.dot(at, x.ones(at, f.size), &Form{size: f.size, linear: f.linear})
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
	result := *f
	result.linear, result.bilinear = list[term]{items: x.condensed(at, f)}, list[term]{}
	for _, g := range grouped(f.bilinear.items) {
		sum := x.gather(at, g.tiles, g.against.Size, g.of.Size)
		result.bilinear = result.bilinear.plus(term{g.against, g.of, tile{rows: upTo(g.against.Size), cols: upTo(g.of.Size), matrix: &sum}})
	}
	return result.measured()
}
