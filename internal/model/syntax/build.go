package syntax

import (
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// A precedence ranks operators; a higher one binds tighter.
type precedence int

const (
	precedenceOr precedence = iota
	precedenceAnd
	precedenceNot
	precedenceComparison
	precedenceRange
	precedenceSum
	precedenceProduct
	precedenceSign
	precedencePower
)

func binaryPrecedence(operator string) precedence {
	switch operator {
	case "or":
		return precedenceOr
	case "and":
		return precedenceAnd
	case "..":
		return precedenceRange
	case "+", "-":
		return precedenceSum
	case "*", "/", ".*", "./":
		return precedenceProduct
	case "^", ".^":
		return precedencePower
	}
	return precedenceComparison
}

// A ranker builds the tree of a flat list of operands and operators.
type ranker struct {
	*parser
	operand  *operandRule  // the next one
	prefixes []lexer.Token // what is left of its prefixes
	links    []*linkRule   // those after it
	end      int           // of the last operand, with its brackets
}

func (p *parser) expression(rule *expressionRule) Expr {
	r := ranker{parser: p, links: rule.Links}
	r.advance(rule.First)
	return r.level(precedenceOr)
}

func (r *ranker) advance(operand *operandRule) {
	if r.operand = operand; operand.Compound != nil {
		r.prefixes = operand.Compound.Prefixes
	}
}

// start returns the offset of the next operand, with its prefixes and brackets.
func (r *ranker) start() int {
	switch {
	case len(r.prefixes) > 0:
		return r.token(r.prefixes[0]).Start
	case r.operand.Leaf != nil:
		return r.token(*r.operand.Leaf.token).Start
	}
	return r.token(r.operand.Compound.Primary.Tokens[0]).Start
}

// level builds the longest expression whose operators bind at least as tightly as the given precedence.
func (r *ranker) level(at precedence) Expr {
	start := r.start()
	var first Expr
	switch {
	case len(r.prefixes) > 0 && (at == precedenceSign || at == precedenceNot && r.prefixes[0].Value == "not"):
		return r.unary(at)
	case at == precedencePower:
		first = r.postfix()
	default:
		first = r.level(at + 1)
	}
	var links []Link
	for len(r.links) > 0 && binaryPrecedence(r.links[0].Operator.token.Value) == at {
		links = append(links, r.link(at, len(links) > 0))
	}
	if links == nil {
		return first
	}
	return &Chain{Span{start, r.end}, first, links}
}

func (r *ranker) unary(at precedence) Expr {
	prefix := r.token(r.prefixes[0])
	if at == precedenceSign && prefix.is("not") {
		r.fail(prefix.Span, "`not` binds more loosely than the operator before it; write (not ...)")
	}
	r.prefixes = r.prefixes[1:]
	operand := r.level(at)
	return &Unary{Span{prefix.Start, r.end}, Operator(prefix.text), operand}
}

func (r *ranker) link(at precedence, repeated bool) Link {
	operator := r.token(*r.links[0].Operator.token)
	r.advance(r.links[0].Operand)
	r.links = r.links[1:]
	right := at + 1
	switch {
	case at == precedencePower:
		right = precedenceSign // 2^-1, and 2^3^2 to the right
	case repeated && at == precedenceComparison:
		r.fail(operator.Span, "comparisons do not chain; write a < b and b < c")
	case repeated && at == precedenceRange:
		r.fail(operator.Span, "a range has two ends and no step; for a step of 2, write 2 * (1..n)")
	}
	operand := r.level(right)
	return Link{operator.Span, Operator(operator.text), operand, r.end}
}

func (r *ranker) postfix() Expr {
	if r.operand.Leaf != nil {
		t := r.token(*r.operand.Leaf.token)
		r.end = t.End
		return r.leaf(t)
	}
	rule := r.operand.Compound
	at := r.span(rule.Primary.Tokens)
	operand := r.primary(rule.Primary, at)
	if r.end = at.End; len(rule.Suffixes) == 0 {
		return operand
	}
	var suffixes []Suffix
	for _, suffix := range rule.Suffixes {
		suffixes = r.appendSuffix(suffixes, suffix)
	}
	r.end = suffixes[len(suffixes)-1].End
	return &Postfix{Span{at.Start, r.end}, operand, suffixes}
}

func (p *parser) appendSuffix(suffixes []Suffix, rule *suffixRule) []Suffix {
	if len(rule.Indices) == 0 {
		for _, prime := range rule.Tokens {
			suffixes = append(suffixes, Suffix{Span: p.token(prime).Span})
		}
		return suffixes
	}
	indices := make([]Expr, len(rule.Indices))
	for i, index := range rule.Indices {
		if index.Index != nil {
			indices[i] = p.expression(index.Index)
		}
	}
	return append(suffixes, Suffix{p.span(rule.Tokens), indices})
}

func (p *parser) primary(rule *primaryRule, at Span) Expr {
	first := p.token(rule.Tokens[0])
	switch {
	case rule.Call != nil:
		return p.call(nameOf(first), rule.Call, at)
	case rule.Group != nil:
		return p.expression(rule.Group)
	case rule.List != nil:
		return p.list(rule.List, at)
	}
	return p.leaf(first)
}

func (p *parser) leaf(t token) Expr {
	switch t.kind {
	case tokenNumbers:
		return p.runs[t.Start]
	case tokenString:
		return &String{t.Span, strings.ReplaceAll(t.text[1:len(t.text)-1], `""`, `"`)}
	case tokenNumber:
		value, err := parseNumber(t.text)
		if err != nil {
			p.fail(t.Span, "%s is too large; numbers reach about 1.8e308", p.source.Quote(t.Span))
		}
		return &Number{t.Span, value}
	}
	return nameOf(t)
}

func (p *parser) call(function *Name, rule *argumentsRule, at Span) Expr {
	call := &Call{at, function, make([]Argument, len(rule.Arguments))}
	for i, argument := range rule.Arguments {
		first := p.expression(argument.First)
		if argument.Second == nil {
			call.Arguments[i].Value = first
			continue
		}
		name, ok := first.(*Name)
		if !ok {
			p.fail(first.Extent(), "expected an argument's name before `=`; to compare, write `==`")
		}
		call.Arguments[i] = Argument{name, p.expression(argument.Second)}
	}
	return call
}

func (p *parser) list(rule *listRule, at Span) Expr {
	if rule.First == nil {
		return &List{Span: at}
	}
	first := p.expression(rule.First)
	if len(rule.Loops) == 0 {
		items := append(make([]Expr, 0, 1+len(rule.Rest)), first)
		for _, item := range rule.Rest {
			items = append(items, p.expression(item))
		}
		return &List{at, items}
	}
	loops := make([]Loop, len(rule.Loops))
	for i, loop := range rule.Loops {
		loops[i] = Loop{Name: nameOf(p.token(loop.Name)), Over: p.expression(loop.Over)}
		if loop.Filter != nil {
			loops[i].Filter = p.expression(loop.Filter)
		}
	}
	if len(loops) > maxLoops {
		p.fail(loops[maxLoops].Name.Span, "a comprehension has at most %d loops", maxLoops)
	}
	return &Comprehension{at, first, loops}
}
