package certify

import (
	"fmt"
	"math"

	"github.com/mgsolve/mgsolve/internal/problem"
)

// Program is the goal of a linear program: a form without terms whose sets are all problem.Separable. It is to
// minimise X.Linear'x + Constant, where row i of A x is at most Y.Linear_i if y_i lies in [0, inf), at least that
// for (-inf, 0], and equal to it for a free y_i. A side's objective is a bound only if its vector is feasible.
type Program struct {
	// Maximize says that the user maximises the negative of that. The value and the bounds are reported negated.
	Maximize bool
}

// OnRows implements problem.Goal.
func (g Program) OnRows([]int32) problem.Goal { return g }

func (Program) traits() traits { return traits{attained: true} }

func (g Program) score(j *Judge, point problem.Point) Score {
	primal, dual := j.sidesOf(point)
	s := j.weigh(primal, dual, primal.paid.Value()+j.problem.Constant, func(terms float64) float64 { return max(terms, unboundedFloor) })
	if !math.IsInf(s.Upper, 1) {
		s.Lower = min(s.Lower, s.Value)
	}
	switch {
	case point.Ray == nil || !j.gainsWithoutEnd(point):
	case point.RayOfY:
		s.Proof = Infeasible
	case primal.breach <= j.Allowed: // only a feasible program can be unbounded
		s.Proof = Unbounded
	}
	if g.Maximize {
		s.Lower, s.Upper, s.Value = 0-s.Upper, 0-s.Lower, 0-s.Value
	}
	return s
}

func (Program) hardship(j *Judge, point problem.Point) string {
	primal, dual := j.sidesOf(point)
	switch cancelled := primal.bilinear / max(primal.paid.Size(), 1); {
	case cancelled*OwnRounding > unsettled:
		return fmt.Sprintf("The rows' terms are %.0e times the objective's, and cancel. Measure columns of large, nearly equal numbers from their middle.", cancelled)
	case primal.breach > max(j.Allowed, dual.breach):
		return fmt.Sprintf("Row %d still fails by %.0e of its own terms.", primal.worst+1, primal.breach)
	case dual.breach > j.Allowed:
		return fmt.Sprintf("The reduced cost of column %d is still wrong by %.0e of its own terms.", dual.worst+1, dual.breach)
	}
	return ""
}

// IsProgram reports whether a problem is a linear program.
func IsProgram(p *problem.Problem) bool {
	_, ok := p.Goal.(Program)
	return ok
}
