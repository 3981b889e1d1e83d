package mgsolve_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve"
	"github.com/mgsolve/mgsolve/internal/certify/exact"
)

// A line has a coefficient for each entry of x, and then an offset.
type line []float64

func (l line) String() string {
	var text strings.Builder
	for j, v := range l[:len(l)-1] {
		fmt.Fprintf(&text, "%v * x[%d] + ", v, j+1)
	}
	return fmt.Sprintf("(%s%v)", text.String(), l[len(l)-1])
}

// A polynomial is the symmetric matrix S of (x, 1)' S (x, 1).
type polynomial [][]*big.Rat

func newPolynomial(n int) (s polynomial) {
	for range n + 1 {
		row := make([]*big.Rat, n+1)
		for j := range row {
			row[j] = new(big.Rat)
		}
		s = append(s, row)
	}
	return s
}

func times(factors ...float64) *big.Rat {
	product := big.NewRat(1, 1)
	for _, v := range factors {
		product.Mul(product, exact.Rat(v))
	}
	return product
}

func (s polynomial) add(left, right line, weights ...float64) {
	for i, a := range left {
		for j, b := range right {
			half := times(append(weights, a, b, 0.5)...)
			s[i][j].Add(s[i][j], half)
			s[j][i].Add(s[j][i], half)
		}
	}
}

// least overwrites the matrix. It returns nil unless the part of second degree is definite.
func (s polynomial) least() *big.Rat {
	n := len(s) - 1
	for k := range n {
		if s[k][k].Sign() <= 0 {
			return nil
		}
		for i := k + 1; i <= n; i++ {
			ratio := new(big.Rat).Quo(s[i][k], s[k][k])
			for j := k + 1; j <= n; j++ {
				s[i][j].Sub(s[i][j], new(big.Rat).Mul(ratio, s[k][j]))
			}
		}
	}
	return s[n][n]
}

// A hardship is where a model's variables lie, and one weight that it has among others near 1.
type hardship struct{ origin, weight float64 }

// drawLine returns a line that is near 0 where each entry is at the origin.
func (h hardship) drawLine(random *rand.Rand, n int) (l line) {
	offset := random.NormFloat64()
	for range n {
		l = append(l, random.NormFloat64())
		offset -= l[len(l)-1] * h.origin
	}
	return append(l, offset)
}

// An expansion is a model with its value, which is nil if it must be refused as not convex.
type expansion struct {
	text  string
	data  data
	value *big.Rat
}

// weighedResiduals is generalised least squares, where Q has that many diagonals beside the main one.
func weighedResiduals(objective string, factor float64, rows, band int) func(*rand.Rand, hardship) expansion {
	return func(random *rand.Rand, h hardship) expansion {
		var a, b []float64
		e, q, s := make([]line, rows), make([]float64, rows*rows), newPolynomial(2)
		for i := range e {
			e[i] = h.drawLine(random, 2)
			a, b = append(a, e[i][:2]...), append(b, -e[i][2])
			for j := max(0, i-band); j <= i; j++ {
				if q[i*rows+j] = 2*random.Float64() - 1; i == j {
					q[i*rows+j] += float64(2*band + 2)
				} else if i == 1 || j == 1 {
					q[i*rows+j] *= math.Sqrt(h.weight)
				}
				q[j*rows+i] = q[i*rows+j]
			}
		}
		q[rows+1] *= h.weight
		for k, entry := range q {
			if entry != 0 {
				s.add(e[k/rows], e[k%rows], factor, entry)
			}
		}
		return expansion{"min x in reals(2); let e = A * x - b; " + objective,
			data{"A": mgsolve.Dense(rows, 2, a), "b": mgsolve.Vector(b), "Q": mgsolve.Dense(rows, rows, q)}, s.least()}
	}
}

