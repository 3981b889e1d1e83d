package syntax

import (
	"slices"
	"strings"
)

// brokenStatements is brokenStatement, and one more for each further variable of a list.
func (p *parser) brokenStatements() []*Statement {
	statements := []*Statement{p.brokenStatement()}
	keyword := statements[0].Keyword
	if keyword != Min && keyword != Max {
		return statements
	}
	for i := 2; i+1 < len(p.tokens) && !p.tokens[i].is("for"); i++ {
		listed := p.tokens[i-1].is(",") || isKeyword(p.tokens[i-1].text)
		if t := p.tokens[i]; listed && t.kind == tokenName && p.tokens[i+1].is("in") {
			statements = append(statements, &Statement{Span: t.Span, Keyword: keyword, Name: nameOf(t), Listed: true, Broken: true})
		}
	}
	return statements
}

// brokenStatement guesses what a faulty statement meant to declare, so that uses of it are not reported as well.
func (p *parser) brokenStatement() *Statement {
	first := p.tokens[0]
	s := &Statement{Span: first.To(p.last.Span), Broken: true}
	if p.declaresForeignVariable() {
		s.Keyword, s.Name = Min, nameOf(p.tokens[1])
		return s
	}
	if len(p.tokens) > 1 && first.kind == tokenName && (p.tokens[1].is("=") || p.tokens[1].text == ":=" || p.tokens[1].text == "<" || p.definesFunction()) {
		s.Keyword, s.Name = Let, nameOf(first)
		return s
	}
	if p.statesConstraint() {
		s.Keyword = SubjectTo
		return s
	}
	if s.Keyword = Keyword(intendedKeyword(first.text)); p.statesGoal() {
		s.Keyword = Objective
	}
	if len(p.tokens) > 1 && p.tokens[1].kind == tokenName && s.Keyword != Objective && s.Keyword != Problem && s.Keyword != Solve && s.Keyword != SubjectTo {
		s.Name = nameOf(p.tokens[1])
	}
	return s
}

// definesFunction recognises f(a, b) = ..., which lacks its keyword.
func (p *parser) definesFunction() bool {
	end := slices.IndexFunc(p.tokens, token.closes)
	return p.tokens[1].is("(") && !isKeyword(p.tokens[0].text) && end > 0 && end+1 < len(p.tokens) && p.tokens[end+1].is("=")
}

// statesGoal recognises "minimize EXPR", as other languages write an objective.
func (p *parser) statesGoal() bool {
	word := strings.ToLower(p.tokens[0].text)
	if word == string(Min) || word == string(Max) {
		return len(p.tokens) > 2 && p.tokens[2].kind != tokenName && !p.tokens[2].relates() && !p.mentions("in")
	}
	return slices.Contains([]string{"minimize", "minimise", "maximize", "maximise"}, word) && (len(p.tokens) < 3 || !p.tokens[2].is("in"))
}

// statesConstraint recognises the openings of a constraint in other languages, and a comparison that has none.
func (p *parser) statesConstraint() bool {
	word := strings.ToLower(p.tokens[0].text)
	if slices.Contains([]string{string(SubjectTo), "subject", "subject_to", "subjectto", "subj", "st", "such", "constraint", "constraints"}, word) ||
		word == "s" && len(p.tokens) > 2 && p.tokens[1].text == "." && strings.EqualFold(p.tokens[2].text, "t") {
		return true
	}
	labelled := len(p.tokens) > 1 && p.tokens[1].is(":")
	assigns := len(p.tokens) > 1 && (p.tokens[1].is("=") || p.definesFunction())
	return (labelled || intendedKeyword(word) == "") && !assigns && p.tokens[0].kind != tokenOperator && slices.ContainsFunc(p.tokens, token.relates)
}

// intendedKeyword returns the keyword that a word is or stands for, or "".
func intendedKeyword(word string) string {
	switch word {
	case "minimize", "minimise":
		return string(Min)
	case "maximize", "maximise":
		return string(Max)
	case "var", "const", "def", "function":
		return string(Let)
	case "parameter":
		return string(Param)
	case "print":
		return string(Report)
	}
	if isKeyword(word) {
		return word
	}
	return Nearest(word, keywords)
}
