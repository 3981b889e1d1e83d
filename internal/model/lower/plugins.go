package lower

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// findDomain returns nil if no plugin declares a name.
func (l *Lowerer) findDomain(at syntax.Span, name string) *saddle.DomainType {
	if l.catalogue.Find == nil {
		return nil
	}
	declared, err := l.catalogue.Find(name)
	if err != nil {
		l.run.Fail(at, "%w", err)
	}
	return declared
}

func (l *Lowerer) declaredDomain(at syntax.Span, name string) *saddle.DomainType {
	if declared := l.findDomain(at, name); declared != nil {
		return declared
	}
	catalogue, known := l.catalogue, resolve.Words().Domains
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
	n, size, args := 1, value.Value{}, saddle.Args{}
	if k := firstSize(declared); k >= 0 {
		n, size = l.size(a.Values[k]), a.Values[k]
	}
	l.run.Each(len(declared.Params), func(k int) {
		switch p, v := declared.Params[k], a.Values[k]; {
		case p.Kind == saddle.Size:
			args[p.Name] = []float64{float64(l.size(v))}
		case p.Kind == saddle.PerEntry && !a.Has(k):
			args[p.Name] = l.calc.Fill(l.run.NewVector(a.At, n), p.Default)
		case p.Kind == saddle.PerEntry:
			l.expectPerEntry(v, size, n)
			args[p.Name] = l.calc.Entries(v.At, v, n)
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

func (l *Lowerer) pluginDomain(call *syntax.Call, declared *saddle.DomainType) domain {
	a := l.matched(call, resolve.DomainSignature(declared.Name, declared.Params))
	var names []string
	if k := firstSize(declared); k >= 0 {
		names = namesOf(a.Values[k])
	}
	d := vectorIn(l.instantiate(call.Span, declared, l.domainArgs(declared, a)), names)
	d.geometry = declared.Geometry
	return d
}

func firstSize(declared *saddle.DomainType) int {
	return slices.IndexFunc(declared.Params, func(p saddle.Param) bool { return p.Kind == saddle.Size })
}
