package problem

import "slices"

// Step is one change of a problem, with its way back.
type Step struct {
	// Problem is what the change made.
	*Problem
	// Raise takes a point of it back, and Lower is the way there. Neither changes its argument,
	// though the result may share its vectors. A vector that is nil stays nil where the other does not need it.
	Raise, Lower func(Point) Point
	// The value before is Offset + Unit times the value after. A Unit of 0 says that they are not so related.
	Offset, Unit float64
	// Lines say in words what was done, for explain.
	Lines []string
}

// Same returns the step that changes nothing.
func Same(p *Problem) Step {
	same := func(z Point) Point { return z }
	return Step{Problem: p, Raise: same, Lower: same, Unit: 1}
}

// Then returns the step that is this one and then a change of its problem.
func (s Step) Then(change func(*Problem) Step) Step {
	next := change(s.Problem)
	return Step{
		Problem: next.Problem,
		Raise:   func(z Point) Point { return s.Raise(next.Raise(z)) },
		Lower:   func(z Point) Point { return next.Lower(s.Lower(z)) },
		Offset:  s.Offset + s.Unit*next.Offset, Unit: s.Unit * next.Unit,
		Lines: slices.Concat(s.Lines, next.Lines),
	}
}

// Bounds turns bounds on the value after the step into bounds on the value before, to rounding error.
func (s Step) Bounds(lower, upper float64) (float64, float64) {
	if s.Unit < 0 {
		lower, upper = upper, lower
	}
	return s.Offset + s.Unit*lower, s.Offset + s.Unit*upper
}

// Lowering joins a problem as its user stated it to the one that a geometry is given.
type Lowering struct {
	// Stated is in the user's units and sets. The host computes the bounds on it.
	Stated *Problem
	Step
	// Geometry names the plugin that solves the step's problem.
	Geometry string
}
