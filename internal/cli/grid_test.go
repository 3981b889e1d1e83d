package cli

import (
	"slices"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

func FuzzSweptValues(f *testing.F) {
	for _, list := range []string{"1,2", "-1..1e1, max(1, 2)", `"a,\"",[1,2]`, "1..", "3..1,,", "))(,", `"\`} {
		f.Add(list)
	}
	f.Fuzz(func(t *testing.T, list string) {
		bare := func(text string) string { return strings.Join(strings.Fields(text), "") }
		parts := splitExpressions(list)
		if bare(strings.Join(parts, ",")) != bare(list) {
			t.Errorf("%q is split into %q", list, parts)
		}
		values := sweptValues(list, new(syntax.Number))
		if len(values) > mostRuns+len(parts) || !strings.Contains(list, "..") && !slices.Equal(values, parts) {
			t.Errorf("%q stands for %d values", list, len(values))
		}
	})
}