// productsBesideASquare has a sum whose small terms decide whether it is convex.
func productsBesideASquare(random *rand.Rand, h hardship) expansion {
	s, u := newPolynomial(2), h.drawLine(random, 2)
	s.add(u, u, h.weight)
	text := fmt.Sprintf("min x in reals(2); objective %v * %v^2", h.weight, u)
	for range 2 {
		u, v := h.drawLine(random, 2), h.drawLine(random, 2)
		s.add(u, u, 0.5)
		s.add(u, v)
		text += fmt.Sprintf(" + 0.5 * %v^2 + %[1]v * %v", u, v)
	}
	return expansion{text: text, value: s.least()}
}

func differenceOfSquares(random *rand.Rand, h hardship) expansion {
	s, u, v := newPolynomial(1), line{3, h.origin + random.Float64()}, line{3, h.origin - 1}
	s.add(u, u)
	s.add(v, v, -1)
	s.add(line{1, 0}, line{1, 0}, h.weight)
	return expansion{text: fmt.Sprintf("min x in reals(1); objective %v^2 - %v^2 + %v * x[1]^2", u, v, h.weight), value: s.least()}
}

// atOrigin is for a model whose value is a multiple of its weight W, wherever its origin C lies.
func atOrigin(text string, multiple *big.Rat) func(*rand.Rand, hardship) expansion {
	return func(_ *rand.Rand, h hardship) expansion {
		numbers := strings.NewReplacer("C", fmt.Sprint(h.origin), "W", fmt.Sprint(h.weight))
		return expansion{text: numbers.Replace(text), value: new(big.Rat).Mul(multiple, exact.Rat(h.weight))}
	}
}

var expansions = map[string]func(*rand.Rand, hardship) expansion{
	"dense Q":               weighedResiduals("objective e' * Q * e", 1, 5, 5),
	"diagonal Q":            weighedResiduals("objective 0.3 * e' * Q * e", 0.3, 5, 0),
	"spelt twice":           weighedResiduals("objective (A * x - b)' * (Q * (A * x - b)) / 2", 0.5, 5, 2),
	"negative Q":            weighedResiduals("objective -sum(e .* (-Q * e))", 1, 5, 2),
	"chain of matrices":     weighedResiduals("objective e' * (4 * eye(5)) * Q * (0.5 * eye(5)) * e", 2, 5, 2),
	"larger Q":              weighedResiduals("objective e' * Q * e", 1, 40, 3),
	"large Q":               weighedResiduals("objective e' * Q * e", 1, 210, 1),
	"Q less a square":       weighedResiduals("objective 3 * e' * Q * e - e' * Q * e", 2, 4, 1),
	"products":              productsBesideASquare,
	"difference of squares": differenceOfSquares,
	"scaled products":       atOrigin("min x in box(1, 1, 2); objective W * (0.1 * (x + C) * (x + C) - 0.1 * (x + C + 1) * (x + C - 1))", times(0.1)),
	"bilinear offsets":      atOrigin("min x in box(1, C, C + 2); max y in box(1, C, C + 4); objective W * (x - (C + 1))' * (y - (C + 3))", times(0)),
	"weighed squares":       atOrigin("min x in box(1, C - 1, C + 1); max q in simplex(1); objective W * q[1] * (2^20 * (x - C) + (x - C + 0.5)^2 - (x - C)^2)", times(-(1<<20)-0.75)),
	"near roots":            atOrigin("min x in box(1, 123446, 123466); objective W * (x - 0.1 - 123456.75) * (x - 123456.75)", times(0.1, 0.1, -0.25)),
	"near roots of a sum":   atOrigin("min x in box(2, 61720, 61740); objective W * (sum(x) - 0.1 - 123456.75) * (sum(x) - 123456.75)", times(0.1, 0.1, -0.25)),
	"square that is needed": atOrigin("min x in box(2, C - 9, C + 9); let u = 7 * (x[1] - C) - 1; let v = x[1] - x[2]; objective W * (2^50 * (u^2 + v^2 - u * v) + 1)", times(1)),
	"offsets around Q":      atOrigin("min x in box(1, 990, 1010); let e = [1, 1] * x[1] - 1000.25 - [0.1, 0]; objective W * (e' * [[2^40 + 1, -2^40], [-2^40, 2^40]] * e)", times(0.1, 0.1, 1<<40)),
	"mean":                  atOrigin("min x in box(3, C + 1, C + 2); objective W * mean(x - C)", times(1)),
	"scaled offset":         atOrigin("min x in box(1, C + 1, C + 2); objective abs(W * (0.1 * (x - C)))", times(0.1)),
	"scaled centre":         atOrigin("min x in box(2, C + 1, C + 2); objective W * sqnorm(0.1 * (x - C))", times(0.1, 0.1, 2)),
	"divided entries":       atOrigin("min x in box(2, C + 1, C + 2); objective W * sum((x - C) ./ [3, 7])", big.NewRat(10, 21)),
	"uneven weights":        atOrigin("min x in box(2, C + 1, C + 2); objective W * ([3, 7]' * (x - C) .^ 2)", times(10)),
	"product of matrices":   atOrigin("min x in box(2, C + 1, C + 2); objective W * sum([[0.1, 0.1], [0.1, 0]] * ([[3, 0], [0, 7]] * (x - C)))", times(0.1, 13)),
}

