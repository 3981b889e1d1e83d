package eval

import (
	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// unrollLoss translates huber, softplus and logsumexp.
func (t *translator) unrollLoss(e *syntax.Call, operands []syntax.Expr) (symbolic, bool) {
	name, site := e.Function.Text, t.ev.calc.Site(e.Span)
	if name != "huber" && name != "softplus" && name != "logsumexp" {
		return symbolic{}, false
	}
	g := constant.Algebra[symbolic]{
		Number: func(x float64) symbolic { return one(t.builder.Constant(x, site)) },
		Apply:  func(op formula.Op, operands ...symbolic) symbolic { return t.must(op, site, operands...) },
	}
	v, ok := t.translate(operands[0])
	switch {
	case !ok:
		return symbolic{}, false
	case name == "softplus":
		return g.Softplus(v), true
	case name == "logsumexp":
		largest := t.fold(formula.Max, site, v)
		sum := t.fold(formula.Add, site, g.Apply(formula.Exp, g.Apply(formula.Sub, v, largest)))
		return g.Apply(formula.Add, largest, g.Apply(formula.Log, sum)), true
	}
	delta, ok := t.translate(operands[1])
	if !ok || delta.layout != single {
		return symbolic{}, false
	}
	// Dividing by the test leaves no finite entry where delta is not positive.
	return g.Apply(formula.Div, g.Huber(v, delta), g.Apply(formula.Greater, delta, g.Number(0))), true
}
