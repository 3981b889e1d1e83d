package certify

import (
	"math"
	"sync"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Judge scores the points of one problem. It keeps scratch space, so it serves one goroutine.
type Judge struct {
	problem    *minimax.Problem
	rows, cols int
	// Thorough makes least squares prove its lower bound even where that costs more than the solve.
	Thorough bool

	// RowNorms returns the norms of A's rows, computed once.
	RowNorms func() []float64
	// Frobenius returns A's norm, computed once.
	Frobenius func() float64

	loss       func() func(gradient []float64) float64
	pass       linalg.Pass
	perRow     [2][]float64
	perCol     [2][]float64
	constraint func() (x, y saddle.Constraints)
}

// NewJudge returns a judge. It reads nothing yet.
func NewJudge(p *minimax.Problem) *Judge {
	j := &Judge{problem: p}
	j.rows, j.cols = p.A.Dims()
	j.RowNorms = sync.OnceValue(func() []float64 { return matrix.RowNorms(p.A) })
	j.Frobenius = sync.OnceValue(func() float64 { return matrix.Frobenius(p.A) })
	j.loss = sync.OnceValue(j.excessLoss)
	j.constraint = sync.OnceValues(func() (x, y saddle.Constraints) {
		return p.X.Domain.(saddle.Polyhedron).Constraints(), p.Y.Domain.(saddle.Polyhedron).Constraints()
	})
	return j
}

func (j *Judge) rowScratch(k int) []float64 { return scratch(&j.perRow[k], j.rows) }
func (j *Judge) colScratch(k int) []float64 { return scratch(&j.perCol[k], j.cols) }

func scratch(s *[]float64, n int) []float64 {
	if *s == nil {
		*s = memory.Make[float64](n)
	}
	return *s
}

// Score computes what a point within its domains proves. Where X and Y each give one bound,
// either may be nil, and its bound is then infinite.
func (j *Judge) Score(point minimax.Point) Score {
	s := Nothing()
	switch j.problem.Kind {
	case minimax.Saddle:
		s = j.saddle(point)
	case minimax.MaxMargin:
		s = j.margin(point)
	case minimax.EnclosingBall:
		s = j.enclosing(point)
	case minimax.InscribedBall:
		s = j.inscribed(point)
	case minimax.LeastSquares:
		s = j.squares(point)
	case minimax.LinearProgram:
		s = j.program(point)
	}
	return s.withoutOverflow()
}

// withoutOverflow drops whatever overflowed or is not a number: it proves nothing.
func (s Score) withoutOverflow() Score {
	or := func(v, fallback float64) float64 {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return fallback
		}
		return v
	}
	s.Lower, s.Upper = or(s.Lower, math.Inf(-1)), or(s.Upper, math.Inf(1))
	s.Value, s.Residual = or(s.Value, math.NaN()), or(s.Residual, math.Inf(1))
	s.Unit, s.Rounding = or(s.Unit, 0), or(s.Rounding, 0)
	return s
}

// Center returns the point that needs no solving: the domains' centres, or on a formula
// matrix, where those would cost a whole pass, the first row and column of a simplex.
func (j *Judge) Center() minimax.Point {
	x, y := j.domains()
	point := minimax.Point{X: j.center(x)}
	if y != nil {
		point.Y = j.center(y)
	}
	if j.problem.Kind == minimax.EnclosingBall {
		j.problem.A.MulT(point.X, point.Y)
	}
	return point
}

func (j *Judge) center(d saddle.Domain) []float64 {
	z := memory.Make[float64](d.Dim())
	if _, ok := d.(saddle.Simplex); ok && matrix.IsImplicit(j.problem.A) {
		z[0] = 1
	} else {
		d.Center(z)
	}
	return z
}

// domains returns where a point's vectors must lie. Y's is nil for least squares, which has no Y.
func (j *Judge) domains() (x, y saddle.Domain) {
	switch j.problem.Kind {
	case minimax.MaxMargin:
		return saddle.Ball{N: j.cols, Radius: 1}, saddle.Simplex{N: j.rows}
	case minimax.EnclosingBall, minimax.InscribedBall:
		return saddle.Reals{N: j.cols}, saddle.Simplex{N: j.rows}
	case minimax.LeastSquares:
		return saddle.Reals{N: j.cols}, nil
	}
	return j.problem.X.Domain, j.problem.Y.Domain
}

// Resolve turns a saddle problem's tolerance into a gap, by the gap at the centres. Other targets stay as they are.
func (j *Judge) Resolve(t Target) Target {
	if j.problem.Kind != minimax.Saddle || t.Tol == 0 {
		return t
	}
	first := j.Score(j.Center())
	if math.IsInf(first.Gap(), 1) {
		return Target{}
	}
	return Target{Gap: t.Tol * first.Gap()}
}