func TestBoundsHoldForWhatWasWrittenBeforeItWasMultipliedOut(t *testing.T) {
	for name, draw := range expansions {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for seed := range 2 * *seeds {
				random := rand.New(rand.NewPCG(seed, uint64(len(name))))
				far, large := math.Round(math.Pow(10, 6+6*random.Float64())), math.Pow(10, 10+6*random.Float64())
				for _, h := range []hardship{{0, 1}, {far, 1}, {0, large}, {0, 1 / large}, {far, large}} {
					if fault := draw(random, h).fault(t, h == hardship{0, 1}); fault != "" {
						t.Errorf("seed %d, %+v: %s", seed, h, fault)
					}
				}
			}
		})
	}
}

func (e expansion) fault(t *testing.T, isEasy bool) string {
	if e.value == nil {
		if _, err := mgsolve.Compile(t.Context(), mgsolve.Source{Text: e.text, Data: e.data}); err == nil || !strings.Contains(err.Error(), "not convex") {
			return fmt.Sprintf("%s is not convex, but the error is %v", e.text, err)
		}
		return ""
	}
	got, err := compile(t, mgsolve.Source{Text: e.text, Data: e.data}).Solve(t.Context(), mgsolve.Options{MaxIterations: 2000})
	if err != nil {
		return err.Error()
	} else if isEasy && got.Status != mgsolve.Optimal {
		return fmt.Sprintf("%s is %s", e.text, got.Status)
	}
	return truth{value: e.value}.fault(got)
}

func TestSlightCurvatureSurvivesALargeSquare(t *testing.T) {
	for text, want := range map[string]float64{
		"1e14 * (x[1] - x[2])^2 + x[1] * x[2] - 2 * x[1]":                       -1,
		"1e18 * (x[1] - x[2])^2 + x[1]^2 + x[1] * x[2] + x[2]^2 - 3 * x[1]":     -0.75,
		"1e16 * sqnorm(x) + sqnorm(x) - 1e16 * sqnorm(x) - 2 * x[1]":            -1,
		"x' * [[1e15 + 1, -1e15], [-1e15, 1e15]] * x - 2 * x[1]":                -1,
		"sum([e[i] * e[j] * (0.1 + (i == j)) for i in 1..4, j in 1..4])":        0.7,
		"(x[1] + 1e9)^2 - (x[1] + 1e9 - 1)^2 + sqnorm(x)":                       1999999998,
		"0.01 * x[1]^2 - 0.2 * x[1] * x[2] + x[2]^2 + 9 * norm(x - [10, 2], 1)": 1,
	} {
		got := solve(t, "min x in reals(2); let e = hcat(ones(4), 1e7 + (0..3)) * x - [0, 1, 1, 3]; objective "+text, nil)
		if misses := []float64{got.Lower/want - 1, got.Upper/want - 1}; got.Status != mgsolve.Optimal || slices.Max(misses) > 1e-5 || slices.Min(misses) < -1e-5 {
			t.Errorf("%s: %s at [%v, %v], want %v", text, got.Status, got.Lower, got.Upper, want)
		}
	}
}
