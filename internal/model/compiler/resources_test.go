package compiler

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func allocatedBy(step func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	step()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestTooLargeIsRefusedBeforeAllocating(t *testing.T) {
	for _, text := range []string{
		"problem game(ones(1e5, 1e5))", "problem game(randn(1e9))", "problem game(sprandn(1e7, 1e7, 100))", "problem game(eye(1e9))",
		"problem game(1..1e9)", "problem game(zeros(1e5, 1e5) + 1)", "problem game([i + j for i in 1..1e8, j in 1..1e8])",
		"problem game([i for i in 1..2e8])", "problem game([ones(1e4) for i in 1..1e6])", "problem game(ones(1e5) * ones(1e5)')",
		"let S = hcat(ones(1e5), eye(1e5)); problem game(S * S')", "min x in simplex(1e9); max y in ball(1); objective x[1]",
	} {
		var err error
		bytes := allocatedBy(func() { _, err = compile(text, usualOptions(t)) })
		if _, refused := errors.AsType[*memory.LimitError](err); !refused || bytes > 32<<20 {
			t.Errorf("%s: got %v after allocating %d bytes", text, err, bytes)
		}
	}
}

func TestRunningSumsThatCouldNotBeSolvedAreRefused(t *testing.T) {
	_, err := compile("min x in reals(2000); objective norm(cumsum(x))", Options{Budget: memory.NewBudget(50 << 20)})
	if err == nil || !strings.Contains(err.Error(), "diff(vcat(start, level))") {
		t.Errorf("got %v", err)
	}
}

func TestTheBudgetGetsEverythingBack(t *testing.T) {
	const matrixBytes, limit = 8 * 200 * 200, 5 * 8 * 200 * 200
	budget := memory.NewBudget(limit)
	m, err := compile("let A = rand(200, 200); problem game(A"+strings.Repeat(" + abs(A)", 20)+")", Options{Budget: budget})
	if err != nil {
		t.Fatal(err)
	}
	if used := limit - budget.Left(); used != 2*matrixBytes {
		t.Errorf("two matrices are charged as %v bytes", used)
	}
	m.Close()
	if _, err = compile("let A = rand(200, 200); problem game(A + nope)", Options{Budget: budget}); err == nil || budget.Left() != limit {
		t.Errorf("got %v, and %v bytes still in use", err, limit-budget.Left())
	}
}

func TestLargeDataAreNotCopied(t *testing.T) {
	a := matrix.NewDense(1000, 1000)
	for _, text := range []string{
		"problem game(A)", "problem game(-A' / 3)", "problem game(A[2..1000, :])", "problem max_margin(A, ones(1000))",
		"problem enclosing_ball(A)", "problem inscribed_ball(2 * A, A[:, 1])", "problem least_squares(A', A[1, :], ridge = 1)",
		"problem linear_program(ones(1000), A, ones(1000))",
		"min x in l1ball(1000); max y in ball(1000, 2, center = 1); objective (y - 1)' * A * (x + 1) / 2 - x' * A' * y",
		"min x in reals(1000); max y in simplex(1000); objective sum(y .* (A * x - 1)) + sqnorm(x); report r = norm(A * x)",
	} {
		if bytes := allocatedBy(func() { mustCompile(t, text, map[string]Value{"A": {Kind: Matrix, Matrix: a}}) }); bytes > 2<<20 {
			t.Errorf("%s allocates %d bytes beside a matrix of 8 MB", text, bytes)
		}
	}
}

func TestTermsOfAWholeVariableCostNothingAnEntry(t *testing.T) {
	for _, terms := range []string{"sqnorm(x) - entropy(p)", "x' * x / 2 + 3 * sqnorm(-2 * p)", "sum(x .^ 2)", "mean((x) .^ 2) + sum(p .* p)"} {
		text := "min x in reals(1e6), p in simplex(1e6)\nobjective " + terms
		if bytes := allocatedBy(func() { mustCompile(t, text, nil) }); bytes > 1<<20 {
			t.Errorf("%s allocates %d bytes", terms, bytes)
		}
	}
}

func TestCompilingStopsWithItsContext(t *testing.T) {
	for _, endless := range []string{
		"[sum([sum([len(i..j + k) for k in 1..1e3]) for j in 1..1e4]) for i in 1..1e4]",
		"[sum([sin(i * k) for k in 1..1e6]) + j for i in 1..1e6, j in 1..1e6]",
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		_, err := Compile(ctx, syntax.Parse("m.mg", []byte("let a = "+endless+anyProblem)), usualOptions(t))
		if cancel(); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: got %v", endless, err)
		}
	}
}
