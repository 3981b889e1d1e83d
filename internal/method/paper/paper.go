// Package paper holds the methods of Carmon, Jin, Sidford and Tian, "Coordinate Methods for
// Matrix Games", and their baselines, each written once for all geometries. A route turns a
// problem into games, an engine solves those, and a geometry supplies the engine's players.
package paper

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Solve runs the method that the run names, until the run is over or the method has stalled.
func Solve(run *method.Run, parts Parts) error {
	if err := Check(run.Problem, run.Options, parts); err != nil {
		return err
	}
	if best, _ := run.Best(); best.X == nil {
		run.Offer(run.Judge.Center())
	}
	if run.Over() {
		return nil
	}
	if run.Start.X != nil && !sublinear(run.Method) {
		run.Patience = resumedPatience
	}
	if matrix.IsImplicit(run.Problem.A) {
		return SampleGame(run, 0)
	}
	e, r, err := setUp(run, parts)
	switch {
	case err != nil:
		return err
	case r == nil:
		e.solve(run)
	default:
		r.follow(run, e)
	}
	return nil
}

// setUp returns the engine for a problem with its route, which for a product is nil, and counts the passes that this takes.
func setUp(run *method.Run, parts Parts) (*engine, route, error) {
	rows, cols := run.Problem.A.Dims()
	if err := run.Budget.Reserve(bytesPerEntry*float64(rows+cols), "the state of "+run.Method); err != nil {
		return nil, nil, err
	}
	s := &surveyor{method: run.Method, budget: run.Budget}
	defer func() { run.Spend(0, s.entries) }()
	e := &engine{Options: run.Options, rng: newRand(run.Seed)}
	if needsProducts(run.Problem) {
		return e, nil, e.takeProducts(run.Problem, s, parts)
	}
	r, err := newRoute(run.Problem, s)
	if err != nil {
		return nil, nil, err
	}
	return e, r, e.takeDomains(r.game(), r.surveyed(), s, parts)
}

// A route solves a problem through games that share a matrix, whose entries are of moderate size, and domains.
type route interface {
	// game returns the first game. It has every kind of term that later ones have.
	game() *problem.Problem
	// surveyed returns what is known of that matrix.
	surveyed() survey
	// describe says in a sentence what the route does, or nothing if the game is the problem.
	describe() string
	// gameGap returns roughly the gap in the games that the problem's target asks for.
	gameGap(certify.Target) float64
	follow(*method.Run, *engine)
}

func newRoute(p *problem.Problem, s *surveyor) (route, error) {
	switch p.Goal.(type) {
	case certify.Margin:
		return newMargin(p, s)
	case certify.Enclosing:
		return newEnclosing(p, s)
	case certify.Inscribed:
		return newInscribed(p, s)
	case certify.Squares:
		return newRegression(p, s)
	}
	return newDirect(p, s)
}

// relayGain is the fall in a game's gap that is worth the passes of an offer to the problem's own run.
const relayGain = 0.95

// stage solves one game of a route from a start, which may be empty. As the game's best point
// improves, and once more at the end, it raises that point to the run's problem and offers it there.
// It returns the point, and whether the game's target was met.
func (e *engine) stage(run *method.Run, game *problem.Problem, target certify.Target, start problem.Point,
	raise func(problem.Point) problem.Point) (problem.Point, bool) {
	nested := run.Nested(game, target)
	relayed, pending := math.Inf(1), true
	relay := func() {
		best, score := nested.Best()
		relayed, pending = score.Shortfall(), false
		run.Offer(raise(best))
	}
	nested.Start = start
	nested.Offer(pointOr(start, nested.Judge.Center()))
	nested.OnOffer = func(_ problem.Point, progress method.Progress) {
		if pending = true; progress.Score.Shortfall() < relayGain*relayed {
			relay()
		}
	}
	if !nested.Over() {
		e.solve(nested)
	}
	if pending {
		relay()
	}
	best, _ := nested.Best()
	return best, nested.Met()
}

func pointOr(point, fallback problem.Point) problem.Point {
	if point.X == nil {
		return fallback
	}
	return point
}

// resumedPatience is for an outer loop that goes on from an earlier answer. Its new average first moves away, and may take
// as long as the old one did to do better.
const resumedPatience = 20_000
