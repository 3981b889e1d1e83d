package mgsolve_test

import (
	"flag"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve"
	"github.com/mgsolve/mgsolve/internal/certify/exact"
)

var seeds = flag.Uint64("seeds", 2, "problems to draw of each kind and each bad scaling")

// sample is a small matrix with a vector for its rows and one for its columns.
type sample struct {
	a    [][]float64
	b, c []float64
}

func drawSample(random *rand.Rand) (s sample) {
	vector := func(n int) (v []float64) {
		for range n {
			v = append(v, random.NormFloat64())
		}
		return v
	}
	s.b, s.c = vector(4+random.IntN(3)), vector(2+random.IntN(2))
	for range s.b {
		s.a = append(s.a, vector(len(s.c)))
	}
	return s
}

func (s sample) labels() []float64 {
	labels := make([]float64, len(s.b))
	for i := range labels {
		labels[i] = float64(1 - i%2*2)
	}
	return labels
}

func (s sample) change(entry func(i, j int, v float64) float64) {
	for i, row := range s.a {
		for j, v := range row {
			row[j] = entry(i, j, v)
		}
	}
}

// spoilers scale a sample badly, by a large factor.
var spoilers = map[string]func(s sample, large float64){
	"none":       func(sample, float64) {},
	"huge entry": func(s sample, large float64) { s.a[1][1] *= large },
	"tiny entry": func(s sample, large float64) { s.a[1][1] /= large },
	"huge limit": func(s sample, large float64) { s.b[0] = large },
	"huge cost":  func(s sample, large float64) { s.c[0] = large },
	"all tiny":   func(s sample, large float64) { s.change(func(_, _ int, v float64) float64 { return v / large }) },
	"far origin": func(s sample, large float64) {
		s.change(func(_, _ int, v float64) float64 { return v + math.Sqrt(large) })
	},
	"uneven rows": func(s sample, large float64) {
		s.change(func(i, _ int, v float64) float64 { return v * math.Pow(large, float64(i%3)/2) })
	},
	"huge columns": func(s sample, large float64) {
		s.change(func(_, j int, v float64) float64 { return v * math.Pow(large, float64(j%2)) })
	},
}

// truth is a problem's exact value, or with squared set its square. Without a value it has a status.
type truth struct {
	value   *big.Rat
	squared bool
	status  mgsolve.Status
	// slack is the share of the value by which a bound may miss, where it rests on rows that hold to their rounding error.
	slack float64
}

func ofProgram(r exact.Result) truth {
	return truth{value: r.Value, status: map[exact.Status]mgsolve.Status{exact.Infeasible: mgsolve.Infeasible, exact.Unbounded: mgsolve.Unbounded}[r.Status], slack: 1e-11}
}

