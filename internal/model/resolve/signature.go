package resolve

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// A Signature names the arguments of a function, a domain or a template.
type Signature struct {
	Name   string
	Params []Param
	// Variadic lets the last param repeat.
	Variadic bool
	// Steered marks a function whose result's size, or whose failure, depends on the numbers in its arguments.
	Steered bool
	// result is the first sentence of its Help, if it has one.
	result string
}

// A Param is one argument of a signature.
type Param struct {
	Name     string
	Optional bool
}

// readSignature reads a text such as "rand(m, n?)", where "?" marks what is optional and a last "..." allows more.
func readSignature(text string) *Signature {
	name, params, _ := strings.Cut(text, "(")
	params, mark, _ := strings.Cut(params, ")")
	s := &Signature{Name: name, Steered: mark == "!"}
	for param := range strings.SplitSeq(params, ", ") {
		if s.Variadic = param == "..."; !s.Variadic {
			bare, optional := strings.CutSuffix(param, "?")
			s.Params = append(s.Params, Param{bare, optional})
		}
	}
	return s
}

// String shows how a call is written.
func (s *Signature) String() string {
	var parts []string
	for _, p := range s.Params {
		if p.Optional {
			parts = append(parts, p.Name+" = ...")
		} else {
			parts = append(parts, p.Name)
		}
	}
	if s.Variadic {
		parts = append(parts, "...")
	}
	return s.Name + "(" + strings.Join(parts, ", ") + ")"
}

// Match returns a call's arguments in the order of the params, with nil for those left out, or else its mistake.
func (s *Signature) Match(source *syntax.Source, call *syntax.Call) ([]syntax.Expr, *syntax.Diagnostic) {
	matched, named := make([]syntax.Expr, len(s.Params)), false
	for k, argument := range call.Arguments {
		switch name := argument.Name; {
		case name != nil:
			if named, k = true, slices.IndexFunc(s.Params, func(p Param) bool { return p.Name == name.Text }); k < 0 {
				return nil, source.Errorf(name.Span, "%s has no argument `%s`%s", s.Name, name.Text, s.argumentHint(name.Text))
			} else if matched[k] != nil {
				return nil, source.Errorf(name.Span, "`%s` is given twice", name.Text)
			}
		case named:
			return nil, source.Errorf(argument.Value.Extent(), "an argument without a name cannot follow one with a name")
		case k >= len(matched) && !s.Variadic:
			return nil, source.Errorf(argument.Value.Extent(), "too many arguments for %s%s", s, cmp.Or(s.axisHint(), s.purpose()))
		case k >= len(matched):
			matched = append(matched, nil)
		}
		matched[k] = argument.Value
	}
	for k, p := range s.Params {
		if matched[k] == nil && !p.Optional {
			return nil, source.Errorf(call.Span, "the argument `%s` of %s is missing%s", p.Name, s, s.purpose())
		}
	}
	return matched, nil
}

func (s *Signature) axisHint() string {
	if s != functions[s.Name] || alongAnAxis[s.Name] == "" {
		return ""
	}
	return "; for each row or column, write " + alongAnAxis[s.Name]
}

func (s *Signature) argumentHint(unknown string) string {
	if (unknown == "axis" || unknown == "dim") && s.axisHint() != "" {
		return s.axisHint()
	}
	if ours := otherArguments[s.Name+" "+unknown]; ours != "" && (s == functions[s.Name] || s == domains[s.Name]) {
		return "; here it is called `" + ours + "`"
	}
	var names []string
	for _, p := range s.Params {
		names = append(names, p.Name)
	}
	return syntax.SuggestionOrList(unknown, names)
}
