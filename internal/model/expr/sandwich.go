package expr

import "github.com/mgsolve/mgsolve/internal/model/value"

// A recipe says that a form was made as factor * matrix * of. The matrix is square, or nil for the identity.
type recipe struct {
	factor float64
	matrix *value.Value
	of     *Form
}

// A Sandwich is an inner product as it was written, Factor * Left' * Middle * Right, before Middle was multiplied into
// one side. If the two sides prove to be the same, Middle alone decides whether it is convex.
type Sandwich struct {
	Factor      float64
	Left, Right *Form
	Middle      value.Value
}

// unscaled returns a form as a multiple of one that was not made by scaling.
func (f *Form) unscaled() (float64, *Form) {
	if f.made != nil && f.made.matrix == nil {
		return f.made.factor, f.made.of
	}
	return 1, f
}

// scalingOf returns the recipe of a multiple of a vector.
func scalingOf(f *Form, factor float64) *recipe {
	if f.size == 1 || !f.isAffine() {
		return nil
	}
	earlier, of := f.unscaled()
	return &recipe{factor: earlier * factor, of: of}
}

// imageOf returns the recipe of a f. It forgets how f was made, so that no long chain of forms stays in memory.
func imageOf(a value.Value, f *Form) *recipe {
	if a.Rows() != f.size || a.IsFormula() {
		return nil
	}
	factor, of := f.unscaled()
	bare := *of
	bare.made = nil
	return &recipe{factor, &a, &bare}
}

// sandwiches returns the ways to read u'v as one.
func sandwiches(u, v *Form) (ways []Sandwich) {
	first, u := u.unscaled()
	second, v := v.unscaled()
	for _, pair := range [][2]*Form{{u, v}, {v, u}} {
		if made := pair[1].made; made != nil {
			ways = append(ways, Sandwich{first * second * made.factor, pair[0], made.of, *made.matrix})
		}
	}
	return ways
}
