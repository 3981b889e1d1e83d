package compiler

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// A template stands for two players and an objective.
type template struct {
	signature
	state func(*compiler, arguments) formulation
}

// A formulation is what a template makes of its arguments.
type formulation struct {
	problem *problem.Problem
	// geometry is empty if the sets choose it.
	geometry  string
	steps     []string
	variables []variable
}

func templates() map[string]template {
	return map[string]template{
		Game:          {takes("A"), (*compiler).game},
		MaxMargin:     {takes("X", "labels"), (*compiler).maxMargin},
		EnclosingBall: {takes("P"), (*compiler).enclosingBall},
		InscribedBall: {takes("A", "b?"), (*compiler).inscribedBall},
		LeastSquares:  {takes("A", "b", "ridge?"), (*compiler).leastSquares},
		LinearProgram: {takes("c", "A?", "b?"), (*compiler).linearProgram},
	}
}

func (c *compiler) template(e syntax.Expr) {
	call := c.asCall(e, "a template, such as game(A)")
	name := call.Function.Text
	t, known := templates()[name]
	if !known {
		for _, argument := range call.Arguments {
			c.resolve(argument.Value)
		}
		c.fail(call.Function.Span, "unknown template `%s`%s", name, suggestionOrList(name, slices.Sorted(maps.Keys(templates()))))
	}
	s := t.state(c, c.arguments(call, t.signature, c.evaluate))
	rows, cols := s.problem.A.Dims()
	c.ensureRoom(call.Span, 8*vectorsPerPlayer*float64(rows+cols))
	c.model.Template, c.model.variables = name, s.variables
	c.lower(call.Span, s.problem, s.geometry, s.steps...)
}

func overColumns(name string, a value, chances bool) variable {
	_, cols := a.dims()
	return variable{name: name, seat: minimiser, size: cols, names: a.colNames, chances: chances}
}

func overRows(name string, a value, chances bool) variable {
	return variable{name: name, seat: maximiser, size: first(a.dims()), names: a.rowNames, chances: chances}
}

// table returns a template's matrix, which it will read whole.
func (c *compiler) table(a arguments, k int) value {
	c.expectStored(a.values[k], a.name+" of")
	return c.finite(c.asMatrix(a.values[k]))
}

// tableAndColumn returns a template's matrix, and the vector that has an entry for each of its rows.
func (c *compiler) tableAndColumn(a arguments, table, column int) (m value, entries []float64) {
	var v value
	c.all(func() { m = c.table(a, table) }, func() { v = c.finite(c.asVector(a.values[column])) })
	if rows, _ := m.dims(); v.count() != rows {
		c.fail(v.at, "the sizes disagree: %s has %s, but %s has %s", c.quote(m.at), plural(rows, "row", "rows"),
			c.quote(v.at), plural(v.count(), "entry", "entries"))
	}
	m.rowNames = either(m.rowNames, v.rowNames)
	return m, v.Vector
}

// expectAlone checks that a file which holds a whole problem is a template's only argument.
func (c *compiler) expectAlone(a arguments) {
	for k := 1; k < len(a.values); k++ {
		if a.has(k) {
			c.fail(a.values[k].at, "%s is %s, which needs no other argument", c.quote(a.values[0].at), a.values[0].String())
		}
	}
}

func (c *compiler) game(a arguments) formulation {
	if tree, ok := a.values[0].content.(*data.Tree); ok {
		return c.gameTree(a.at, tree)
	}
	payoff := c.finite(c.asMatrix(a.values[0]))
	rows, cols := payoff.dims()
	return formulation{
		problem:   &problem.Problem{A: payoff.Matrix, X: problem.In(problem.Simplex{N: cols}), Y: problem.In(problem.Simplex{N: rows})},
		steps:     []string{"game: min over column, max over row of row' A column, both in simplices"},
		variables: []variable{overRows("row", payoff, true), overColumns("column", payoff, true)},
	}
}

func (c *compiler) maxMargin(a arguments) formulation {
	samples, labels := c.tableAndColumn(a, 0, 1)
	return formulation{
		problem:   certify.NewMargin(samples.Matrix, c.signs(a.values[1].at, labels)),
		steps:     []string{"max_margin: max over w in the unit ball, min over weights in a simplex of weights' diag(labels) X w, with labels of +1 and -1"},
		variables: []variable{overColumns("w", samples, false), overRows("weights", samples, true)},
	}
}

// signs turns the larger of two label values into +1, and the other into -1. A lone value counts by its sign.
func (c *compiler) signs(at syntax.Span, labels []float64) []float64 {
	low, high := slices.Min(labels), slices.Max(labels)
	signs := c.newVector(at, len(labels))
	for i, label := range labels {
		switch {
		case label != low && label != high:
			c.fail(at, "max_margin separates two classes, but the labels have %s; for one class against the rest, write labels == %s",
				describeClasses(labels), formula.Format(high))
		case label == high && (low < high || high > 0):
			signs[i] = 1
		default:
			signs[i] = -1
		}
	}
	return signs
}

