package paper

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// regression is the paper's Algorithm 5: phases, each of which solves the strongly monotone game
//
//	y'(Ax - b) + beta/2 sqnorm(x - last x) - beta/2 sqnorm(y) + ridge/(2 beta) sqnorm(x).
//
// A phase is played for the step from the last point, in units that put its solution within two
// unit balls. The paper is given the least singular value for beta. Here beta halves while phases gain little.
type regression struct {
	survey // A and b are scaled to size 1, or near it
	b      []float64
	ridge  float64
	unit   float64 // of x
}

const (
	// phaseGain is the fall in a game's gap that ends a phase.
	phaseGain = 0.03
	// slowPhase is the ratio of successive moves beyond which beta is taken to be above the least singular value.
	slowPhase = 0.6
)

func newRegression(p *problem.Problem, s *surveyor) (route, error) {
	v, err := s.survey(p.A)
	if err != nil {
		return nil, err
	}
	v, scale := s.moderated(v, math.Sqrt(certify.Ridge(p)))
	size := positiveOr(kernel.Norm(p.Y.Linear), 1)
	r := regression{survey: v, b: slices.Clone(p.Y.Linear), ridge: certify.Ridge(p) * scale * scale, unit: size * scale}
	for i := range r.b {
		r.b[i] /= size
	}
	return r, nil
}

func (r regression) game() *problem.Problem { return r.phase(problem.Point{}, 1) }

// phase returns the game for a step against those gradients.
func (r regression) phase(gradient problem.Point, beta float64) *problem.Problem {
	side := func(n int, linear []float64, weight float64) problem.Player {
		return problem.In(problem.UnitBall(n)).Priced(linear).Paying(problem.Quadratic{Weight: weight})
	}
	rows, cols := r.a.Dims()
	return &problem.Problem{A: r.a, X: side(cols, gradient.X, beta+r.ridge/beta), Y: side(rows, gradient.Y, beta)}
}

func (regression) describe() string {
	return "the regression algorithm: proximal phases, each a strongly monotone game between two balls"
}

func (regression) gameGap(certify.Target) float64 { return 0 }

func (r regression) follow(run *method.Run, e *engine) {
	z, gradient := e.newPoint(), e.newPoint()
	kernel.Axpy(z.X, 1/r.unit, run.Start.X)
	least := max(math.Sqrt(r.ridge), 1e-12*e.constants.leastLmv)
	beta, lastMove := max(e.constants.leastLmv/4, least), math.Inf(1)
	for met := true; met && !run.Over(); {
		reach := r.gradient(run, gradient, z, beta)
		if !(reach > 0) {
			return
		}
		var step problem.Point
		step, met = e.stage(run, r.phase(gradient, beta), certify.Target{Tol: phaseGain}, problem.Point{}, func(step problem.Point) problem.Point {
			x := floats.AddScaledTo(make([]float64, len(z.X)), z.X, reach, step.X)
			floats.Scale(r.unit, x)
			return problem.Point{X: x}
		})
		kernel.Axpy(z.X, reach, step.X)
		kernel.Axpy(z.Y, reach, step.Y)
		move := reach * kernel.Norm(step.X)
		if move > slowPhase*lastMove && beta/2 >= least {
			beta, move = beta/2, math.Inf(1)
			floats.Scale(2, z.Y) // y stands for the residual over beta
		}
		lastMove = move
	}
}

// gradient sets dst to the phase's gradient at z, in units of the reach that it returns: no solution lies farther from z.
func (r regression) gradient(run *method.Run, dst, z problem.Point, beta float64) (reach float64) {
	r.a.MulT(dst.X, z.Y)
	kernel.Axpy(dst.X, r.ridge/beta, z.X)
	r.a.Mul(dst.Y, z.X)
	floats.SubTo(dst.Y, r.b, dst.Y)
	kernel.Axpy(dst.Y, beta, z.Y)
	run.Spend(0, 2*r.a.Stored())
	reach = math.Hypot(kernel.Norm(dst.X), kernel.Norm(dst.Y)) / beta
	floats.Scale(1/reach, dst.X)
	floats.Scale(1/reach, dst.Y)
	return reach
}
