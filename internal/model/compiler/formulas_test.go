package compiler

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// TestFormulasMatchTheEvaluator compares entries of a matrix too large to store with its body evaluated for them alone.
func TestFormulasMatchTheEvaluator(t *testing.T) {
	const names = `let n = 12000; let w = rand(n + 1); let P = randn(n, 3); let Q = [[1, 2, 0], [0, 1, 0], [3, 0, 1]]
let S = sprandn(n, n, 2); let F = [i - 2 * j for i in 1..n, j in 1..n]; let long = rand(300); let T = load("goods.csv")
let apart(p, q) = norm(p - q) + p[1] * q[2]; let cell(M, j, i) = M[j, 1 + mod(i, 3)]; let both(a, b) = cell(P, a, b) * mean(b) + round(a / 8)
let scaled(row, by) = sum(row) * by`
	bodies := []string{
		"(i - j) / n + sign(j - i) * i * j / n^2",
		"if(i == j, 0, w[i]) - (i < j and not w[j + 1] > 0.5 or mod(i, 3) == 1)",
		"exp(-abs(i - j) / n) + log(i + j) + tanh(w[i] - w[j]) + sin(i) * cos(j) + floor(sqrt(i * j)) + w[i]^w[j] + (i / j)^-1.5",
		"huber((i - j) / 100, 2 + w[j]) + softplus(j - i) + sum(softplus(P[i, :] * j)) + logsumexp(P[i, :] .* [j, 1, 1000]) + sum_largest(P[i, :], 2)",
		"if(i > j, w[i - j], min(i, j, 7))",
		"S[i, j] + S'[j, i] + F[j, i] + T[1 + mod(i + j, 3), \"price\"]",
		"norm(P[i, :] - P[j, :]) + norm(P[i, 1..2] .* P[j, [3, 1]], 1) + norm([i, -j], inf)",
		"norm(1e-170 * [i, j]) * 1e170 + norm(1e170 * [i, j]) / 1e170 + norm([i - j])",
		"P[i, :]' * P[j, :] - [1, 2, 3]' * P'[:, j] * i + sqnorm(2 * P[i, :] ./ [1, 2, j])",
		"sum([sign(P[i, k] - P[j, k]) * k for k in 1..3]) + max(P[i, :] > P[j, :]) - min(abs(P[i, :] - j))",
		"max([min([w[i] * a - b * w[j] for b in [1, -2]]) for a in 1..3]) + sum(w[[i, j]])",
		"P[i, :]' * Q * [1, 2, 3] * j + sum(long * j) / i",
		"apart(P[i, :], P[j, :]) + both(j, i) + scaled(long * i, j) + sum([k * i for k in 1..5 if k != 2]) + mean([i, j])",
	}
	for _, body := range bodies {
		whole := constantOf(t, names, "["+body+" for i in 1..n, j in 1..n]", nil).Matrix
		if !matrix.IsImplicit(whole) {
			t.Fatalf("%s: the matrix is stored", body)
		}
		// The inner loop is short, and the outer body is no number, so this is evaluated entry by entry.
		places := []int{1, 2, 700, 12000}
		want := entriesOf(constantOf(t, names, "[vcat(["+body+" for j in [1, 2, 700, 12000]]) for i in [1, 2, 700, 12000]]", nil))
		for _, level := range kernel.Levels() {
			restore := kernel.Force(level)
			var rowBuffer, colBuffer matrix.Buffer
			for k, entry := range want {
				i, j := places[k/4]-1, places[k%4]-1
				got := []float64{whole.At(i, j), whole.Row(i, &rowBuffer).Value[j], whole.Col(j, &colBuffer).Value[i]}
				if !allNear(got, []float64{entry, entry, entry}) {
					t.Errorf("%s, %s: at %d, %d alone, in its row and in its column: got %v, want %v", body, level, i+1, j+1, got, entry)
				}
			}
			restore()
		}
		if err := matrix.Err(whole); err != nil {
			t.Error(err)
		}
	}
}

func TestOperationsOnFormulasMatchStoredMatrices(t *testing.T) {
	const names = "let F = [mod(3 * i + j^2, 7) - i for i in 1..n, j in 1..n]; let G = [i / j for i in 1..n, j in 1..n]"
	for _, expression := range []string{
		"F'", "-F / 4", "2 * F' - G + 1", "max(F, G') .* (F > -2) ./ G", "F + eye(n)", "if(F, G, 0).^2",
		"F[2..n, 3..n]", "hcat(1..n, G[:, 1..2], F)", "vcat(G[1..2, :], F)'",
	} {
		large := constantOf(t, "let n = 12000;"+names, expression, nil)
		if !matrix.IsImplicit(large.Matrix) {
			t.Errorf("%s is stored", expression)
		}
		for _, part := range []string{"E[1..5, 1..4]", "E[3, :][1..4]", "(E * vcat(2, 0, -1, zeros(cols(E) - 3)))[1..4]", "diag(E)[1..3]"} {
			got, want := constantOf(t, "", part, map[string]Value{"E": large}), constantOf(t, "let n = 8;"+names+"; let E = "+expression, part, nil)
			if !allNear(entriesOf(got), entriesOf(want)) {
				t.Errorf("%s of %s: got %s, want %s", part, expression, written(got), written(want))
			}
		}
	}
}

func TestBodiesTooLongForAProgram(t *testing.T) {
	sum := "sum([sum([mod(i * a, b) for a in 1..100]) for b in 1..100])"
	want := constantOf(t, "let i = 2", sum, nil).Number
	if got := entriesOf(constantOf(t, "", "["+sum+" + j for i in 1..2, j in 0..1]", nil)); got[2] != want || got[3] != want+1 {
		t.Errorf("got %v, want %v and one more in the second row", got, want)
	}
	var terms []string
	for k := range 3000 {
		terms = append(terms, fmt.Sprintf("mod(i + j, %d)", k+1))
	}
	_, err := compile("problem game(["+strings.Join(terms, " + ")+" for i in 1..20000, j in 1..20000])", usualOptions(t))
	if err == nil || !strings.Contains(err.Error(), "the formula is too long") {
		t.Errorf("got %.200v", err)
	}
}
