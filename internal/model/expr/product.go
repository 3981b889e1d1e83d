package expr

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// innerProduct expands u'v, for forms of one size.
func (x *Expander) innerProduct(at syntax.Span, u, v *Form) *Form {
	x.expectAffine(at, u)
	x.expectAffine(at, v)
	left, right := x.condensed(at, u), x.condensed(at, v)
	result, p, q := &Form{size: 1}, x.shift(at, u), x.shift(at, v)
	var squared []*Variable
	for _, a := range left {
		for _, b := range right {
			if a.of.Maximises != b.of.Maximises {
				result.bilinear.items = x.appendBilinear(at, result.bilinear.items, a, b)
			} else if !slices.Contains(squared, a.of) {
				squared = append(squared, a.of)
			}
		}
	}
	for _, z := range squared {
		s := square{at: at, of: z, left: x.merged(at, tilesOf(left, nil, z), u.size, z), right: x.merged(at, tilesOf(right, nil, z), u.size, z)}
		if isOther := func(t term) bool { return t.of != z }; !slices.ContainsFunc(left, isOther) && !slices.ContainsFunc(right, isOther) {
			return x.squareAlone(s, p, q)
		}
		result.atoms = result.atoms.plus(x.squareAtom(s)...)
	}
	return x.addCrossTerms(at, result.measured(), linearForm(u.size, left), p, linearForm(u.size, right), q, dotOffsets(p, q))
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
		sum.add(float64(p[k] * q[k]))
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

// A square is (left z)'(right z), where both tiles have all rows. It must not multiply two different entries of z.
type square struct {
	at          syntax.Span
	of          *Variable
	left, right tile
}

func (x *Expander) failSquare(at syntax.Span, z *Variable) {
	x.failTerm(at, "the terms of second degree in `"+z.Name+"` must add up to a multiple of sqnorm("+z.Name+") or sqnorm("+z.Name+" - p); "+
		"sqnorm(v) / 2 is the largest u' * v - sqnorm(u) / 2 over u in reals, and see the least_squares template")
}

// isEven reports whether a square is a multiple of the sum of squares of a run of entries.
func (s *square) isEven() bool {
	return s.left.matrix == nil && s.right.matrix == nil && s.left.scale != 0 && s.right.scale != 0 &&
		s.left.cols.list == nil && s.right.cols.list == nil && s.left.cols.first == s.right.cols.first
}

// eachSquare calls f for each row i that is (a z[j]) (b z[j]), with neither factor 0.
func (x *Expander) eachSquare(s square, f func(i, j int, a, b float64)) {
	if s.isEven() {
		for i := range s.left.rows.count {
			f(i, s.left.cols.at(i), s.left.scale, s.right.scale)
		}
		return
	}
	type lone struct {
		count, col int
		factor     float64
	}
	x.run.Reserve(s.at, 2*24*float64(s.left.rows.count))
	rows := make([][2]lone, s.left.rows.count)
	for side, t := range []*tile{&s.left, &s.right} {
		if t.matrix != nil && !t.matrix.IsSmall() && t.stored() > float64(max(t.rows.count, s.of.Size)) {
			x.failSquare(s.at, s.of) // to look would be dear, and it is not diagonal but by a miracle
		}
		x.visit(t, func(i, j int, entry float64) {
			if row := &rows[i][side]; row.count > 0 && row.col == j {
				row.factor += entry
			} else {
				*row = lone{row.count + 1, j, entry}
			}
		})
	}
	for i, row := range rows {
		switch a, b := row[0], row[1]; {
		case a.count == 0 || b.count == 0:
		case a.count > 1 || b.count > 1 || a.col != b.col:
			x.failSquare(s.at, s.of)
		case a.factor != 0 && b.factor != 0:
			f(i, a.col, a.factor, b.factor)
		}
	}
}

// squareAtom returns a square as an atom about the origin, or as none if it is 0.
func (x *Expander) squareAtom(s square) []Atom {
	atom := Atom{Kind: Quadratic, Weight: 2, At: s.at, of: s.of}
	if s.isEven() {
		atom.Weight, atom.places = 2*s.left.scale*s.right.scale, s.left.cols
		return []Atom{atom}
	}
	var entries []int32
	x.eachSquare(s, func(_, j int, a, b float64) {
		entries, atom.weights = append(entries, int32(j)), append(atom.weights, a*b)
	})
	if atom.places = listed(entries); entries == nil {
		return nil
	}
	return []Atom{atom}
}

// squareAlone expands (left z + p)'(right z + q). Each row is taken about its root that is nearer to the origin,
// which keeps the digits both of a distant centre and of a large linear term.
func (x *Expander) squareAlone(s square, p, q []float64) *Form {
	size, atoms := s.left.rows.count, x.squareAtom(s)
	var constant total
	if atoms != nil && p != nil && q != nil {
		x.run.Reserve(s.at, 2*8*float64(size))
		p, q = slices.Clone(p), slices.Clone(q)
		anchor := x.run.NewVector(s.at, atoms[0].places.count)[:0]
		x.eachSquare(s, func(i, _ int, a, b float64) {
			root, other := -p[i]/a, -q[i]/b
			if math.Abs(other) < math.Abs(root) {
				root, p[i], q[i] = other, a*(other-root), 0
			} else {
				p[i], q[i] = 0, b*(root-other)
			}
			anchor = append(anchor, 0+root)
			constant.add(-float64((p[i]*b + q[i]*a) * root))
		})
		if atoms[0].Anchor = anchor; value.IsFlawed(kernel.MaxAbs(p)) || value.IsFlawed(kernel.MaxAbs(q)) {
			x.run.Fail(s.at, "the numbers of %s are not finite once they are multiplied out; scale the model towards 1", x.run.Quote(s.at))
		}
	}
	rest := dotOffsets(p, q)
	constant.add(rest.sum)
	constant.lost += rest.lost
	left, right := linearForm(size, []term{{of: s.of, tile: s.left}}), linearForm(size, []term{{of: s.of, tile: s.right}})
	return x.addCrossTerms(s.at, (&Form{size: 1, atoms: list[Atom]{items: atoms}}).measured(), left, NilIfZero(p), right, NilIfZero(q), constant)
}

// NilIfZero returns a vector, or nil if all its entries are 0.
func NilIfZero(entries []float64) []float64 {
	if slices.ContainsFunc(entries, func(entry float64) bool { return entry != 0 }) {
		return entries
	}
	return nil
}
