package compiler

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A form is a function of the players' variables: the vector maps[minimiser] x + maps[maximiser] y + offset.
// One of a single entry may add y' bilinear x and penalties, and a longer one products. Nil parts are zero.
// A form is never changed.
type form struct {
	size int
	// A map is a matrix, or a number that stands for that multiple of the identity.
	maps      [2]*value
	offset    []float64
	bilinear  *value
	penalties []penaltyTerm
	products  []productTerm
}

// A productTerm is left .* right, for affine forms of one size. It waits for the sum that expands it.
type productTerm struct {
	left, right value
	at          syntax.Span
}

func (f *form) value() value   { return value{Value: Value{Kind: varying}, form: f} }
func (f *form) isAffine() bool { return f.bilinear == nil && f.penalties == nil && f.products == nil }

// variableForm returns a player's variable itself.
func variableForm(s seat, size int) value {
	f := form{size: size}
	f.maps[s] = new(numberValue(1))
	return f.value()
}

// asForm returns a constant as a form, and repeats a single entry to that size.
func (c *compiler) asForm(at syntax.Span, v value, size int) *form {
	switch {
	case v.Kind != varying && v.isScalar():
		return &form{size: size, offset: c.fill(c.newVector(at, size), c.number(c.finite(v)))}
	case v.Kind != varying:
		return &form{size: size, offset: c.vector(c.finite(c.asVector(v)))}
	case v.form.size == size:
		return v.form
	}
	return c.leftMultiply(at, c.asMatrix(vectorValue(c.fill(c.newVector(at, size), 1))), v).form
}

// mapForm applies a scaling to every part of a form.
func (c *compiler) mapForm(at syntax.Span, v value, scale func(part value) value) value {
	f := *v.form
	for _, part := range []**value{&f.maps[minimiser], &f.maps[maximiser], &f.bilinear} {
		if *part != nil {
			*part = new(scale(**part).placed(at))
		}
	}
	if f.offset != nil {
		f.offset = scale(vectorValue(f.offset)).Vector
	}
	f.penalties = slices.Clone(f.penalties)
	for k, term := range f.penalties {
		f.penalties[k].Weight = scale(numberValue(term.Weight)).Number
	}
	f.products = slices.Clone(f.products)
	for k, term := range f.products {
		f.products[k].left = c.mapForm(at, term.left, scale)
	}
	v.form = &f
	return v
}

// addForms adds forms of one size.
func (c *compiler) addForms(at syntax.Span, a, b *form) *form {
	sum := &form{size: a.size, offset: a.offset, penalties: slices.Concat(a.penalties, b.penalties), products: slices.Concat(a.products, b.products)}
	for s := range sum.maps {
		sum.maps[s] = c.addMaps(at, a.maps[s], b.maps[s], a.size)
	}
	sum.bilinear = c.addMaps(at, a.bilinear, b.bilinear, 0)
	if a.offset == nil {
		sum.offset = b.offset
	} else if b.offset != nil {
		sum.offset = c.entrywise(formula.Add, at, vectorValue(a.offset), vectorValue(b.offset)).Vector
	}
	return sum
}

func (c *compiler) addMaps(at syntax.Span, a, b *value, size int) *value {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	case a.Kind == Number && b.Kind == Number:
		return new(numberValue(a.Number + b.Number))
	}
	left, right := c.explicit(at, *a, size), c.explicit(at, *b, size)
	u, v := matrix.Unview(left.Matrix), matrix.Unview(right.Matrix)
	if u.Base == v.Base && u.Transposed == v.Transposed && u.Scale != 0 { // multiples of one matrix need no copy
		return new(c.scaled(at, left, (u.Scale+v.Scale)/u.Scale))
	}
	return new(c.entrywise(formula.Add, at, left, right).placed(at))
}

// explicit returns a map of that many rows as a matrix.
func (c *compiler) explicit(at syntax.Span, m value, size int) value {
	if m.Kind == Number {
		return c.scaled(at, c.identity(at, size), m.Number)
	}
	return m
}

// compose multiplies two maps.
func (c *compiler) compose(at syntax.Span, outer, inner value) *value {
	switch {
	case inner.Kind == Number:
		return new(c.scaled(at, outer, inner.Number).placed(at))
	case outer.Kind == Number:
		return new(c.scaled(at, inner, outer.Number).placed(at))
	}
	return new(c.matrixProduct(at, outer, inner).placed(at))
}

func (c *compiler) expectAffine(at syntax.Span, v value) {
	if v.form.products != nil {
		c.failTerm(at, "a product of variables entry by entry can only be scaled, added and summed")
	} else if !v.form.isAffine() {
		c.failTerm(at, "a bilinear or convex term can only be scaled and added")
	}
}

// leftMultiply returns a v, for a matrix with a column for each of v's entries.
func (c *compiler) leftMultiply(at syntax.Span, a, v value) value {
	if a = c.finite(a); a.count() == 1 {
		return c.scaled(at, v, c.number(a))
	}
	c.expectAffine(at, v)
	f := &form{size: first(a.dims())}
	for s, m := range v.form.maps {
		if m != nil {
			f.maps[s] = c.compose(at, a, *m)
		}
	}
	if v.form.offset != nil {
		f.offset = c.times(at, a, v.form.offset)
	}
	return f.value()
}

// dotConstant returns the inner product of a vector with a form.
func (c *compiler) dotConstant(at syntax.Span, vector []float64, v value) value {
	return c.leftMultiply(at, matrixValue(&matrix.Dense{Rows: 1, Cols: len(vector), Data: vector}).placed(at), v)
}

func (c *compiler) sumForm(at syntax.Span, v value) value {
	linear := *v.form
	linear.products = nil
	total := c.dotConstant(at, c.fill(c.newVector(at, linear.size), 1), linear.value()).form
	for _, term := range v.form.products {
		total = c.addForms(at, total, c.innerProduct(term.at, term.left, term.right).form)
	}
	return total.value()
}

func (c *compiler) selectForm(at syntax.Span, v value, s selection) value {
	if s.count == 0 {
		c.fail(at, "%s has no entries", c.quote(at))
	}
	return c.leftMultiply(at, matrixValue(c.picker(at, s, v.form.size)).placed(at).bounded(1), v)
}

// stackForms joins forms and constants into one longer form.
func (c *compiler) stackForms(at syntax.Span, parts []value) value {
	var offsets []value
	var maps [2][]value
	for _, v := range parts {
		if v.count() == 0 {
			continue
		}
		f := c.asForm(at, v, v.count())
		c.expectAffine(v.at, f.value())
		if f.offset != nil {
			offsets = append(offsets, vectorValue(f.offset))
		} else {
			offsets = append(offsets, vectorValue(c.newVector(at, f.size)))
		}
		for s, m := range f.maps {
			if m != nil {
				maps[s] = append(maps[s], c.explicit(at, *m, f.size))
			} else {
				maps[s] = append(maps[s], c.zeroMatrix(at, f.size, max(1, c.players[s].size)))
			}
		}
	}
	stacked := &form{offset: c.joinVectors(at, offsets).Vector}
	stacked.size = len(stacked.offset)
	for s := range maps {
		if slices.ContainsFunc(parts, func(v value) bool { return v.Kind == varying && v.form.maps[s] != nil }) {
			stacked.maps[s] = new(c.join(at, maps[s], true).placed(at))
		}
	}
	return stacked.value()
}
