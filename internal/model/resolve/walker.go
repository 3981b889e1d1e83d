package resolve

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// A walker checks the names and calls of one statement.
type walker struct {
	model     *Resolution
	statement *syntax.Statement
	source    *syntax.Source
	mistakes  *syntax.Diagnostics
	locals    []string // the names of the loops around
}

func (w *walker) complain(at syntax.Span, format string, args ...any) {
	w.mistakes.Add(w.source.Errorf(at, format, args...))
}

func (w *walker) walk(root syntax.Expr) {
	syntax.Walk(root, func(e syntax.Expr) bool {
		if w.mistakes.Full() {
			return false
		}
		switch e := e.(type) {
		case *syntax.Name:
			w.name(e)
		case *syntax.Call:
			w.call(e)
		case *syntax.Comprehension:
			w.comprehension(e)
			return false
		}
		return true
	})
}

// declaration returns the statement that has declared a name by now, or nil. Options and reports come last.
func (w *walker) declaration(name string) *syntax.Statement {
	s, word := w.model.declarations[name], w.statement.Keyword
	if s != nil && w.model.Binds(s) && (s.Start < w.statement.Start || word == syntax.Solve || word == syntax.Report) {
		return s
	}
	return nil
}

func (w *walker) isKnown(name string) bool {
	if _, isPredeclared := predeclared[name]; isPredeclared || slices.Contains(w.locals, name) || w.declaration(name) != nil {
		return true
	}
	if s := w.model.declarations[name]; w.model.given[name] && (s == nil || s.Keyword != syntax.Param) {
		return true
	}
	report := w.model.reports[name]
	return w.statement.Keyword == syntax.Report && (w.model.IsTemplateVariable(name) || report != nil && report.Start < w.statement.Start)
}

func (w *walker) name(name *syntax.Name) {
	s, word, template := w.declaration(name.Text), w.statement.Keyword, w.model.template()
	switch {
	case slices.Contains(w.locals, name.Text):
	case !w.isKnown(name.Text):
		w.unknownName(name)
	case word == syntax.Report && slices.Contains(templateVariables[template], name.Text) && w.model.isConstant(name.Text):
		w.complain(name.Span, "`%s` is both a constant and a variable of %s; give the constant another name", name.Text, template)
	case s != nil && (s.Keyword == syntax.Min || s.Keyword == syntax.Max) && word != syntax.Objective && word != syntax.Report:
		w.complain(name.Span, "`%s` is a player's variable, which only the objective and reports may use", name.Text)
	}
}

func (w *walker) unknownName(name *syntax.Name) {
	switch later := w.model.declarations[name.Text]; {
	case later == w.statement && w.source == w.model.file.Source:
		w.complain(name.Span, "`%s` is used in its own declaration", name.Text)
	case later != nil:
		w.complain(name.Span, "`%s` is used before it is declared, on line %d", name.Text, w.model.line(later.Span))
	case functions[name.Text] != nil:
		w.complain(name.Span, "`%s` is a function; write %s", name.Text, functions[name.Text])
	default:
		w.complain(name.Span, "unknown name `%s`%s", name.Text, w.nameHint(name.Text))
	}
}

func (w *walker) nameHint(unknown string) string {
	if unknown == "end" {
		return "; the last index is len(v), rows(A) or cols(A)"
	}
	known := slices.Concat(sortedKeys(predeclared), sortedKeys(w.model.given), sortedKeys(w.model.declarations), sortedKeys(w.model.reports),
		templateVariables[w.model.template()])
	slices.Sort(known)
	known = slices.DeleteFunc(known, func(name string) bool { return !w.isKnown(name) })
	hint := syntax.Suggestion(unknown, append(known, w.locals...))
	if hint == "" && w.statement.Keyword == syntax.Solve {
		return "; a text goes in double quotes"
	}
	return hint
}

func (w *walker) call(call *syntax.Call) {
	switch at, word := call.Function.Span, call.Function.Text; {
	case functions[word] != nil:
		w.match(call, functions[word])
	case w.isKnown(word):
		w.complain(at, "`%s` is not a function; an index goes in square brackets, and a product is written with `*`", word)
	case templates[word] != nil:
		w.complain(at, "`%s` is a template, which stands alone after `problem`", word)
	case domains[word] != nil:
		w.complain(at, "`%s` is a domain, which stands alone after `min NAME in` or `max NAME in`", word)
	case otherSpellings[word] != "":
		w.complain(at, "unknown function `%s`; write %s", word, otherSpellings[word])
	default:
		w.complain(at, "unknown function `%s`%s", word, syntax.Suggestion(word, sortedKeys(functions)))
	}
}

func (w *walker) match(call *syntax.Call, s *Signature) {
	if arguments, mistake := s.Match(w.source, call); mistake != nil {
		w.mistakes.Add(mistake)
	} else {
		w.model.calls[call] = Call{s, arguments}
	}
}

func (w *walker) comprehension(e *syntax.Comprehension) {
	outer := len(w.locals)
	for k, l := range e.Loops {
		if k > 0 && l.Name.Text == e.Loops[0].Name.Text {
			w.complain(l.Name.Span, "both loops are named `%s`", l.Name.Text)
		}
		syntax.Walk(l.Over, func(part syntax.Expr) bool {
			if name, ok := part.(*syntax.Name); ok && k > 0 && name.Text == e.Loops[0].Name.Text && !w.isKnown(name.Text) {
				w.complain(name.Span, "the columns cannot depend on the row `%s`; to leave entries 0, use if(test, a, 0)", name.Text)
			}
			return true
		})
		w.walk(l.Over)
	}
	for _, l := range e.Loops {
		w.locals = append(w.locals, l.Name.Text)
	}
	w.walk(e.Body)
	w.locals = w.locals[:outer]
}

// domain leaves a name that it does not know alone, since a plugin may declare it.
func (w *walker) domain(e syntax.Expr) {
	if call := w.standalone(e, "a domain, such as simplex(n)"); call != nil && domains[call.Function.Text] != nil {
		w.match(call, domains[call.Function.Text])
	}
}

func (w *walker) template(e syntax.Expr) {
	call := w.standalone(e, "a template, such as game(A)")
	if call == nil {
		return
	}
	if name := call.Function; templates[name.Text] == nil {
		w.complain(name.Span, "unknown template `%s`%s", name.Text, syntax.SuggestionOrList(name.Text, sortedKeys(templates)))
	} else {
		w.match(call, templates[name.Text])
	}
}

// standalone checks the arguments of the call that a domain or a template must be. It returns nil if it is none.
func (w *walker) standalone(e syntax.Expr, wanted string) *syntax.Call {
	call, ok := e.(*syntax.Call)
	if !ok {
		if e != nil {
			w.complain(e.Extent(), "expected %s, but found %s", wanted, w.source.Quote(e.Extent()))
		}
		return nil
	}
	for _, argument := range call.Arguments {
		w.walk(argument.Value)
	}
	return call
}
