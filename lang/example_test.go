package lang_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/mgsolve/mgsolve/lang"
)

func ExampleCheck() {
	// The file is not opened, and the program will supply the prior.
	model := `let payoff = load("payoff.csv")
min x in simplex(cols(payoff))
max y in simplex(row(payoff))
objective y' * payof * x + kl(x, prior)`
	if list, ok := errors.AsType[*lang.Error](lang.Check("game.mg", []byte(model), "prior")); ok {
		for _, mistake := range list.Mistakes {
			fmt.Printf("%d:%d: %s\n", mistake.Line, mistake.Column, mistake.Message)
		}
	}
	// Output:
	// 3:18: unknown function `row`; did you mean `rows`?
	// 4:16: unknown name `payof`; did you mean `payoff`?
}

func ExampleFormat() {
	tidy, err := lang.Format("game.mg", []byte("let A=[[1,-1],[-1,1]];problem game( A ) # matching pennies"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(tidy))
	// Output:
	// let A = [[1, -1], [-1, 1]]
	// problem game(A)  # matching pennies
}
