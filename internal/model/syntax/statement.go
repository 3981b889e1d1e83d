package syntax

// appendStatements builds the statement of a rule, or one for each variable of a list.
func (p *parser) appendStatements(statements []*Statement, rule *statementRule) []*Statement {
	if rule.Variables != nil {
		return p.appendVariables(statements, rule.Variables)
	}
	s := &Statement{Span: p.tokens[0].To(p.last.Span), Keyword: Keyword(p.tokens[0].text)}
	switch {
	case rule.Constant != nil:
		s.Name, s.Value = nameOf(p.tokens[1]), p.expression(rule.Constant)
	case rule.Goal != nil:
		s.Value = p.expression(rule.Goal)
	}
	for _, param := range rule.Params {
		s.Params = append(s.Params, nameOf(p.token(&param.Name)))
	}
	for _, constraint := range rule.Constraints {
		s.Constraints = append(s.Constraints, p.constraint(constraint))
	}
	for _, option := range rule.Options {
		s.Options = append(s.Options, Argument{nameOf(p.token(&option.Name)), p.expression(option.Value)})
	}
	return append(statements, s)
}

func (p *parser) appendVariables(statements []*Statement, rules []*variableRule) []*Statement {
	for i, rule := range rules {
		s := &Statement{Span: p.span(rule.Tokens), Keyword: Keyword(p.tokens[0].text), Name: nameOf(p.token(&rule.Name)), Listed: i > 0}
		if !s.Listed {
			s.Start = p.tokens[0].Start
		}
		switch next := p.at(rule.Name.Pos.Offset + 1); {
		case next.is(","):
			p.fail(next.Span, "each variable has a domain of its own, as in %s a in reals, b in reals", s.Keyword)
		case next.kind == tokenName && s.Listed && isKeyword(s.Name.Text):
			p.fail(s.Name.Span, "`%s` starts a statement of its own; put it on a new line, or after `;`", s.Name.Text)
		}
		s.Value = p.expression(rule.Domain)
		if bare, ok := s.Value.(*Name); ok {
			s.Value = &Call{Span: bare.Span, Function: bare}
		}
		statements = append(statements, s)
	}
	return statements
}

func (t token) relates() bool { return t.text == "<=" || t.text == ">=" || t.text == "==" }

func (p *parser) constraint(rule *constraintRule) *Constraint {
	c := &Constraint{}
	if rule.Name != nil {
		c.Name = nameOf(p.token(rule.Name))
	}
	r := p.newRanker(rule.Sides)
	start := r.start()
	c.Sides = append(make([]Expr, 0, 2), r.level(precedenceRange))
	for side := 0; len(r.links) > 0 && r.operator().relates(); {
		index := r.links[0].Operator.token.Pos.Offset
		if len(c.Sides) > 1 {
			p.checkMiddle(p.tokens[side:index])
		}
		side = index
		relation := r.takeOperator()
		p.checkChain(c, relation)
		c.Relation, c.Sides = Operator(relation.text), append(c.Sides, r.level(precedenceRange))
	}
	c.Span = Span{start, r.end}
	switch {
	case len(r.links) > 0:
		p.checkEnd(c, r.links[0].Operator.token.Pos.Offset)
	case rule.Sides != nil && rule.Sides.Tokens != nil:
		p.checkEnd(c, rule.Sides.Tokens[0].Pos.Offset+len(rule.Sides.Tokens))
	}
	c.Loops = p.loops("a family", rule.Loops)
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

// checkEnd judges what follows a constraint's sides, from the token at an index on.
func (p *parser) checkEnd(c *Constraint, index int) {
	switch next, second := p.at(index), p.at(index+1); {
	case next.is("=") && (second.text == "<" || second.text == ">"):
		p.fail(next.Span, "write `%s=`, with the `=` last", second.text)
	case next.is("="):
		p.fail(next.Span, "an equality is written `==`")
	case (next.text == "<" || next.text == ">") && second.text == next.text:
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
