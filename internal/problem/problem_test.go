package problem

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

const size = 5

func normals(random *rand.Rand, n int, scale float64) []float64 {
	v := make([]float64, n)
	for k := range v {
		v[k] = scale * random.NormFloat64()
	}
	return v
}

// eachSet visits each kind of the table as its defaults make it, and with each argument changed.
func eachSet(t *testing.T, visit func(t *testing.T, set Set, random *rand.Rand)) {
	changes := saddle.Args{"radius": {3}, "center": {1, -2, 0, 4, 1}, "lower": {-3, -1, 0, 1, -2}, "total": {7}, "cap": {0.5, 0.1, 0, 0.3, 2}}
	for _, kind := range Kinds() {
		for _, changed := range kind.Params {
			args := saddle.Args{}
			for _, p := range kind.Params {
				args[p.Name] = []float64{p.Default}
			}
			if args["n"] = []float64{size}; changes[changed.Name] != nil {
				args[changed.Name] = changes[changed.Name]
			}
			t.Run(kind.Name+" "+changed.Name, func(t *testing.T) {
				set, err := kind.New(args)
				if err != nil {
					t.Fatal(err)
				}
				for seed := range uint64(40) {
					visit(t, set, rand.New(rand.NewPCG(seed, 1)))
				}
			})
		}
	}
}

func memberOf(set Set, random *rand.Rand) []float64 {
	z := normals(random, size, math.Exp(2*random.NormFloat64()))
	set.Project(z)
	return z
}

func TestAProjectionIsTheNearestMember(t *testing.T) {
	eachSet(t, func(t *testing.T, set Set, random *rand.Rand) {
		far := normals(random, size, 3)
		near := slices.Clone(far)
		set.Project(near)
		if err := In(set).Admit(slices.Clone(near)); err != nil {
			t.Fatal(err)
		}
		// The set lies behind the plane through the projection.
		if outwards := floats.SubTo(far, far, near); set.Support(outwards) > floats.Dot(outwards, near)+1e-12 {
			t.Fatalf("a member is nearer than %v", near)
		}
	})
}

func TestSupportAboveCoversAllThatIsEnclosed(t *testing.T) {
	eachSet(t, func(t *testing.T, set Set, random *rand.Rand) {
		const radius = 1e-3
		g := normals(random, size, 1)
		above := set.SupportAbove(outward.Vector{Middle: slices.Clone(g), Radius: slices.Repeat([]float64{radius}, size), Size: make([]float64, size)})
		for k := range g {
			g[k] += radius * (2*random.Float64() - 1)
		}
		if support := set.Support(g); support > above || above > support+100*radius {
			t.Fatalf("the support is %v, and its bound %v", support, above)
		}
	})
}

func TestAHugeEntryExcusesNoOther(t *testing.T) {
	if err := In(Box{Lower: []float64{0, 1}, Upper: []float64{1e17, 2}}).Admit([]float64{1e16, -5}); err == nil {
		t.Error("-5 was admitted to [1, 2]")
	}
}

func TestAProximalStepBeatsEveryMember(t *testing.T) {
	eachSet(t, func(t *testing.T, set Set, random *rand.Rand) {
		terms := []Term{nil, Quadratic{Weight: 0.7}}
		if _, plain := set.(Simplex); plain {
			terms = append(terms, Entropic{Weight: 0.3})
		}
		for _, term := range terms {
			const step = 0.4
			from, price, scale, best := memberOf(set, random), normals(random, size, 1), slices.Repeat([]float64{1}, size), make([]float64, size)
			if _, ok := set.(Scalable); ok {
				scale[1], scale[3] = 8, 0.1
			}
			cost := func(v []float64) float64 {
				sum := floats.Dot(price, v) + In(set).Paying(term).Terms(v)
				for k := range v {
					sum += (v[k] - from[k]) * (v[k] - from[k]) / (2 * step * scale[k])
				}
				return sum
			}
			NewProx(Block{Set: set, Term: term}).Step(best, from, scale, price, step)
			rival := memberOf(set, random)
			floats.AddScaledTo(rival, best, 1e-3, floats.SubTo(rival, rival, best))
			if err := In(set).Admit(slices.Clone(best)); err != nil || cost(rival) < cost(best)-1e-10 {
				t.Fatalf("with %v, the step costs %v and a neighbour %v (%v)", term, cost(best), cost(rival), err)
			}
		}
	})
}

func TestAGridActsAsItsDenseCopy(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	dense := &matrix.Dense{Rows: 2, Cols: 3, Data: normals(random, 6, 1)}
	sparse := matrix.FromTriplets(3, 2, []int32{0, 2}, []int32{1, 0}, []float64{4, -5})
	grid := &Grid{Rows: 6, Cols: 5, Parts: []Tile{{Matrix: dense}, {Matrix: sparse, Top: 1, Left: 3}, {Matrix: matrix.Transpose(dense), Top: 3}}}
	want := matrix.NewDense(6, 5)
	for _, tile := range grid.Parts {
		rows, cols := tile.Dims()
		for k := range rows * cols {
			want.RowView(tile.Top + k/cols)[tile.Left+k%cols] = tile.At(k/cols, k%cols)
		}
	}
	x, y := normals(random, 5, 1), normals(random, 6, 1)
	products := func(a matrix.Matrix) []float64 {
		both := make([]float64, 11)
		a.Mul(both[:6], x)
		a.MulT(both[6:], y)
		return append(both, a.Row(1, new(matrix.Buffer)).Dot(x), a.Col(1, new(matrix.Buffer)).Dot(y), a.At(3, 3))
	}
	for _, got := range []matrix.Matrix{grid, grid.Dense(), grid.Sparse(), grid.Times(2, true).Times(0.5, true)} {
		if !floats.EqualApprox(products(got), products(want), 1e-14) {
			t.Errorf("a %T gives %v, not %v", got, products(got), products(want))
		}
	}
}
