package compiler

import (
	"context"
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// TestMain seeds the property tests, unless the command line does.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// tester is what *testing.T and *rapid.T share.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
	Cleanup(func())
}

// anyProblem completes a model that is about its constants.
const anyProblem = "\nproblem game([[1]])"

// pluginDomains declares stand-ins for plugins' domains. The compiler asks them only for their size.
func pluginDomains() Domains {
	size := saddle.Param{Name: "n", Kind: saddle.Size}
	declared := map[string][]saddle.Param{
		"box": {size, {Name: "lower", Kind: saddle.PerEntry, Optional: true, Default: -1},
			{Name: "upper", Kind: saddle.PerEntry, Optional: true, Default: 1}},
		"capped":   {size, {Name: "cap", Kind: saddle.Number}},
		"treeplex": {size, {Name: "parents", Kind: saddle.List}, {Name: "sizes", Kind: saddle.List}},
	}
	type standIn struct{ saddle.Ball }
	build := func(args saddle.Args) (saddle.Domain, error) {
		if limit := args["cap"]; limit != nil && limit[0]*args.Number("n") < 1 {
			return nil, fmt.Errorf("the cap %v leaves no room", limit[0])
		}
		return standIn{saddle.Ball{N: args.Size("n"), Radius: 1}}, nil
	}
	return Domains{
		Names: func() []string { return []string{"box", "capped", "treeplex"} },
		Find: func(name string) (*saddle.DomainType, error) {
			if declared[name] == nil {
				return nil, nil
			}
			return &saddle.DomainType{Name: name, Geometry: name, Params: declared[name], New: build}, nil
		},
	}
}

// usualOptions reads files from testdata, within 1 GiB.
func usualOptions(t tester) Options {
	budget := memory.NewBudget(1 << 30)
	loader := data.NewLoader(budget, nil)
	t.Cleanup(func() {
		if err := loader.Close(); err != nil {
			t.Fatalf("%v", err)
		}
	})
	return Options{Dir: "testdata", Loader: loader, Budget: budget, Domains: pluginDomains()}
}

func compile(text string, options Options) (*Model, error) {
	return Compile(context.Background(), syntax.Parse("m.mg", []byte(text)), options)
}

func mustCompile(t tester, text string, given map[string]Value) *Model {
	t.Helper()
	options := usualOptions(t)
	options.Data = given
	m, err := compile(text, options)
	if err != nil {
		t.Fatalf("%s\n%v", text, err)
	}
	return m
}

// constantOf evaluates an expression after some statements.
func constantOf(t tester, statements, expression string, given map[string]Value) Value {
	t.Helper()
	params := mustCompile(t, statements+"\nparam result = "+expression+anyProblem, given).Params
	return params[len(params)-1].Value
}

// entriesOf lists a value's entries, row after row.
func entriesOf(v Value) []float64 {
	switch v.Kind {
	case Matrix:
		return matrix.ToDense(v.Matrix).Data
	case Vector:
		return v.Vector
	}
	return []float64{v.Number}
}

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-11*max(1, min(math.Abs(a), math.Abs(b)))
}

func allNear(a, b []float64) bool { return slices.EqualFunc(a, b, near) }
