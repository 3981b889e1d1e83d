package auto

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// rayHunt looks for the proof that a problem has no optimum, on a scaled form of it. It gives at most so many iterations to
// each of some problems that always have one: a player's directions, cut off, against an opponent who pays nothing.
type rayHunt struct {
	*solver
	step       problem.Step
	iterations int64
	solve      func(*solver) error
	// point is one of the form's, and says whose ray is sought. feasible is that player's vector in the problem itself,
	// which an unbounded one needs.
	point    problem.Point
	feasible []float64
	// found is a point of the problem itself with a ray that proves something, and formRay that ray in the form.
	found   problem.Point
	formRay []float64
}

func (s *solver) newRayHunt(step problem.Step, iterations int64, solve func(*solver) error) *rayHunt {
	return &rayHunt{solver: s, step: step, iterations: iterations, solve: solve, point: startOf(step, problem.Point{})}
}

// seekRays first asks whether either player's constraints conflict, and then whether either can gain without end.
func (s *solver) seekRays(step problem.Step, iterations int64, solve func(*solver) error) {
	if !certify.HasLines(s.Problem) || s.seeking || s.rayless || s.satisfied() && !s.cancels() && (s.proved() || !isSmall(s.Problem)) {
		return
	}
	h, chosen := s.newRayHunt(step, iterations, solve), [2]int{s.Problem.X.Chosen(), s.Problem.Y.Chosen()}
	if certify.IsProgram(s.Problem) {
		chosen = [2]int{step.X.Dim(), 0}
	}
	for _, seat := range []int{1, 0} {
		if chosen[1-seat] > 0 && !s.Over() && h.search(seat, func(k int) bool { return k >= chosen[seat] }) {
			h.narrow(seat)
			s.Offer(h.found)
			return
		}
	}
	for seat, count := range chosen {
		if count == 0 || s.Over() || !canRecede(directions(*step.Players()[seat], func(k int) bool { return k < count })) {
			continue
		}
		if h.feasible = s.feasiblePoint(seat, iterations, solve); h.feasible != nil && h.search(seat, func(int) bool { return true }) {
			s.Offer(h.found)
		}
	}
}

// directions returns the ways in which a player's allowed entries can go on for ever. Those in boxes are cut off at 1.
func directions(p problem.Player, allowed func(k int) bool) problem.Player {
	ways := problem.Player{Linear: p.Linear}
	for span, b := range p.All() {
		_, conic := b.Set.(problem.Conic)
		if _, separable := b.Set.(problem.Separable); separable && b.Term == nil {
			box := problem.In(b.Set).Bounds().Cone(1)
			for k := range box.Lower {
				if !allowed(span.Lo + k) {
					box.Lower[k], box.Upper[k] = 0, 0
				}
			}
			b.Set = box
		} else if !conic || !allowed(span.Lo) {
			b.Set = problem.BoxOf(b.Set.Dim(), 0, 0)
		}
		ways.Blocks = append(ways.Blocks, problem.Block{Set: b.Set, Auxiliary: b.Auxiliary})
	}
	return ways
}

func canRecede(ways problem.Player) bool {
	box := boxOf(ways)
	return kernel.MaxAbs(box.Lower)+kernel.MaxAbs(box.Upper) > 0
}

// changed returns a player who pays nothing, with a change made to each block.
func changed(p problem.Player, change func(span problem.Span, b *problem.Block)) (free problem.Player) {
	for span, b := range p.All() {
		change(span, &b)
		b.Term = nil
		free.Blocks = append(free.Blocks, b)
	}
	return free
}

// opponent returns what a seat's ray is up against. Along a ray a square has no room to grow, so its cone becomes equations.
func (h *rayHunt) opponent(seat int) problem.Player {
	model, _ := h.Problem.Goal.(certify.Model)
	return changed(*h.step.Players()[1-seat], func(span problem.Span, b *problem.Block) {
		if _, conic := b.Set.(problem.Conic); conic && len(model.Defines[seat]) > 0 && model.Defines[seat][span.Lo+1] < 0 {
			box := problem.BoxOf(b.Set.Dim(), math.Inf(-1), math.Inf(1))
			box.Lower[0], box.Lower[1], box.Upper[1] = 0, 0, 0
			b.Set = box
		}
	})
}

