package lower

import (
	"errors"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// A player is a min or a max statement.
type player struct {
	statement *syntax.Statement
	variable  *expr.Variable // nil after a mistake
	block     problem.Block
	geometry  string // the plugin that declares the domain, if one does
}

// vectorsPerPlayer is how many vectors of a player's size any solve needs at the least.
const vectorsPerPlayer = 4

// Player takes a min or a max statement, and returns its variable.
func (l *Lowerer) Player(s *syntax.Statement) *expr.Variable {
	p, own := player{statement: s}, minimiser
	if s.Keyword == syntax.Max {
		own = maximiser
	}
	p.block, p.geometry = l.domain(s.Value)
	p.variable = &expr.Variable{Name: s.Name.Text, Size: p.block.Set.Dim(), Maximises: own == maximiser}
	l.run.EnsureRoom(s.Value.Extent(), 8*vectorsPerPlayer*float64(p.variable.Size))
	if s != l.names.Min && s != l.names.Max {
		pass.Abandon()
	}
	if other := l.players[own.other()].geometry; other != "" && p.geometry != "" && other != p.geometry {
		l.run.Complain(s.Value.Extent(), "this domain comes from the plugin %s and the other player's from %s, but one plugin must solve the model", p.geometry, other)
	}
	p.block.Name = s.Name.Text
	l.players[own] = p
	return p.variable
}

// builtInSet leaves a number for each entry as one number, and infinities to the set's own judgement.
func (l *Lowerer) builtInSet(kind problem.Kind, a value.Arguments) problem.Set {
	n, args := l.calc.Size(a.Values[0]), saddle.Args{}
	l.run.Each(len(kind.Params), func(k int) {
		switch p, v := kind.Params[k], a.Values[k]; {
		case !a.Has(k):
			args[p.Name] = []float64{p.Default}
		case p.Kind == saddle.PerEntry:
			l.calc.Expect(v.IsScalar() || v.IsLine() && v.Count() == n, "a number or a vector of "+syntax.Plural(n, "entry", "entries"), v)
			if args[p.Name] = l.calc.Vector(v); !math.IsInf(p.Default, 0) {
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

// perEntry returns a vector of n finite entries, or a number repeated that often.
func (l *Lowerer) perEntry(v value.Value, n int) []float64 {
	l.calc.Expect(v.IsScalar() || v.IsLine() && v.Count() == n, "a number or a vector of "+syntax.Plural(n, "entry", "entries"), v)
	return l.calc.Entries(v.At, v, n)
}

func (l *Lowerer) domain(e syntax.Expr) (block problem.Block, geometry string) {
	call := asCall(e)
	if kind, ok := problem.KindNamed(call.Function.Text); ok {
		return problem.Block{Set: l.builtInSet(kind, l.arguments(call))}, ""
	}
	declared := l.declaredDomain(call.Function.Span, call.Function.Text)
	given, mistake := resolve.DomainSignature(declared.Name, declared.Params).Match(l.run.Source, call)
	if mistake != nil {
		l.run.Record(mistake)
		pass.Abandon()
	}
	return l.instantiate(call.Span, declared, l.domainArgs(declared, l.evaluator.Arguments(call, given))), declared.Geometry
}

func (l *Lowerer) declaredDomain(at syntax.Span, name string) *saddle.DomainType {
	catalogue, known := l.catalogue, resolve.Words().Domains
	if catalogue.Find != nil {
		declared, err := catalogue.Find(name)
		if err != nil {
			l.run.Fail(at, "%w", err)
		} else if declared != nil {
			return declared
		}
	}
	if catalogue.Names != nil {
		known = slices.Compact(slices.Sorted(slices.Values(append(known, catalogue.Names()...))))
	}
	hint := syntax.SuggestionOrList(name, known)
	if catalogue.Broken != nil {
		if err := catalogue.Broken(); err != nil {
			l.run.Fail(at, "unknown domain `%s`, which no working plugin declares (%w)%s", name, err, hint)
		}
	}
	l.run.Fail(at, "unknown domain `%s`, which no plugin declares%s", name, hint)
	return nil
}

// domainArgs checks a call against a plugin's declaration. The first size comes first, since PerEntry depends on it.
func (l *Lowerer) domainArgs(declared *saddle.DomainType, a value.Arguments) saddle.Args {
	for k, p := range declared.Params {
		if !a.Has(k) {
			a.Values[k] = value.OfNumber(p.Default).Placed(a.At)
		}
	}
	n, args := 1, saddle.Args{}
	if k := slices.IndexFunc(declared.Params, func(p saddle.Param) bool { return p.Kind == saddle.Size }); k >= 0 {
		n = l.calc.Size(a.Values[k])
	}
	l.run.Each(len(declared.Params), func(k int) {
		switch p, v := declared.Params[k], a.Values[k]; {
		case p.Kind == saddle.Size:
			args[p.Name] = []float64{float64(l.calc.Size(v))}
		case p.Kind == saddle.PerEntry && !a.Has(k):
			args[p.Name] = l.calc.Fill(l.run.NewVector(a.At, n), p.Default)
		case p.Kind == saddle.PerEntry:
			args[p.Name] = l.perEntry(v, n)
		case !a.Has(k):
			args[p.Name] = []float64{p.Default}
		case p.Kind == saddle.Number:
			args[p.Name] = []float64{l.calc.Number(l.calc.Finite(v))}
		default:
			args[p.Name] = l.calc.Vector(l.calc.Finite(v))
		}
	})
	return args
}

func (l *Lowerer) instantiate(at syntax.Span, declared *saddle.DomainType, args saddle.Args) problem.Block {
	domain, err := declared.New(args)
	if err != nil {
		l.run.Fail(at, "%s: %w", declared.Name, err)
	}
	if domain == nil || domain.Dim() < 1 {
		l.run.Fail(at, "the plugin %s made a domain with no entries", declared.Geometry)
	}
	l.calc.Dimension(at, float64(domain.Dim()))
	return problem.Block{Set: problem.SetOf(domain), Call: &problem.Call{Name: declared.Name, Args: args}}
}
