package auto

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A large margin problem is solved in its dual, min sqnorm(w) / 2 - sum(a) over a >= 0 with w = Z'a, one
// coordinate at a time. BenchmarkTactics/sweeps measures the gain.
const (
	sweptSide     = 256
	fullSweeps    = 2
	mostSweeps    = 50   // between two passes
	sweptMargin   = 0.25 // of the support, in rows that are swept beside it
	roundGain     = 100  // a round ends early once its own rows' gap is this many times below the whole one
	hopefulPasses = 20
	hopelessRuns  = 12 // rounds without a separating w, after which it is likely that there is none
)

// sweptStages lets a working set start from nothing only where a side is short, and so bounds the support.
func sweptStages(p *problem.Problem) []stage {
	if isSmall(p) {
		return nil
	}
	if rows, cols := p.A.Dims(); min(rows, cols) <= sweptSide {
		return []stage{among(withFinisher(p, workingSetEntry(p), sweepsEntry("cheap sweeps over the rows, if the set grows dear"), stepsEntry(p))...)}
	}
	return []stage{among(withFinisher(p, sweepsEntry("both sides of "+sizeOf(p)+" are long, so the support may be too large to factor"), stepsEntry(p))...)}
}

func sweepsEntry(reason string) entry {
	return entry{sweepsPart, reason, func(s *solver, c *contest) contender {
		if !s.uses(sweeping) || !s.alone && !spread.RelayPays(s.Problem.A) {
			return absent{}
		}
		return &deferred{solver: s, usual: func() float64 { return hopefulPasses * exactCost(s.Problem.A) }, start: func() contender {
			d := s.newDual()
			c.support = d.support
			return d
		}}
	}}
}

func (s *solver) sweep() error {
	if !isMargin(s.Problem) {
		return solvesLosses(sweepsPart)(s)
	}
	return s.compete(sweepsEntry(""))
}

// dual is that problem, for rows divided by their size.
type dual struct {
	*solver
	pace
	rounds  int
	ended   bool
	size    float64
	a, w    []float64
	random  *rand.Rand
	hand    hand
	spent   float64
	margins []float64
}

func (s *solver) newDual() *dual {
	s.Enter(sweepsPart)
	p := s.Problem
	m, n := p.A.Dims()
	s.offerNoMargin()
	d := &dual{solver: s, size: outward.PowerOfTwo(floats.Max(s.Judge.RowNorms())), a: make([]float64, m), w: make([]float64, n),
		margins: make([]float64, m), random: rand.New(rand.NewPCG(s.Seed, 0))}
	if empty := slices.Index(s.Judge.RowNorms(), 0); empty >= 0 { // its weight alone proves a margin of 0
		d.a[empty] = 1
		d.ended = true
	} else {
		d.resume(s.Start)
		d.sweep(kernel.UpTo(m), fullSweeps)
	}
	d.measure()
	return d
}

func (d *dual) ahead() float64 {
	if _, best := d.Best(); d.ended || !d.alone && d.rounds > hopelessRuns && best.Lower <= 0 {
		return math.Inf(1)
	}
	return d.pace.ahead
}

// turn sweeps the support and the next best rows, twice as often as the last one did.
func (d *dual) turn() {
	support := supportOf(d.a)
	others := lowestOf(max(leastMargin, int(sweptMargin*float64(len(support)))), d.margins, support)
	d.sweep(union(support, places(others)), min(4<<min(d.rounds, 8), mostSweeps))
	d.rounds++
	d.measure()
	_, best := d.Best()
	d.mark(milestone{d.spent, best.Gap()}, d.goal(), d.spent, 1)
}

// support is for the finisher, once it has settled.
func (d *dual) support() (rows, cols []int32) {
	if d.rounds < 3 {
		return nil, nil
	}
	return supportOf(d.a), kernel.UpTo(len(d.w))
}

// resume starts from the best multiple of earlier weights.
func (d *dual) resume(start problem.Point) {
	if start.Y == nil {
		return
	}
	d.Problem.A.MulT(d.w, floats.MulTo(d.a, start.Y, d.margin().Labels))
	length, factor := kernel.Norm(d.w)/d.size, 0.0
	if length > 1e-8 {
		factor = 1 / (length * length)
	}
	floats.ScaleTo(d.a, factor, start.Y)
	floats.Scale(factor/d.size, d.w)
}

// measure prices every row and offers the point.
func (d *dual) measure() {
	d.spent += exactCost(d.Problem.A)
	d.Charge(exactCost(d.Problem.A))
	d.priceMargins(d.margins, problem.Point{X: direction(slices.Clone(d.w)), Y: d.Problem.Y.Settle(slices.Clone(d.a))})
}

// sweep passes over some rows at most so many times, in a fresh order each time. Before each sweep it goes on along
// the last one's change, as in Nesterov's method, and forgets that when the objective rises.
func (d *dual) sweep(rows []int32, count int) {
	playing, sparse := d.deal(rows), matrix.IsSparse(d.Problem.A)
	_, best := d.Best()
	lastW, goal := slices.Clone(d.w), max(d.WantedGap(), best.Gap()/roundGain)/d.size
	for age, last := 0.0, math.Inf(1); count > 0 && !d.Over(); count-- {
		share := age / (age + 3)
		for k, v := range d.w {
			d.w[k], lastW[k] = v+share*(v-lastW[k]), v
		}
		sum, least, entries := playing.pass(d.w, share)
		d.Spend(1, entries)
		cost := stepCostOf(2*entries, sparse, 4*len(rows), 0)
		d.spent += cost
		d.Charge(cost)
		length := kernel.Norm(d.w)
		if length/sum-least/length < goal && len(rows) < len(d.a) {
			break
		}
		objective := length*length/2 - sum
		if age++; objective > last {
			age = 0
		}
		last = objective
	}
	playing.finish(d.a)
}
