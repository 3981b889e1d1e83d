package syntax

import (
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// A precedence ranks operators; a higher one binds tighter.
type precedence int

const (
	precedenceNone precedence = iota
	precedenceOr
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
	case "<", "<=", ">", ">=", "==", "!=":
		return precedenceComparison
	case "..":
		return precedenceRange
	case "+", "-":
		return precedenceSum
	case "*", "/", ".*", "./":
		return precedenceProduct
	case "^", ".^":
		return precedencePower
	}
	return precedenceNone
}

// A ranker builds the tree of the grammar's flat list of operands and operators.
type ranker struct {
	*parser
	operand  operandRule   // the next one, which is empty where the rule was cut short
	prefixes []lexer.Token // what is left of its prefixes
	links    []*linkRule   // those after it
	end      int           // of the last operand, with its brackets
}

func (p *parser) expression(rule *expressionRule) Expr {
	r := p.newRanker(rule)
	return r.level(precedenceOr)
}

func (p *parser) newRanker(rule *expressionRule) ranker {
	r := ranker{parser: p}
	if rule != nil {
		r.links = rule.Links
		r.advance(rule.First)
	}
	return r
}

func (r *ranker) advance(operand *operandRule) {
	if r.operand = (operandRule{}); operand != nil {
		r.operand = *operand
	}
	if r.operand.Compound != nil {
		r.prefixes = r.operand.Compound.Prefixes
	}
}

// start returns the offset of the next operand, with its prefixes and brackets.
func (r *ranker) start() int {
	switch compound := r.operand.Compound; {
	case len(r.prefixes) > 0:
		return r.token(&r.prefixes[0]).Start
	case r.operand.Leaf != nil:
		return r.token(r.operand.Leaf.token).Start
	case compound != nil && compound.Primary != nil:
		return r.span(compound.Primary.Tokens).Start
	}
	return 0
}

func (r *ranker) operator() token { return r.token(r.links[0].Operator.token) }

func (r *ranker) takeOperator() token {
	operator := r.operator()
	r.advance(r.links[0].Operand)
	r.links = r.links[1:]
	return operator
}

// ahead returns the precedence of the next binary operator.
func (r *ranker) ahead() precedence {
	if len(r.links) == 0 {
		return precedenceNone
	}
	return binaryPrecedence(r.operator().text)
}

// level builds the longest expression whose operators bind at least as tightly as the given precedence.
func (r *ranker) level(least precedence) Expr {
	start := r.start()
	e := r.unary(least)
	for at := r.ahead(); at >= least; at = r.ahead() {
		var links []Link
		for r.ahead() == at {
			links = append(links, r.link(at, len(links) > 0))
		}
		e = &Chain{Span{start, r.end}, e, links}
	}
	return e
}

func (r *ranker) unary(least precedence) Expr {
	if len(r.prefixes) == 0 {
		return r.postfix()
	}
	prefix, at := r.token(&r.prefixes[0]), precedenceSign
	switch {
	case prefix.kind == tokenSign:
	case least > precedenceNot:
		r.fail(prefix.Span, "`not` binds more loosely than the operator before it; write (not ...)")
	default:
		at = precedenceNot
	}
	r.prefixes = r.prefixes[1:]
	operand := r.level(at)
	return &Unary{Span{prefix.Start, r.end}, Operator(prefix.text), operand}
}

func (r *ranker) link(at precedence, repeated bool) Link {
	operator, right := r.takeOperator(), at+1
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
		t := r.token(r.operand.Leaf.token)
		r.end = t.End
		return r.leaf(t)
	}
	rule := r.operand.Compound
	if rule == nil || rule.Primary == nil {
		return nil
	}
	at := r.span(rule.Primary.Tokens)
	operand := r.primary(rule.Primary, at)
	if r.end = at.End; len(rule.Suffixes) == 0 {
		return operand
	}
	suffixes := make([]Suffix, 0, len(rule.Suffixes))
	for _, suffix := range rule.Suffixes {
		suffixes = r.appendSuffix(suffixes, suffix)
	}
	r.end = suffixes[len(suffixes)-1].End
	return &Postfix{Span{at.Start, r.end}, operand, suffixes}
}

func (p *parser) appendSuffix(suffixes []Suffix, rule *suffixRule) []Suffix {
	if rule.Primes != nil {
		for i := range rule.Tokens {
			suffixes = append(suffixes, Suffix{Span: p.token(&rule.Tokens[i]).Span})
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
	switch {
	case rule.Group != nil:
		return p.expression(rule.Group)
	case rule.List != nil:
		return p.list(rule.List, at)
	case rule.Call != nil:
		call := &Call{Span: at, Arguments: p.arguments(rule.Call.Arguments)}
		if rule.Tokens != nil {
			call.Function = nameOf(p.token(&rule.Tokens[0]))
		}
		return call
	case rule.Tokens != nil:
		return p.leaf(p.token(&rule.Tokens[0]))
	}
	return nil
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

func (p *parser) arguments(rules []*argumentRule) (arguments []Argument) {
	for _, rule := range rules {
		first := p.expression(rule.First)
		if rule.Second == nil {
			arguments = append(arguments, Argument{Value: first})
			continue
		}
		name, ok := first.(*Name)
		if !ok {
			p.fail(first.Extent(), "expected an argument's name before `=`; to compare, write `==`")
		}
		arguments = append(arguments, Argument{name, p.expression(rule.Second)})
	}
	return arguments
}

func (p *parser) list(rule *listRule, at Span) Expr {
	if rule.First == nil {
		return &List{Span: at}
	}
	first := p.expression(rule.First)
	if len(rule.Loops) > 0 {
		return &Comprehension{at, first, p.loops("a comprehension", rule.Loops)}
	}
	items := append(make([]Expr, 0, 1+len(rule.Rest)), first)
	for _, item := range rule.Rest {
		items = append(items, p.expression(item))
	}
	return &List{at, items}
}

func (p *parser) loops(owner string, rules []*loopRule) (loops []Loop) {
	for _, rule := range rules {
		loop := Loop{Name: nameOf(p.token(&rule.Name)), Over: p.expression(rule.Over)}
		if rule.Filter != nil {
			loop.Filter = p.expression(rule.Filter)
		}
		if loops = append(loops, loop); len(loops) > maxLoops && rule.Tokens != nil {
			p.fail(loop.Name.Span, "%s has at most %d loops", owner, maxLoops)
		}
	}
	return loops
}