func repeated(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

func (s sample) saddle(x, y exact.Player) truth {
	x.Linear, y.Linear = s.c, s.b
	return truth{value: exact.Saddle(s.a, x, y).Value}
}

const priced = "objective y' * A * x + c' * x + b' * y"

var exactKinds = map[string]func(s sample) truth{
	"problem game(A)":               func(s sample) truth { return truth{value: exact.Game(s.a)} },
	"problem max_margin(A, labels)": func(s sample) truth { return truth{value: exact.SquaredMargin(s.a, s.labels()), squared: true} },
	"problem enclosing_ball(A)":     func(s sample) truth { return truth{value: exact.SquaredRadius(s.a), squared: true} },
	"problem least_squares(A, b)":   func(s sample) truth { return truth{value: exact.SquaredResidual(s.a, s.b, 0), squared: true} },
	"problem least_squares(A, b, ridge = 0.5)": func(s sample) truth {
		return truth{value: exact.SquaredResidual(s.a, s.b, 0.5), squared: true}
	},
	"problem linear_program(c, A, b)": func(s sample) truth {
		m, n := len(s.b), len(s.c)
		return ofProgram(exact.LinearProgram(s.a, s.c, repeated(n, 0), repeated(n, math.Inf(1)), repeated(m, math.Inf(-1)), s.b))
	},
	"min x in box(cols(A), -1, 2); max y in simplex(rows(A)); " + priced: func(s sample) truth {
		return s.saddle(exact.Box(len(s.c), -1, 2), exact.Simplex(len(s.b), math.Inf(1)))
	},
	"min x in simplex(cols(A)); max y in simplex(rows(A), cap = 0.375); " + priced: func(s sample) truth {
		return s.saddle(exact.Simplex(len(s.c), math.Inf(1)), exact.Simplex(len(s.b), 0.375))
	},
	"max x in nonneg(cols(A)); objective -c' * x; subject to A * x <= b": func(s sample) truth {
		m, n := len(s.b), len(s.c)
		want := ofProgram(exact.LinearProgram(s.a, s.c, repeated(n, 0), repeated(n, math.Inf(1)), repeated(m, math.Inf(-1)), s.b))
		if want.value != nil {
			want.value.Neg(want.value)
		}
		return want
	},
	"min x in box(cols(A), -1, 2); objective norm(A * x + b, 1) + c' * x": func(s sample) truth {
		return s.saddle(exact.Box(len(s.c), -1, 2), exact.Box(len(s.b), -1, 1))
	},
	"min x in box(cols(A), -1, 2), t in reals; objective t + c' * x; subject to sum_largest(A * x + b, 2) <= 2 * t": func(s sample) truth {
		return s.saddle(exact.Box(len(s.c), -1, 2), exact.Simplex(len(s.b), 0.5)).roughly()
	},
	"min x in reals(cols(A)); objective sqnorm(A * x - b) + 0.5 * sqnorm(x)": func(s sample) truth {
		return truth{value: exact.SquaredResidual(s.a, s.b, 0.5)}
	},
	"min x in reals(cols(A)), t in reals; objective t; subject to norm(vcat(A * x - b, x)) <= t": func(s sample) truth {
		return truth{value: exact.SquaredResidual(s.a, s.b, 1), squared: true}.roughly()
	},
	"min x in reals(cols(A)); max q in box(1, 0, 1); objective q[1] * sqnorm(A * x - b) + sqnorm(x)": func(s sample) truth {
		return truth{value: exact.SquaredResidual(s.a, s.b, 1)}.roughly()
	},
}

// roughly is for a bound that rests on lines.
func (want truth) roughly() truth {
	want.slack = 1e-11
	return want
}

// fault says how an answer contradicts the truth, if it does.
func (want truth) fault(got *mgsolve.Answer) string {
	if verdict := got.Status == mgsolve.Infeasible || got.Status == mgsolve.Unbounded; verdict || want.value == nil {
		if got.Status != want.status && (verdict || got.Status == mgsolve.Optimal) {
			return fmt.Sprintf("the status is %s, and should be %q", got.Status, want.status)
		}
		return ""
	}
	encloses, slack := exact.Encloses, want.slack*math.Abs(exact.Float(want.value))
	if want.squared {
		encloses = exact.EnclosesRoot
	}
	if !encloses(got.Lower-slack, got.Upper+slack, want.value) {
		return fmt.Sprintf("[%v, %v] misses %s (squared: %v)", got.Lower, got.Upper, want.value.FloatString(25), want.squared)
	}
	return ""
}

func TestBoundsHoldInExactArithmeticForEveryMethod(t *testing.T) {
	methods := []string{"auto", "interior_point", "pdhg", "working_set", "sweeps", "newton", "krylov", "qr",
		"mirror_prox", "row_column", "row_column_vr", "coordinate", "coordinate_vr"}
	for text, solveExactly := range exactKinds {
		t.Run(text, func(t *testing.T) {
			t.Parallel()
			drawn, settled := 0, 0
			for name, spoil := range spoilers {
				for seed := range *seeds {
					random := rand.New(rand.NewPCG(seed, uint64(len(name)+len(text))))
					s := drawSample(random)
					spoil(s, math.Pow(10, 6+12*random.Float64()))
					want := solveExactly(s)
					model := compile(t, mgsolve.Source{Text: text, Data: data{"A": mgsolve.Dense(len(s.b), len(s.c), slices.Concat(s.a...)),
						"b": mgsolve.Vector(s.b), "c": mgsolve.Vector(s.c), "labels": mgsolve.Vector(s.labels())}})
					for _, method := range methods {
						got, err := model.Solve(t.Context(), mgsolve.Options{Method: method, MaxIterations: 2000})
						if err != nil && method != "auto" { // it does not take this kind
							continue
						} else if err != nil {
							t.Fatal(err)
						}
						if fault := want.fault(got); fault != "" {
							t.Errorf("%s, seed %d, %s: %s", name, seed, method, fault)
						}
						if method == "auto" && (got.Status == mgsolve.Optimal || got.Status == want.status) {
							settled++
						} else if method == "auto" {
							t.Logf("%s, seed %d: %s at [%v, %v]", name, seed, got.Status, got.Lower, got.Upper)
						}
					}
					drawn++
				}
			}
			if 5*settled < 4*drawn { // no float64 reply cancels a huge column across a wide box
				t.Errorf("auto settled only %d of %d", settled, drawn)
			}
		})
	}
}
