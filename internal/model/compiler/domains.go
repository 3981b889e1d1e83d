package compiler

import (
	"errors"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// A player is a min or a max statement.
type player struct {
	statement *syntax.Statement
	block     problem.Block // its Set is nil after a mistake
	size      int
	geometry  string // the plugin that declares the domain, if one does
}

// vectorsPerPlayer is how many vectors of a player's size any solve needs at the least.
const vectorsPerPlayer = 4

func (c *compiler) player(own seat, s *syntax.Statement) {
	p := player{statement: s}
	sound := !s.Broken && c.try(func() {
		p.block, p.geometry = c.domain(s.Value)
		p.size = p.block.Set.Dim()
		c.ensureRoom(s.Value.Extent(), 8*vectorsPerPlayer*float64(p.size))
	})
	switch earlier, other := c.players[own].statement, c.players[own.other()].geometry; {
	case earlier != nil:
		sound = false
		c.complain(keyword(s), "a model has one %s player, and line %d already declares it", s.Keyword, c.line(earlier.Span))
	case other != "" && p.geometry != "" && other != p.geometry:
		c.complain(s.Value.Extent(), "this domain comes from the plugin %s and the other player's from %s, but one plugin must solve the model", p.geometry, other)
		fallthrough
	default:
		c.players[own] = p
	}
	if s.Name != nil {
		c.declare(s, binding{value: variableForm(own, p.size), spoilt: !sound})
	}
}

func builtInDomains() (names []string) {
	for _, kind := range problem.Kinds() {
		names = append(names, kind.Name)
	}
	return slices.Sorted(slices.Values(names))
}

func signatureOf(params []saddle.Param) (s signature) {
	for _, p := range params {
		s.params = append(s.params, param{p.Name, p.Optional})
	}
	return s
}

// builtInSet leaves a number for each entry as one number, and infinities to the set's own judgement.
func (c *compiler) builtInSet(kind problem.Kind, a arguments) problem.Set {
	n, args := c.size(a.values[0]), saddle.Args{}
	c.each(len(kind.Params), func(k int) {
		switch p, v := kind.Params[k], a.values[k]; {
		case !a.has(k):
			args[p.Name] = []float64{p.Default}
		case p.Kind == saddle.PerEntry:
			c.expect(v.isScalar() || v.isLine() && v.count() == n, "a number or a vector of "+plural(n, "entry", "entries"), v)
			if args[p.Name] = c.vector(v); !math.IsInf(p.Default, 0) {
				c.finite(v)
			}
		default:
			args[p.Name] = []float64{c.number(v)}
		}
	})
	c.ensureRoom(a.at, 8*vectorsPerPlayer*float64(n))
	set, err := kind.New(args)
	if wrong, ok := errors.AsType[*problem.ArgumentError](err); ok {
		v := a.values[slices.IndexFunc(kind.Params, func(p saddle.Param) bool { return p.Name == wrong.Name })]
		c.require(!v.isScalar(), wrong.Rule, v)
		c.fail(v.at, "%s", wrong.Rule)
	} else if err != nil {
		c.fail(a.at, "%s: %w", kind.Name, err)
	}
	return set
}

func nilIfZero(entries []float64) []float64 {
	if slices.ContainsFunc(entries, func(entry float64) bool { return entry != 0 }) {
		return entries
	}
	return nil
}

// perEntry returns a vector of n finite entries, or a number repeated that often.
func (c *compiler) perEntry(v value, n int) []float64 {
	c.expect(v.isScalar() || v.isLine() && v.count() == n, "a number or a vector of "+plural(n, "entry", "entries"), v)
	return c.asForm(v.at, v, n).offset
}

func (c *compiler) domain(e syntax.Expr) (block problem.Block, geometry string) {
	call := c.asCall(e, "a domain, such as simplex(n)")
	if kind, ok := problem.KindNamed(call.Function.Text); ok {
		return problem.Block{Set: c.builtInSet(kind, c.arguments(call, signatureOf(kind.Params), c.evaluate))}, ""
	}
	declared := c.declaredDomain(call.Function.Span, call.Function.Text)
	return c.instantiate(call.Span, declared, c.domainArgs(declared, c.arguments(call, signatureOf(declared.Params), c.evaluate))), declared.Geometry
}

func (c *compiler) declaredDomain(at syntax.Span, name string) *saddle.DomainType {
	catalogue, known := c.options.Domains, builtInDomains()
	if catalogue.Find != nil {
		declared, err := catalogue.Find(name)
		if err != nil {
			c.fail(at, "%w", err)
		} else if declared != nil {
			return declared
		}
	}
	if catalogue.Names != nil {
		known = slices.Compact(slices.Sorted(slices.Values(append(known, catalogue.Names()...))))
	}
	hint := suggestionOrList(name, known)
	if catalogue.Broken != nil {
		if err := catalogue.Broken(); err != nil {
			c.fail(at, "unknown domain `%s`, which no working plugin declares (%w)%s", name, err, hint)
		}
	}
	c.fail(at, "unknown domain `%s`, which no plugin declares%s", name, hint)
	return nil
}

// domainArgs checks a call against a plugin's declaration. The first size comes first, since PerEntry depends on it.
func (c *compiler) domainArgs(declared *saddle.DomainType, a arguments) saddle.Args {
	for k, p := range declared.Params {
		if !a.has(k) {
			a.values[k] = numberValue(p.Default).placed(a.at)
		}
	}
	n, args := 1, saddle.Args{}
	if k := slices.IndexFunc(declared.Params, func(p saddle.Param) bool { return p.Kind == saddle.Size }); k >= 0 {
		n = c.size(a.values[k])
	}
	c.each(len(declared.Params), func(k int) {
		switch p, v := declared.Params[k], a.values[k]; {
		case p.Kind == saddle.Size:
			args[p.Name] = []float64{float64(c.size(v))}
		case p.Kind == saddle.PerEntry && !a.has(k):
			args[p.Name] = c.fill(c.newVector(a.at, n), p.Default)
		case p.Kind == saddle.PerEntry:
			args[p.Name] = c.perEntry(v, n)
		case !a.has(k):
			args[p.Name] = []float64{p.Default}
		case p.Kind == saddle.Number:
			args[p.Name] = []float64{c.number(c.finite(v))}
		default:
			args[p.Name] = c.vector(c.finite(v))
		}
	})
	return args
}

func (c *compiler) instantiate(at syntax.Span, declared *saddle.DomainType, args saddle.Args) problem.Block {
	domain, err := declared.New(args)
	if err != nil {
		c.fail(at, "%s: %w", declared.Name, err)
	}
	if domain == nil || domain.Dim() < 1 {
		c.fail(at, "the plugin %s made a domain with no entries", declared.Geometry)
	}
	c.dimension(at, float64(domain.Dim()))
	return problem.Block{Set: problem.SetOf(domain), Call: &problem.Call{Name: declared.Name, Args: args}}
}
