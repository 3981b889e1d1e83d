package syntax

import (
	"fmt"
	"slices"
	"unicode"
	"unicode/utf8"
)

// explain words the mistake at the token that the grammar could not take. index may be one past the last token.
func (p *parser) explain(index int) {
	found := p.at(index)
	var previous token
	if index > 0 {
		previous = p.tokens[index-1]
	}
	opener, open := p.openBracket(index)
	switch {
	case found.kind == tokenInvalid:
		p.fail(found.Span, "%s", p.describeInvalid(found))
	case index == 0 && !p.bare:
		p.explainStart()
	case found.closes() && !open:
		p.fail(found.Span, "`%s` closes no bracket", found.text)
	case p.expectedWord(index) != "":
		p.failExpecting(p.expectedWord(index), found, p.headHint(found))
	case p.goalHint(found) != "":
		p.fail(found.Span, "unexpected %s; %s", p.source.Quote(found.Span), p.goalHint(found))
	case index == 2 && p.tokens[0].is(string(SubjectTo)) && found.kind == tokenName && p.mentions(":"):
		p.fail(found.Span, "a constraint's name is one word, as in subject to least_protein: ...")
	case found.kind == tokenEnd && open && (previous.endsOperand() || previous.is(",")):
		p.fail(opener.Span, "this `%s` is never closed: a `%s` is missing", opener.text, closerOf(opener))
	case !previous.endsOperand() || index == 1 && !p.bare:
		p.explainMissingValue(previous, found)
	case found.closes():
		line, column := p.source.Position(opener.Span)
		p.failExpecting(fmt.Sprintf("`%s` to close the `%s` at %d:%d", closerOf(opener), opener.text, line, column), found, "")
	case open:
		p.failExpecting(fmt.Sprintf("an operator, a comma or `%s`", closerOf(opener)), found, afterValueHint(previous, found, opener))
	default:
		p.failExpecting("an operator or the end of the line", found, afterValueHint(previous, found, opener))
	}
}

func (p *parser) failExpecting(wanted string, found token, hint string) {
	what := p.source.Quote(found.Span)
	if found.kind == tokenEnd {
		what = "the end of the line"
	}
	if hint != "" {
		hint = "; " + hint
	}
	p.fail(found.Span, "expected %s, but found %s%s", wanted, what, hint)
}

// openBracket returns the innermost bracket that is open before a token.
func (p *parser) openBracket(index int) (opener token, open bool) {
	closed := 0
	for index--; index >= 0; index-- {
		switch t := p.tokens[index]; {
		case t.closes():
			closed++
		case t.opens() && closed == 0:
			return t, true
		case t.opens():
			closed--
		}
	}
	return token{}, false
}

func (p *parser) inSubscript() bool {
	opener, _ := p.openBracket(p.index)
	return opener.is("[")
}

func closerOf(opener token) string {
	if opener.is("(") {
		return ")"
	}
	return "]"
}

func (p *parser) explainStart() {
	first := p.tokens[0]
	quoted := p.source.Quote(first.Span)
	guess := p.brokenStatement()
	switch {
	case p.statesGoal():
		p.fail(first.Span, "unknown statement %s; %s", quoted, howToStateGoal)
	case p.foreignStatement() != "":
		p.fail(first.Span, "%s", p.foreignStatement())
	case first.text == "def", first.text == "function", guess.Name != nil && guess.Name.Span == first.Span && p.tokens[1].is("("):
		p.fail(first.Span, "a function is declared with `let`: write let f(a, b) = VALUE")
	case guess.Name != nil && guess.Name.Span == first.Span:
		p.fail(first.Span, "a constant is declared with `let`: write let NAME = VALUE")
	case first.kind == tokenName && guess.Keyword != "":
		p.fail(first.Span, "unknown statement %s; did you mean `%s`?", quoted, guess.Keyword)
	case first.kind == tokenOperator:
		p.fail(first.Span, "a line cannot start with %s; to continue a statement, end the line before with it", quoted)
	case len(p.tokens) > 1 && first.kind == tokenName && p.tokens[1].is("("):
		p.fail(first.Span, "a statement cannot start with %s; a template is written `problem NAME(...)`", quoted)
	default:
		p.failExpecting("a statement (let, param, min, max, objective, problem, subject to, solve or report)", first, "")
	}
}

