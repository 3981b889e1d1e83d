package resolve

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/problem"
)

var update = flag.Bool("update", false, "rewrite the manual's tables of functions and domains")

func table(heading, column string, helps []Help) string {
	text := fmt.Sprintf("| %s | %s |\n| --- | --- |\n", heading, column)
	for _, h := range helps {
		text += fmt.Sprintf("| `%s` | %s |\n", strings.Join(h.Forms, "`, `"), h.Text)
	}
	return text
}

func TestTheManualHasTheHelp(t *testing.T) {
	const path = "../../../docs/language.md"
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var functionTables []string
	for _, topic := range topics {
		functionTables = append(functionTables, table(topic.title, "result", topic.helps))
	}
	fresh := string(page)
	for column, want := range map[string]string{"result": strings.Join(functionTables, "\n"), "set": table("domain", "set", domainHelps)} {
		section := map[string]string{"result": "### Functions", "set": "## Variables"}[column]
		at := regexp.MustCompile(`(?m)^` + section + `\n(?:[^|#\n].*\n|\n)*((?:\|.*\n\n?)*\|.*\n)`).FindStringSubmatchIndex(fresh)
		if at == nil {
			t.Fatalf("%s has no table under %q", path, section)
		}
		fresh = fresh[:at[2]] + want + fresh[at[3]:]
	}
	if *update {
		err = os.WriteFile(path, []byte(fresh), 0o666)
	} else if fresh != string(page) {
		t.Errorf("the tables of %s differ from builtins.go; run this test with -update", path)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestEveryFormInTheHelpFitsItsSignature(t *testing.T) {
	for model, helps := range map[string][]Help{
		"let it = %s; problem game(1)": FunctionHelps(), "min it in %s; objective 0": domainHelps, "problem %s": templateHelps,
	} {
		for _, h := range helps {
			for _, form := range h.Forms {
				call := strings.ReplaceAll(form, ", ...", "")
				if got := mistakes(fmt.Sprintf(model, call), regexp.MustCompile(`\w+`).FindAllString(call, -1)...); got != "" || !strings.HasPrefix(form, h.Name) {
					t.Errorf("%s, a form of %s: %s", form, h.Name, got)
				}
			}
		}
	}
}

func TestEveryBuiltInSetIsADomain(t *testing.T) {
	for _, kind := range problem.Kinds() {
		s := domains[kind.Name]
		if s == nil || len(s.Params) < len(kind.Params) {
			t.Fatalf("domainHelps lacks %s, or some of its arguments", kind.Name)
		}
		if want := DomainSignature(kind.Name, kind.Params).Params; kind.Name != "reals" && !slices.Equal(s.Params[:len(want)], want) {
			t.Errorf("%s has the arguments %v, want %v", kind.Name, s.Params, want)
		}
	}
}

func TestAWrongCallQuotesTheHelp(t *testing.T) {
	for call, want := range map[string]string{
		"mod(1)":     "the argument `b` of mod(a, b) is missing; mod gives the remainder of a divided by b, entry by entry",
		"sqrt(1, 2)": "too many arguments for sqrt(x); sqrt gives the square root of each entry",
		"own()":      "the argument `a` of own(a) is missing",
	} {
		if got := mistakes("let own(a) = a; problem game(" + call + ")"); !strings.HasSuffix(got, want) {
			t.Errorf("%s: got %q, want %q", call, got, want)
		}
	}
}
