package syntax

import "strings"

// The grammar of expressions, in which operators are ranked by their precedence:
//
//	expression = {prefix} operand {operator {prefix} operand}
//	operand    = primary {"'" | "[" index {"," index} "]"}
//	primary    = number | text | name ["(" [argument {"," argument}] ")"] | "(" expression ")"
//	           | "[" [expression (loops | {"," expression})] "]"
//	index      = ":" | expression
//	argument   = [name "="] expression
//	loops      = "for" loop {("," | "for") loop}
//	loop       = name "in" expression ["if" expression]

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

func (p *parser) expression() Expr { return p.level(precedenceOr) }

// level reads the longest expression whose operators bind at least as tightly as the given precedence.
func (p *parser) level(least precedence) Expr {
	start := p.peek(0).Start
	e := p.unary(least)
	for at := binaryPrecedence(p.peek(0).text); at >= least; at = binaryPrecedence(p.peek(0).text) {
		var links []Link
		for binaryPrecedence(p.peek(0).text) == at {
			links = append(links, p.link(at, len(links) > 0))
		}
		e = &Chain{p.since(start), e, links}
	}
	return e
}

func (p *parser) unary(least precedence) Expr {
	prefix, at := p.peek(0), precedenceSign
	switch {
	case prefix.kind == tokenSign:
	case !prefix.is("not"):
		return p.postfix()
	case least > precedenceNot:
		p.fail(prefix.Span, "`not` binds more loosely than the operator before it; write (not ...)")
	default:
		at = precedenceNot
	}
	p.take()
	operand := p.level(at)
	return &Unary{p.since(prefix.Start), Operator(prefix.text), operand}
}

func (p *parser) link(at precedence, repeated bool) Link {
	operator, right := p.take(), at+1
	switch {
	case at == precedencePower:
		right = precedenceSign // 2^-1, and 2^3^2 to the right
	case repeated && at == precedenceComparison:
		p.fail(operator.Span, "comparisons do not chain; write a < b and b < c")
	case repeated && at == precedenceRange:
		p.fail(operator.Span, "a range has two ends and no step; for a step of 2, write 2 * (1..n)")
	}
	operand := p.level(right)
	return Link{operator.Span, Operator(operator.text), operand, p.since(operator.Start).End}
}

func (p *parser) postfix() Expr {
	start := p.peek(0).Start
	operand := p.primary()
	var suffixes []Suffix
	for {
		switch next := p.peek(0); {
		case next.kind == tokenPrime:
			suffixes = append(suffixes, Suffix{Span: p.take().Span})
		case p.accept("["):
			indices := commaList(p, p.subscript)
			p.expect("]")
			suffixes = append(suffixes, Suffix{p.since(next.Start), indices})
		case suffixes == nil:
			return operand
		default:
			return &Postfix{p.since(start), operand, suffixes}
		}
	}
}

func (p *parser) subscript() Expr {
	if p.accept(":") {
		return nil
	}
	return p.expression()
}

func (p *parser) primary() Expr {
	switch t := p.peek(0); {
	case t.kind == tokenName:
		name := p.name()
		if p.accept("(") {
			return p.call(name)
		}
		return name
	case t.kind == tokenNumber:
		value, err := parseNumber(p.take().text)
		if err != nil {
			p.fail(t.Span, "%s is too large; numbers reach about 1.8e308", p.source.Quote(t.Span))
		}
		return &Number{t.Span, value}
	case t.kind == tokenNumbers:
		return p.runs[p.take().Start]
	case t.kind == tokenString:
		return &String{p.take().Span, strings.ReplaceAll(t.text[1:len(t.text)-1], `""`, `"`)}
	case p.accept("("):
		inner := p.expression()
		p.expect(")")
		return inner
	case p.accept("["):
		return p.list(t.Start)
	}
	p.stuck = true
	return &Number{}
}

func (p *parser) call(function *Name) Expr {
	var arguments []Argument
	if !p.accept(")") {
		arguments = commaList(p, p.argument)
		p.expect(")")
	}
	return &Call{p.since(function.Start), function, arguments}
}

func (p *parser) argument() Argument {
	first := p.expression()
	if !p.accept("=") {
		return Argument{Value: first}
	}
	name, ok := first.(*Name)
	if !ok {
		p.fail(first.Extent(), "expected an argument's name before `=`; to compare, write `==`")
	}
	return Argument{name, p.expression()}
}

func (p *parser) list(start int) Expr {
	if p.accept("]") {
		return &List{Span: p.since(start)}
	}
	items := commaList(p, p.expression)
	if len(items) == 1 && p.accept("for") {
		loops := p.loops("a comprehension", func() bool { return true })
		p.expect("]")
		return &Comprehension{p.since(start), items[0], loops}
	}
	p.expect("]")
	return &List{p.since(start), items}
}

// loops reads what follows the first `for`. continues tells whether a comma ahead leads to another loop.
func (p *parser) loops(owner string, continues func() bool) (loops []Loop) {
	for more := true; more; more = p.accept("for") || continues() && p.accept(",") {
		loop := Loop{Name: p.name()}
		p.expect("in")
		if loop.Over = p.expression(); p.peek(0).text == "if" {
			p.take()
			loop.Filter = p.expression()
		}
		if loops = append(loops, loop); len(loops) > maxLoops && !p.stuck {
			p.fail(loop.Name.Span, "%s has at most %d loops", owner, maxLoops)
		}
	}
	return loops
}