// expectedWord names what must stand at an index in the head of a statement, an option or a loop, or returns "".
func (p *parser) expectedWord(index int) string {
	keyword := Keyword(p.tokens[0].text)
	if p.bare {
		keyword = ""
	}
	declares := keyword == Let || keyword == Param || keyword == Report
	player := keyword == Min || keyword == Max
	startsOption := func(i int) bool {
		return keyword == Solve && (i == 1 || p.followsOuterComma(i))
	}
	switch {
	case index == 1 && (declares || player):
		return fmt.Sprintf("a name after `%s`", keyword)
	case keyword == Let && index > 2 && p.tokens[2].is("(") && !slices.ContainsFunc(p.tokens[:index], func(t token) bool { return t.is("=") }):
		return expectedInHead(p.tokens[index-1])
	case index == 2 && declares, startsOption(index - 1):
		return "`=` and a value"
	case player && (index == 2 || p.followsOuterComma(index-1)):
		return "`in` and a domain"
	case player && p.followsOuterComma(index):
		return "a variable's name after the comma"
	case startsOption(index):
		return "an option, such as tol = 1e-8"
	case p.startsLoop(index):
		return "a loop, such as i in 1..n"
	case p.startsLoop(index - 1):
		return "`in` and a range"
	}
	return ""
}

// followsOuterComma tells whether the token at an index follows a comma outside all brackets.
func (p *parser) followsOuterComma(index int) bool {
	_, open := p.openBracket(index)
	return index > 1 && !open && p.tokens[index-1].is(",")
}

// expectedInHead names what must follow a token in the f(a, b) of a function's declaration.
func expectedInHead(previous token) string {
	switch {
	case previous.closes():
		return "`=` and a value"
	case previous.kind == tokenName:
		return "a comma or `)`"
	}
	return "an argument's name"
}

// startsLoop tells whether the token at an index follows `for`, or a comma after `for` in the same brackets.
func (p *parser) startsLoop(index int) bool {
	if index < 1 || !p.tokens[index-1].is("for") && !p.tokens[index-1].is(",") {
		return false
	}
	if p.tokens[0].is(string(SubjectTo)) && p.followsOuterComma(index) { // a constraint may come as well
		return false
	}
	for depth := 0; index > 0 && depth >= 0; index-- {
		switch t := p.tokens[index-1]; {
		case t.closes():
			depth++
		case t.opens():
			depth--
		case t.is("for") && depth == 0:
			return true
		}
	}
	return false
}

func reservedHint(found token) string {
	if first, _ := utf8.DecodeRuneInString(found.text); found.kind != tokenName && unicode.IsLetter(first) && !found.is(string(SubjectTo)) {
		return "that word is reserved"
	}
	return ""
}

func (p *parser) explainMissingValue(previous, found token) {
	wanted, hint := "a value", reservedHint(found)
	if previous.text != "" {
		wanted += " after " + p.source.Quote(previous.Span)
	}
	switch {
	case found.kind == tokenPrime:
		hint = "text goes in double quotes"
	case found.is(":") && previous.is(string(SubjectTo)):
		hint = "a colon follows only a constraint's name"
	case found.is("for"):
		hint = howToRepeat
	case previous.text == ".." && (found.is("]") || found.is(",")):
		hint = howToSlice
	case found.is(":") && previous.is("("):
		hint = "an index goes in square brackets, as in A[:, 2]"
	case previous.is(":") && p.inSubscript():
		hint = howToSlice
	case found.is(":"):
		hint = "`:` stands alone, as in A[:, 2]"
	}
	p.failExpecting(wanted, found, hint)
}

func (p *parser) describeInvalid(found token) string {
	r, _ := utf8.DecodeRuneInString(found.text)
	switch {
	case r == '"':
		return "this text has no closing quote on its line"
	case !unicode.IsGraphic(r):
		return fmt.Sprintf("unexpected invisible character %U; delete it", r)
	case found.text == "." && attributeHint(p.source.text[:found.Start], p.source.text[found.End:]) != "":
		return "unexpected `.`; " + attributeHint(p.source.text[:found.Start], p.source.text[found.End:])
	case invalidHint(found.text) != "":
		return fmt.Sprintf("unexpected `%s`; %s", found.text, invalidHint(found.text))
	case r >= utf8.RuneSelf && p.source.codePage:
		return fmt.Sprintf("unexpected `%c`; the file is not UTF-8 and was read as Windows-1252, so save it as UTF-8", r)
	case r >= utf8.RuneSelf:
		return fmt.Sprintf("unexpected `%c` (%U)", r, r)
	}
	return fmt.Sprintf("unexpected `%s`", found.text)
}
