package eval

import (
	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// chain folds operators from the left. After a mistake it still evaluates the other operands, for theirs.
func (ev *Evaluator) chain(e *syntax.Chain) value.Value {
	if square, done := ev.squaredNorm(e); done {
		return square
	}
	mark, sound := ev.run.Charged(), false
	var left value.Value
	ev.run.Each(1+len(e.Links), func(k int) {
		if k == 0 {
			left, sound = ev.Eval(e.First), true
			return
		}
		link, wasSound := e.Links[k-1], sound
		sound = false
		right, needed := ev.rightOperand(left, link, wasSound)
		if !wasSound {
			return
		}
		if at := (syntax.Span{Start: e.Start, End: link.OperandEnd}); needed {
			left = ev.binary(link, at, left, right).Placed(at)
		} else {
			left = value.OfNumber(formula.Scalar(constant.Operation(link.Operator), ev.calc.Number(left), 0, 0)).Placed(at)
		}
		if sound = true; ev.run.Charged() > mark {
			ev.run.Settle(mark, left.Footprint())
		}
	})
	return left
}

// rightOperand evaluates a link's operand. One that fails is not needed if `and` or `or` is already decided.
func (ev *Evaluator) rightOperand(left value.Value, link syntax.Link, hasLeft bool) (right value.Value, needed bool) {
	logical := link.Operator == "and" || link.Operator == "or"
	if logical && !ev.varies(link.Operand) && (!hasLeft || left.IsScalar() && (ev.calc.Number(left) != 0) == (link.Operator == "or")) {
		_, needed = ev.run.Speculate(func() { right = ev.Eval(link.Operand) })
		return right, needed
	}
	return ev.Eval(link.Operand), true
}

func (ev *Evaluator) binary(link syntax.Link, at syntax.Span, left, right value.Value) value.Value {
	if link.Operator != ".." && (left.Kind == value.Varying || right.Kind == value.Varying) {
		return ev.expander.Binary(link, at, left, right)
	}
	return ev.calc.Binary(link, at, left, right)
}

func (ev *Evaluator) unary(e *syntax.Unary) value.Value {
	switch operand := ev.Eval(e.Operand); {
	case operand.Kind != value.Varying || e.Operator == "not":
		return ev.calc.Unary(e.Operator, e.Span, operand)
	case e.Operator == "-":
		return ev.expander.Negate(e.Span, operand)
	default:
		return operand
	}
}

func (ev *Evaluator) postfix(e *syntax.Postfix) value.Value {
	if ev.expander != nil && ev.locals != nil {
		e = ev.regrouped(e)
	}
	v := ev.Eval(e.Operand)
	for k, suffix := range e.Suffixes {
		at := e.To(suffix.Span)
		switch {
		case suffix.Indices == nil && v.Kind == value.Varying:
			v = ev.expander.Transpose(at, v).Placed(at)
		case suffix.Indices == nil:
			v = ev.calc.Transpose(v).Placed(at)
		default:
			v = ev.subscript(at, v, suffix, k+1 < len(e.Suffixes) && e.Suffixes[k+1].Indices == nil).Placed(at)
		}
	}
	return v
}
