package expr

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// A Saddle is a form of one entry, read as what the minimiser pays the maximiser. Its methods add its terms up.
type Saddle struct {
	x    *Expander
	form *Form
	at   syntax.Span
}

// Saddle takes a value of one entry, which may be a constant.
func (x *Expander) Saddle(v value.Value) Saddle { return Saddle{x, x.asForm(v.At, v, 1), v.At} }

// Constant returns the term that depends on no variable.
func (s Saddle) Constant() float64 { return entry(s.form.offset, 0) + entry(s.form.lost, 0) }

// Coupling returns the finite A of the term y' A x.
func (s Saddle) Coupling(y, x *Variable) value.Value {
	tiles := tilesOf(s.form.bilinear.items, y, x)
	if tiles == nil {
		return s.x.calc.ZeroMatrix(s.at, y.Size, x.Size)
	}
	return s.x.calc.Finite(s.x.gather(s.at, tiles, y.Size, x.Size).Placed(s.at))
}

// Atoms returns a variable's atoms of one kind, weighed as its player pays them.
func (s Saddle) Atoms(z *Variable, kind AtomKind) (atoms []Atom) {
	for _, a := range s.form.atoms.items {
		if a.of == z && a.Kind == kind && a.Weight != 0 {
			a.Weight *= z.sign()
			atoms = append(atoms, a)
		}
	}
	return atoms
}

// sign turns a term of the objective into what the variable's player pays.
func (z *Variable) sign() float64 {
	if z.Maximises {
		return -1
	}
	return 1
}

// A Cost is what a player pays for one variable alone.
type Cost struct {
	// Linear is nil for zeros.
	Linear   []float64
	Constant float64
	// Atoms has one of each kind at most. Each takes the whole variable, and has a positive weight.
	Atoms []Atom
	// Names are those that the linear terms' data give the entries, or nil.
	Names []string
}

// Cost adds up the terms in one variable alone, and checks that they curve the way that its player needs.
func (s Saddle) Cost(z *Variable) Cost {
	var cost Cost
	var linear []total
	price := func(j int, amount float64) {
		if linear == nil {
			s.x.run.Reserve(s.at, 16*float64(z.Size))
			linear = make([]total, z.Size)
		}
		linear[j].add(amount)
	}
	for _, t := range tilesOf(s.form.linear.items, nil, z) {
		s.x.visit(&t, func(_, j int, amount float64) { price(j, z.sign()*amount) })
		if t.matrix != nil && t.cols.isAll(z.Size) {
			cost.Names = value.Either(cost.Names, t.matrix.ColNames)
		}
	}
	if atoms := s.Atoms(z, Quadratic); atoms != nil {
		merged := Atom{Kind: Quadratic, Weight: s.netWeight(s.evenedOut(atoms)), At: atoms[0].At}
		merged.Anchor, cost.Constant = s.centre(atoms, merged.Weight, price)
		cost.Atoms = append(cost.Atoms, merged)
	}
	if atoms := s.Atoms(z, Entropic); atoms != nil {
		cost.Atoms = append(cost.Atoms, Atom{Kind: Entropic, Weight: s.netWeight(atoms), Anchor: atoms[0].Anchor, At: atoms[0].At})
		s.moveEntropies(atoms, price)
	}
	cost.Atoms = slices.DeleteFunc(cost.Atoms, func(a Atom) bool { return a.Weight == 0 })
	cost.Linear = NilIfZero(s.values(linear))
	return cost
}

func (s Saddle) values(totals []total) []float64 {
	values := s.x.run.NewVector(s.at, len(totals))
	for k, t := range totals {
		values[k] = t.value()
	}
	return values
}

// perEntry sums some amount for each entry of a variable over the quadratic atoms that take it.
func (s Saddle) perEntry(atoms []Atom, amount func(j int, weight, anchor float64) float64) []float64 {
	mark, size := s.x.run.Charged(), atoms[0].of.Size
	s.x.run.Reserve(atoms[0].At, 16*float64(size))
	totals := make([]total, size)
	for k := range atoms {
		s.x.run.Tick()
		atoms[k].each(func(j int, weight, anchor float64) { totals[j].add(amount(j, weight, anchor)) })
	}
	defer s.x.run.Settle(mark, 8*float64(size))
	return s.values(totals)
}

