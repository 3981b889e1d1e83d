package lp

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func nonnegative(rows table, cost, rowLower, rowUpper list) small {
	return small{rows, cost, make(list, len(cost)), slices.Repeat(list{inf}, len(cost)), rowLower, rowUpper}
}

func (s small) within(j int, lower, upper float64) small {
	s.lower[j], s.upper[j] = lower, upper
	return s
}

func TestWhatIsRemovedInAnyUnits(t *testing.T) {
	core := func() small {
		return nonnegative(table{{1, 2, 3}, {3, 1, 2}}, list{-3, -4, -6}, list{-inf, -inf}, list{7, 9})
	}
	withRow := func(s small, row list, lower, upper float64) small {
		s.addRow(row, lower, upper)
		return s
	}
	withColumn := func(s small, column list, cost, lower, upper float64) small {
		s.addColumn(func(i int) float64 { return column[i] }, cost, lower, upper)
		return s
	}
	covering := nonnegative(table{{1, 2, 3}, {3, 1, 2}}, list{3, 4, 6}, list{7, 9}, list{inf, inf})
	for _, c := range []struct {
		name    string
		program small
		summary string
	}{
		{"nothing", core(), "removed nothing"},
		{"a loose row", withRow(core(), list{1, 1, 2}, -inf, 1e18), "2 x 3 with 6 (redundant rows 1)"},
		{"a loose bound", core().within(0, 0, 1e18), "2 x 3 with 6 (redundant limits 1)"},
		{"a dear column", withColumn(covering.copy(), list{1, 1}, 1e17, 0, inf), "2 x 3 with 6 (dominated columns 1)"},
		{"a forcing row", withRow(core().within(0, 1, 5).within(1, 0, 2), list{3, -1, 0}, -inf, 1), "0 x 0 with 0 (singleton rows 2, forcing rows 1"},
		{"two inequalities", withRow(core(), list{-3, -6, -9}, -inf, -21), "2 x 3 with 6 (repeated rows 1"},
		{"a split variable", withColumn(withRow(covering.copy(), list{-1, 1, 1}, 1, inf), list{-1, -3, 1}, -3, 0, inf), "repeated columns 1"},
		{"a slack", withColumn(withRow(core(), list{1, -1, 1}, 1, 1), list{0, 0, 1}, 0, 0, 1), "3 x 3 with 9 (slack columns 1)"},
		{"a doubleton", withRow(core(), list{3, -1, 0}, 0, 0), "substitutions 1"},
		{"a free singleton", withColumn(withRow(core(), list{1, -1, 1}, 1, inf), list{0, 0, 1}, 0.25, -inf, inf), "2 x 3 with 6 (substitutions 1)"},
		{"a bound that a row implies with nothing to spare", nonnegative(table{{0, 2, 3}, {1, 1, 0}, {2, -1, -2}}, list{0, 4, 3}, list{-inf, -inf, 0}, list{6, 4, 0}).
			within(1, 2, inf).within(2, -1, inf), "substitutions 1"},
		{"a penalty that would swamp the costs", withColumn(withRow(core(), list{1, -1, 1}, 1, 1), list{0, 0, 1}, 1e17, -inf, inf), "3 x 3 with 7 (dominated columns 1)"},
		{"a doubleton that would drown a row", withRow(withRow(core(), list{1, -1, 1}, 0, 0), list{1, 0.5, 0}, 2, 2), "removed nothing"},
	} {
		random := rand.New(rand.NewPCG(1, 1))
		for s, trial := c.program, 0; trial < 50; trial++ {
			if got := Reduce(s.program(), nil).Summary(); !strings.Contains(got, c.summary) {
				t.Errorf("%s, trial %d: %s; want %s", c.name, trial, got, c.summary)
				break
			}
			s = drawUnits(random, len(s.rows), len(s.cost)).apply(c.program)
		}
	}
}

func TestAVerdictIsBeyondRoundingError(t *testing.T) {
	for side, want := range map[float64]Verdict{0.3: Open, 0.3 - 1e-14: Open, 0.3 - 1e-9: Infeasible} {
		s := nonnegative(table{{1, 1, 0}, {0, 1, 1}}, list{1, 1, 1}, list{-inf, -inf}, list{side, 1e18}).within(0, 0.1, 1).within(1, 0.2, 1)
		if r := Reduce(s.program(), nil); r.Verdict != want || (r.Certificate() == nil) != (want == Open) {
			t.Errorf("0.1 + 0.2 <= %v: %s, with the certificate %v", side, r.Summary(), r.Certificate())
		}
	}
}

func TestCancellationComesBackAsZero(t *testing.T) {
	s := nonnegative(table{{1, 1, 1, 0}, {0, 0, 1, 1}}, list{0, 0, 1, 1}, list{0.3, 0}, list{0.3, 0}).within(0, 0.1, 0.1).within(1, 0.2, 0.2)
	s = s.within(2, -inf, inf).within(3, -inf, inf)
	if x, _ := Reduce(s.program(), nil).Raise(nil, nil); !slices.Equal(x, list{0.1, 0.2, 0, 0}) {
		t.Errorf("x = %v", x)
	}
}

