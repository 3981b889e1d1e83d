package syntax

import (
	"slices"
	"strings"
)

const (
	howToDeclare   = "a variable is declared by `min x in DOMAIN` or `max y in DOMAIN`, as in min x in nonneg(n)"
	howToConstrain = "a constraint starts with `subject to`, as in subject to budget: sum(x) <= 1; a comma lists several"
	howToStateGoal = "declare a player with `min x in DOMAIN` or `max y in DOMAIN`, and then write `objective EXPR`"
	howToRepeat    = "a loop follows what it repeats, as in subject to x[i] >= 0 for i in 1..n, or in [i^2 for i in 1..n]"
	howToSlice     = "a range is written 1..n, and one to the end 2..len(v)"
)

// mentions tells whether the clause holds one of some words.
func (p *parser) mentions(words ...string) bool {
	return slices.ContainsFunc(p.tokens, func(t token) bool { return slices.Contains(words, t.text) })
}

// foreignStatement words the mistake of a line of CVXPY, CVX or AMPL that starts with no keyword, or returns "".
func (p *parser) foreignStatement() string {
	switch word := p.tokens[0].text; {
	case p.declaresForeignVariable(), p.mentions("Variable"):
		return howToDeclare
	case p.mentions("Parameter"):
		return "a parameter is declared by `param NAME = VALUE`"
	case !p.statesGoal() && p.mentions("Problem", "Minimize", "Maximize"):
		return howToStateGoal
	case p.statesConstraint():
		return howToConstrain
	case word == "for":
		return howToRepeat
	case word == "import", word == "from", word == "using", word == "cvx_begin", word == "cvx_end":
		return "a model needs no `" + word + "` line; leave it out"
	}
	return ""
}

// declaresForeignVariable recognises CVX's "variable x(n)" and AMPL's "var x >= 0".
func (p *parser) declaresForeignVariable() bool {
	word := p.tokens[0].text
	return len(p.tokens) > 1 && p.tokens[1].kind == tokenName && (word == "variable" || word == "variables" || word == "var" && !p.mentions("="))
}

// headHint guesses what was meant by a token that does not fit the head of a statement or of a loop.
func (p *parser) headHint(found token) string {
	keyword := Keyword(p.tokens[0].text)
	switch {
	case p.bare || keyword != Min && keyword != Max || reservedHint(found) != "":
		return reservedHint(found)
	case p.mentions("in") && (found.is("[") || found.is("(")) && p.index == 2 && !p.mentions("for"):
		return "the sizes belong to the domain, as in x in reals(n)"
	case p.mentions("in") && !p.mentions("for"):
		return ""
	case found.relates(), found.kind == tokenEnd:
		return howToDeclare
	case slices.ContainsFunc(p.tokens, token.relates):
		return howToConstrain
	case found.kind == tokenName:
		return ""
	}
	return howToStateGoal
}

// goalHint guesses what was meant by a token that does not fit an objective.
func (p *parser) goalHint(found token) string {
	switch {
	case p.bare || p.tokens[0].text != string(Objective):
	case p.index == 1 && (found.is(":") || found.is("=")):
		return "the expression follows at once, as in objective c' * x"
	case p.index == 2 && slices.Contains([]string{"min", "max"}, intendedKeyword(strings.ToLower(p.tokens[1].text))):
		return "the variables' `min` or `max` gives the direction, so write `objective EXPR`"
	case strings.HasPrefix(p.source.text[found.Start:], "s.t."), found.text == "st":
		return "constraints follow on a new line, after `subject to`"
	}
	return ""
}

// afterValueHint guesses what was meant by a token that cannot follow a value.
func afterValueHint(previous, found, opener token) string {
	switch {
	case found.is(";"):
		return "a matrix is a list of rows, as in [[1, 2], [3, 4]]"
	case found.is(":"):
		return howToSlice
	case found.is("="):
		return "to compare, write `==`"
	case found.is("for"):
		return "a comprehension has square brackets of its own, as in [i^2 for i in 1..n]"
	case found.is(",") && opener.is("("):
		return "a vector goes in square brackets"
	case found.is(",") && previous.kind == tokenNumber:
		return "decimals take a point, and a vector goes in square brackets"
	case found.text == "if", found.text == "else":
		return "a choice is written if(test, a, b)"
	case isKeyword(found.text) && !opener.opens():
		return "statements on one line are separated by `;`"
	case opener.is("[") && found.endsOperand() && found.Start > previous.End:
		return "is a comma missing?"
	case found.endsOperand() || found.is("("):
		return "a product is written with `*`"
	}
	return ""
}

// attributeHint knows what NumPy, pandas and CVXPY write around a dot.
func attributeHint(before, after string) string {
	kind, word, size := firstToken(after)
	module := before[strings.LastIndexFunc(before, func(r rune) bool { return r < 'a' || r > 'z' })+1:]
	switch {
	case kind != tokenName:
	case word == "Variable":
		return howToDeclare
	case word == "dual_value":
		return "a report gets a constraint's price by dual(NAME)"
	case word == "value":
		return "in a report, a variable's name is its value, and `value` is the model's"
	case slices.Contains([]string{"np", "numpy", "cp", "cvx", "cvxpy", "dsp", "pd", "scipy", "math"}, module):
		return "functions have no prefix, so leave out `" + module + ".`"
	case word == "T":
		return "a transpose is written A'"
	case word == "shape", word == "size":
		return "the sizes are rows(A), cols(A) and len(v)"
	case strings.HasPrefix(after[size:], "("):
		return "a function stands before its argument, as in sum(A)"
	}
	return ""
}

// invalidHint knows how other languages, and typesetters, spell things.
func invalidHint(text string) string {
	switch text {
	case "**", "²", "³":
		return "a power is written with `^`"
	case "@", "×", "·", "⋅", "∗":
		return "a product is written with `*`"
	case "÷":
		return "a quotient is written with `/`"
	case "//":
		return "a comment starts with `#`"
	case "%":
		return "a remainder is written mod(a, b), and a comment starts with `#`"
	case "&", "&&":
		return "write `and`"
	case "|", "||":
		return "write `or`, abs(x) or norm(x)"
	case "!", "~":
		return "write `not`"
	case "~=", "≠":
		return "write `!=`"
	case "≤":
		return "write `<=`"
	case "≥":
		return "write `>=`"
	case ":=":
		return "write `=`"
	case "∈":
		return "write `in`"
	case "∞":
		return "write `inf`"
	case "—":
		return "write a minus sign, `-`"
	case "…":
		return "a range is written 1..n"
	case "{", "}":
		return "lists go in square brackets"
	case "‘", "`", "´", "«":
		return "text goes in double quotes, and a transpose is written A'"
	case ".":
		return "a transpose is written A', and a file's name goes in double quotes"
	case "\\":
		return "for A \\ b there is `problem least_squares(A, b)`; to continue a line, end it with an operator or leave a bracket open"
	}
	return ""
}
