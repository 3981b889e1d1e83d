package expr

import (
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// A Kind names a function that is not linear. All but the last three are convex.
type Kind int

// The kinds of Term.
const (
	Abs          Kind = iota // entry by entry
	Max                      // entry by entry, of several arguments
	Huber                    // entry by entry, with a delta for each in Numbers
	Softplus                 // entry by entry
	Exp                      // entry by entry; it serves only under Log
	Square                   // entry by entry, or their sum if there is one stand-in
	Norm                     // of each of as many equal stretches as there are stand-ins
	Largest                  // the sum of the Numbers[0] largest entries
	LargestAbs               // the largest magnitude
	LogSumExp                // of all entries
	Entropic                 // the sum of z log(z / Numbers), where nil is all ones
	Product                  // of two arguments; entry by entry, or their sum if there is one stand-in
	Root                     // entry by entry
	Log                      // entry by entry
	crossProduct             // the argument itself, which multiplies the two players' variables
)

// A Term is a function of forms in one player's variables. Its values have stand-ins, which are entries of that
// player's pool, so forms stay linear and every linear map serves terms too.
type Term struct {
	Kind Kind
	At   syntax.Span
	// Progress has the loops and the call in which the term arose.
	Progress pass.Progress
	Args     []*Form
	Numbers  []float64
	// Sandwiches are other ways to read the sum of a Product's entries.
	Sandwiches []Sandwich
	// First and Count place the stand-ins in the pool. The arguments hold only earlier ones.
	First, Count int
}

// A Pool is a variable that grows by the stand-ins of each new term. Being one, it keeps a form's variables few.
type Pool struct {
	Variable
	Terms []*Term
}

// players says whose variables a form holds.
type players int

const (
	ofMinimiser players = 1 << iota
	ofMaximiser
	ofBoth = ofMinimiser | ofMaximiser
)

// Pool returns the terms of one player.
func (x *Expander) Pool(maximises bool) *Pool {
	if maximises {
		return &x.pools[ofMaximiser]
	}
	return &x.pools[ofMinimiser]
}

func (x *Expander) crossProducts() *Pool { return &x.pools[ofBoth] }

func (x *Expander) playersOf(forms ...*Form) (held players) {
	for _, f := range forms {
		if !f.isAffine() {
			return ofBoth
		}
		for k := range f.linear.items {
			switch of := f.linear.items[k].of; {
			case of == &x.crossProducts().Variable:
				return ofBoth
			case of.Maximises:
				held |= ofMaximiser
			default:
				held |= ofMinimiser
			}
		}
	}
	return held
}

// Holds reports whether a form has variables of the minimiser, and of the maximiser.
func (x *Expander) Holds(f *Form) (minimiser, maximiser bool) {
	held := x.playersOf(f)
	return held&ofMinimiser != 0, held&ofMaximiser != 0
}

// standIn returns the stand-ins of a new term.
func (x *Expander) standIn(t Term) *Form {
	owner := max(x.playersOf(t.Args...), ofMinimiser)
	if owner == ofBoth && t.Kind != crossProduct {
		x.run.Fail(t.At, "%s holds both players' variables, so it is not convex for one and concave for the other; "+
			"a term takes one player's variables, and the other's may only weigh it, as in y' * abs(A * x - b)", x.run.Quote(t.At))
	}
	x.termBytes += itemBytes + 8*float64(len(t.Numbers)+t.Count)
	for _, f := range t.Args {
		x.termBytes += f.ownBytes()
	}
	x.run.EnsureRoom(t.At, x.termBytes)
	pool := &x.pools[owner]
	t.First, t.Progress, pool.Maximises = pool.Size, x.run.Progress(), owner == ofMaximiser
	pool.Terms, pool.Size = pass.Appended(pool.Terms, &t), x.calc.Dimension(t.At, float64(pool.Size)+float64(t.Count))
	return pool.standInsOf(&t)
}

func (p *Pool) standInsOf(t *Term) *Form {
	return linearForm(t.Count, []term{{of: &p.Variable, tile: tile{rows: upTo(t.Count), cols: places{first: t.First, count: t.Count}, scale: 1}}})
}

// sumArgument adds up the entries of a call's argument. If that is written as squares or products, as in sum(e .^ 2),
// nothing else can hold their stand-ins, so one takes the place of all.
func (x *Expander) sumArgument(at syntax.Span, v value.Value) *Form {
	f := v.Form.(*Form)
	for _, pool := range []*Pool{x.Pool(false), x.Pool(true)} {
		if f.items() != 1 || !f.isAffine() || f.linear.items[0].of != &pool.Variable {
			continue
		}
		if t := pool.Terms[len(pool.Terms)-1]; t.At == v.At && t.Count == f.size && (t.Kind == Square || t.Kind == Product) {
			t.Count, pool.Size = 1, t.First+1
			sum := pool.standInsOf(t)
			sum.linear.items[0].scale, sum.roundings = f.linear.items[0].scale, f.roundings
			return sum
		}
	}
	return x.sumEntries(at, f)
}

// ownBytes is a form's footprint without its large tiles, which as a rule are data that it shares.
func (f *Form) ownBytes() float64 {
	bytes := f.Footprint()
	for k := range f.linear.items {
		if t := &f.linear.items[k]; t.isLarge() {
			bytes -= t.matrix.Footprint()
		}
	}
	return bytes
}

// affine returns a form that has linear terms and an offset alone, as every map but a sum needs it. Products of
// the two players' variables get stand-ins, until the objective is read.
func (x *Expander) affine(at syntax.Span, f *Form) *Form {
	if f.isAffine() {
		return f
	}
	products := (&Form{size: f.size, bilinear: f.bilinear, products: f.products, roundings: f.roundings}).measured()
	rest := (&Form{size: f.size, linear: f.linear, offset: f.offset, lost: f.lost, roundings: f.roundings}).measured()
	return x.add(at, rest, x.standIn(Term{Kind: crossProduct, At: at, Args: []*Form{products}, Count: f.size}))
}

// withCrossProducts undoes affine, for a form of one entry.
func (x *Expander) withCrossProducts(at syntax.Span, f *Form) *Form {
	pool := x.crossProducts()
	if pool.Size == 0 {
		return f
	}
	x.run.Reserve(at, 3*8*float64(pool.Size))
	totals, result := make([]total, pool.Size), *f
	result.linear = list[term]{}
	for _, t := range f.linear.items {
		if t.of == &pool.Variable {
			x.visit(&t.tile, func(_, j int, weight float64) { totals[j].add(weight) })
		} else {
			result.linear.items = append(result.linear.items, t)
		}
	}
	f = result.measured()
	mark := x.slips
	for _, t := range pool.Terms {
		weights := make([]float64, t.Count)
		for k := range weights {
			weights[k] = x.rounded(totals[t.First+k])
		}
		if NilIfZero(weights) != nil {
			f = x.add(at, f, x.dot(at, weights, t.Args[0]))
		}
	}
	f.roundings += result.roundings + x.since(mark)
	return f
}
