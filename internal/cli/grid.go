package cli

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// grid is the swept params. Its runs are counted with the last param turning fastest.
type grid []axis

type axis struct {
	name   string
	values []string
}

const mostRuns = 1_000_000

func parseGrid(flags []string, set map[string]string, file *syntax.File) (g grid, err error) {
	for _, flag := range flags {
		name, list, err := assignment("--sweep", "NAME=V1,V2,...", flag)
		if err != nil {
			return nil, err
		}
		if _, fixed := set[name]; fixed || slices.Contains(g.names(), name) {
			return nil, fmt.Errorf("--sweep %s: that param is already given by another --set or --sweep", name)
		}
		values := sweptValues(list, defaultOf(file, name))
		if slices.Contains(values, "") {
			return nil, fmt.Errorf("--sweep %s: one of the values is empty", name)
		}
		if g = append(g, axis{name, values}); g.size() > mostRuns {
			return nil, fmt.Errorf("--sweep %s: that makes more than %d runs", name, mostRuns)
		}
	}
	return g, nil
}

// defaultOf returns the expression of a param's default, without a sign, or nil.
func defaultOf(file *syntax.File, name string) syntax.Expr {
	for _, statement := range file.Statements {
		if statement.Keyword == syntax.Param && statement.Name != nil && statement.Name.Text == name {
			if signed, ok := statement.Value.(*syntax.Unary); ok {
				return signed.Operand
			}
			return statement.Value
		}
	}
	return nil
}

// sweptValues splits a list. Where the default is a number, a range such as 1..5 stands for its members.
func sweptValues(list string, standard syntax.Expr) (values []string) {
	if _, text := standard.(*syntax.String); text {
		return strings.Split(list, ",")
	}
	_, number := standard.(*syntax.Number)
	for _, value := range splitExpressions(list) {
		from, to, _ := strings.Cut(value, "..")
		first, wholeFirst := wholeNumber(from)
		last, wholeLast := wholeNumber(to)
		if !number || !wholeFirst || !wholeLast || last < first {
			values = append(values, value)
			continue
		}
		for k := first; k <= last && len(values) <= mostRuns; k++ {
			values = append(values, strconv.FormatInt(k, 10))
		}
	}
	return values
}

// wholeNumber also reads the likes of 1e6.
func wholeNumber(text string) (int64, bool) {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return int64(v), err == nil && v == math.Floor(v) && math.Abs(v) <= 1<<53
}

// splitExpressions cuts at the commas that lie outside brackets and strings.
func splitExpressions(list string) (parts []string) {
	depth, start, quoted := 0, 0, false
	for at := 0; at < len(list); at++ {
		switch c := list[at]; {
		case quoted && c == '\\':
			at++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth--
		case c == ',' && depth <= 0:
			parts, start = append(parts, strings.TrimSpace(list[start:at])), at+1
		}
	}
	return append(parts, strings.TrimSpace(list[start:]))
}

func (g grid) names() (names []string) {
	for _, axis := range g {
		names = append(names, axis.name)
	}
	return names
}

func (g grid) size() int {
	size := 1
	for _, axis := range g {
		size *= len(axis.values)
	}
	return size
}

// values returns each param's text in a run.
func (g grid) values(run int) []string {
	values := make([]string, len(g))
	for d, axis := range slices.Backward(g) {
		values[d], run = axis.values[run%len(axis.values)], run/len(axis.values)
	}
	return values
}

// moved returns the param that took a step to reach a run; those after it went back to their first values.
func (g grid) moved(run int) int {
	for d, axis := range slices.Backward(g) {
		if run%len(axis.values) != 0 {
			return d
		}
		run /= len(axis.values)
	}
	return 0
}
