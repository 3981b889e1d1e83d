package lower

import (
	"math"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// A formulation is what a template makes of its arguments.
type formulation struct {
	problem *problem.Problem
	// geometry is empty if the sets choose it.
	geometry  string
	steps     []string
	variables []variable
	origin    Origin
}

// templates states each template's problem. Their signatures are the resolver's.
var templates = map[string]func(*Lowerer, value.Arguments) formulation{
	resolve.Game:          (*Lowerer).game,
	resolve.MaxMargin:     (*Lowerer).maxMargin,
	resolve.EnclosingBall: (*Lowerer).enclosingBall,
	resolve.InscribedBall: (*Lowerer).inscribedBall,
	resolve.LeastSquares:  (*Lowerer).leastSquares,
	resolve.LinearProgram: (*Lowerer).linearProgram,
}

// Template states the problem of a template, which stands for two players and an objective.
func (l *Lowerer) Template(e syntax.Expr) *Result {
	a := l.arguments(asCall(e))
	s := templates[a.Name](l, a)
	rows, cols := s.problem.A.Dims()
	l.run.EnsureRoom(a.At, 8*vectorsPerPlayer*float64(rows+cols))
	return &Result{Template: a.Name, Origin: s.origin, variables: s.variables, Lowering: l.lower(a.At, s.problem, 0, s.geometry, s.steps...)}
}

func overColumns(name string, a value.Value, chances bool) variable {
	_, cols := a.Dims()
	return variable{name: name, seat: minimiser, size: cols, names: a.ColNames, chances: chances}
}

func overRows(name string, a value.Value, chances bool) variable {
	return variable{name: name, seat: maximiser, size: a.Rows(), names: a.RowNames, chances: chances}
}

// table returns a template's matrix, which it will read whole.
func (l *Lowerer) table(a value.Arguments, k int) value.Value {
	l.calc.ExpectStored(a.Values[k], a.Name+" of")
	return l.calc.Finite(l.calc.AsMatrix(a.Values[k]))
}

// tableAndColumn returns a template's matrix, and the vector that has an entry for each of its rows.
func (l *Lowerer) tableAndColumn(a value.Arguments, table, column int) (m value.Value, entries []float64) {
	var v value.Value
	l.run.All(func() { m = l.table(a, table) }, func() { v = l.calc.Finite(l.calc.AsVector(a.Values[column])) })
	if rows, _ := m.Dims(); v.Count() != rows {
		l.run.Fail(v.At, "the sizes disagree: %s has %s, but %s has %s", l.run.Quote(m.At), syntax.Plural(rows, "row", "rows"),
			l.run.Quote(v.At), syntax.Plural(v.Count(), "entry", "entries"))
	}
	m.RowNames = value.Either(m.RowNames, v.RowNames)
	return m, v.Vector
}

// expectAlone checks that a file which holds a whole problem is a template's only argument.
func (l *Lowerer) expectAlone(a value.Arguments) {
	for k := 1; k < len(a.Values); k++ {
		if a.Has(k) {
			l.run.Fail(a.Values[k].At, "%s is %s, which needs no other argument", l.run.Quote(a.Values[0].At), a.Values[0].String())
		}
	}
}

func (l *Lowerer) game(a value.Arguments) formulation {
	origin := l.selection(a)
	if tree, ok := a.Values[0].Content.(*data.Tree); ok {
		s := l.gameTree(a.At, tree)
		s.origin, s.origin.Tree = origin, tree
		return s
	}
	payoff := l.calc.Finite(l.calc.AsMatrix(a.Values[0]))
	rows, cols := payoff.Dims()
	return formulation{
		problem:   &problem.Problem{A: payoff.Matrix, X: problem.In(problem.Simplex{N: cols}), Y: problem.In(problem.Simplex{N: rows})},
		steps:     []string{"game: min over column, max over row of row' A column, both in simplices"},
		variables: []variable{overRows("row", payoff, true), overColumns("column", payoff, true)},
		origin:    origin,
	}
}

func (l *Lowerer) maxMargin(a value.Arguments) formulation {
	samples, labels := l.tableAndColumn(a, 0, 1)
	return formulation{
		problem:   certify.NewMargin(samples.Matrix, l.signs(a.Values[1].At, labels)),
		steps:     []string{"max_margin: max over w in the unit ball, min over weights in a simplex of weights' diag(labels) X w, with labels of +1 and -1"},
		variables: []variable{overColumns("w", samples, false), overRows("weights", samples, true)},
	}
}

// signs turns the larger of two label values into +1, and the other into -1. A lone value counts by its sign.
func (l *Lowerer) signs(at syntax.Span, labels []float64) []float64 {
	low, high := slices.Min(labels), slices.Max(labels)
	signs := l.run.NewVector(at, len(labels))
	for i, label := range labels {
		switch {
		case label != low && label != high:
			l.run.Fail(at, "max_margin separates two classes, but the labels have %s; for one class against the rest, write labels == %s",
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
	return syntax.Plural(len(classes), "value", "values") + " (" + strings.Join(words, ", ") + ")"
}

func (l *Lowerer) enclosingBall(a value.Arguments) formulation {
	points := l.table(a, 0)
	return formulation{
		problem: certify.NewEnclosing(points.Matrix),
		steps: []string{"enclosing_ball: the squared radius is min over center, max over weights in a simplex of " +
			"sqnorm(center) - 2 weights' P center + the weighted mean of sqnorm(P_i)"},
		variables: []variable{overColumns("center", points, false), overRows("weights", points, true)},
	}
}

func (l *Lowerer) inscribedBall(a value.Arguments) formulation {
	s := formulation{steps: []string{"inscribed_ball: with every row of A x <= b scaled to unit length, " +
		"the radius is max over center, min over weights in a simplex of weights' (b - A center)"}}
	var faces value.Value
	var offsets []float64
	polytope, fromFile := a.Values[0].Content.(*data.Polytope)
	switch {
	case fromFile:
		l.expectAlone(a)
		faces, offsets = value.OfMatrix(polytope.A).Placed(a.At), polytope.B
	case !a.Has(1):
		l.table(a, 0)
		l.run.Fail(a.At, "inscribed_ball takes A and b, or a polytope from an .ine file; b is missing")
	default:
		faces, offsets = l.tableAndColumn(a, 0, 1)
	}
	s.problem = certify.NewInscribed(faces.Matrix, offsets)
	s.variables = []variable{overColumns("center", faces, false), overRows("weights", faces, true)}
	if fromFile && len(polytope.Equalities) > 0 {
		l.addReversedFaces(a.At, &s, polytope)
	}
	return s
}

// addReversedFaces writes each equality as two inequalities. Its weight is shown as the difference of theirs: what
// that loses is weight on opposite faces, which cancels, so any one equality can take it back.
func (l *Lowerer) addReversedFaces(at syntax.Span, s *formulation, polytope *data.Polytope) {
	rows, equalities := polytope.A.Rows, polytope.Equalities
	faces, offsets := l.run.NewDense(at, rows+len(equalities), polytope.A.Cols), slices.Clone(polytope.B)
	copy(faces.Data, polytope.A.Data)
	spare := 0
	for k, i := range equalities {
		kernel.Axpy(faces.RowView(rows+k), -1, polytope.A.RowView(i))
		if offsets = append(offsets, -polytope.B[i]); kernel.MaxAbs(polytope.A.RowView(i)) > 0 {
			spare = k
		}
	}
	s.problem = certify.NewInscribed(faces, offsets)
	s.steps = append(s.steps, "each of the "+syntax.Plural(len(equalities), "equality", "equalities")+" becomes two inequalities")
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

func (l *Lowerer) leastSquares(a value.Arguments) formulation {
	var design value.Value
	var targets []float64
	var ridge float64
	l.run.All(func() { design, targets = l.tableAndColumn(a, 0, 1) }, func() {
		if a.Has(2) {
			ridge = l.calc.Number(a.Values[2])
			l.calc.Require(ridge >= 0 && value.IsFinite(ridge), "a ridge must be finite and at least 0", a.Values[2])
		}
	})
	return formulation{
		problem:   certify.NewSquares(design.Matrix, targets, ridge),
		steps:     []string{"least_squares: the residual's norm is min over x, max over y in the unit ball of y' (A x - b); a ridge adds the rows sqrt(ridge) I"},
		variables: []variable{overColumns("x", design, false)},
	}
}
