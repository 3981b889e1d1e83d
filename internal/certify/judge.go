package certify

import (
	"fmt"
	"math"
	"sync"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// goal is a problem.Goal that can be judged.
type goal interface {
	problem.Goal
	// score takes a point within its sets.
	score(j *Judge, point problem.Point) Score
	traits() traits
}

// traits are what the keeper of the best point and verify must know of a goal.
type traits struct {
	// apart says that X and Y each prove a bound alone, and reversed that X's is then the lower one.
	apart, reversed bool
	// attained says that the value is what X attains, and not the middle of the bounds.
	attained bool
	// onlyX says that an answer has no Y.
	onlyX bool
}

// OwnRounding is the share of its own terms by which a row may fail, and still count as holding.
const OwnRounding = 32 * outward.Unit

// Judge scores the points of one problem. It keeps scratch space, so it serves one goroutine.
type Judge struct {
	problem    *problem.Problem
	goal       goal
	rows, cols int

	// Thorough makes least squares prove its lower bound even where that costs more than the solve.
	Thorough bool
	// Precise forbids rough products, whose bounds are a little wider.
	Precise bool
	// Allowed is OwnRounding, unless an answer of the first release is being verified.
	Allowed float64
	// Describe, if set, names an entry of a seat's vector in the user's terms.
	Describe func(seat, entry int) string
	// RowNorms returns the norms of A's rows, computed once.
	RowNorms func() []float64
	// ColumnScales returns one over the norms of the columns of least squares, computed once.
	ColumnScales func() []float64

	loss                         func() excessLoss
	guessedLoss                  func() func(gradient []float64) float64
	pointIntervals, rayIntervals func() (x, y problem.Box)
	firstGap                     func() float64
	pass                         linalg.Pass
	product                      outward.Product
	perRow                       [2][]float64
	perCol                       [2][]float64
}

// NewJudge returns a judge. It reads nothing yet.
func NewJudge(p *problem.Problem) *Judge {
	j := &Judge{problem: p, goal: goalOf(p), Allowed: OwnRounding}
	j.rows, j.cols = p.A.Dims()
	j.RowNorms = sync.OnceValue(func() []float64 { return linalg.RowNorms(p.A) })
	j.ColumnScales = sync.OnceValue(func() []float64 { return linalg.InverseColumnNorms(p.A, Ridge(p)) })
	j.loss, j.guessedLoss = sync.OnceValue(j.newExcessLoss), sync.OnceValue(j.newGuessedLoss)
	j.pointIntervals = sync.OnceValues(func() (x, y problem.Box) { return linedIntervals(p.X, false), linedIntervals(p.Y, false) })
	j.rayIntervals = sync.OnceValues(func() (x, y problem.Box) { return linedIntervals(p.X, true), linedIntervals(p.Y, true) })
	j.firstGap = sync.OnceValue(j.gapAtCenters)
	return j
}

func goalOf(p *problem.Problem) goal {
	if p.Goal == nil {
		return value{}
	}
	return p.Goal.(goal)
}

// HasY reports whether a problem's answers have a vector over the rows.
func HasY(p *problem.Problem) bool { return !goalOf(p).traits().onlyX }

// Attains reports whether a problem's value is what its vector attains. Otherwise it is anywhere between the bounds.
func Attains(p *problem.Problem) bool { return goalOf(p).traits().attained }

func (j *Judge) rowScratch(k int) []float64 { return scratch(&j.perRow[k], j.rows) }
func (j *Judge) colScratch(k int) []float64 { return scratch(&j.perCol[k], j.cols) }

func scratch(s *[]float64, n int) []float64 {
	if *s == nil {
		*s = memory.Make[float64](n)
	}
	return *s
}

// Score computes what a point within its sets proves. Where X and Y each give one bound,
// either may be nil, and its bound is then infinite.
func (j *Judge) Score(point problem.Point) Score { return j.goal.score(j, point).withoutOverflow() }

// Center returns the point that needs no solving: the sets' centres, or on a formula
// matrix, where those would cost a whole pass, their first corners.
func (j *Judge) Center() problem.Point {
	point := problem.Point{X: j.center(j.problem.X)}
	if HasY(j.problem) {
		point.Y = j.center(j.problem.Y)
	}
	if own, ok := j.goal.(interface {
		center(*problem.Problem, problem.Point)
	}); ok {
		own.center(j.problem, point)
	}
	return point
}

func (j *Judge) center(p problem.Player) []float64 {
	z := memory.Make[float64](p.Dim())
	for span, b := range p.All() {
		if set, ok := b.Set.(problem.Cornered); ok && matrix.IsImplicit(j.problem.A) {
			set.Corner(span.Of(z))
		} else {
			b.Set.Center(span.Of(z))
		}
	}
	return z
}

// Admit checks a point that nobody vouches for. A vector that is barely outside its sets is moved in, in place.
func (j *Judge) Admit(point problem.Point) error {
	if err := j.problem.X.Admit(point.X); err != nil {
		return fmt.Errorf("the vector over the columns %w", err)
	}
	if HasY(j.problem) {
		if err := j.problem.Y.Admit(point.Y); err != nil {
			return fmt.Errorf("the vector over the rows %w", err)
		}
	}
	if point.Ray == nil {
		return nil
	}
	space := problem.Reals{N: j.cols}
	if point.RayOfY {
		space.N = j.rows
	}
	if err := problem.In(space).Admit(point.Ray); err != nil {
		return fmt.Errorf("the certificate %w", err)
	}
	return nil
}

func positiveOr(v, fallback float64) float64 {
	if v > 0 && !math.IsInf(v, 1) {
		return v
	}
	return fallback
}
