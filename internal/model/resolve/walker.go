package resolve

import (
	"cmp"
	"maps"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// A walker checks the names and calls of one statement.
type walker struct {
	model     *Resolution
	statement *syntax.Statement
	source    *syntax.Source
	mistakes  *syntax.Diagnostics
	locals    []string    // the names of the loops around, and of the function's arguments
	defining  *definition // the function whose body this is, or nil
	inLoops   bool        // this is a range or a filter of a family of constraints
	measured  syntax.Expr // the argument of the last call that looks at a shape alone
	variable  string      // a player's variable that a let has used, or ""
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
			if w.isDual(e) {
				w.dual(e)
				return false
			}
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
	if w.statement.Keyword == syntax.SubjectTo {
		return w.model.IsTemplateVariable(name)
	}
	report := w.model.reports[name]
	return w.statement.Keyword == syntax.Report && (name == Value || w.model.IsTemplateVariable(name) || report != nil && report.Start < w.statement.Start)
}

func (w *walker) name(name *syntax.Name) {
	s, word, template := w.declaration(name.Text), w.statement.Keyword, w.model.template()
	ofTemplate := (word == syntax.Report || word == syntax.SubjectTo) && slices.Contains(templateVariables[template], name.Text)
	switch {
	case slices.Contains(w.locals, name.Text):
	case !w.isKnown(name.Text):
		w.unknownName(name)
	case s != nil && s.Params != nil:
		if d := w.model.defined[s]; d != nil {
			w.complain(name.Span, "`%s` is a function; write %s", name.Text, d.signature)
		}
	case w.defining != nil && s == nil && w.model.declarations[name.Text] != nil: // it would change its meaning on the way
		w.unknownName(name)
	case w.defining != nil:
		w.defining.uses[name.Text] = true
		if e := w.model.expressions[s]; e != nil {
			maps.Copy(w.defining.uses, e.uses)
		}
		w.defining.variable = cmp.Or(w.model.variableIn(s), w.defining.variable)
	case ofTemplate && w.model.isConstant(name.Text):
		w.complain(name.Span, "`%s` is both a constant and a variable of %s; give the constant another name", name.Text, template)
	case w.measured == name && (word == syntax.Let || word == syntax.SubjectTo || isVariable(w.statement)):
	case w.allowsVariables():
		w.variable = cmp.Or(w.variable, w.model.variableIn(s))
	case ofTemplate || isVariable(s):
		w.complain(name.Span, "`%s` is a player's variable, which %s", name.Text, w.whereVariablesStand())
	case w.model.variableIn(s) != "":
		w.complain(name.Span, "`%s` uses the player's variable `%s`, which %s", name.Text, w.model.variableIn(s), w.whereVariablesStand())
	}
}

func (w *walker) allowsVariables() bool {
	word := w.statement.Keyword
	return word == syntax.Objective || word == syntax.Report || word == syntax.Let || word == syntax.SubjectTo && !w.inLoops || w.defining != nil
}

func (w *walker) whereVariablesStand() string {
	if w.inLoops {
		return "cannot decide what members a family has"
	}
	return "only the objective, constraints and reports may use"
}

func (w *walker) unknownName(name *syntax.Name) {
	switch later := w.model.declarations[name.Text]; {
	case later == w.statement && w.source == w.model.file.Source:
		w.complain(name.Span, "`%s` is used in its own declaration", name.Text)
	case later != nil:
		w.complain(name.Span, "`%s` is used before it is declared, on line %d", name.Text, w.model.line(later.Span))
	case functions[name.Text] != nil:
		w.complain(name.Span, "`%s` is a function; write %s", name.Text, functions[name.Text])
	case w.model.constraints[name.Text] != nil:
		w.complain(name.Span, "`%[1]s` is a constraint, and has no value; a report gets its price by dual(%[1]s)", name.Text)
	case slices.Contains(templateVariables[w.model.template()], name.Text):
		w.complain(name.Span, "`%s` is a variable of %s, which only a report or a game's constraint may name; pass it to a function as an argument", name.Text, w.model.template())
	case name.Text == Value:
		w.complain(name.Span, "unknown name `value`; the model's value is known only in a report")
	default:
		w.complain(name.Span, "unknown name `%s`%s", name.Text, w.nameHint(name.Text))
	}
}

func (w *walker) nameHint(unknown string) string {
	if otherNames[unknown] != "" {
		return "; " + otherNames[unknown]
	}
	if slices.ContainsFunc(w.statement.Constraints, func(c *syntax.Constraint) bool { return hasLoop(c.Loops, unknown) }) && !w.inLoops {
		return "; a `for` belongs to one constraint of the list, so give each its own"
	}
	hint := syntax.Suggestion(unknown, append(w.model.InSight(w.statement), w.locals...))
	if hint == "" && w.statement.Keyword == syntax.Solve {
		return "; a text goes in double quotes"
	}
	return hint
}

func (w *walker) call(call *syntax.Call) {
	at, word := call.Function.Span, call.Function.Text
	switch earlier, declared := w.declaration(word), w.model.declarations[word]; {
	case earlier != nil && earlier.Params != nil:
		w.callDefined(call, earlier)
	case declared == w.statement && w.defining != nil:
		w.complain(at, "the function `%s` cannot call itself", word)
	case functions[word] != nil:
		if slices.Contains(measures, word) && len(call.Arguments) == 1 {
			w.measured = call.Arguments[0].Value
		}
		w.match(call, functions[word], nil)
		w.checkHabits(call)
	case earlier != nil && earlier.Broken: // which may have been a function
	case declared != nil && declared.Params != nil:
		w.complain(at, "`%s` is used before it is declared, on line %d", word, w.model.line(declared.Span))
	case w.isKnown(word):
		w.complain(at, "`%s` is not a function; an index goes in square brackets, and a product is written with `*`", word)
	case templates[word] != nil:
		w.complain(at, "`%s` is a template, which stands alone after `problem`", word)
	case domains[word] != nil:
		w.complain(at, "`%s` is a domain, which stands alone after `min NAME in` or `max NAME in`", word)
	case otherSpellings[word] != "":
		w.complain(at, "unknown function `%s`; write %s", word, otherSpellings[word])
	default:
		w.complain(at, "unknown function `%s`%s", word, syntax.Suggestion(word, append(w.model.definedNames(), sortedKeys(functions)...)))
	}
}

func (w *walker) match(call *syntax.Call, s *Signature, body syntax.Expr) {
	if arguments, mistake := s.Match(w.source, call); mistake != nil {
		w.mistakes.Add(mistake)
	} else {
		w.model.calls[call] = Call{Signature: s, Arguments: arguments, Body: body}
	}
}

func (w *walker) comprehension(e *syntax.Comprehension) {
	outer, isList := len(w.locals), w.isList(e)
	for k, l := range e.Loops {
		w.checkLoopName(l.Name, e.Loops[:k])
		if w.walk(l.Over); isList {
			w.model.lists[e], w.locals = true, append(w.locals, l.Name.Text)
			w.walk(l.Filter)
		}
	}
	for _, l := range e.Loops {
		w.locals = append(w.locals, l.Name.Text)
	}
	w.walk(e.Body)
	w.locals = w.locals[:outer]
}

func hasLoop(loops []syntax.Loop, name string) bool {
	return slices.ContainsFunc(loops, func(l syntax.Loop) bool { return l.Name.Text == name })
}

func (w *walker) checkLoopName(name *syntax.Name, earlier []syntax.Loop) {
	if hasLoop(earlier, name.Text) {
		w.complain(name.Span, "both loops are named `%s`", name.Text)
	}
}

// isList decides Resolution.IsList. A second range that names the first loop has always read the name's meaning
// outside the comprehension, if it has one there, and so it still does in all but a function.
func (w *walker) isList(e *syntax.Comprehension) bool {
	if len(e.Loops) > 2 || slices.ContainsFunc(e.Loops, func(l syntax.Loop) bool { return l.Filter != nil }) {
		return true
	}
	first := e.Loops[0].Name.Text
	return len(e.Loops) == 2 && (w.defining != nil || !w.isKnown(first)) && isFree(e.Loops[1].Over, first)
}

// isFree reports whether an expression mentions a name other than as that of a loop of its own.
func isFree(root syntax.Expr, name string) (found bool) {
	syntax.Walk(root, func(e syntax.Expr) bool {
		switch e := e.(type) {
		case *syntax.Name:
			found = found || e.Text == name
		case *syntax.Comprehension:
			for _, l := range e.Loops {
				if found = found || isFree(l.Over, name); l.Name.Text == name {
					return false
				}
				found = found || isFree(l.Filter, name)
			}
			found = found || isFree(e.Body, name)
			return false
		}
		return !found
	})
	return found
}

func (w *walker) template(e syntax.Expr) {
	call := w.standalone(e, "a template, such as game(A)")
	if call == nil {
		return
	}
	if name := call.Function; templates[name.Text] == nil {
		w.complain(name.Span, "unknown template `%s`%s", name.Text, syntax.SuggestionOrList(name.Text, sortedKeys(templates)))
	} else {
		w.match(call, templates[name.Text], nil)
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
