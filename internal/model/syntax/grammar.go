package syntax

// The grammar of statements:
//
//	statement  = "let" name ["(" name {"," name} ")"] "=" expression
//	           | ("param" | "report") name "=" expression
//	           | ("min" | "max") name "in" expression {"," name "in" expression}
//	           | ("objective" | "problem") expression
//	           | "subject to" constraint {"," constraint}
//	           | "solve" name "=" expression {"," name "=" expression}
//	constraint = [name ":"] side relation side [relation side] [loops]

func (p *parser) appendStatement(statements []*Statement) []*Statement {
	first := p.peek(0)
	if p.stuck = !isKeyword(first.text); p.stuck {
		return statements
	}
	s := &Statement{Span: first.To(p.last.Span), Keyword: Keyword(p.take().text)}
	switch s.Keyword {
	case Let, Param, Report:
		if s.Name = p.name(); s.Keyword == Let && p.accept("(") {
			s.Params = commaList(p, p.name)
			p.expect(")")
		}
		p.expect("=")
		s.Value = p.expression()
	case Min, Max:
		return p.appendVariables(statements, s)
	case Objective, Problem:
		s.Value = p.expression()
	case SubjectTo:
		s.Constraints = commaList(p, p.constraint)
	case Solve:
		s.Options = commaList(p, p.option)
	}
	return append(statements, s)
}

// commaList reads one item or more.
func commaList[Item any](p *parser, item func() Item) []Item {
	items := []Item{item()}
	for p.accept(",") {
		items = append(items, item())
	}
	return items
}

func (p *parser) option() Argument {
	name := p.name()
	p.expect("=")
	return Argument{name, p.expression()}
}

// appendVariables reads the list of a min or a max, whose first variable is s.
func (p *parser) appendVariables(statements []*Statement, s *Statement) []*Statement {
	for {
		s.Name = p.name()
		switch next := p.peek(0); {
		case next.is(","):
			p.fail(next.Span, "each variable has a domain of its own, as in %s a in reals, b in reals", s.Keyword)
		case next.kind == tokenName && s.Listed && isKeyword(s.Name.Text):
			p.fail(s.Name.Span, "`%s` starts a statement of its own; put it on a new line, or after `;`", s.Name.Text)
		}
		p.expect("in")
		s.Value = p.expression()
		if bare, ok := s.Value.(*Name); ok {
			s.Value = &Call{Span: bare.Span, Function: bare}
		}
		s.Span = p.since(s.Start)
		if statements = append(statements, s); !p.accept(",") {
			return statements
		}
		s = &Statement{Span: p.peek(0).Span, Keyword: s.Keyword, Listed: true}
	}
}

func (t token) relates() bool { return t.text == "<=" || t.text == ">=" || t.text == "==" }

func (p *parser) constraint() *Constraint {
	c := &Constraint{}
	if p.peek(0).kind == tokenName && p.peek(1).is(":") {
		c.Name = p.name()
		p.expect(":")
	}
	start := p.peek(0).Start
	c.Sides = append(make([]Expr, 0, 2), p.level(precedenceRange))
	for side := p.index; p.peek(0).relates(); {
		p.checkMiddle(p.tokens[side:p.index])
		side = p.index
		relation := p.take()
		p.checkChain(c, relation)
		c.Relation, c.Sides = Operator(relation.text), append(c.Sides, p.level(precedenceRange))
	}
	c.Span = p.since(start)
	if p.checkEnd(c); p.accept("for") {
		c.Loops = p.loops("a family", func() bool { return p.peek(1).kind == tokenName && p.peek(2).is("in") })
	}
	return c
}

// checkChain judges a relation that is to follow a constraint's sides so far.
func (p *parser) checkChain(c *Constraint, relation token) {
	switch {
	case len(c.Sides) == 1:
	case len(c.Sides) > 2:
		p.fail(relation.Span, "a constraint has at most three sides, as in lo <= e <= hi; list the others after a comma")
	case c.Relation == "==" || relation.text == "==":
		p.fail(relation.Span, "`==` does not chain; write two constraints, as in a == b, b == c")
	case c.Relation != Operator(relation.text):
		p.fail(relation.Span, "both comparisons must point the same way, as in lo <= e <= hi")
	}
}

// checkMiddle keeps "x <= 1" and a next line "-y <= 1" from being read as the one constraint x <= 1 - y <= 1.
func (p *parser) checkMiddle(side []token) {
	depth := 0
	for k, t := range side {
		switch {
		case t.opens():
			depth++
		case t.closes():
			depth--
		case depth == 0 && t.kind == tokenSign && t.lineBreaks > 0 && side[k-1].endsOperand() && side[k+1].Start == t.End:
			p.fail(t.Span, "a line that starts with a sign continues the one above; for a new constraint end that with a comma, or else put a space after the sign")
		}
	}
}

// checkEnd judges what follows a constraint's sides.
func (p *parser) checkEnd(c *Constraint) {
	switch next := p.peek(0); {
	case p.stuck:
	case next.is("=") && (p.peek(1).text == "<" || p.peek(1).text == ">"):
		p.fail(next.Span, "write `%s=`, with the `=` last", p.peek(1).text)
	case next.is("="):
		p.fail(next.Span, "an equality is written `==`")
	case (next.text == "<" || next.text == ">") && p.peek(1).text == next.text:
		p.fail(next.Span, "there are no semidefinite constraints; `%s=` compares entry by entry", next.text)
	case next.text == "<", next.text == ">":
		p.fail(next.Span, "a constraint cannot be strict, since the best point may lie on its edge; write `%s=`", next.text)
	case next.text == "!=":
		p.fail(next.Span, "`!=` is not convex; a constraint takes `<=`, `>=` or `==`")
	case next.text == "and":
		p.fail(next.Span, "constraints are listed with commas, as in x >= 0, sum(x) <= 1")
	case next.text == "or":
		p.fail(next.Span, "a choice between constraints is not convex; solve the model once with each")
	case next.is("in"):
		p.fail(next.Span, "a domain stands after `min NAME in` or `max NAME in`, and a loop after `for`; for two ends, write lo <= e <= hi")
	case next.text == "if":
		p.fail(next.Span, "a filter follows a loop, as in x[i] == 0 for i in 1..n if closed[i]")
	case next.text == "forall", next.text == "∀":
		p.fail(next.Span, "a family is written x[i] >= 0 for i in 1..n")
	case next.is(":") && len(c.Sides) == 1:
		p.fail(c.Span, "a constraint's name is one word; a family has one name too, as in low: x[i] >= 0 for i in 1..n")
	case len(c.Sides) == 1 && (next.kind == tokenEnd || next.is(",") || next.is("for")):
		p.fail(c.Span, "%s", withoutComparison(c.Sides[0]))
	}
}

// withoutComparison words the mistake of a constraint that has only one side.
func withoutComparison(side Expr) string {
	switch e := side.(type) {
	case *List:
		if len(e.Items) > 0 && isComparison(e.Items[0]) {
			return "constraints are listed without brackets, as in subject to x >= 0, sum(x) <= 1"
		}
	case *Comprehension:
		if isComparison(e.Body) {
			return "a family has no brackets, as in subject to x[i] >= 0 for i in 1..n"
		}
	case *Chain:
		if isComparison(e) {
			return "a constraint's comparison stands outside all brackets"
		}
	}
	return "a constraint needs a comparison: `<=`, `>=` or `==`"
}

func isComparison(e Expr) bool {
	chain, ok := e.(*Chain)
	return ok && binaryPrecedence(string(chain.Links[0].Operator)) == precedenceComparison
}
