package auto

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method/pdhg"
	"github.com/mgsolve/mgsolve/internal/method/regret"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// In a tree, a projection costs as much as many products, and one step size suits few of the decisions. Regret steps
// need neither. Their gap falls only as a power, so small gaps go to the factor. BenchmarkTactics/regret measures the gain.
const (
	perSequence = 3 // for both passes
	// A float32 copy serves until the gap is this share of the payoffs at stake.
	singleGap = 1e-5
)

func takesRegret(p *problem.Problem) bool {
	return asksValue(p) && !matrix.IsImplicit(p.A) && regret.Takes(p)
}

// hasTree reports whether regret steps take a problem in which some player does more than mix.
func hasTree(p *problem.Problem) bool {
	return takesRegret(p) && !isGeneral(p) && !isGame(p)
}

var regretEntry = entry{regretPart, "steps of two products and a pass over each tree, in which every decision finds its own scale",
	func(s *solver, _ *contest) contender {
		if !s.uses(regretting) {
			return absent{}
		}
		return &deferred{solver: s, usual: func() float64 { return hopefulSteps * stepCost(s.Problem.A) }, start: s.newLearner}
	}}

// learner drives the regret engine.
type learner struct {
	*solver
	pace
	f       problem.Step
	judge   *certify.Judge // of the form
	engine  *regret.Engine
	op      regret.Operator
	isExact bool
	ax, aty []float64
	spent   float64
}

func (s *solver) newLearner() contender {
	s.Enter(regretPart)
	l := &learner{solver: s, f: presolve.Normalize(s.Problem)}
	a := l.f.A
	rows, cols := a.Dims()
	l.judge = certify.NewJudge(l.f.Problem)
	l.engine, l.ax, l.aty = regret.New(l.f.X, l.f.Y, startOf(l.f, s.Start)), make([]float64, rows), make([]float64, cols)
	switch worthCopying := a.Stored() >= copiedEntries && s.uses(copying); {
	case worthCopying && matrix.IsSparse(a) && s.affordsSlices(a) && s.reserve(pdhg.SlicedBytes(a)):
		l.op = pdhg.NewSliced(a)
	case worthCopying && !matrix.IsSparse(a) && s.reserve(pdhg.SingleBytes(rows, cols)):
		single := new(pdhg.Single)
		single.Fill(a, kernel.UpTo(rows), kernel.UpTo(cols))
		l.op = single
	default:
		l.op, l.isExact = a, true
	}
	s.Spend(0, a.Stored())
	s.Charge(copyCost(a, a.Stored()))
	return l
}

func (l *learner) ahead() float64 { return l.pace.ahead }

func (l *learner) turn() {
	const longestWait = 2e8
	a := l.f.A
	price := stepCostOf(a.Stored(), matrix.IsSparse(a), 0, 0) + perSequence*float64(len(l.ax)+len(l.aty))
	if l.isExact {
		price += exactCost(a) / 2
	}
	// A measure costs about five steps, so they are far apart until the target seems near.
	count := max(16, min(l.engine.Steps/2, int(l.pace.ahead/price/2)+l.engine.Steps/32, int(longestWait/price)))
	for ; count > 0 && !l.Over(); count-- {
		l.engine.Step(l.op)
		l.spent += price
		l.Spend(1, 2*a.Stored())
		l.Charge(price)
	}
	gap := math.Inf(1)
	for _, z := range []problem.Point{l.engine.Mean(), l.engine.Latest()} {
		gap = min(gap, l.measure(z))
	}
	if gap < singleGap*l.f.Unit*kernel.AbsDot(l.engine.Latest().Y, l.ax) {
		l.op, l.isExact = a, true
	}
	l.mark(milestone{float64(l.engine.Steps), gap}, l.goal(), l.spent, price)
}

// measure offers a point of the form, and returns its gap in the problem's units.
func (l *learner) measure(z problem.Point) float64 {
	z = problem.Point{X: l.f.X.Settle(z.X), Y: l.f.Y.Settle(z.Y)}
	l.f.A.(*presolve.Rescaled).Both(l.ax, z.X, l.aty, z.Y)
	l.Charge(exactCost(l.f.A))
	own := l.judge.FromProducts(z, l.ax, l.aty)
	l.offerEstimate(l.f, z, own)
	return l.f.Unit * own.Gap()
}

// looseShare anchors a tree's multipliers firmly. Its equations form long chains, and with the usual
// anchor the sparse factor loses their digits once the gap is about 1e-6.
func looseShare(p *problem.Problem) float64 {
	if hasTree(p) {
		return 100
	}
	return 0
}
