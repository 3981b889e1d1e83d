package ldl

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

func TestEveryOrderIsAPermutation(t *testing.T) {
	for seed := range uint64(150) {
		g, h := newGraph(anyShape(rand.New(rand.NewPCG(seed, 6)), 600).Pattern), new(halt)
		for k, order := range [][]int32{
			greedyOrder(g, nil, leastDegree, h), greedyOrder(g, nil, leastFill, h), dissectedOrder(g, false, h), dissectedOrder(g, true, h),
		} {
			if slices.Sort(order); !slices.Equal(order, ascending(g.size())) {
				t.Fatalf("seed %d: order %d is %v", seed, k, order)
			}
		}
	}
}

func TestSeparatorsSeparate(t *testing.T) {
	for seed := range uint64(150) {
		g := newGraph(anyShape(rand.New(rand.NewPCG(seed, 7)), 600).Pattern)
		b := newBisector(g.size(), new(halt)).bisect(g, seed%2 == 0)
		var weights [3]int
		var border []int32
		for v := range int32(g.size()) {
			if weights[b.side[v]]++; b.side[v] == between {
				border = append(border, v)
			}
			if b.side[v] == left && slices.ContainsFunc(g.neighbours(v), func(u int32) bool { return b.side[u] == right }) {
				t.Fatalf("seed %d: an edge of %d crosses", seed, v)
			}
		}
		if slices.Sort(b.border); weights != b.weights || !slices.Equal(border, b.border) {
			t.Fatalf("seed %d: weights %v and border %v, want %v and %v", seed, b.weights, b.border, weights, border)
		}
	}
}

// shuffled numbers the rows at random.
func (s *system) shuffled(rng *rand.Rand) *system {
	place := rng.Perm(s.size())
	return dominant(rng, s.size(), func(join func(i, j int)) {
		s.each(func(i, j int, _ *float64) { join(place[i], place[j]) })
	})
}

func TestNoFillWhereNoneIsNeeded(t *testing.T) {
	const n = 3000
	rng := rand.New(rand.NewPCG(8, 8))
	tree := dominant(rng, n, func(join func(i, j int)) {
		for i := 1; i < n; i++ {
			join(i, rng.IntN(i))
		}
	})
	for name, s := range map[string]*system{"tree": tree, "band": banded(rng, n, 5, 0), "arrow": banded(rng, n, 3, 4)} {
		for _, s := range []*system{s, s.shuffled(rng)} {
			if got := Analyze(s.Pattern, nil).Nonzeros; got > int64(len(s.Index))*101/100 {
				t.Errorf("%s: %d nonzeros from %d", name, got, len(s.Index))
			}
		}
	}
}

// George (1973) dissects a square mesh with 31/8 n log2(n) nonzeros and 829/84 n^1.5 multiplications, and no order has a
// lower rate of growth. On a cube the rates are n^(4/3) and n^2. A band would need n^1.5 and n^2, and n^(5/3) and n^(7/3).
func TestFillOnGridsGrowsAtTheKnownRates(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	for _, c := range []struct {
		dimensions      int
		sides           []int
		nonzeros, flops func(n float64) float64
	}{
		{2, []int{40, 80, 160, 320}, func(n float64) float64 { return 1.7 * n * math.Log2(n) }, func(n float64) float64 { return 11 * math.Pow(n, 1.5) }},
		{3, []int{12, 20, 32}, func(n float64) float64 { return 4.5 * math.Pow(n, 4.0/3) }, func(n float64) float64 { return 2.5 * n * n }},
	} {
		for _, side := range c.sides {
			g, h := newGraph(grid(rng, side, c.dimensions).shuffled(rng).Pattern), new(halt)
			tree, n := newTree(g, dissectedOrder(g, true, h), h), float64(g.size())
			nonzeros, flops := tree.nonzeros/c.nonzeros(n), tree.flops/c.flops(n)
			t.Logf("%d^%d: %.0f nonzeros and %.3g flops, which are %.2f and %.2f of their bounds", side, c.dimensions, tree.nonzeros, tree.flops, nonzeros, flops)
			if nonzeros > 1 || flops > 1 {
				t.Fail()
			}
		}
	}
}

func TestDissectsWhereThatRepays(t *testing.T) {
	s := grid(rand.New(rand.NewPCG(10, 10)), 26, 3)
	g, h := newGraph(s.Pattern), new(halt)
	if got, greedy := Analyze(s.Pattern, nil).Flops, newTree(g, greedyOrder(g, nil, leastFill, h), h).flops; got > 0.7*greedy {
		t.Errorf("%g flops, where a greedy order has %g", got, greedy)
	}
}

func TestBytesForetellTheFactor(t *testing.T) {
	for _, s := range large(rand.New(rand.NewPCG(11, 11))) {
		var before, after runtime.MemStats
		a := Analyze(s.Pattern, nil)
		runtime.ReadMemStats(&before)
		a.NewFactor(nil)
		runtime.ReadMemStats(&after)
		if share := float64(after.TotalAlloc-before.TotalAlloc) / a.Bytes; share > 1.1 || share < 0.3 {
			t.Errorf("the factor took %.2f of the %g bytes foretold", share, a.Bytes)
		}
	}
}

// Hubs that are slow to order are set aside at first, but not for good if their order matters.
func TestOrdersManyHubs(t *testing.T) {
	const hubs, spokes = 5000, 40
	rng := rand.New(rand.NewPCG(12, 12))
	s := dominant(rng, hubs*(spokes+1), func(join func(i, j int)) {
		for k := range hubs * spokes {
			join(hubs+k, k/spokes)
			join(hubs+k, k/spokes/2) // the hubs form a tree, which fills in if it is eliminated from the root
		}
	})
	if strict, lenient, _ := denseLimits(newGraph(s.Pattern), 0); strict == lenient {
		t.Fatal("no hub is set aside")
	}
	if got := Analyze(s.Pattern, nil).Nonzeros; got > int64(len(s.Index)+2*hubs) {
		t.Errorf("%d nonzeros from %d", got, len(s.Index))
	}
}
