package display

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"pgregory.net/rapid"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/output/plain"
)

func TestPrintedBoundsAreStillBounds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v, n := rapid.Float64Range(-1e300, 1e300).Draw(t, "v"), rapid.IntRange(2, 17).Draw(t, "digits")
		lower, _ := strconv.ParseFloat(outward(v, -1, n), 64)
		upper, _ := strconv.ParseFloat(outward(v, 1, n), 64)
		if math.Abs(v) > 1e-300 && !(lower <= v && v <= upper && upper-lower <= 3*math.Abs(v)*math.Pow10(1-n)) {
			t.Fatalf("%v is printed as [%v, %v]", v, lower, upper)
		}
	})
}

func TestFractionsAreFoundAndNotInvented(t *testing.T) {
	for v, want := range map[float64]string{1.0 / 3: "1/3", -1.0 / 18: "-1/18", 355.0 / 113: "355/113", 1.0/7 + 3e-17: "1/7",
		0: "", 4: "", 1 - 1e-15: "", 0.333333: "", math.Pi: "", 1e-170: "", 1e150: "", math.Inf(1): ""} {
		if got := fraction(v); got != want {
			t.Errorf("fraction(%v) = %q, want %q", v, got, want)
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 20000 {
		if v := random.Float64(); fraction(v) != "" {
			t.Errorf("%v is taken for %s", v, fraction(v))
		}
	}
}

func TestOnlyAnExactValueIsAFraction(t *testing.T) {
	rough := certify.Between(1.0/3-1e-7, 1.0/3+1e-7)
	if got := Value(rough) + " " + Bounds(rough); got != "0.333333333 [0.333333233, 0.333333434], gap 2e-7" {
		t.Errorf("got %s", got)
	}
	if got := Value(certify.Between(1.0/3, 1.0/3)); got != "0.3333333333 ≈ 1/3" {
		t.Errorf("got %s", got)
	}
}

func TestLargestAgreesWithSorting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOf(rapid.SampledFrom([]float64{0, 0, 1, -1, 2, -3, 0.5})).Draw(t, "values")
		var want []int
		for k, v := range values {
			if v != 0 {
				want = append(want, k)
			}
		}
		slices.SortStableFunc(want, func(a, b int) int { return cmp.Compare(math.Abs(values[b]), math.Abs(values[a])) })
		if got, nonzeros := Largest(values, 3); nonzeros != len(want) || !slices.Equal(got, want[:min(3, len(want))]) {
			t.Fatalf("got %v of %d, want the start of %v", got, nonzeros, want)
		}
	})
}

func TestMeterShowsALongRunAndLeavesNothing(t *testing.T) {
	for _, columns := range []int{20, 100} {
		t.Run(fmt.Sprint(columns), func(t *testing.T) { synctest.Test(t, func(t *testing.T) { watchMeter(t, columns) }) })
	}
}

func watchMeter(t *testing.T, columns int) {
	var screen strings.Builder
	m := NewMeter(&screen, func() int { return columns }, "")
	time.Sleep(firstDrawing + redrawing/2)
	hear := m.Solving(certify.Target{Gap: 1e-4}, 1e6)
	for _, gap := range []float64{1, 1e-2} {
		var p host.Progress
		p.Iterations, p.Entries, p.Score = 1234, 5000, certify.Between(0, gap)
		hear(p)
	}
	time.Sleep(redrawing)
	m.Stop()
	lines := strings.Split(screen.String(), "\r")
	if len(lines) != 5 || !strings.HasSuffix(lines[1], "loading") || strings.TrimSpace(lines[3]+lines[4]) != "" || len(lines[3]) < plain.Width(lines[2]) {
		t.Fatalf("the terminal got %q", lines)
	}
	const whole = "██████······  gap 1.0e-02  0.5% of the matrix read  value 0.005  1,234 iterations"
	if plain.Width(lines[2]) >= columns || columns == 100 && !strings.HasSuffix(lines[2], whole) {
		t.Errorf("the line is %q", lines[2])
	}
}
