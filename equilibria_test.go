package mgsolve_test

import (
	"context"
	"fmt"
	"log"

	"github.com/mgsolve/mgsolve"
)

func ExampleExact() {
	ctx := context.Background()
	model, err := mgsolve.Compile(ctx, mgsolve.Source{Text: "problem game([[0.6, 0.9, 0.9], [1, 0.2, 1], [0.9, 0.9, 0.5]])"})
	if err != nil {
		log.Fatal(err)
	}
	answer, err := model.Solve(ctx, mgsolve.Options{Exact: true})
	if _ = model.Close(); err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Exact.Value, answer.Exact.Variables["row"])
	// Output: 66/85 [8/17 3/17 6/17]
}

// The last two agents are copies. They share their weight evenly, though an equilibrium may give it all to either.
func ExampleRanges() {
	ctx := context.Background()
	model, err := mgsolve.Compile(ctx, mgsolve.Source{Text: `
let wins = [[0.5, 0.3, 0.8, 0.8], [0.7, 0.5, 0.4, 0.4], [0.2, 0.6, 0.5, 0.5], [0.2, 0.6, 0.5, 0.5]]
problem game(wins, select = "max_entropy")`})
	if err != nil {
		log.Fatal(err)
	}
	answer, err := model.Solve(ctx, mgsolve.Options{Ranges: true})
	if _ = model.Close(); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n%.3f\nunique: %t\n", answer.Variables["row"], answer.Ranges.Row, answer.Ranges.Unique)
	// Output:
	// [0.167 0.500 0.167 0.167]
	// [[0.167 0.167] [0.500 0.500] [0.000 0.333] [0.000 0.333]]
	// unique: false
}
