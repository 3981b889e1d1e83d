package engine

import (
	"fmt"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// show puts a point into an answer that has its score.
func (m *Model) show(a *answer.Answer, point problem.Point) {
	a.Variables, a.Auxiliary = m.Variables(point), m.auxiliary(point)
	switch {
	case a.Proof == certify.NoProof:
		a.Prices = m.Prices(point)
	case a.Proof == certify.Infeasible:
		a.Conflict = m.Conflict(point)
	case m.Template == "":
		a.Runaway = m.Runaway(point)
	}
}

// auxiliary returns the ends of a point's vectors, in their own storage, or nil if the compiler has added nothing.
func (m *Model) auxiliary(point problem.Point) *answer.Auxiliary {
	p := m.Lowering.Stated
	if point.X == nil || point.Y == nil || p.X.Chosen() == len(point.X) && p.Y.Chosen() == len(point.Y) {
		return nil
	}
	return &answer.Auxiliary{Min: point.X[p.X.Chosen():], Max: point.Y[p.Y.Chosen():]}
}

// Start returns an earlier answer's point. A player's auxiliary entries start at their centres if they are missing, or
// if a param has changed their number.
func (m *Model) Start(earlier *answer.Point) (problem.Point, error) {
	for _, v := range m.Shapes() {
		if given, found := earlier.Variables[v.Name]; found && !slices.Equal(given.Dims, v.Dims()) && (len(given.Dims) != 1 || len(v.Dims()) != 1) {
			return problem.Point{}, fmt.Errorf("the variable `%s` is %s, but the model's is %s", v.Name, describeDims(given.Dims), describeDims(v.Dims()))
		}
	}
	point, err := m.Point(earlier.Vectors())
	if room, given := m.auxiliary(point), earlier.Auxiliary; room != nil && given != nil {
		if len(room.Min) == len(given.Min) {
			copy(room.Min, given.Min)
		}
		if len(room.Max) == len(given.Max) {
			copy(room.Max, given.Max)
		}
	}
	return point, err
}

func describeDims(dims []int) string {
	switch len(dims) {
	case 0:
		return "a number"
	case 1:
		return "a list of " + syntax.Plural(dims[0], "entry", "entries")
	}
	return fmt.Sprintf("a %d x %d matrix", dims[0], dims[1])
}