// derived returns a solver for another problem on a matrix, with the players in seat order.
func (s *solver) derived(a matrix.Matrix, seat int, own, other problem.Player, iterations int64) *solver {
	p := &problem.Problem{A: a, Goal: certify.Program{}}
	if *p.Players()[seat], *p.Players()[1-seat] = own, other; !certify.IsProgram(s.Problem) {
		p.Goal = certify.Model{}
	}
	inner := s.nested(p, certify.Target{})
	done, _ := s.Work()
	inner.alone, inner.MaxIterations = s.alone, done+max(1, s.Allow(iterations))
	return inner
}

// search reports whether it has found a ray of a seat's allowed entries.
func (h *rayHunt) search(seat int, allowed func(k int) bool) bool {
	ways := directions(*h.step.Players()[seat], allowed)
	if h.point.RayOfY, h.found = seat == 1, (problem.Point{}); !canRecede(ways) {
		return false
	}
	inner := h.derived(h.step.A, seat, ways, h.opponent(seat), h.iterations)
	inner.seeking, inner.OnOffer = true, func(z problem.Point, _ method.Progress) {
		if h.found.Ray == nil && h.offer(*z.Vector(seat)) {
			inner.Stop()
		}
	}
	_ = h.solve(inner) // without the memory there is no proof
	if best, score := inner.Best(); h.found.Ray == nil && score.Shortfall() < 1e-3 && math.Abs(score.Value) > 1e-9 {
		h.sharpen(*best.Vector(seat))
	}
	return h.found.Ray != nil
}

// feasiblePoint returns a seat's vector that meets its constraints, or nil.
func (s *solver) feasiblePoint(seat int, iterations int64, solve func(*solver) error) (feasible []float64) {
	p := s.Problem
	own := changed(*p.Players()[seat], func(problem.Span, *problem.Block) {})
	other := changed(*p.Players()[1-seat], func(_ problem.Span, b *problem.Block) {
		if !certify.IsProgram(p) && (!b.Auxiliary || b.Term != nil || problem.IsBounded(b.Set)) {
			b.Set, b.Call = problem.BoxOf(b.Set.Dim(), 0, 0), nil
		}
	})
	inner := s.derived(p.A, seat, own, other.Priced(p.Players()[1-seat].Linear), iterations)
	inner.rayless = true
	inner.OnOffer = func(z problem.Point, at method.Progress) {
		if score := inner.Judge.Score(z); !math.IsInf([2]float64{score.Upper, score.Lower}[seat], 0) {
			feasible = slices.Clone(*z.Vector(seat))
			inner.Stop()
		} else if at.Score.Proof != certify.NoProof && certify.IsProgram(p) {
			s.Offer(z)
		}
	}
	_ = solve(inner) // without the memory there is none
	return feasible
}

// offerVerdict offers a ray that a presolve found. A model's is sought again, so that its conflict is narrowed.
func (s *solver) offerVerdict(verdict problem.Point) {
	center := s.Judge.Center()
	if verdict.X, verdict.Y = center.X, center.Y; !certify.IsProgram(s.Problem) {
		s.seekRays(recipeOf(s.Problem).form(s), math.MaxInt32, (*solver).finish)
		return
	}
	if !verdict.RayOfY {
		verdict.X = s.feasiblePoint(0, math.MaxInt32, (*solver).finish)
	}
	if verdict.X != nil {
		s.Offer(verdict)
	}
}

// offer keeps a ray of the form if it proves something, rid of dust or as it is.
func (h *rayHunt) offer(ray []float64) bool {
	point := h.point
	for _, dust := range []float64{1e-8, 1e-13, 0} {
		point.Ray = slices.Clone(ray)
		least := dust * kernel.MaxAbs(ray)
		for k, v := range ray {
			if math.Abs(v) < least {
				point.Ray[k] = 0
			}
		}
		raised := h.step.Raise(point)
		if h.feasible != nil && point.RayOfY {
			raised.Y = h.feasible
		} else if h.feasible != nil {
			raised.X = h.feasible
		}
		if h.Judge.Score(raised).Proof != certify.NoProof {
			h.found, h.formRay = raised, point.Ray
			return true
		}
	}
	return false
}
