package convex

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// A term is an expr.Term with its arguments as lines. A root has become a norm, and a logarithm a smooth term.
type term struct {
	kind expr.Kind
	origin
	args    []lines
	numbers []float64
	// Entry k takes the lines from starts[k] to starts[k+1].
	starts []int
	// first is the column of its first stand-in.
	first int
	// least bounds each entry of a maximum from below, once that is needed.
	least []float64
	// core may be set for a product. If isRounded, the arguments have been.
	core      *core
	isRounded bool
	lost      lostOffsets
}

func (t *term) count() int { return len(t.starts) - 1 }

func evenStarts(count, width int) []int {
	starts := make([]int, count+1)
	for k := range starts {
		starts[k] = k * width
	}
	return starts
}

func (s *side) open(written *expr.Term) *term {
	if t := s.opened[written]; t != nil {
		return t
	}
	t := &term{kind: written.Kind, origin: originOf(written), numbers: written.Numbers, first: s.chosen + written.First,
		starts: evenStarts(written.Count, written.Args[0].Len()/written.Count)}
	t.args = make([]lines, len(written.Args))
	for k, f := range written.Args {
		t.args[k], t.isRounded = s.read(t.at, f), t.isRounded || f.IsRounded()
	}
	if t.isRounded && isQuadratic(written) {
		t.lost = lostOffsets{written.Args[0].Lost(), written.Args[len(written.Args)-1].Lost()}
	}
	switch t.kind {
	case expr.Product:
		t.core = s.coreOf(written)
	case expr.Root:
		s.openRoot(t)
	case expr.Log:
		s.openLog(t)
	case expr.Abs, expr.Huber, expr.Square, expr.Norm, expr.LargestAbs:
		if inner, found := s.multiplesOf(expr.Abs, t.args[0]); found {
			t.args[0] = inner.args[0]
		}
	case expr.Largest:
		if inner, found := s.multiplesOf(expr.Abs, t.args[0]); found && t.numbers[0] == 1 {
			t.kind, t.args[0] = expr.LargestAbs, inner.args[0]
		}
	default:
	}
	if !isQuadratic(written) || t.args[0].count() > 1 { // a loop's many products are read once as a rule
		s.opened[written] = t
	}
	return t
}

// multiplesOf finds the term, of a kind that scales with its arguments, whose entries are just those lines.
func (s *side) multiplesOf(kind expr.Kind, l lines) (t term, found bool) {
	if len(l.tiles) > 0 || len(l.cells) != l.count() || !s.isStandIn(l.cells[0].col) {
		return t, false
	}
	written, _ := s.termAt(l.cells[0].col)
	if written.Kind != kind {
		return t, false
	}
	rows, scales := make([]int32, l.count()), make([]float64, l.count())
	for i, c := range l.cells {
		rows[i], scales[i] = c.col-int32(s.chosen+written.First), c.entry
		if int(c.row) != i || l.offset[i] != 0 || c.entry < 0 || rows[i] < 0 || int(rows[i]) >= written.Count {
			return t, false
		}
	}
	t = term{kind: kind, origin: originOf(written), starts: evenStarts(l.count(), 1)}
	for _, arg := range s.open(written).args {
		t.args = append(t.args, s.picked(arg, rows, scales))
	}
	return t, true
}

// part returns some of a term's entries, which are given in order, as a term.
func (t *term) part(s *side, entries []int32) term {
	if len(entries) == t.count() {
		return *t
	}
	part := term{kind: t.kind, origin: t.origin, numbers: t.numbers, starts: []int{0}, isRounded: t.isRounded}
	var rows []int32
	for _, k := range entries {
		for i := t.starts[k]; i < t.starts[k+1]; i++ {
			rows = append(rows, int32(i))
		}
		part.starts = append(part.starts, len(rows))
	}
	if t.kind == expr.Huber {
		part.numbers = make([]float64, len(rows))
		for k, i := range rows {
			part.numbers[k] = t.numbers[i]
		}
	}
	for k, lost := range t.lost {
		if lost != nil {
			part.lost[k] = problem.Pick(lost, rows)
		}
	}
	for _, arg := range t.args {
		part.args = append(part.args, s.picked(arg, rows, nil))
	}
	return part
}

// perLine repeats a number for each entry over that entry's lines.
func (t *term) perLine(numbers []float64) []float64 {
	spread := make([]float64, 0, t.starts[t.count()])
	for k, number := range numbers {
		for range t.starts[k+1] - t.starts[k] {
			spread = append(spread, number)
		}
	}
	return spread
}

// least returns a lower bound on an entry of a term.
func (s *side) least(t *term, entry int) float64 {
	switch t.kind {
	case expr.Abs, expr.Huber, expr.Softplus, expr.Exp, expr.Square, expr.Norm, expr.LargestAbs:
		return 0
	case expr.Max:
		if t.least == nil {
			t.least = slices.Repeat([]float64{math.Inf(-1)}, t.count())
			for _, arg := range t.args {
				for k, low := range s.lows(arg, 1) {
					t.least[k] = max(t.least[k], low)
				}
			}
		}
	case expr.Largest:
		if t.least == nil {
			lows := s.lows(t.args[0], 1)
			t.least = []float64{t.numbers[0] * slices.Min(lows)}
			if t.numbers[0] == 1 {
				t.least[0] = slices.Max(lows)
			}
		}
	default:
		return math.Inf(-1)
	}
	return t.least[entry]
}

