package lp

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/certify/exact"
)

var seeds = flag.Uint64("seeds", 1000, "how many programs of each family to try")

// solution is what the exact judge makes of a reduced program.
type solution struct {
	status    exact.Status
	value     float64
	x, slopes list // or the ray, or the Farkas vector
}

func solveReduced(r *Reduction) solution {
	if r.Verdict != Open {
		return solution{}
	}
	s := dense(r.Program)
	result, x := s.middle()
	switch result.Status {
	case exact.Infeasible:
		return solution{status: result.Status, slopes: s.slopes(true)}
	case exact.Unbounded:
		return solution{status: result.Status, x: s.ray()}
	}
	return solution{result.Status, exact.Float(result.Value) + r.Offset, x, s.slopes(false)}
}

// check raises a solution, and holds it against the original and its true answer.
func check(s small, r *Reduction, got solution, want exact.Result) error {
	switch {
	case r.Verdict == Infeasible:
		return checkFarkas(s, r.Certificate(), want)
	case r.Verdict == Unbounded:
		return checkRay(s, r.Certificate(), want)
	case got.status != want.Status:
		return fmt.Errorf("the reduced program is %s, want %s", got.status, want.Status)
	case got.status == exact.Infeasible:
		return checkFarkas(s, r.RaiseFarkas(got.slopes), want)
	case got.status == exact.Unbounded:
		return checkRay(s, r.RaiseRay(got.x), want)
	}
	x, slopes := r.Raise(got.x, got.slopes)
	upper, errPrimal := s.primal(x, 1)
	lower, errDual := s.dual(slopes, 1)
	if err := errors.Join(errPrimal, errDual); err != nil {
		return err
	}
	value := exact.Float(want.Value)
	for i, row := range s.rows {
		for j, a := range row {
			lower.size += math.Abs(slopes[i] * a * x[j])
		}
	}
	near := func(v, size float64) bool { return math.Abs(v-value) <= 1e-13*(10+size) }
	if !near(got.value, upper.size) || !near(upper.total, upper.size) || !near(lower.total, lower.size) {
		return fmt.Errorf("the reduced optimum is %v, and %v and %v prove [%v, %v]; want %v", got.value, x, slopes, lower.total, upper.total, value)
	}
	return nil
}

func checkFarkas(s small, slopes list, want exact.Result) error {
	bound, err := s.dual(slopes, 0)
	if err == nil && (want.Status != exact.Infeasible || bound.total <= 1e-12*bound.size) {
		return fmt.Errorf("the Farkas vector %v proves %v, and the program is %s", slopes, bound.total, want.Status)
	}
	return err
}

func checkRay(s small, ray list, want exact.Result) error {
	slope, err := s.primal(ray, 0)
	if err == nil && (want.Status == exact.Optimal || slope.total >= -1e-12*slope.size) {
		return fmt.Errorf("the ray %v has the slope %v, and the program is %s", ray, slope.total, want.Status)
	}
	return err
}

// rounded reports whether a division has left a number that is not exact. The exact judge may then find a
// degenerate program infeasible or unbounded by a hair.
func rounded(r *Reduction) bool {
	return slices.ContainsFunc(slices.Concat(r.A.Value, r.Cost, r.Lower, r.Upper, r.RowLower, r.RowUpper), func(v float64) bool {
		return math.Abs(v) < 1e6 && v*0x1p20 != math.Round(v*0x1p20)
	})
}

func sameShape(a, b *Reduction) bool {
	return slices.Equal(a.keptRows, b.keptRows) && slices.Equal(a.keptCols, b.keptCols)
}

func withLooseLimits(random *rand.Rand) small {
	s := drawSmall(random)
	if s.solve().Status == exact.Unbounded {
		return s
	}
	for _, v := range (table{s.lower, s.upper, s.rowLower, s.rowUpper}) {
		for k := range v {
			if math.IsInf(v[k], 0) && random.IntN(2) == 0 {
				v[k] = math.Copysign(pick(random, 1e9, 1e18), v[k])
			}
		}
	}
	return s
}

func withDearColumns(random *rand.Rand) small {
	s := drawSmall(random)
	if s.solve().Status == exact.Infeasible {
		return s
	}
	for range 2 {
		s.addColumn(func(int) float64 { return pick(random, 0, 0, 0, 1, -1, 2) }, pick(random, 1e9, 1e17), 0, pick(random, 1, inf))
	}
	return s
}

func TestRaisedVectorsSolveTheOriginal(t *testing.T) {
	for name, draw := range map[string]func(*rand.Rand) small{"plain": drawSmall, "loose limits": withLooseLimits, "dear columns": withDearColumns} {
		t.Run(name, func(t *testing.T) {
			var removed [reasons]int
			var fragile uint64
			for seed := range *seeds {
				random := rand.New(rand.NewPCG(seed, 1))
				s := draw(random)
				before, want, r := s.copy(), s.solve(), Reduce(s.program(), nil)
				got := solveReduced(r)
				if err := check(s, r, got, want); err != nil && rounded(r) {
					fragile++
					t.Logf("seed %d: %v", seed, err)
					continue
				} else if err != nil {
					t.Errorf("seed %d: %v\n%v\n%v\n%s", seed, err, s, dense(r.Program), r.Summary())
					continue
				}
				if !reflect.DeepEqual(s.copy(), before) {
					t.Fatalf("seed %d: the program was changed", seed)
				}
				for why, count := range r.removed {
					removed[why] += count
				}

				u := drawUnits(random, len(s.rows), len(s.cost))
				rescaled := u.apply(s)
				other := Reduce(rescaled.program(), nil)
				if other.Verdict != r.Verdict || r.Verdict == Open && !sameShape(r, other) {
					t.Errorf("seed %d: %s, but in other units %s\n%v", seed, r.Summary(), other.Summary(), s)
					continue
				}
				got.x, got.slopes = convert(got.x, r.keptCols, u.cols), convert(got.slopes, r.keptRows, u.rows)
				if err := check(rescaled, other, got, want); err != nil {
					t.Errorf("seed %d, in other units: %v\n%v\n%v\n%s", seed, err, s, dense(r.Program), r.Summary())
				}
			}
			if slices.Contains(removed[:], 0) || fragile > *seeds/500 {
				t.Errorf("the reductions were made %v times, and %d results were too fragile to judge", removed, fragile)
			}
		})
	}
}
