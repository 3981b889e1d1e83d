package expr

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// A recipe says that a form was made as factor * matrix * of. A nil matrix is the identity.
type recipe struct {
	factor float64
	matrix *value.Value
	of     *Form
}

// A Sandwich is an inner product as it was written, Factor * Left' * Middle[0] * Middle[1] ... * Right, before the
// matrices were multiplied into one side. If the two sides prove to be the same, they alone decide whether it is convex.
type Sandwich struct {
	Factor      float64
	Left, Right *Form
	Middle      []value.Value
}

// unscaled returns a form as a multiple of one that was not made by scaling.
func (f *Form) unscaled() (float64, *Form) {
	if f.made != nil && f.made.matrix == nil {
		return f.made.factor, f.made.of
	}
	return 1, f
}

// scalingOf returns the recipe of a result that is a multiple of a form, if a product could use it.
func scalingOf(result, f *Form, factor float64) *recipe {
	if !f.isAffine() || f.size == 1 && !result.IsRounded() {
		return nil
	}
	earlier, of := f.unscaled()
	return &recipe{factor: earlier * factor, of: of}
}

// imageOf returns the recipe of a f. Only a form with an offset, which has most to lose, is worth a chain of matrices.
func imageOf(a value.Value, f *Form) *recipe {
	const longestChain = 3
	factor, of := f.unscaled()
	switch {
	case a.IsFormula():
	case f.offset != nil:
		return &recipe{factor, &a, of.remembering(longestChain - 1)}
	case a.Rows() == f.size:
		return &recipe{factor, &a, of.remembering(0)}
	}
	return nil
}

// remembering returns a form with that many steps of its recipe, so that no long chain stays in memory.
func (f *Form) remembering(steps int) *Form {
	if f.made == nil {
		return f
	}
	short := *f
	if short.made = nil; steps > 0 {
		short.made = &recipe{f.made.factor, f.made.matrix, f.made.of.remembering(steps - 1)}
	}
	return &short
}

// sandwiches returns the ways to read u'v as one.
func sandwiches(u, v *Form) (ways []Sandwich) {
	first, u := u.unscaled()
	second, v := v.unscaled()
	for _, pair := range [][2]*Form{{u, v}, {v, u}} {
		way := Sandwich{Factor: first * second, Left: pair[0], Right: pair[1]}
		for made := way.Right.made; made != nil; made = made.of.made {
			way.Factor, way.Right, way.Middle = way.Factor*made.factor, made.of, append(slices.Clip(way.Middle), *made.matrix)
			if way.Right.size == way.Left.size {
				ways = append(ways, way)
			}
		}
	}
	return ways
}

// unrounded takes a positive factor out of a form that was rounded in scaling. As a product's weight it does less
// harm, since the rounding of an offset would be multiplied by the other offset.
func (x *Expander) unrounded(at syntax.Span, f *Form) (float64, *Form) {
	const moderate = 0x1p200
	factor, of := f.unscaled()
	if size := math.Abs(factor); !f.IsRounded() || of.IsRounded() || size > moderate || size < 1/moderate {
		return 1, f
	} else if factor < 0 {
		return size, x.scaled(at, of, -1, 1)
	}
	return factor, of
}
