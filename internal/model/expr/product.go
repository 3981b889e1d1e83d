package expr

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// expectFactors refuses a factor that is a product of the two players' variables already.
func (x *Expander) expectFactors(at syntax.Span, factors ...*Form) {
	isCross := func(t term) bool { return t.of == &x.crossProducts().Variable }
	for _, f := range factors {
		if !f.isAffine() || slices.ContainsFunc(f.linear.items, isCross) {
			x.failNotConvex(at, "a product of the two players' variables may be weighed by constants only")
		}
	}
}

// ownProduct returns count stand-ins for a product within one player's variables.
func (x *Expander) ownProduct(at syntax.Span, u, v *Form, count int) *Form {
	first, left := x.unrounded(at, u)
	second, right := x.unrounded(at, v)
	t := Term{Kind: Square, At: at, Args: []*Form{left}, Count: count}
	if u != v && left != right {
		t.Kind, t.Args, t.Sandwiches = Product, []*Form{left, right}, sandwiches(left, right)
	}
	f := x.standIn(t)
	if left != u || right != v {
		f.linear.items[0].scale, f.roundings = first*second, mostPerStep
	}
	return f
}

// entryProduct multiplies two forms, entry by entry.
func (x *Expander) entryProduct(at syntax.Span, left, right value.Value) value.Value {
	shape := x.commonShape(left, right)
	size := shape.Count()
	if size == 1 {
		return shape.Holding(x.innerProduct(at, left.Form.(*Form), right.Form.(*Form)))
	}
	u, v := x.asForm(at, left, size), x.asForm(at, right, size)
	if x.expectFactors(at, u, v); x.playersOf(u, v) != ofBoth {
		return shape.Holding(x.ownProduct(at, u, v, size))
	}
	return shape.Holding((&Form{size: size, products: list[product]{}.plus(product{u, v, at})}).measured())
}

// innerProduct expands u'v, for forms of one size.
func (x *Expander) innerProduct(at syntax.Span, u, v *Form) *Form {
	if x.expectFactors(at, u, v); x.playersOf(u, v) != ofBoth {
		return x.ownProduct(at, u, v, 1)
	}
	mark := x.slips
	left, right := x.condensed(at, u), x.condensed(at, v)
	result, p, q := &Form{size: 1}, x.shift(at, u), x.shift(at, v)
	for _, a := range left {
		for _, b := range right {
			if a.of.Maximises != b.of.Maximises {
				result.bilinear.items = x.appendBilinear(at, result.bilinear.items, a, b)
			}
		}
	}
	result.measured()
	for _, maximises := range []bool{false, true} {
		isOther := func(t term) bool { return t.of.Maximises != maximises }
		isOwn := func(t term) bool { return !isOther(t) }
		if slices.ContainsFunc(left, isOwn) && slices.ContainsFunc(right, isOwn) {
			own := func(terms []term) *Form {
				f := linearForm(u.size, slices.DeleteFunc(slices.Clone(terms), isOther))
				f.roundings = max(u.roundings, v.roundings) + x.since(mark)
				return f
			}
			result = x.add(at, result, x.ownProduct(at, own(left), own(right), 1))
		}
	}
	result = x.addCrossTerms(at, result, linearForm(u.size, left), p, linearForm(u.size, right), q, dotOffsets(p, q))
	result.roundings = u.roundings + v.roundings + x.since(mark)
	return result
}

// addCrossTerms adds q' left + p' right + constant. The vectors are nil for zeros.
func (x *Expander) addCrossTerms(at syntax.Span, f, left *Form, p []float64, right *Form, q []float64, constant total) *Form {
	if p != nil {
		f = x.add(at, f, x.dot(at, p, right))
	}
	if q != nil {
		f = x.add(at, f, x.dot(at, q, left))
	}
	if constant != (total{}) {
		f = x.add(at, f, &Form{size: 1, offset: []float64{constant.sum}, lost: []float64{constant.lost}})
	}
	return f
}

// dotOffsets returns the inner product of two vectors that are nil for zeros.
func dotOffsets(p, q []float64) (sum total) {
	for k := range min(len(p), len(q)) {
		sum.addProduct(p[k], q[k])
	}
	return sum
}

// appendBilinear appends the inner product of two linear terms, one of each player, if they share any entries.
func (x *Expander) appendBilinear(at syntax.Span, terms []term, a, b term) []term {
	shared := a.rows.overlap(b.rows)
	if shared.count <= 0 {
		return terms
	}
	if b.of.Maximises {
		a, b = b, a
	}
	return append(terms, term{a.of, b.of, x.compose(at, x.cut(at, a.tile, shared).flipped(), x.cut(at, b.tile, shared))})
}

// NilIfZero returns a vector, or nil if all its entries are 0.
func NilIfZero(entries []float64) []float64 {
	if slices.ContainsFunc(entries, func(entry float64) bool { return entry != 0 }) {
		return entries
	}
	return nil
}
