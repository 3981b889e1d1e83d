package eval

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// subscript applies indices. Primed says that the result is transposed at once.
func (ev *Evaluator) subscript(at syntax.Span, v value.Value, suffix syntax.Suffix, primed bool) value.Value {
	whole := v
	if len(suffix.Indices) == 2 {
		v = value.Unchecked(v)
	}
	ev.calc.Expect(v.IsNumeric() || v.Kind == value.Varying || v.Kind == value.NameList, "a vector or a matrix", v)
	switch indices := suffix.Indices; {
	case len(indices) == 1 && v.Kind == value.Varying && v.IsFlat():
		return ev.expander.Select(at, v, ev.selection(indices[0], v.Count(), v.LineNames(), "entry"))
	case len(indices) == 1 && v.Pliant && !v.Transposed:
		return ev.expander.Select(at, v, ev.selection(indices[0], v.Count(), nil, "entry"))
	case len(indices) == 1 && v.Kind == value.NameList:
		s := ev.selection(indices[0], v.Count(), v.RowNames, "entry")
		if s.Single {
			return value.OfText(v.RowNames[s.At(0)])
		}
		return value.OfNames(s.Names)
	case len(indices) == 1 && v.IsLine() && v.Kind != value.Number:
		return ev.calc.SelectEntries(at, ev.calc.Vector(v), ev.selection(indices[0], v.Count(), v.LineNames(), "entry"))
	case len(indices) == 2 && (v.Acting() == value.Matrix || v.Acting() == value.Vector && v.Count() > 0):
		var rows, cols value.Selection
		m, n := v.Dims()
		ev.run.All(func() { rows = ev.selection(indices[0], m, v.RowNames, "row") },
			func() { cols = ev.selection(indices[1], n, v.ColNames, "column") })
		switch ev.calc.CheckCells(at, whole, rows, cols); {
		case v.Kind == value.Varying:
			return ev.expander.SelectBlock(at, v, rows, cols)
		case ev.expander == nil || cols.Places != nil || v.Kind != value.Matrix || v.IsSmall():
		case primed && v.IsSparse() && rows.Single:
			return ev.calc.SparseRow(at, v, rows.At(0)) // so that S[i, :]' * x costs the row's nonzeros
		case len(rows.Places) > 1 && rows.IsRun():
			return ev.calc.RowRun(at, v, rows.At(0), rows.Count)
		}
		return ev.calc.SelectBlock(at, ev.calc.AsMatrix(v), rows, cols)
	case v.Acting() == value.Matrix:
		ev.run.Fail(suffix.Span, "%s is %s, which takes two indices, as in A[i, j] or A[i, :]", ev.run.Quote(v.At), v.String())
	case v.Acting() == value.Number:
		ev.run.Fail(suffix.Span, "%s is a number, which takes no index", ev.run.Quote(v.At))
	}
	ev.run.Fail(suffix.Span, "%s is %s, which takes one index", ev.run.Quote(v.At), v.String())
	return value.Value{}
}

// selection evaluates an index: nothing for all, a number, a name, or a list of either.
func (ev *Evaluator) selection(index syntax.Expr, size int, names []string, what string) value.Selection {
	if index == nil {
		return value.Selection{Count: size, Names: names}
	}
	s := value.Selection{Places: []int32{}}
	items := []syntax.Expr{index}
	if list, ok := index.(*syntax.List); ok && slices.ContainsFunc(list.Items, ev.IsText) {
		items = list.Items
	}
	for _, item := range items {
		v := ev.evalItem(item)
		s.Single = item == index && (v.Kind == value.Number || v.Kind == value.Text)
		if v.Kind == value.Text {
			s.Places = append(s.Places, int32(ev.calc.FindName(v, names, what)))
			continue
		} else if v.Kind == value.NameList {
			s.Places = append(s.Places, ev.calc.FindNames(v, names, what)...)
			continue
		}
		ev.calc.Expect(v.IsLine(), "an index", v)
		ev.run.Reserve(v.At, 4*float64(v.Count()))
		for _, number := range ev.calc.Vector(v) {
			s.Places = append(s.Places, int32(ev.calc.Place(v.At, number, size, what)))
		}
	}
	if s.Count = len(s.Places); names != nil && !s.Single {
		for _, place := range s.Places {
			s.Names = append(s.Names, names[place])
		}
	}
	return s
}

// evalItem is Eval for an item of a list, which may be a run of numbers.
func (ev *Evaluator) evalItem(item syntax.Expr) value.Value {
	if run, ok := item.(*syntax.Numbers); ok {
		return ev.Eval(&syntax.List{Span: run.Span, Items: []syntax.Expr{run}})
	}
	return ev.Eval(item)
}
