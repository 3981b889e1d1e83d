package lower

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/presolve/lp"
)

// MaxEntropy is the select argument that asks for the equilibrium of greatest entropy.
const MaxEntropy = "max_entropy"

// Origin is what a game or a linear program was stated from, for work that goes beyond the common form.
type Origin struct {
	// Select is MaxEntropy or empty, and SelectAt is where the model says so.
	Select   string
	SelectAt syntax.Span
	// Constrained marks a game with constraints.
	Constrained bool
	// Tree is set for a game tree.
	Tree *data.Tree
	// Program is set for a linear program, and returns it as one to minimise. File is set if it came from one.
	Program func() lp.Program
	File    *data.Program
}

// selection reads the select argument of game.
func (l *Lowerer) selection(a value.Arguments) (o Origin) {
	if !a.Has(1) {
		return o
	}
	switch o.Select, o.SelectAt = l.calc.Text(a.Values[1]), a.Values[1].At; o.Select {
	case "any":
		return Origin{}
	case MaxEntropy:
	default:
		l.run.Fail(o.SelectAt, `select must be "%s" or "any", not %.40q`, MaxEntropy, o.Select)
	}
	return o
}

// inequalities is the program of linear_program(c, A, b), less its matrix, which is the stated one.
func inequalities(cost []float64, limits []float64) func() lp.Program {
	return func() lp.Program {
		return lp.Program{Cost: cost, Lower: make([]float64, len(cost)), Upper: slices.Repeat([]float64{math.Inf(1)}, len(cost)),
			RowLower: slices.Repeat([]float64{math.Inf(-1)}, len(limits)), RowUpper: limits}
	}
}
