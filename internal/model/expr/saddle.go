package expr

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// Saddle returns a value of one entry, which may be a constant, as a form with all its bilinear terms expanded.
func (x *Expander) Saddle(v value.Value) *Form {
	return x.withCrossProducts(v.At, x.asForm(v.At, v, 1))
}

// Gaps returns each of some values less the next, and the shape in which they meet entry by entry.
func (x *Expander) Gaps(at syntax.Span, sides []value.Value) (gaps []*Form, shape value.Value) {
	shape = x.commonShape(sides...)
	for k := range len(sides) - 1 {
		gaps = append(gaps, x.Minus(at, x.asForm(at, sides[k], shape.Count()), x.asForm(at, sides[k+1], shape.Count())))
	}
	return gaps, shape
}

// Minus subtracts forms of one size.
func (x *Expander) Minus(at syntax.Span, a, b *Form) *Form {
	return x.add(at, a, x.scaled(at, b, -1, 1))
}

// Coupling returns the finite A of a form's term y' A x.
func (x *Expander) Coupling(at syntax.Span, f *Form, against, of *Variable) value.Value {
	defer x.noteRead(f, x.slips)
	tiles := tilesOf(f.bilinear.items, against, of)
	if tiles == nil {
		return x.calc.ZeroMatrix(at, against.Size, of.Size)
	}
	return x.calc.Finite(x.gather(at, tiles, against.Size, of.Size).Placed(at))
}

// AsWhole returns the variable of a form that is factor * variable + offset, and otherwise nil. A nil offset is zeros.
func (x *Expander) AsWhole(at syntax.Span, f *Form) (of *Variable, factor float64, offset []float64) {
	if f.items() != 1 || !f.isAffine() {
		return nil, 0, nil
	}
	if t := &f.linear.items[0]; t.matrix == nil && t.rows.isAll(f.size) && t.cols.isAll(t.of.Size) {
		defer x.noteRead(f, x.slips)
		return t.of, t.scale, x.shift(at, f)
	}
	return nil, 0, nil
}

// A Reader takes the coefficients of one variable, whose entries are the columns.
type Reader struct {
	// Cell takes an entry that is not 0. Several may come for one place.
	Cell func(i, j int, entry float64)
	// Large, unless it is nil, takes a large matrix as it is, with the place of its corner.
	Large func(top, left int, a value.Value)
}

// ReadLinear gives a form's linear terms to the readers of their variables, and returns its offset, or nil for zeros.
func (x *Expander) ReadLinear(at syntax.Span, f *Form, readerOf func(of *Variable) Reader) (offset []float64) {
	defer x.noteRead(f, x.slips)
	terms := f.linear.items
	if slices.ContainsFunc(terms, func(t term) bool { return t.matrix != nil || t.rows.count > 1 }) && len(terms) > 1 {
		for _, g := range grouped(terms) {
			x.read(g, readerOf(g.of))
		}
		return x.shift(at, f)
	}
	var reader Reader
	for k := range terms { // none is worth combining
		t := &terms[k]
		if k == 0 || t.of != terms[k-1].of {
			reader = readerOf(t.of)
		}
		x.readTerm(t, reader)
	}
	return x.shift(at, f)
}

// Cells returns about how many entries of a form's linear terms lie outside its large matrices.
func (f *Form) Cells() (count int) {
	for k := range f.linear.items {
		if t := &f.linear.items[k]; !t.isLarge() {
			count += int(t.stored())
		}
	}
	return count
}

// ReadBilinear is ReadLinear for the bilinear terms, whose rows are the maximiser's. A reader without Cell skips them.
func (x *Expander) ReadBilinear(f *Form, readerOf func(against, of *Variable) Reader) {
	defer x.noteRead(f, x.slips)
	for _, g := range grouped(f.bilinear.items) {
		if reader := readerOf(g.against, g.of); reader.Cell != nil {
			x.read(g, reader)
		}
	}
}

func (x *Expander) read(g group, reader Reader) {
	for _, t := range x.combined(g.tiles) {
		x.readTerm(&term{g.against, g.of, t}, reader)
	}
}

func (x *Expander) readTerm(t *term, reader Reader) {
	if t.matrix != nil {
		x.noteNames(t.against, t.rows, t.matrix.RowNames)
		x.noteNames(t.of, t.cols, t.matrix.ColNames)
		if t.isLarge() && t.isFormula() {
			x.calc.ExpectStored(*t.matrix, "a constraint, a convex term or a further variable beside")
		}
	}
	if reader.Large != nil && t.isLarge() && t.rows.list == nil && t.cols.list == nil {
		reader.Large(t.rows.first, t.cols.first, x.calc.Finite(*t.matrix))
	} else {
		x.visit(&t.tile, reader.Cell)
	}
}

func (x *Expander) noteNames(v *Variable, along places, names []string) {
	if names != nil && v != nil && v.DataNames == nil && along.isAll(v.Size) && slices.ContainsFunc(names, func(name string) bool { return name != "" }) {
		v.DataNames = names
	}
}
