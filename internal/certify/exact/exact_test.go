package exact

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

type (
	list  = []float64
	table = [][]float64
)

var inf = math.Inf(1)

// text gives the value, or the status where there is none.
func (r Result) text() string {
	if r.Status == Optimal {
		return r.Value.RatString()
	}
	return string(r.Status)
}

func TestLinearProgramsWithKnownAnswers(t *testing.T) {
	for _, c := range []struct {
		name string
		got  Result
		want string
	}{
		{"vertex", LinearProgram(table{{1, 1}, {1, 2}}, list{-3, -4}, list{0, 0}, list{inf, inf}, list{-inf, -inf}, list{7, 9}), "-23"},
		{"no rows", LinearProgram(nil, list{1, -1}, list{-2, -inf}, list{5, 3}, nil, nil), "-5"},
		{"no columns", LinearProgram(table{{}}, nil, nil, nil, list{1}, list{2}), "infeasible"},
		{"range on a free variable", LinearProgram(table{{3}}, list{1}, list{-inf}, list{inf}, list{-1}, list{2}), "-1/3"},
		{"repeated equation", LinearProgram(table{{1, 1}, {2, 2}}, list{1, 2}, list{0, 0}, list{inf, inf}, list{1, 2}, list{1, 2}), "1"},
		{"equation with no room", LinearProgram(table{{-1, -1}}, list{-1, 0}, list{0, 0}, list{inf, inf}, list{0}, list{0}), "0"},
		{"ray", LinearProgram(table{{0, 1}}, list{-1, 1e9}, list{0, 0}, list{inf, inf}, list{-inf}, list{1}), "unbounded"},
		{"ray without a point", LinearProgram(table{{0, 1}}, list{-1, 0}, list{0, 0}, list{inf, inf}, list{-inf}, list{-1}), "infeasible"},
		{"last digit", LinearProgram(table{{1, 1}}, list{0, 0}, list{0.1, 0.2}, list{1, 1}, list{-inf}, list{0.3}), "infeasible"},
		{"Beale's cycle", LinearProgram(table{{0.25, -8, -1, 9}, {0.5, -12, -0.5, 3}}, list{-0.75, 20, -0.5, 6},
			repeated(0, 4), list{inf, inf, 1, inf}, list{-inf, -inf}, list{0, 0}), "-5/4"},
	} {
		if got := c.got.text(); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestValuesWithKnownAnswers(t *testing.T) {
	line := table{{1, 1}, {1, 2}, {1, 3}, {1, 4}}
	for _, c := range []struct {
		name string
		got  *big.Rat
		want string
	}{
		{"game", Game(table{{3, -1}, {-2, 1}}), "1/7"},
		{"the row player maximises", Game(table{{1}, {2}}), "2"},
		{"capped simplex", Saddle(table{{1}, {2}, {4}}, Box(1, 1, 1), Simplex(3, 0.5)).Value, "3"},
		{"mixed strategy", Saddle(table{{3, -1}, {-2, 1}}, Simplex(2, inf), Simplex(2, inf)).Point[1], "5/7"},
		{"point below a bound", LinearProgram(table{{3}}, list{1}, list{-inf}, list{2}, list{-1}, list{inf}).Point[0], "-1/3"},
		{"fitted line", SquaredResidual(line, list{3, 5, 5, 9}, 0), "14/5"},
		{"repeated column", SquaredResidual(table{{1, 1}, {1, 1}}, list{0, 2}, 0), "2"},
		{"ridge", SquaredResidual(table{{1}}, list{2}, 3), "3"},
		{"margin on an edge", SquaredMargin(table{{1, 0}, {0, -1}, {5, 5}}, list{1, -1, 1}), "1/2"},
		{"far sample", SquaredMargin(table{{1, 0}, {-1, 0}, {1e17, 0}}, list{1, -1, 1}), "1"},
		{"no margin", SquaredMargin(table{{1, 0}, {-1, 1}, {-1, -1}}, list{1, 1, 1}), "0"},
		{"obtuse triangle", SquaredRadius(table{{0, 0}, {4, 0}, {2, 1}}), "4"},
		{"acute triangle", SquaredRadius(table{{-1, 0}, {1, 0}, {0, 2}}), "25/16"},
		{"far square", SquaredRadius(table{{1e15, 0}, {1e15 + 1, 0}, {1e15, 1}, {1e15 + 1, 1}, {1e15, 0}}), "1/2"},
	} {
		if got := c.got.RatString(); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func integers(random *rand.Rand, n int) list {
	v := make(list, n)
	for k := range v {
		v[k] = float64(random.IntN(9) - 4)
	}
	return v
}

func opposite(v list) list {
	w := make(list, len(v))
	for k := range v {
		w[k] = -v[k]
	}
	return w
}

// The two orders of play give programs that are each other's duals, so they agree only if both are solved.
func TestTheOrderOfPlayDoesNotMatter(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(1, 1)), map[Status]int{}
	player := func(n int, bounded bool) Player {
		choices := []Player{Simplex(n, inf), Simplex(n, 0.5), Box(n, -1, 2), Box(n, 1, inf), Box(n, -inf, 3), Box(n, -inf, inf)}
		if bounded {
			choices = choices[:3]
		}
		p := choices[random.IntN(len(choices))]
		p.Linear = integers(random, n)
		return p
	}
	for trial := range 300 {
		m, n := 2+random.IntN(3), 2+random.IntN(3)
		a, flipped := make(table, m), make(table, n)
		for i := range a {
			a[i] = integers(random, n)
			for j, v := range a[i] {
				flipped[j] = append(flipped[j], -v)
			}
		}
		x, y := player(n, trial%2 == 0), player(m, trial%2 == 1)
		first := Saddle(a, x, y)
		x.Linear, y.Linear = opposite(x.Linear), opposite(y.Linear)
		second := Saddle(flipped, y, x)
		want := map[Status]Status{Optimal: Optimal, Infeasible: Unbounded, Unbounded: Infeasible}[first.Status]
		if second.Status != want || want == Optimal && first.Value.Cmp(negated(second.Value)) != 0 {
			t.Fatalf("trial %d: %s, and with the seats swapped %s", trial, first.text(), second.text())
		}
		seen[first.Status]++
	}
	if len(seen) != 3 {
		t.Errorf("the trials ended only in %v", seen)
	}
}

func TestComparisonsSeeTheLastDigit(t *testing.T) {
	tenth, two := big.NewRat(1, 10), big.NewRat(2, 1)
	for name, holds := range map[string]bool{
		"0.1 is above a tenth":    Compare(0.1, tenth) == 1 && Float(tenth) == 0.1 && !Encloses(0.1, 1, tenth),
		"its neighbour is below":  Encloses(math.Nextafter(0.1, 0), 0.1, tenth),
		"infinities enclose":      Encloses(-inf, inf, two) && EnclosesRoot(-inf, inf, two),
		"the root is rounded up":  CompareRoot(math.Sqrt2, two) == 1 && !EnclosesRoot(math.Sqrt2, 2, two),
		"the root is enclosed":    EnclosesRoot(math.Nextafter(math.Sqrt2, 0), math.Sqrt2, two),
		"a root is not negative":  CompareRoot(-2, Rat(4)) == -1,
		"an exact root is itself": CompareRoot(2, Rat(4)) == 0,
	} {
		if !holds {
			t.Errorf("not so: %s", name)
		}
	}
}
