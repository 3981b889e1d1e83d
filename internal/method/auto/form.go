package auto

import (
	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// recipe is what auto knows of one goal.
type recipe struct {
	// form takes the problem to one that asks only for its value, or to a program, on a *presolve.Rescaled with
	// entries of about 1. Its way back takes a point within the sets. It is nil for a goal that has methods of its own.
	form func(s *solver) problem.Step
	// finish runs the interior point method.
	finish func(s *solver) error
	// stages is the plan, unless it is nil or returns nil.
	stages func(p *problem.Problem) []stage
	// outline has the sets and terms of the form, for a cost. Nil stands for the problem's own.
	outline func(a matrix.Matrix) *problem.Problem
	// pricer begins a working set of rows, for a goal that has one.
	pricer func(s *solver, set *rowSet) pricer
}

func recipeOf(p *problem.Problem) recipe {
	switch p.Goal.(type) {
	case certify.Margin:
		return marginRecipe()
	case certify.Enclosing:
		return enclosingRecipe()
	case certify.Inscribed:
		return inscribedRecipe()
	case certify.Squares:
		return squaresRecipe()
	}
	if isGeneral(p) {
		return programRecipe()
	}
	form := func(s *solver) problem.Step { return presolve.Normalize(s.Problem) }
	return recipe{form: form, finish: finishingValue(form)}
}

// asksValue reports whether a problem is a game or an objective, whose bounds follow from its products.
func asksValue(p *problem.Problem) bool { return p.Goal == nil }

// isGeneral reports whether a problem is a linear program, or a model with constraints or many blocks. Nothing is known of its scales.
func isGeneral(p *problem.Problem) bool {
	return certify.HasLines(p) || asksValue(p) && p.IsComposite()
}

func isGame(p *problem.Problem) bool {
	return asksValue(p) && !isGeneral(p) && p.X.IsPlain() && p.Y.IsPlain()
}

// startOf returns an earlier point, or the centres, in a step's terms and in vectors of its own.
func startOf(step problem.Step, earlier problem.Point) problem.Point {
	if earlier.X != nil && earlier.Y != nil {
		return step.Lower(problem.Point{X: earlier.X, Y: earlier.Y}).Clone()
	}
	z := problem.Point{X: make([]float64, step.X.Dim()), Y: make([]float64, step.Y.Dim())}
	step.X.Center(z.X)
	step.Y.Center(z.Y)
	return z
}

// weighing is the form that margins and balls share: a free x against weights on the rows.
func weighing(a matrix.Matrix) *problem.Problem {
	rows, cols := a.Dims()
	return &problem.Problem{A: a, X: problem.In(problem.Reals{N: cols}), Y: problem.In(problem.Simplex{N: rows})}
}

// curvedWeighing also has x pay sqnorm(x) / 2.
func curvedWeighing(a matrix.Matrix) *problem.Problem {
	p := weighing(a)
	p.X = p.X.Paying(problem.Quadratic{Weight: 1})
	return p
}
