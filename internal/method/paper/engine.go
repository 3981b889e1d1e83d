package paper

import (
	"math/rand/v2"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// engine runs one method on games that share a matrix and domains, so that its tables are built once.
type engine struct {
	method.Options
	a           matrix.Matrix
	x, y        *player
	constants   constants
	stepEntries float64 // what a sampled step reads, on average
	alpha       float64 // where the last game's tuned outer loop left it
	batch       int64   // how many sampled steps go together, if more than 1
	rng         *rand.Rand
	pass        linalg.Pass
	raised      measured // room for a point of product spaces in the problem's own terms
}

// bytesPerEntry is a generous count of what the methods keep for each row and column.
const bytesPerEntry = 400

// takeDomains makes the engine work on two domains, with the geometry's own parts.
func (e *engine) takeDomains(game *problem.Problem, v survey, s *surveyor, parts Parts) error {
	e.x, e.y = newPlayer(game.X, parts.setup(game.X.Domain()), 1), newPlayer(game.Y, parts.setup(game.Y.Domain()), -1)
	for _, p := range e.players() {
		if p.term != nil && p.composite == 0 && p.smooth == 0 {
			return parts.lacksEntropy()
		}
	}
	if err := e.arrange(&v, s); err != nil {
		return err
	}
	x, y := v.seats(game)
	if e.constants = newConstants(x, y); e.Method == MirrorProx {
		return nil
	}
	x.Steady, y.Steady = e.steady(e.x, e.y), e.steady(e.y, e.x)
	sampling := choose(parts.samplings(e.Method), e.Sampling, x, y)
	e.x.seat(sampling, x)
	e.y.seat(sampling, y)
	e.x.foresee(e.y)
	e.y.foresee(e.x)
	return nil
}

func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x9e3779b97f4a7c15)) }

func (e *engine) players() [2]*player { return [2]*player{e.x, e.y} }

// steady reports whether all of a player's gradient is sampled.
func (e *engine) steady(p, opponent *player) bool {
	return sublinear(e.Method) && p.term == nil &&
		kernel.MaxAbs(p.side.Linear) == 0 && kernel.MaxAbs(opponent.fixedReference()) == 0
}

// solve runs the method on a run's game, until the run is over.
func (e *engine) solve(run *method.Run) {
	e.x.take(run.Problem.X)
	e.y.take(run.Problem.Y)
	if sublinear(e.Method) {
		e.descend(run)
	} else {
		e.extragradient(run)
	}
}

// sample takes sampled steps, and returns how many: fewer than asked if the run is over first.
func (e *engine) sample(run *method.Run, steps int64) (taken int64) {
	// A step may cost a pass over both vectors, and the run must still end promptly.
	stretch := int64(min(max(1<<24/(len(e.x.center)+len(e.y.center)), 1), 256))
	if e.batch > 1 {
		stretch = e.batch * max(stretch/e.batch, 1)
	}
	for taken < steps && !run.Over() {
		count := run.Allow(min(stretch, steps-taken))
		run.Spend(count, e.steps(count))
		taken += count
	}
	return taken
}

// steps is the hot loop. It returns the entries read.
func (e *engine) steps(count int64) (entries int64) {
	if e.batch > 1 {
		return e.batchedSteps(count)
	}
	x, y, rng := e.x, e.y, e.rng
	for range count {
		row, rowScale := y.Estimator.Draw(rng)
		col, colScale := x.Estimator.Draw(rng)
		x.step(row, rowScale, rng)
		y.step(col, colScale, rng)
		entries += int64(len(row.Value) + len(col.Value))
	}
	return entries + x.rejected() + y.rejected()
}

// mean sets dst to the mean of the iterates since the players began.
func (e *engine) mean(dst problem.Point) problem.Point {
	e.x.mean(dst.X)
	e.y.mean(dst.Y)
	return dst
}

func (e *engine) newPoint() problem.Point {
	return problem.Point{X: make([]float64, len(e.x.center)), Y: make([]float64, len(e.y.center))}
}

func (e *engine) first(run *method.Run) problem.Point {
	return problem.Point{X: e.x.first(run.Start.X), Y: e.y.first(run.Start.Y)}
}
