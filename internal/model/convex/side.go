package convex

import (
	"math"
	"slices"
	"sort"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// A side is one player, seen as paying: the maximiser pays minus the objective. Its columns are the user's
// entries, then the stand-ins, then the further variables that the lowering makes.
type side struct {
	*lowering
	maximises bool
	// blocks are the user's, and have the first chosen columns.
	blocks  []userBlock
	chosen  int
	first   map[*expr.Variable]int
	pool    *expr.Pool
	columns int
	// prices are the constant weights of the user's entries, or nil for zeros, and termPrices those of the stand-ins.
	prices, termPrices []kernel.Tally
	// depths has 0 for a stand-in that no line holds, and otherwise how deep its t lies.
	depths []int32
	opened map[*expr.Term]*term
	// weighed has a line for each of the opponent's own entries, with what it earns from the stand-ins.
	weighed lines
	// own are the side's further variables, and given the opponent's entries for the side's terms and constraints.
	own, given []*addition
	additions  map[additionKey]*addition
	// lostDigits says why the last products could not be multiplied out, if that was not for their curvature.
	lostDigits string
}

// A userBlock is a block of one of the user's variables.
type userBlock struct {
	problem.Block
	problem.Span
	box problem.Box // holds the set, once it is needed
}

func (w *lowering) newSide(maximises bool, variables []Variable) *side {
	s := &side{lowering: w, maximises: maximises, pool: w.expander.Pool(maximises), first: map[*expr.Variable]int{},
		opened: map[*expr.Term]*term{}, additions: map[additionKey]*addition{}}
	for _, v := range variables {
		if v.Maximises != maximises {
			continue
		}
		s.first[v.Variable] = s.chosen
		for _, b := range v.Blocks {
			s.blocks = append(s.blocks, userBlock{Block: b, Span: problem.Span{Lo: s.chosen, Hi: s.chosen + b.Set.Dim()}})
			s.chosen += b.Set.Dim()
		}
	}
	s.first[&s.pool.Variable], s.columns = s.chosen, w.calc.Dimension(w.at, float64(s.chosen+s.pool.Size))
	w.run.Reserve(w.at, (4+tallyBytes)*float64(s.pool.Size))
	s.depths, s.termPrices = make([]int32, s.pool.Size), make([]kernel.Tally, s.pool.Size)
	return s
}

func (s *side) opponent() *side {
	if s.maximises {
		return s.sides[0]
	}
	return s.sides[1]
}

// sign turns a term of the objective into what the side pays, and back.
func (s *side) sign() float64 {
	if s.maximises {
		return -1
	}
	return 1
}

func (s *side) isStandIn(col int32) bool {
	return int(col) >= s.chosen && int(col) < s.chosen+s.pool.Size
}

func (s *side) holdsStandIns(l lines) bool {
	return slices.ContainsFunc(l.cells, func(c cell) bool { return s.isStandIn(c.col) })
}

// termAt returns the term of a stand-in, and which of its entries that is.
func (s *side) termAt(col int32) (t *expr.Term, entry int) {
	terms, place := s.pool.Terms, int(col)-s.chosen
	t = terms[sort.Search(len(terms), func(k int) bool { return terms[k].First > place })-1]
	return t, place - t.First
}

func (s *side) blockAt(col int32) *userBlock {
	return &s.blocks[sort.Search(len(s.blocks), func(k int) bool { return s.blocks[k].Hi > int(col) })]
}

// read returns a form in the side's variables as lines.
func (s *side) read(at syntax.Span, f *expr.Form) (l lines) {
	s.run.EnsureRoom(at, cellBytes*float64(f.Cells()))
	l.cells = make([]cell, 0, f.Cells())
	l.offset = s.expander.ReadLinear(at, f, func(of *expr.Variable) expr.Reader { return s.reader(&l, 0, s.first[of], of != &s.pool.Variable) })
	if l.offset == nil {
		l.offset = s.run.NewVector(at, f.Len())
	}
	s.run.Reserve(at, cellBytes*float64(len(l.cells)))
	l.cells = s.added(l.cells)
	return l
}

const tallyBytes = 32

// price returns a stand-in's constant weight.
func (s *side) price(col int) float64 { return net(s.termPrices[col-s.chosen]) }

// takePrice is price, and leaves the stand-in none.
func (s *side) takePrice(col int) float64 {
	price := s.price(col)
	s.sum(s.termPrices[col-s.chosen].High, s.termPrices[col-s.chosen].Low)
	s.termPrices[col-s.chosen] = kernel.Tally{}
	return price
}

// net returns a sum of weights, or 0 if they cancel but for rounding.
func net(weights kernel.Tally) float64 {
	if sum := weights.High + weights.Low; !(math.Abs(sum) < cancelled*weights.Size) {
		return sum
	}
	return 0
}

func (s *side) charge(col int, amount float64) {
	if k := col - s.chosen; k >= 0 {
		s.termPrices[k] = plusWeight(s.termPrices[k], amount)
		return
	}
	if s.prices == nil {
		s.run.Reserve(s.at, tallyBytes*float64(s.chosen))
		s.prices = make([]kernel.Tally, s.chosen)
	}
	s.prices[col] = s.prices[col].Plus(amount, 1)
}

// chargeProduct charges a b for one of the user's entries, with all its digits.
func (s *side) chargeProduct(col int, a, b float64) {
	product := float64(a * b)
	if s.charge(col, product); value.IsFinite(product) && !expr.IsExactProduct(a, b) {
		s.charge(col, math.FMA(a, b, -product))
	}
}

// pay adds a weighed sum of lines to what the side pays.
func (s *side) pay(l lines, weights []float64) {
	for i, offset := range l.offset {
		s.constant.AddProduct(s.sign()*weights[i], offset)
	}
	for _, c := range l.cells {
		s.chargeProduct(int(c.col), weights[c.row], c.entry)
	}
	for _, t := range l.tiles {
		rows, cols := t.Dims()
		s.run.EnsureRoom(s.at, tallyBytes*float64(cols))
		s.slip(inScales)
		var product outward.Product // plain sums would depend on the number of threads, and `verify` would judge another problem
		for j, sum := range product.Multiply(matrix.Transpose(t.Matrix), weights[t.Top:][:rows], 0).Middle {
			s.charge(t.Left+j, sum)
		}
	}
}

// interval returns bounds on a column, wherever the side's variables lie in their sets.
func (s *side) interval(col int32) (lower, upper float64) {
	if int(col) >= s.chosen+s.pool.Size { // a sum of squares
		return 0, math.Inf(1)
	} else if s.isStandIn(col) {
		t, entry := s.termAt(col)
		return s.least(s.open(t), entry), math.Inf(1)
	}
	b := s.blockAt(col)
	k := int(col) - b.Lo
	if set, ok := b.Set.(problem.Separable); ok {
		return set.Interval(k)
	}
	if b.box.Lower == nil {
		s.run.Reserve(s.at, 2*8*float64(b.Set.Dim()))
		b.box = s.boxAround(b.Block)
	}
	return b.box.Lower[k], b.box.Upper[k]
}

// mostProbed is the most entries of a set whose bounds are worth two calls of its support function each.
const mostProbed = 1 << 13

func (s *side) boxAround(b problem.Block) problem.Box {
	n := b.Set.Dim()
	box := problem.BoxOf(n, math.Inf(-1), math.Inf(1))
	if set, ok := b.Set.(problem.Totalled); ok && (b.Call == nil || problem.IsDistribution(b.Set)) {
		box = problem.BoxOf(n, 0, set.Total())
		if spelt, ok := b.Set.(problem.Spelt); ok {
			for k, caps := 0, spelt.Spelling().Args["cap"]; k < n && caps != nil; k++ {
				box.Upper[k] = min(box.Upper[k], caps[k%len(caps)])
			}
		}
		return box
	}
	if set, ok := problem.DomainOf(b.Set).(saddle.Polyhedron); ok {
		c := set.Constraints()
		copy(box.Lower, c.Lower)
		copy(box.Upper, c.Upper)
	}
	if n > mostProbed {
		return box
	}
	direction := make([]float64, n)
	support := func(k int, sign float64) float64 {
		s.run.Tick()
		clear(direction)
		direction[k] = sign
		return b.Set.Support(direction)
	}
	for k := range n {
		box.Lower[k], box.Upper[k] = max(box.Lower[k], 0-support(k, -1)), min(box.Upper[k], support(k, 1))
	}
	return box
}
