package compiler

import (
	"strings"
	"testing"
)

func TestDoubtIsZeroJustWhereNothingWasRounded(t *testing.T) {
	const head = "let A = randn(90, 70); let b = randn(90); let c = randn(70); let K = round(9 * A[1..3, :])\nmin x in box(70, -1, 1); max y in simplex(90)\nobjective "
	for objective, isRounded := range map[string]bool{
		"y' * A * x + c' * x - b' * y + 0.3":             false,
		"y' * (0.1 * A) * x / 4 + 0.1 * sqnorm(x - c)":   false,
		"c' * x; subject to A * x <= b":                  false,
		"sqnorm(A * x - b) + 0.3 * norm(x, 1)":           false,
		"sum(max(0, 1 - sign(b) .* (A * x)))":            false,
		"sum(3 * (K * (x - 5))) + 0.1 * entropy(y)":      false,
		"(A * x - b)' * (A * x - b) / 2":                 false,
		"c' * x; subject to norm(-2 * (A * x - b)) <= 9": false,
		"0.1 * (y' * A * x)":                             true,
		"mean(x)":                                        true,
		"c' * x + b[1..70]' * x":                         true,
		"y' * A * (x - c)":                               true,
		"sum(x ./ c)":                                    true,
		"sum(A * x)":                                     true,
		"x' * (A' * A) * x":                              true,
		"abs(b)' * (A * x) .^ 2":                         true,
		"0.3 * sqnorm(A * x)":                            true,
		"c' * x; subject to (0.1 * (A * x))[2..3] <= 1":  true,
	} {
		doubt := mustCompile(t, head+objective, nil).Lowering.Stated.Doubt
		if doubt > 0 != isRounded || doubt > 0x1p-47 {
			t.Errorf("%s has the doubt %v", objective, doubt)
		}
	}
}

func TestSumsOfProductsAreRefusedOnlyIfTheyLoseTheirDigits(t *testing.T) {
	const head = "min x in reals(300); let u = x[1..299]; let v = x[2..300]\nobjective "
	for objective, want := range map[string]string{
		"sqnorm(u) - 2 * u' * v + sqnorm(v)":                            "",
		"1e15 * sqnorm(u - v) + sqnorm(x) + u' * v":                     "",
		"sqnorm(x - 1e9) + (u - 1e9)' * (v - 1e9)":                      "",
		"(0.1 * (x[1] + 1e9) + 1)^2 - (0.1 * (x[1] + 1e9))^2":           "factors have been rounded",
		"(0.1 * (x[1] + 1e9) + x[2]) * (x[1] + 1e9) + 9 * (x[2] - 1)^2": "factors have been rounded",
		"(x[1] + 1e7 * x[2]) * (x[1] + 10000001 * x[2]) * 0.1":          "not convex",
		"3 * (x[1] + 1e15 + x[2] - 0.6) * (x[1] + 1e15 + x[2] - 0.5)":   "factors have been rounded",
		"3 * (x[1] + 1e15 + x[2] - 0.6) * (x[1] + 1e15 + x[2] - 0.6)":   "",
		"sqnorm(x) / 300 - mean(x)^2":                                   "",
		"1e15 * sqnorm(u - v) - u' * v":                                 "differ too much in size",
		"1e15 * sqnorm(u - v) + u' * v":                                 "differ too much in size",
		"sqnorm(x - 1e9) + (u - 1e9 - 1)' * (v - 1e9 + 1)":              "origin is too far off",
	} {
		if _, err := compile(head+objective, usualOptions(t)); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", objective, err, want)
		}
	}
}
