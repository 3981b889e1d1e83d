package compiler

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// faultyModels returns the models of a file in testdata/mistakes, where lines of "---" part them. Each is padded to
// keep its line numbers, and one that states no problem is given one.
func faultyModels(tb testing.TB, path string) (models []string) {
	text, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	above := 0
	for model := range strings.SplitSeq(string(text), "\n---\n") {
		padded := strings.Repeat("\n", above) + model
		if !regexp.MustCompile(`(?m)^(problem|objective|min|max) `).MatchString(model) {
			padded += anyProblem
		}
		models, above = append(models, padded), above+strings.Count(model, "\n")+2
	}
	return models
}

func mistakeFiles(tb testing.TB) []string {
	paths, err := filepath.Glob("testdata/mistakes/*.mg")
	if err != nil || paths == nil {
		tb.Fatalf("no models with mistakes: %v", err)
	}
	return paths
}

// TestMistakes holds each line to its comments "### PLACE => MESSAGE": the text at the caret starts with PLACE, and
// the message holds MESSAGE. A mistake that no comment expects fails the test too.
func TestMistakes(t *testing.T) {
	for _, path := range mistakeFiles(t) {
		for _, model := range faultyModels(t, path) {
			_, err := compile(model, usualOptions(t))
			found, _ := errors.AsType[syntax.Diagnostics](err)
			for number, line := range strings.Split(model, "\n") {
				for _, comment := range strings.Split(line, " ### ")[1:] {
					place, message, _ := strings.Cut(comment, " => ")
					k := slices.IndexFunc(found, func(d *syntax.Diagnostic) bool {
						return d.Line == number+1 && strings.HasPrefix(string([]rune(line)[d.Column-1:]), place) &&
							strings.Contains(d.Message, message) && strings.Contains(d.Excerpt, "^")
					})
					if k < 0 {
						t.Errorf("%s:%d: no mistake %s", path, number+1, comment)
					} else {
						found = slices.Delete(found, k, k+1)
					}
				}
			}
			for _, d := range found {
				t.Errorf("%s:%d:%d: unexpected: %s", path, d.Line, d.Column, d.Message)
			}
		}
	}
}

func TestMistakesOfAWholeModel(t *testing.T) {
	for text, want := range map[string]string{
		"":                                       "m.mg:1:1: the model has nothing to solve",
		"let a = 1":                              "m.mg:1:10: the model has nothing to solve",
		strings.Repeat("report r = nope\n", 500): "stopped after 50 mistakes",
		"let μ = 1\nlet größe = 2 * (µ + 1)" + anyProblem: "m.mg:2:18: unknown name `µ`; did you mean `μ`?\n  let größe = 2 * (µ + 1)\n" + strings.Repeat(" ", 19) + "^",
		// Work that doubled with each level of nesting would never end.
		"let a = " + strings.Repeat("sum([", 90) + "[1][2]" + strings.Repeat(" for i in 1..40])", 90) + anyProblem: "out of the range",
	} {
		if _, err := compile(text, usualOptions(t)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %s", text, err, want)
		}
	}
}
