package compiler

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/model/resolve"
)

func TestTheManualHasEveryWord(t *testing.T) {
	words := resolve.Words()
	for path, names := range map[string][]string{
		"../../../docs/language.md":  slices.Concat(words.Constants, words.Functions, words.Domains),
		"../../../docs/templates.md": words.Templates,
	} {
		page, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range names {
			if !strings.Contains(string(page), "`"+name+"(") && !strings.Contains(string(page), "`"+name+"`") {
				t.Errorf("%s does not describe %s", path, name)
			}
		}
	}
}
