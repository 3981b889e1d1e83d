package lower

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// A domain is the set of one variable, with the shape and the names that it gives that.
type domain struct {
	// blocks cover the variable's entries in order, a matrix's row after row.
	blocks   []problem.Block
	geometry string // the plugin that declares it, if one does
	// acts is Number, Vector or Matrix. Cols is 0 unless it is a matrix.
	acts            value.Kind
	size, cols      int
	names, colNames []string
}

func vectorIn(block problem.Block, names []string) domain {
	if len(names) != block.Set.Dim() { // a plugin's size need not count entries
		names = nil
	}
	return domain{blocks: []problem.Block{block}, acts: value.Vector, size: block.Set.Dim(), names: names}
}

func (l *Lowerer) domain(call *syntax.Call) domain {
	var a value.Arguments
	switch name := call.Function; {
	case resolve.Domain(name.Text) == nil && call.Span != name.Span:
		return l.pluginDomain(call, l.declaredDomain(name.Span, name.Text))
	case !l.names.MayBeAPlugins(call):
		a = l.arguments(call)
	default:
		if declared := l.findDomain(name.Span, name.Text); declared != nil {
			return l.pluginDomain(call, declared)
		}
		a = l.matched(call, resolve.Domain(name.Text))
	}
	kind, isKind := problem.KindNamed(a.Name)
	switch {
	case a.Name == "box" && a.Has(3):
		return l.matrixBox(kind, a)
	case isKind && a.Name != "reals":
		return vectorIn(problem.Block{Set: l.builtInSet(kind, a)}, namesOf(a.Values[0]))
	}
	d := l.shape(a, 0, 1)
	switch a.Name {
	case "reals":
		d.blocks = []problem.Block{{Set: problem.Reals{N: d.size}}}
	case "nonneg":
		d.blocks = []problem.Block{{Set: problem.BoxOf(d.size, 0, math.Inf(1))}}
	default:
		l.run.EnsureRoom(a.At, blockBytes*float64(d.size/d.cols))
		d.blocks = slices.Repeat([]problem.Block{{Set: problem.Simplex{N: d.cols}}}, d.size/d.cols)
	}
	return d
}

// matched evaluates the arguments of a call that the resolver has left alone.
func (l *Lowerer) matched(call *syntax.Call, signature *resolve.Signature) value.Arguments {
	given, mistake := signature.Match(l.run.Source, call)
	if mistake != nil {
		l.run.Record(mistake)
		pass.Abandon()
	}
	return l.evaluator.Arguments(call, given)
}

// size returns a count that is given as a number or as a list of names.
func (l *Lowerer) size(v value.Value) int {
	if v.Kind != value.NameList {
		l.calc.Expect(v.IsScalar(), "a size, which is a number or a list of names", v)
		return l.calc.Size(v)
	}
	l.calc.Expect(v.Count() > 0, "at least one name", v)
	seen := make(map[string]bool, v.Count())
	for _, name := range v.RowNames {
		if seen[name] && name != "" {
			l.run.Fail(v.At, "%s has the name %q twice, but each entry of a variable needs a name of its own", l.run.Quote(v.At), name)
		}
		seen[name] = true
	}
	return v.Count()
}

func namesOf(size value.Value) []string {
	if size.Kind != value.NameList {
		return nil
	}
	return size.RowNames
}

// shape returns a domain without its blocks: a number, a vector or a matrix, as a call gives none, one or both of two sizes.
func (l *Lowerer) shape(a value.Arguments, rows, cols int) domain {
	var sizes []value.Value
	for _, k := range []int{rows, cols} {
		if a.Has(k) {
			sizes = append(sizes, a.Values[k])
		}
	}
	counts, names := [2]int{1, 1}, [2][]string{}
	l.run.Each(len(sizes), func(k int) { counts[k], names[k] = l.size(sizes[k]), namesOf(sizes[k]) })
	d := domain{acts: [...]value.Kind{value.Number, value.Vector, value.Matrix}[len(sizes)], names: names[0], colNames: names[1],
		size: l.calc.Dimension(a.At, float64(counts[0])*float64(counts[1]))}
	if d.acts == value.Matrix {
		d.cols = counts[1]
	}
	l.run.EnsureRoom(a.At, 8*vectorsPerPlayer*float64(d.size))
	return d
}

// matrixBox takes each bound as a number or as a matrix.
func (l *Lowerer) matrixBox(kind problem.Kind, a value.Arguments) domain {
	d := l.shape(a, 0, 3)
	rows := d.size / d.cols
	l.run.Each(2, func(k int) {
		if v := a.Values[1+k]; a.Has(1+k) && !v.IsScalar() {
			l.calc.Expect(v.IsNumeric() && v.Rows() == rows && v.Count() == d.size, fmt.Sprintf("a number or a %d x %d matrix", rows, d.cols), v)
			l.calc.CheckOrder(a.Values[0], v, true, true)
			l.calc.CheckOrder(a.Values[3], v, true, false)
			a.Values[1+k] = value.OfVector(l.calc.Flatten(v, "a box of")).Placed(v.At)
		}
	})
	a.Values[0] = value.OfNumber(float64(d.size))
	d.blocks = []problem.Block{{Set: l.builtInSet(kind, a)}}
	return d
}

// blockBytes is about what a block takes, with the copies that the lowering makes.
const blockBytes = 256

// builtInSet leaves a number for each entry as one number, and infinities to the set's own judgement.
func (l *Lowerer) builtInSet(kind problem.Kind, a value.Arguments) problem.Set {
	n, args := l.size(a.Values[0]), saddle.Args{}
	l.run.Each(len(kind.Params), func(k int) {
		switch p, v := kind.Params[k], a.Values[k]; {
		case !a.Has(k):
			args[p.Name] = []float64{p.Default}
		case p.Kind == saddle.Size:
			args[p.Name] = []float64{float64(n)}
		case p.Kind == saddle.PerEntry:
			l.expectPerEntry(v, a.Values[0], n)
			if args[p.Name] = l.calc.Vector(v); !math.IsInf(p.Default, 0) && kind.Name != "box" {
				l.calc.Finite(v)
			}
		default:
			args[p.Name] = []float64{l.calc.Number(v)}
		}
	})
	l.run.EnsureRoom(a.At, 8*vectorsPerPlayer*float64(n))
	set, err := kind.New(args)
	if wrong, ok := errors.AsType[*problem.ArgumentError](err); ok {
		v := a.Values[slices.IndexFunc(kind.Params, func(p saddle.Param) bool { return p.Name == wrong.Name })]
		l.calc.Require(!v.IsScalar(), wrong.Rule, v)
		l.run.Fail(v.At, "%s", wrong.Rule)
	} else if err != nil {
		l.run.Fail(a.At, "%s: %w", kind.Name, err)
	}
	return set
}

// expectPerEntry fails unless a value is a number, or a vector with an entry for each of a size's n, in their order.
func (l *Lowerer) expectPerEntry(v, size value.Value, n int) {
	l.calc.Expect(v.IsScalar() || v.IsLine() && v.Count() == n, "a number or a vector of "+syntax.Plural(n, "entry", "entries"), v)
	_, cols := v.Dims()
	l.calc.CheckOrder(size, v, true, cols == 1)
}
