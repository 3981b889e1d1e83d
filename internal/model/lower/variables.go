package lower

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// A declaration is one of the user's variables. Each of its blocks has its name.
type declaration struct {
	domain
	variable *expr.Variable
	seat     seat
	at       syntax.Span // the domain's place
}

// vectorsPerPlayer is how many vectors of a player's size any solve needs at the least.
const vectorsPerPlayer = 4

// Declare takes one variable of a min or a max statement, and returns it in its shape.
func (l *Lowerer) Declare(s *syntax.Statement) value.Value {
	wasSpoilt, own := l.isSpoilt, minimiser
	if s.Keyword == syntax.Max {
		own = maximiser
	}
	l.isSpoilt = true
	d := l.domain(asCall(s.Value))
	if !l.names.Binds(s) {
		pass.Abandon()
	}
	v := l.declare(s.Name.Text, s.Value.Extent(), own, d)
	l.isSpoilt = wasSpoilt
	return v
}

// Game declares the variables of `problem game(A)`, for constraints to use, and returns them with A.
func (l *Lowerer) Game(e syntax.Expr) (payoff, row, column value.Value) {
	l.isSpoilt = true
	a := l.arguments(asCall(e))
	if _, isTree := a.Values[0].Content.(*data.Tree); isTree {
		l.run.Fail(a.Values[0].At, "%s is a game tree, but only a game that is a table takes constraints", l.run.Quote(a.Values[0].At))
	}
	if origin := l.selection(a); origin.Select != "" {
		l.run.Fail(origin.SelectAt, "select needs a game without constraints")
	}
	payoff = l.calc.Finite(l.calc.AsMatrix(a.Values[0]))
	rows, cols := payoff.Dims()
	row = l.declare("row", a.At, maximiser, vectorIn(problem.Block{Set: problem.Simplex{N: rows}}, payoff.RowNames))
	column = l.declare("column", a.At, minimiser, vectorIn(problem.Block{Set: problem.Simplex{N: cols}}, payoff.ColNames))
	l.isSpoilt = false
	return payoff, row, column
}

func (l *Lowerer) declare(name string, at syntax.Span, own seat, d domain) value.Value {
	l.entries[own] = l.calc.Dimension(at, float64(l.entries[own])+float64(d.size))
	l.run.EnsureRoom(at, 8*vectorsPerPlayer*float64(l.entries[own]))
	if d.geometry != "" {
		isRival := func(other *declaration) bool { return other.geometry != "" && other.geometry != d.geometry }
		if k := slices.IndexFunc(l.declared, isRival); k >= 0 {
			l.run.Complain(at, "this domain comes from the plugin %s and that of `%s` from %s, but one plugin must solve the model",
				d.geometry, l.declared[k].variable.Name, l.declared[k].geometry)
		}
	}
	for k := range d.blocks {
		d.blocks[k].Name = name
	}
	z := &expr.Variable{Name: name, Size: d.size, Maximises: own == maximiser}
	l.declared = append(l.declared, &declaration{domain: d, variable: z, seat: own, at: at})
	v := z.Value()
	v.Acts, v.Width, v.RowNames, v.ColNames = d.acts, d.cols, d.names, d.colNames
	return v
}
