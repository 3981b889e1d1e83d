// Package expr is the algebra of expressions in the players' variables. It expands them into forms: sums of sparse
// linear and bilinear terms, which leave a user's matrix where it is, and of stand-ins for all other terms.
package expr

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// A Variable is a vector that one player chooses. That of a matrix has its entries row after row.
type Variable struct {
	Name      string
	Size      int
	Maximises bool
	// DataNames are those that the first table to be read gives all of the entries, or nil.
	DataNames []string
}

// Value returns the form that is the variable itself.
func (v *Variable) Value() value.Value {
	return value.OfForm(linearForm(v.Size, []term{{of: v, tile: tile{rows: upTo(v.Size), cols: upTo(v.Size), scale: 1}}}))
}

// A Form is a vector that depends on variables: the sum of its linear terms and its offset. One of a single entry
// may add bilinear terms, and a longer one products. A form is never changed.
//
// Adding forms joins their lists and does no arithmetic, so it costs as much as the second has terms. Terms that
// meet in one place are added up when that is needed, with compensation for the rounding.
type Form struct {
	size     int
	linear   list[term]
	bilinear list[term]
	products list[product]
	// The offset is nil for zeros, and lost is what rounding has taken from it.
	offset, lost []float64
	// held is the bytes of the lists, with all that they point to.
	held float64
	// roundings is how often a coefficient has been rounded, at the most.
	roundings int
	made      *recipe // may be nil
}

// A term is tile * of, in a run of its form's entries. A bilinear one is against' * tile * of, where against is
// the maximiser's.
type term struct {
	against, of *Variable
	tile
}

// A product is left .* right, for affine forms of one size that hold both players' variables. It waits for the sum that expands it.
type product struct {
	left, right *Form
	at          syntax.Span
}

// itemBytes is about what an item takes in a list that has room to grow.
const itemBytes = 160

// A list is a slice that is never changed, and yet is cheap to extend: the first to do so takes its spare capacity.
type list[T any] struct {
	items []T
	taken *int // how much of the storage the longest list on it uses
}

func (l list[T]) plus(more ...T) list[T] {
	if len(more) == 0 {
		return l
	}
	if l.taken == nil || *l.taken != len(l.items) {
		l.items, l.taken = slices.Clip(l.items), new(int)
	}
	l.items = pass.Appended(l.items, more...)
	*l.taken = len(l.items)
	return l
}

func (l list[T]) mapped(change func(*T)) list[T] {
	items := slices.Clone(l.items)
	for k := range items {
		change(&items[k])
	}
	return list[T]{items: items}
}

func linearForm(size int, terms []term) *Form {
	return (&Form{size: size, linear: list[term]{items: terms}}).measured()
}

// measured completes a new form.
func (f *Form) measured() *Form {
	f.held = itemBytes * float64(f.items())
	for _, terms := range [][]term{f.linear.items, f.bilinear.items} {
		for k := range terms {
			f.held += terms[k].footprint()
		}
	}
	for _, p := range f.products.items {
		f.held += p.left.Footprint() + p.right.Footprint()
	}
	return f
}

func (f *Form) items() int {
	return len(f.linear.items) + len(f.bilinear.items) + len(f.products.items)
}

// Len implements value.Form.
func (f *Form) Len() int { return f.size }

// Footprint implements value.Form.
func (f *Form) Footprint() float64 { return f.held + 8*float64(len(f.offset)+len(f.lost)) }

func (f *Form) isAffine() bool { return f.items() == len(f.linear.items) }

// shift returns the offset with what it has lost, or nil for zeros.
func (x *Expander) shift(at syntax.Span, f *Form) []float64 {
	if f.lost == nil {
		return f.offset
	}
	sums := x.run.NewVector(at, f.size)
	for k, number := range f.offset {
		sums[k] = x.rounded(total{number, f.lost[k]})
	}
	return sums
}

// asForm returns a constant as a form, row after row, and repeats a single entry to that size.
func (x *Expander) asForm(at syntax.Span, v value.Value, size int) *Form {
	f, varies := v.Form.(*Form)
	switch {
	case !varies && !v.IsFlat():
		return &Form{size: size, offset: x.calc.Flatten(x.calc.Finite(v), "arithmetic of variables with")}
	case !varies:
		return &Form{size: size, offset: x.calc.Entries(at, v, size)}
	case f.size == size:
		return f
	}
	return x.leftMultiply(at, x.calc.AsMatrix(value.OfVector(x.ones(at, size))), f)
}

func (x *Expander) ones(at syntax.Span, size int) []float64 {
	return x.calc.Fill(x.run.NewVector(at, size), 1)
}

// add adds forms of one size.
func (x *Expander) add(at syntax.Span, a, b *Form) *Form {
	x.run.Reserve(at, itemBytes*float64(b.items()))
	sum := &Form{size: a.size, offset: a.offset, lost: a.lost, held: a.held + b.held, roundings: max(a.roundings, b.roundings),
		linear: a.linear.plus(b.linear.items...), bilinear: a.bilinear.plus(b.bilinear.items...),
		products: a.products.plus(b.products.items...)}
	if a.offset == nil {
		sum.offset, sum.lost = b.offset, b.lost
	} else if b.offset != nil {
		sum.offset, sum.lost = x.run.NewVector(at, a.size), x.run.NewVector(at, a.size)
		for k := range sum.offset {
			t := total{a.offset[k], entry(a.lost, k) + entry(b.lost, k)}
			t.add(b.offset[k])
			sum.offset[k], sum.lost[k] = t.sum, t.lost
		}
	}
	return sum
}

// entry reads a vector that is nil for zeros.
func entry(v []float64, k int) float64 {
	if v == nil {
		return 0
	}
	return v[k]
}

// scaled returns a form times a number, and divided by another. One of the two is 1, so that it rounds once.
func (x *Expander) scaled(at syntax.Span, f *Form, times, over float64) *Form {
	deepest := 0
	scaleTerm := func(t *term) {
		before, scale := x.slips, total{sum: t.scale}.scaled(times, over)
		if t.scale = scale.sum; t.matrix != nil {
			t.matrix = x.multipleOf(at, *t.matrix, times, over)
		}
		x.slipUnless(scale.lost == 0)
		deepest = max(deepest, x.since(before))
	}
	x.run.Reserve(at, itemBytes*float64(f.items()))
	result := &Form{size: f.size, linear: f.linear.mapped(scaleTerm), bilinear: f.bilinear.mapped(scaleTerm),
		products: f.products.mapped(func(p *product) { p.left = x.scaled(at, p.left, times, over) })}
	result.offset, result.lost = x.scaledOffset(at, f, times, over)
	result.roundings = f.roundings + deepest
	result.made = scalingOf(result, f, times/over)
	return result.measured()
}

// A total is a sum that keeps what rounding takes from it (Knuth's two-sum, as in Ogita, Rump and Oishi, 2005).
type total struct{ sum, lost float64 }

func (t *total) add(addend float64) {
	sum := t.sum + addend
	taken := sum - t.sum
	if lost := (t.sum - (sum - taken)) + (addend - taken); value.IsFinite(lost) {
		t.lost += lost
	}
	t.sum = sum
}

func (t total) value() float64 { return t.sum + t.lost }
