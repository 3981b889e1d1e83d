package constant

import (
	"maps"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/model/resolve"
)

func TestEverySignatureHasItsFunction(t *testing.T) {
	computed := slices.Concat(slices.Collect(maps.Keys(functions)), slices.Collect(maps.Keys(entrywiseFunctions)))
	slices.Sort(computed)
	if got, want := slices.Compact(computed), resolve.Words().Functions; !slices.Equal(got, want) {
		t.Errorf("the calculator has %v, and the resolver %v", got, want)
	}
}
