package auto

import (
	"cmp"
	"math"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method/loss"
	"github.com/mgsolve/mgsolve/internal/method/repair"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A model that is a sum of losses of its rows has methods that take a few dozen passes, where they apply. Each gives up once it has
// cost a third of what a factor would, or many first-order steps. BenchmarkTactics/newton, columns and losssweeps measure the gain.
const lossSteps = 2000

// leastLossEntries is the size under which a sparse factor is likely to be quick, whatever its shape.
const leastLossEntries = 50_000

// lossMethod solves a problem in which the seats may have changed.
type lossMethod struct {
	part, reason string
	seats        problem.Step
	solve        func(start problem.Point, seed uint64, control loss.Control)
}

// lossMethods lists those that take a problem, the likely quicker first.
func lossMethods(p *problem.Problem) (methods []lossMethod) {
	if !isGeneral(p) || certify.IsProgram(p) || matrix.IsImplicit(p.A) {
		return nil
	}
	seats := problem.Same(p)
	if p.X.Chosen() == 0 {
		seats = presolve.Swap(p)
	}
	form := loss.New(seats.Problem)
	if form == nil {
		return nil
	}
	if newton := form.NewNewton(); newton != nil {
		methods = append(methods, lossMethod{newtonPart, "every loss of more than one variable is smooth", seats,
			func(start problem.Point, _ uint64, control loss.Control) { newton.Solve(start.X, control) }})
	}
	if sweeps := form.NewSweeps(); sweeps != nil {
		methods = append(methods, lossMethod{sweepsPart, "the variables pay for their squares, so each row can be improved alone", seats, sweeps.Solve})
	}
	return methods
}

func lossMethodNamed(p *problem.Problem, part string) (lossMethod, bool) {
	for _, m := range lossMethods(p) {
		if m.part == part {
			return m, true
		}
	}
	return lossMethod{}, false
}

func takesLosses(part string) func(*problem.Problem) bool {
	return func(p *problem.Problem) bool {
		_, ok := lossMethodNamed(p, part)
		return ok
	}
}

func solvesLosses(part string) func(*solver) error {
	return func(s *solver) error {
		m, _ := lossMethodNamed(s.Problem, part)
		return m.run(s)
	}
}

// lossStages is empty where a factor is quick, since that goes on to rounding error.
func lossStages(p *problem.Problem) []stage {
	if finisherCost(p) < quick || problem.IsMostlyEmpty(p.A) && p.A.Stored() < leastLossEntries {
		return nil
	}
	methods := lossMethods(p)
	if methods == nil || methods[0].part == sweepsPart && !spread.RelayPays(methods[0].seats.A) {
		return nil
	}
	return []stage{{methods[0].part, methods[0].reason + "; it gives up once it has cost a third of a factor", methods[0].run}}
}

func (m lossMethod) run(s *solver) error {
	const perEntry = 0.4
	if !s.uses(fitting) {
		return nil
	}
	s.Enter(m.part)
	budget := math.Inf(1)
	if !s.alone {
		budget = min(finisherCost(s.Problem)/3, lossSteps*stepCost(s.Problem.A))
	}
	start := problem.Point{X: make([]float64, m.seats.X.Dim())}
	if m.seats.X.Center(start.X); s.Start.X != nil {
		start = m.seats.Lower(s.Start)
	}
	m.solve(start, s.Seed, loss.Control{
		Wanted: s.absoluteGap(),
		Offer: func(z problem.Point) float64 {
			s.offerRough(m.seats.Raise(z))
			return s.WantedGap()
		},
		Spend: func(steps, entries int64, flops float64) bool {
			s.Spend(steps, entries)
			cost := perEntry*float64(entries) + perFlop*flops
			budget -= cost
			s.Charge(cost)
			return budget > 0 && !s.Over()
		},
	})
	return nil
}

// absoluteGap returns the gap that is wanted whatever the value, or 0 under a relative tolerance.
func (s *solver) absoluteGap() float64 {
	if s.Target.Tol > 0 {
		return 0
	}
	return s.Target.Gap
}

// repairIfDue seeks bounds for a model's first-order steps: each time that they have come three times nearer, and at their end.
func (d *descent) repairIfDue(z problem.Point) {
	const near = 1e-2
	_, best := d.Best()
	if due := d.gap < min(near, cmp.Or(d.repairedAt, near)/3) || d.Met() && math.IsInf(best.Gap(), 1); due && !certify.IsProgram(d.Problem) && certify.HasLines(d.Problem) {
		d.repairedAt = d.gap
		d.offerRough(z)
	}
}

// offerRough offers a point whose lines hold only roughly, after a repair.
func (s *solver) offerRough(z problem.Point) certify.Score {
	if _, lined := s.Problem.Goal.(certify.Model); !lined {
		return s.Offer(z)
	}
	if s.kit == nil {
		s.kit = repair.New(s.Problem)
	}
	z, entries := s.kit.Repaired(z)
	s.Spend(0, entries)
	return s.Offer(z)
}
