package compiler_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"

	"github.com/mgsolve/mgsolve/compiler"
	"github.com/mgsolve/mgsolve/lang"
)

func ExampleCompile() {
	model, err := compiler.Compile(context.Background(), compiler.Source{
		Text: `param n = 10
min x in ball(n)
max y in simplex(n - 1)
objective sum([y[i] * (x[i + 1] - x[i]) for i in 1..n - 1])`,
		Set: map[string]string{"n": "500"},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Problem, "in", model.Geometry, "with the params", model.Params)
	for _, v := range model.Variables {
		fmt.Println(v.Name, "has", v.Len, "entries")
	}
	// Output:
	// objective in l2l1 with the params [n]
	// x has 500 entries
	// y has 499 entries
}

func ExampleCompile_files() {
	source := compiler.Source{Text: `problem game(load("penalty.csv"))`, Dir: "../examples"}
	model, err := compiler.Compile(context.Background(), source)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Files, model.Variables[0].Name, model.Variables[0].Names)

	source.Dir = "elsewhere"
	_, err = compiler.Compile(context.Background(), source)
	if list, ok := errors.AsType[*lang.Error](err); ok {
		fmt.Println("column", list.Mistakes[0].Column, errors.Is(err, fs.ErrNotExist))
	}
	// Output:
	// [penalty.csv] row [aims left aims centre aims right]
	// column 19 true
}
