// Package editors holds the extension for VS Code, with the grammar of .mg models, and other editors' settings. Its only Go is this test.
package editors

import (
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// A rule's pattern keeps to what both Oniguruma, which editors use, and package regexp know.
type rule struct {
	Name, Match string
	Captures    map[string]struct{ Name string }
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func rules(t *testing.T) []rule {
	var grammar struct{ Patterns []rule }
	if err := json.Unmarshal(read(t, "mg.tmLanguage.json"), &grammar); err != nil {
		t.Fatal(err)
	}
	return grammar.Patterns
}

func TestGrammarKnowsTheLanguagesWords(t *testing.T) {
	listed := map[string][]string{}
	for _, r := range rules(t) {
		if words := regexp.MustCompile(`\(([\w|]+)\)`).FindStringSubmatch(r.Match); words != nil {
			scope := r.Name + r.Captures["1"].Name
			listed[scope] = append(listed[scope], strings.Split(words[1], "|")...)
		}
	}
	words := resolve.Words()
	for scope, want := range map[string][]string{
		"keyword.control.statement.mg": slices.DeleteFunc(syntax.Keywords(), func(word string) bool { return word == string(syntax.SubjectTo) }),
		"constant.language.mg":         words.Constants,
		"support.function.mg":          words.Functions,
		"support.type.domain.mg":       words.Domains,
		"support.class.template.mg":    words.Templates,
	} {
		slices.Sort(want)
		if got := slices.Sorted(slices.Values(listed[scope])); !slices.Equal(got, want) {
			t.Errorf("%s has %v, want %v", scope, got, want)
		}
	}
}

// highlight does as an editor does: at each place, the first rule that matches wins. It lists each piece with the
// second word of its scope.
func highlight(rules []rule, line string) (pieces []string) {
	for rest := line; rest != ""; {
		step := 1
		for _, r := range rules {
			pattern := r.Match
			if rest != line {
				pattern = strings.ReplaceAll(pattern, "^|", "")
			}
			groups := regexp.MustCompile("^(?:" + pattern + ")").FindStringSubmatch(rest)
			for k, group := range groups {
				scope := r.Captures[strconv.Itoa(k)].Name
				if k == 0 {
					scope, step = r.Name, len(group)
				}
				if scope != "" {
					pieces = append(pieces, group+"→"+strings.Split(scope, ".")[1])
				}
			}
			if groups != nil {
				break
			}
		}
		rest = rest[step:]
	}
	return pieces
}

func TestHighlighting(t *testing.T) {
	for line, want := range map[string]string{
		"max μ in simplex(n1)  # or not":                   "max→control μ→name in→control simplex→type n1→other # or not→line",
		"min a in reals, b in nonneg(2)":                   "min→control a→name in→control reals→type b→other in→control nonneg→type 2→numeric",
		"subject  to λ: to <= subject, b: A[:] for i in v": "subject  to→control λ→name to→other <=→operator subject→other b→name A→other :→operator for→control i→other in→control v→other",
		"report p = dual(λ)":                               "report→control p→name =→operator dual→function λ→other",
		"  max(y' * sum, pi)":                              "max→function y→other '→operator *→operator sum→other pi→language",
		"1..2.*.5e-3 <= input and not a":                   "1→numeric ..→operator 2→numeric .*→operator .5e-3→numeric <=→operator input→other and→operator not→operator a→other",
		"let sum(a) = [if(a) for k in a if iffy]":          "let→control sum→name a→other =→operator if→function a→other for→control k→other in→control a→other if→control iffy→other",
		`; problem game("a#""b", "c`:                       `problem→control game→class "a#""b"→quoted "c→illegal`,
	} {
		if got := strings.Join(highlight(rules(t), line), " "); got != want {
			t.Errorf("%s:\ngot  %s\nwant %s", line, got, want)
		}
	}
}

func TestExtensionNamesItsFiles(t *testing.T) {
	paths := regexp.MustCompile(`"\./([^"]+)"`).FindAllStringSubmatch(string(read(t, "package.json")), -1)
	for _, path := range append(paths, []string{"", "package.json"}) {
		if content := read(t, path[1]); strings.HasSuffix(path[1], ".json") && !json.Valid(content) {
			t.Errorf("%s is not JSON", path[1])
		}
	}
	if len(paths) != 3 {
		t.Errorf("got the files %v, want the client, the grammar and the configuration", paths)
	}
}

func TestTheManualShowsTheSettings(t *testing.T) {
	page := string(read(t, "../docs/editors.md"))
	for _, path := range []string{"neovim.lua", "helix.toml"} {
		if !strings.Contains(page, "\n"+string(read(t, path))+"```\n") {
			t.Errorf("docs/editors.md does not show %s as it is", path)
		}
	}
}