// evenedOut replaces the squares of parts of a variable by the weight of the one sqnorm that they must add up to.
func (s Saddle) evenedOut(atoms []Atom) (even []Atom) {
	var uneven []Atom
	for _, a := range atoms {
		if a.isWhole() {
			even = append(even, a)
		} else {
			uneven = append(uneven, a)
		}
	}
	if uneven == nil {
		return even
	}
	weights := s.perEntry(uneven, func(_ int, weight, _ float64) float64 { return weight })
	sum := Atom{Weight: weights[0], At: uneven[0].At, of: uneven[0].of}
	if floats.Max(weights)-floats.Min(weights) > 0x1p-50*math.Abs(sum.Weight) {
		s.x.failSquare(sum.At, sum.of)
	}
	if value.IsFlawed(kernel.MaxAbs(weights)) {
		sum.Weight = math.NaN()
	}
	return append(even, sum)
}

// netWeight adds the atoms' weights up. Those of the wrong sign may be outweighed by others.
func (s Saddle) netWeight(atoms []Atom) float64 {
	var net total
	size := 0.0
	for _, a := range atoms {
		net.add(a.Weight)
		if size += math.Abs(a.Weight); value.IsFlawed(size) {
			s.x.run.Fail(a.At, "the factor of %s is not finite", s.x.run.Quote(a.At))
		}
	}
	if math.Abs(net.value()) <= 0x1p-50*size {
		return 0
	}
	if net.value() < 0 {
		wrong := atoms[slices.IndexFunc(atoms, func(a Atom) bool { return a.Weight < 0 })]
		is, mustBe, role := "concave", "convex", "minimises"
		if wrong.of.Maximises {
			is, mustBe, role = mustBe, is, "maximises"
		}
		s.x.run.Fail(wrong.At, "with this sign, %s makes the objective %s in `%s`, which %s and so needs it %s",
			s.x.run.Quote(wrong.At), is, wrong.of.Name, role, mustBe)
	}
	return net.value()
}

// centre returns the weighted mean of the squares' anchors, and their value there. If the weights cancel, what is
// left is linear. Both are summed entry by entry, so that large entries which cancel spare the small ones.
func (s Saddle) centre(atoms []Atom, net float64, price func(j int, amount float64)) (mean []float64, constant float64) {
	switch {
	case !slices.ContainsFunc(atoms, func(a Atom) bool { return a.Anchor != nil }):
		return nil, 0
	case len(atoms) == 1 && atoms[0].isWhole():
		return NilIfZero(atoms[0].Anchor), 0
	case net > 0:
		mean = s.perEntry(atoms, func(_ int, weight, anchor float64) float64 { return weight / net * anchor })
		// A second pass takes back the first one's rounding, so that equal anchors are their own mean.
		floats.Add(mean, s.perEntry(atoms, func(j int, weight, anchor float64) float64 { return weight / net * (anchor - mean[j]) }))
	default:
		for k := range atoms {
			s.x.run.Tick()
			atoms[k].each(func(j int, weight, anchor float64) { price(j, -weight*anchor) })
		}
	}
	var sum total
	for _, part := range s.perEntry(atoms, func(j int, weight, anchor float64) float64 {
		apart := anchor - entry(mean, j)
		return weight * apart * apart / 2
	}) {
		sum.add(part)
	}
	return NilIfZero(mean), sum.value()
}

// moveEntropies moves every atom to the first one's anchor, at the price of a linear term.
func (s Saddle) moveEntropies(atoms []Atom, price func(j int, amount float64)) {
	logAnchor := func(a Atom, j int) float64 {
		if a.Anchor == nil {
			return 0
		}
		return math.Log(a.Anchor[j])
	}
	for _, a := range atoms[1:] {
		s.x.run.Poll()
		for j := range a.places.count {
			price(j, a.Weight*(logAnchor(atoms[0], j)-logAnchor(a, j)))
		}
	}
}