// lows returns a lower bound on each line times a sign. It does not look into tiles.
func (s *side) lows(l lines, sign float64) []float64 {
	lows := make([]float64, l.count())
	l.eachRow(func(i int, row []cell) {
		s.run.Tick()
		low, size := sign*l.offset[i], math.Abs(l.offset[i])
		for _, c := range row {
			part, _ := ordered(sign*c.entry, s, c.col)
			low, size = low+part, size+math.Abs(part)
		}
		if lows[i] = low; math.Abs(low) < cancelled*size {
			lows[i] = 0
		}
	})
	for _, t := range l.tiles {
		rows, _ := t.Dims()
		s.calc.Fill(lows[t.Top:][:rows], math.Inf(-1))
	}
	return lows
}

// openRoot makes a norm of each root of a sum of squares.
func (s *side) openRoot(t *term) {
	var all lines
	arg := t.args[0]
	refuse := func() {
		s.fail(t.origin, "%s is unsupported; a root takes a sum of squares, as in sqrt(x' * Q * x), and for s <= sqrt(e) write s^2 <= e")
	}
	if len(arg.tiles) > 0 {
		refuse()
	}
	arg.eachRow(func(i int, row []cell) {
		if slices.ContainsFunc(row, func(c cell) bool { return !s.isQuadraticAt(c.col) }) {
			refuse()
		}
		products := s.productsOf(row)
		sum, culprit := s.asSquares(products)
		if culprit != nil && len(culprit.weights) > 1 && !culprit.isSquare {
			s.failProducts(products, culprit, t.inside())
		} else if culprit != nil { // which may well be concave, as sqrt(a * b) is
			refuse()
		}
		rest := s.sum(arg.offset[i], sum.rest.offset[0])
		if len(sum.rest.cells) > 0 || rest < 0 {
			refuse()
		}
		if all.append(s.joined(sum.squares)); rest > 0 || all.count() == t.starts[i] {
			all.append(lines{offset: []float64{s.root(rest)}})
		}
		t.starts[i+1] = all.count()
	})
	t.kind, t.args = expr.Norm, []lines{all}
}

// openLog makes a softplus of log(1 + exp(e)), and a logsumexp of the logarithm of any other sum of exponentials.
func (s *side) openLog(t *term) {
	arg := t.args[0]
	isOther := func(c cell) bool {
		if !s.isStandIn(c.col) || c.entry < 0 {
			return true
		}
		inner, _ := s.termAt(c.col)
		return inner.Kind != expr.Exp
	}
	isSound, isSoftplus := len(arg.tiles) == 0 && !slices.ContainsFunc(arg.cells, isOther), true
	arg.eachRow(func(i int, row []cell) {
		isSound = isSound && (arg.offset[i] > 0 || arg.offset[i] == 0 && len(row) > 0)
		isSoftplus = isSoftplus && len(row) == 1 && arg.offset[i] == 1
	})
	if !isSound {
		s.fail(t.origin, "%s is unsupported; a logarithm takes 1 + exp(e) or a sum of exponentials, and the sum of x log x is -entropy(x)")
	}
	var all lines
	if isSoftplus {
		t.kind, t.args = expr.Softplus, []lines{s.exponents(arg.cells)}
		return
	}
	arg.eachRow(func(i int, row []cell) {
		if all.append(s.exponents(row)); arg.offset[i] > 0 {
			s.slipUnless(arg.offset[i] == 1, inScales)
			all.append(lines{offset: []float64{math.Log(arg.offset[i])}})
		}
		t.starts[i+1] = all.count()
	})
	t.kind, t.args = expr.LogSumExp, []lines{all}
}

// exponents returns the logarithms of multiples of exponentials.
func (s *side) exponents(cells []cell) (all lines) {
	s.eachTerm(cells, func(t *term, entries []int32, weights []float64) {
		l := s.picked(t.args[0], entries, nil)
		l.offset = slices.Clone(l.offset)
		for k, weight := range weights {
			s.slipUnless(weight == 1, inScales)
			l.offset[k] += math.Log(weight)
		}
		all.append(l)
	})
	return all
}

// eachTerm calls f for each run of cells that hold stand-ins of one term.
func (s *side) eachTerm(cells []cell, f func(t *term, entries []int32, weights []float64)) {
	for len(cells) > 0 {
		s.run.Tick()
		written, _ := s.termAt(cells[0].col)
		t := s.open(written)
		var entries []int32
		var weights []float64
		for ; len(cells) > 0 && int(cells[0].col) >= t.first && int(cells[0].col) < t.first+t.count(); cells = cells[1:] {
			entries, weights = append(entries, cells[0].col-int32(t.first)), append(weights, cells[0].entry)
		}
		f(t, entries, weights)
	}
}