func TestAnOverflowLeavesTheProgramAsItWas(t *testing.T) {
	s := nonnegative(table{{1e-200, 0}, {1, -1}}, list{1, 1}, list{1e200, 0}, list{1e200, 0})
	if r := Reduce(s.program(), nil); r.Verdict != Open || r.Summary() != "removed nothing" {
		t.Error(r.Summary())
	}
}

func TestALongSumKeepsItsDigits(t *testing.T) {
	const n = 100_000
	l := newLarge(n+1, 1)
	for j := range n {
		l.Lower[j], l.Upper[j] = 0.1, 0.1
	}
	l.addFullRow(n/10+1, n/10+1, n+1, func() float64 { return 1 })
	if x, _ := Reduce(l.program(), nil).Raise(nil, nil); math.Abs(x[n]-1) > 1e-12 {
		t.Errorf("the last column is %v, want 1", x[n])
	}
}

func TestAChainIsFollowedToItsEndOrUntilStopped(t *testing.T) {
	const n = 20_000
	p := chain(n)
	r := Reduce(p, nil)
	if x, slopes := r.Raise(nil, nil); r.Offset != n*(n+1)/2 || x[n-1] != n || slopes[n] != n {
		t.Errorf("%s: the optimum is %v, x ends in %v and the slopes in %v", r.Summary(), r.Offset, x[n-1], slopes[n])
	}
	if r := Reduce(p, func() bool { return true }); r.A.Rows < n/2 {
		t.Errorf("though stopped, %s", r.Summary())
	}
}

// A point that is only feasible, or not even that, is what an interior point method has when it is cut short.
func TestAnyPointIsRaised(t *testing.T) {
	for seed := range *seeds {
		random := rand.New(rand.NewPCG(seed, 2))
		s := drawSmall(random)
		r := Reduce(s.program(), nil)
		reduced := dense(r.Program)
		x, slopes := make(list, r.A.Cols), make(list, r.A.Rows)
		for _, v := range (table{x, slopes, reduced.cost}) {
			for k := range v {
				v[k] = pick(random, -7, -1, 0, 0.5, 3)
			}
		}
		given := slices.Concat(x, slopes)
		fullX, fullSlopes := r.Raise(x, slopes)
		if again, _ := r.Raise(x, slopes); !slices.Equal(again, fullX) || !slices.Equal(given, slices.Concat(x, slopes)) {
			t.Fatalf("seed %d: raising changed something", seed)
		}
		for j, v := range fullX {
			if !(s.lower[j] <= v && v <= s.upper[j]) {
				t.Fatalf("seed %d: x[%d] = %v is out of bounds", seed, j, v)
			}
		}
		for i, y := range fullSlopes {
			if !(-finiteness(s.rowUpper[i]) <= y && y <= finiteness(s.rowLower[i])) {
				t.Fatalf("seed %d: slope %d = %v has the wrong sign", seed, i, y)
			}
		}
		if _, x = reduced.middle(); x == nil || r.Verdict != Open {
			continue
		}
		fullX, _ = r.Raise(x, slopes)
		got, err := s.primal(fullX, 1)
		want, _ := dense(r.Program).primal(x, 1)
		if err != nil || math.Abs(got.total-want.total-r.Offset) > 1e-12*(1+got.size) {
			t.Fatalf("seed %d: a feasible point that costs %v came back costing %v: %v", seed, want.total+r.Offset, got.total, err)
		}
	}
}

func TestTheWayBackStaysInProportion(t *testing.T) {
	for name, p := range map[string]Program{"star": star(5000), "floors": floors(5000)} {
		r := Reduce(p, nil)
		if kept := len(r.rowPool.index) + len(r.colPool.index); kept > 12*len(p.A.Value) {
			t.Errorf("%s: %d entries are kept for a matrix of %d", name, kept, len(p.A.Value))
		}
	}
}

func TestFalseCertificatesAreRefused(t *testing.T) {
	p := nonnegative(table{{1, -1}, {1e-9, 0}}, list{-1, 0}, list{-inf, 1}, list{1e18, inf}).program()
	if !p.fallsAlong(list{1, 1}) || p.fallsAlong(list{1, 1 - 1e-12}) || p.fallsAlong(list{0, 1}) {
		t.Error("only the first direction is a ray along which the cost falls")
	}
	if p.refutedBy(list{0, 1}) || p.refutedBy(list{-1, 0}) {
		t.Error("a feasible program was refuted")
	}
	if r := Reduce(p, nil); r.Verdict != Unbounded || !strings.Contains(r.Summary(), "ray") {
		t.Error(r.Summary())
	}
}
