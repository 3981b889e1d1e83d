package expr

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// An AtomKind names a convex function of one variable.
type AtomKind int

const (
	// Quadratic is sqnorm(z - Anchor) / 2. A nil Anchor is the origin.
	Quadratic AtomKind = iota
	// Entropic is the sum of z log(z / Anchor). A nil Anchor is all ones.
	Entropic
)

// An Atom is a convex function times a Weight, whose sign gives its curvature.
type Atom struct {
	Kind   AtomKind
	Weight float64
	Anchor []float64
	At     syntax.Span

	of      *Variable
	places  places    // the entries that it takes, as many as the Anchor has
	weights []float64 // a further factor for each of those, or nil
}

func (a *Atom) isWhole() bool { return a.places.isAll(a.of.Size) && a.weights == nil }

// each calls f for each entry that a quadratic atom takes.
func (a *Atom) each(f func(j int, weight, anchor float64)) {
	for k := range a.places.count {
		weight := a.Weight
		if a.weights != nil {
			weight *= a.weights[k]
		}
		f(a.places.at(k), weight, entry(a.Anchor, k))
	}
}

// entropic returns weight times the sum of z log(z / anchor), where z is a call's first argument.
func (x *Expander) entropic(a value.Arguments, weight float64, anchor []float64) *Form {
	f := a.Values[0].Form.(*Form)
	terms := x.condensed(a.At, f)
	if len(terms) != 1 || terms[0].matrix != nil || terms[0].scale != 1 || !terms[0].cols.isAll(terms[0].of.Size) || f.offset != nil || !f.isAffine() {
		x.failTerm(a.At, a.Name+" takes a player's variable itself")
	}
	atom := Atom{Kind: Entropic, Weight: weight, Anchor: anchor, At: a.At, of: terms[0].of, places: terms[0].cols}
	return (&Form{size: 1, atoms: list[Atom]{}.plus(atom)}).measured()
}

func (x *Expander) kl(a value.Arguments) *Form {
	v, p := a.Values[0], a.Values[1]
	if x.calc.ExpectNumeric(p); !p.IsScalar() && p.Count() != v.Count() {
		x.calc.FailSizes(v, p)
	}
	prior := x.calc.Entries(p.At, p, v.Count())
	if k := slices.IndexFunc(prior, func(entry float64) bool { return entry <= 0 }); k >= 0 {
		x.run.Fail(p.At, "kl needs a second argument with positive entries, but entry %d of %s is %s", k+1, x.run.Quote(p.At), formula.Format(prior[k]))
	}
	return x.entropic(a, 1, prior)
}
