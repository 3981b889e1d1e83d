package engine

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/system/mapping"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// ChoiceKeys lists the keys that Choices may have. Resolve passes over any other.
func ChoiceKeys() []string { return keys() }

// Storage returns the budget and the mappings for data that is to be given. The session's end closes the mappings.
func (s *Session) Storage() (*memory.Budget, *mapping.Set) { return s.budget, &s.files }

// GiveContent is Config.Data for what a file could hold, such as a table with names or with gaps.
func (s *Session) GiveContent(name string, content data.Content) {
	path := s.loader.Provide(name, content)
	s.give(name, func(at syntax.Span) syntax.Expr {
		return &syntax.Call{Span: at, Function: &syntax.Name{Span: at, Text: "load"},
			Arguments: []syntax.Argument{{Value: &syntax.String{Span: at, Value: path}}}}
	})
}

// GiveNames is Config.Data for a list of names.
func (s *Session) GiveNames(name string, names []string) {
	s.give(name, func(at syntax.Span) syntax.Expr {
		list := &syntax.List{Span: at}
		for _, text := range names {
			list.Items = append(list.Items, &syntax.String{Span: at, Value: text})
		}
		return list
	})
}

// give binds a name in a copy of the syntax tree. The model's text is not touched, so nothing in the data is ever parsed.
func (s *Session) give(name string, value func(at syntax.Span) syntax.Expr) {
	file := *s.File
	file.Statements, s.File = slices.Clone(file.Statements), &file
	at, _ := s.FirstUse(name)
	declareFirst := func(name string) {
		file.Statements = slices.Insert(file.Statements, 0,
			&syntax.Statement{Span: syntax.Span{Start: -1}, Keyword: syntax.Let, Name: &syntax.Name{Span: at, Text: name}, Value: value(at)})
	}
	switch k := slices.IndexFunc(file.Statements, func(d *syntax.Statement) bool { return declares(d, name) }); {
	case k < 0:
		declareFirst(name)
	case file.Statements[k].Keyword == syntax.Param: // by the param's line, the model may have a load of its own
		param, unspellable := *file.Statements[k], "the data given as "+name
		param.Value, file.Statements[k] = &syntax.Name{Span: at, Text: unspellable}, &param
		declareFirst(unspellable)
	default:
		s.Data[name] = compiler.Value{} // the resolver will say that the name is taken
	}
}

func declares(s *syntax.Statement, name string) bool {
	return s.Name != nil && s.Name.Text == name && s.Keyword != syntax.Report
}

// FirstUse returns where the model first declares or mentions a name.
func (s *Session) FirstUse(name string) (at syntax.Span, found bool) {
	for _, statement := range s.File.Statements {
		if declares(statement, name) {
			return statement.Name.Span, true
		}
		for _, root := range expressionsOf(statement) {
			syntax.Walk(root, func(e syntax.Expr) bool {
				if used, ok := e.(*syntax.Name); ok && !found && used.Text == name {
					at, found = used.Span, true
				}
				return !found
			})
		}
		if found {
			break
		}
	}
	return at, found
}

func expressionsOf(s *syntax.Statement) []syntax.Expr {
	roots := []syntax.Expr{s.Value}
	for _, c := range s.Constraints {
		roots = append(roots, c.Sides...)
		for _, loop := range c.Loops {
			roots = append(roots, loop.Over, loop.Filter)
		}
	}
	for _, option := range s.Options {
		roots = append(roots, option.Value)
	}
	return roots
}