func describeClasses(labels []float64) string {
	const shown = 5
	classes := slices.Compact(slices.Sorted(slices.Values(labels)))
	var words []string
	for _, class := range classes[:min(len(classes), shown)] {
		words = append(words, formula.Format(class))
	}
	if len(classes) > shown {
		words = append(words, "...")
	}
	return plural(len(classes), "value", "values") + " (" + strings.Join(words, ", ") + ")"
}

func (c *compiler) enclosingBall(a arguments) formulation {
	points := c.table(a, 0)
	return formulation{
		problem: certify.NewEnclosing(points.Matrix),
		steps: []string{"enclosing_ball: the squared radius is min over center, max over weights in a simplex of " +
			"sqnorm(center) - 2 weights' P center + the weighted mean of sqnorm(P_i)"},
		variables: []variable{overColumns("center", points, false), overRows("weights", points, true)},
	}
}

func (c *compiler) inscribedBall(a arguments) formulation {
	s := formulation{steps: []string{"inscribed_ball: with every row of A x <= b scaled to unit length, " +
		"the radius is max over center, min over weights in a simplex of weights' (b - A center)"}}
	var faces value
	var offsets []float64
	polytope, fromFile := a.values[0].content.(*data.Polytope)
	switch {
	case fromFile:
		c.expectAlone(a)
		faces, offsets = matrixValue(polytope.A).placed(a.at), polytope.B
	case !a.has(1):
		c.table(a, 0)
		c.fail(a.at, "inscribed_ball takes A and b, or a polytope from an .ine file; b is missing")
	default:
		faces, offsets = c.tableAndColumn(a, 0, 1)
	}
	s.problem = certify.NewInscribed(faces.Matrix, offsets)
	s.variables = []variable{overColumns("center", faces, false), overRows("weights", faces, true)}
	if fromFile && len(polytope.Equalities) > 0 {
		c.addReversedFaces(a.at, &s, polytope)
	}
	return s
}

// addReversedFaces writes each equality as two inequalities. Its weight is shown as the difference of theirs: what
// that loses is weight on opposite faces, which cancels, so any one equality can take it back.
func (c *compiler) addReversedFaces(at syntax.Span, s *formulation, polytope *data.Polytope) {
	rows, equalities := polytope.A.Rows, polytope.Equalities
	faces, offsets := c.newDense(at, rows+len(equalities), polytope.A.Cols), slices.Clone(polytope.B)
	copy(faces.Data, polytope.A.Data)
	spare := 0
	for k, i := range equalities {
		kernel.Axpy(faces.RowView(rows+k), -1, polytope.A.RowView(i))
		if offsets = append(offsets, -polytope.B[i]); kernel.MaxAbs(polytope.A.RowView(i)) > 0 {
			spare = k
		}
	}
	s.problem = certify.NewInscribed(faces, offsets)
	s.steps = append(s.steps, "each of the "+plural(len(equalities), "equality", "equalities")+" becomes two inequalities")
	weights := &s.variables[1]
	weights.chances = false
	weights.show = func(y []float64) []float64 {
		shown := slices.Clone(y[:rows])
		for k, i := range equalities {
			shown[i] -= y[rows+k]
		}
		return shown
	}
	weights.hide = func(shown []float64) ([]float64, error) {
		y, rest := append(slices.Clone(shown), make([]float64, len(equalities))...), 1.0
		for k, i := range equalities {
			y[i], y[rows+k] = max(shown[i], 0), max(-shown[i], 0)
		}
		for _, weight := range shown {
			rest -= math.Abs(weight)
		}
		y[equalities[spare]] += max(rest, 0) / 2
		y[rows+spare] += max(rest, 0) / 2
		return y, nil
	}
}

func (c *compiler) leastSquares(a arguments) formulation {
	var design value
	var targets []float64
	var ridge float64
	c.all(func() { design, targets = c.tableAndColumn(a, 0, 1) }, func() {
		if a.has(2) {
			ridge = c.number(a.values[2])
			c.require(ridge >= 0 && isFinite(ridge), "a ridge must be finite and at least 0", a.values[2])
		}
	})
	return formulation{
		problem:   certify.NewSquares(design.Matrix, targets, ridge),
		steps:     []string{"least_squares: the residual's norm is min over x, max over y in the unit ball of y' (A x - b); a ridge adds the rows sqrt(ridge) I"},
		variables: []variable{overColumns("x", design, false)},
	}
}
