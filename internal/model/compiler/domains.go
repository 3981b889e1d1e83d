package compiler

import (
	"maps"
	"slices"

	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// A player is a min or a max statement.
type player struct {
	statement *syntax.Statement
	side      minimax.Side // its Domain is nil after a mistake
	size      int
	geometry  string // the plugin that declares the domain, if one does
}

// vectorsPerPlayer is how many vectors of a player's size any solve needs at the least.
const vectorsPerPlayer = 4

func (c *compiler) player(own seat, s *syntax.Statement) {
	p := player{statement: s}
	sound := !s.Broken && c.try(func() {
		p.side, p.geometry = c.domain(s.Value)
		p.size = p.side.Domain.Dim()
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

type stockDomain struct {
	signature
	build func(c *compiler, a arguments, n int) saddle.Domain
}

func stockDomains() map[string]stockDomain {
	return map[string]stockDomain{
		"simplex": {takes("n"), func(_ *compiler, _ arguments, n int) saddle.Domain { return saddle.Simplex{N: n} }},
		"reals":   {takes("n"), func(_ *compiler, _ arguments, n int) saddle.Domain { return saddle.Reals{N: n} }},
		"l1ball": {takes("n", "radius?"), func(c *compiler, a arguments, n int) saddle.Domain {
			return saddle.L1Ball{N: n, Radius: c.radius(a)}
		}},
		"ball": {takes("n", "radius?", "center?"), func(c *compiler, a arguments, n int) saddle.Domain {
			ball := saddle.Ball{N: n}
			c.all(func() { ball.Radius = c.radius(a) }, func() {
				if a.has(2) {
					ball.Middle = nilIfZero(c.perEntry(a.values[2], n))
				}
			})
			return ball
		}},
	}
}

func nilIfZero(entries []float64) []float64 {
	if slices.ContainsFunc(entries, func(entry float64) bool { return entry != 0 }) {
		return entries
	}
	return nil
}

func (c *compiler) radius(a arguments) float64 {
	if !a.has(1) {
		return 1
	}
	radius := c.number(a.values[1])
	c.require(radius > 0 && isFinite(radius), "a radius must be positive and finite", a.values[1])
	return radius
}

// perEntry returns a vector of n finite entries, or a number repeated that often.
func (c *compiler) perEntry(v value, n int) []float64 {
	c.expect(v.isScalar() || v.isLine() && v.count() == n, "a number or a vector of "+plural(n, "entry", "entries"), v)
	return c.asForm(v.at, v, n).offset
}

func (c *compiler) domain(e syntax.Expr) (side minimax.Side, geometry string) {
	call := c.asCall(e, "a domain, such as simplex(n)")
	if stock, ok := stockDomains()[call.Function.Text]; ok {
		a := c.arguments(call, stock.signature, c.evaluate)
		return minimax.Side{Domain: stock.build(c, a, c.size(a.values[0]))}, ""
	}
	declared := c.declaredDomain(call.Function.Span, call.Function.Text)
	var s signature
	for _, p := range declared.Params {
		s.params = append(s.params, param{p.Name, p.Optional})
	}
	return c.instantiate(call.Span, declared, c.domainArgs(declared, c.arguments(call, s, c.evaluate))), declared.Geometry
}

func (c *compiler) declaredDomain(at syntax.Span, name string) *saddle.DomainType {
	catalogue, known := c.options.Domains, slices.Sorted(maps.Keys(stockDomains()))
	if catalogue.Find != nil {
		declared, err := catalogue.Find(name)
		if err != nil {
			c.fail(at, "%w", err)
		} else if declared != nil {
			return declared
		}
	}
	if catalogue.Names != nil {
		known = append(known, catalogue.Names()...)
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

func (c *compiler) instantiate(at syntax.Span, declared *saddle.DomainType, args saddle.Args) minimax.Side {
	domain, err := declared.New(args)
	if err != nil {
		c.fail(at, "%s: %w", declared.Name, err)
	}
	if domain == nil || domain.Dim() < 1 {
		c.fail(at, "the plugin %s made a domain with no entries", declared.Geometry)
	}
	c.dimension(at, float64(domain.Dim()))
	return minimax.Side{Domain: domain, Call: &minimax.DomainCall{Name: declared.Name, Args: args}}
}
