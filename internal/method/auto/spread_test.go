package auto

import (
	"cmp"
	"flag"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

var familySeed = flag.Uint64("seed", 1, "of the problems in BenchmarkFamilies")

type family struct {
	name  string
	tol   float64
	build func(c chance) *problem.Problem
}

func gameOf[M matrix.Matrix](name string, tol float64, build func(c chance) M) family {
	return family{name, tol, func(c chance) *problem.Problem { return game(build(c)) }}
}

func drawn(name string, tol float64, rows, cols int, entry func(c chance) float64) family {
	return gameOf(name, tol, func(c chance) *matrix.Dense { return table(rows, cols, func(_, _ int) float64 { return entry(c) }) })
}

// families are problems that are not small, as unlike as they can be.
var families = []family{
	// tolerances and shapes
	gameOf("uniform-rough", 1e-2, func(c chance) *matrix.Dense { return c.uniform(1500, 1500) }),
	gameOf("uniform", 1e-4, func(c chance) *matrix.Dense { return c.uniform(1500, 1500) }),
	gameOf("uniform-exact", 1e-9, func(c chance) *matrix.Dense { return c.uniform(900, 900) }),
	gameOf("tall", 1e-4, func(c chance) *matrix.Dense { return c.gaussian(10000, 200) }),
	gameOf("wide", 1e-7, func(c chance) *matrix.Dense { return c.gaussian(100, 10000) }),
	gameOf("thin", 1e-6, func(c chance) *matrix.Dense { return c.gaussian(100000, 8) }),
	gameOf("by-columns", 1e-5, func(c chance) matrix.Matrix { return matrix.Transpose(c.uniform(600, 2000)) }),
	// spectra
	gameOf("rank-5", 1e-5, func(c chance) *matrix.Dense { return c.factors(1200, 5, 0, 1) }),
	gameOf("rank-30", 1e-5, func(c chance) *matrix.Dense { return c.factors(1200, 30, 0, 1) }),
	gameOf("rank-80", 1e-4, func(c chance) *matrix.Dense { return c.factors(1200, 80, 0, 1) }),
	gameOf("rank-200", 1e-4, func(c chance) *matrix.Dense { return c.factors(1500, 200, 0, 1) }),
	gameOf("rank-20-exactly", 1e-6, func(c chance) *matrix.Dense { return c.factors(1500, 20, 0, 0) }),
	gameOf("rank-60-exactly", 1e-6, func(c chance) *matrix.Dense { return c.factors(1500, 60, 0, 0) }),
	gameOf("rank-150-exactly", 1e-6, func(c chance) *matrix.Dense { return c.factors(1200, 150, 0, 0) }),
	gameOf("rank-40-faint-noise", 1e-6, func(c chance) *matrix.Dense { return c.factors(1000, 40, 0, 1e-3) }),
	gameOf("rank-10-weak-noise", 1e-6, func(c chance) *matrix.Dense { return c.factors(1200, 10, 0, 0.03) }),
	gameOf("graded", 1e-4, func(c chance) *matrix.Dense { return c.factors(1200, 400, 1, 0) }),
	gameOf("graded-steeply", 1e-5, func(c chance) *matrix.Dense { return c.factors(1000, 300, 2, 0) }),
	gameOf("waves", 1e-4, func(c chance) *matrix.Dense { return c.waves(1200) }),
	gameOf("repeats", 1e-6, func(c chance) *matrix.Dense {
		few := c.gaussian(100, 100)
		return table(1500, 1500, func(i, j int) float64 { return few.At(i%100, j%100) })
	}),
	gameOf("planted", 1e-5, func(c chance) *matrix.Dense {
		return table(1500, 1500, func(i, j int) float64 { return c.NormFloat64() + pick(i%10 == 0, 0.4, 0) - pick(j%10 == 0, 0.4, 0) })
	}),
	gameOf("skew-symmetric", 1e-4, func(c chance) *matrix.Dense {
		half := c.gaussian(1200, 1200)
		return table(1200, 1200, func(i, j int) float64 { return half.At(i, j) - half.At(j, i) })
	}),
	gameOf("cyclic", 1e-4, func(c chance) *matrix.Dense {
		first, spots := c.vector(1000), c.vector(1000)
		return table(1000, 1000, func(i, j int) float64 { return first[(i+j)%1000] + spots[i]*spots[j]/10 })
	}),
	gameOf("distances", 1e-5, func(c chance) *matrix.Dense {
		p, q := c.uniform(1500, 3), c.uniform(1500, 3)
		return table(1500, 1500, func(i, j int) float64 { return floats.Distance(p.RowView(i), q.RowView(j), 2) })
	}),
	gameOf("bumps", 1e-4, func(c chance) *matrix.Dense {
		p, q := c.uniform(1500, 2), c.uniform(1500, 2)
		return table(1500, 1500, func(i, j int) float64 {
			return math.Exp(-20 * math.Pow(floats.Distance(p.RowView(i), q.RowView(j), 2), 2))
		})
	}),
	gameOf("diagonal", 1e-4, func(c chance) *matrix.Dense {
		return table(1200, 1200, func(i, j int) float64 { return pick(i == j, math.Exp(c.NormFloat64()), 0) })
	}),
	gameOf("duel", 1e-3, func(chance) *matrix.Dense { return duel(1500) }),
	gameOf("blotto", 1e-4, func(chance) *matrix.Dense { return blotto(45, 42) }),
	// tails and signs
	drawn("cauchy", 1e-5, 1500, 1500, chance.cauchy),
	drawn("cauchy-rough", 1e-3, 1500, 1500, chance.cauchy),
	drawn("lognormal", 1e-5, 1500, 1500, func(c chance) float64 { return math.Exp(2 * c.NormFloat64()) }),
	drawn("pareto", 1e-4, 1200, 1200, func(c chance) float64 { return -math.Pow(1-c.Float64(), -1/1.5) }),
	drawn("few-huge", 1e-8, 1200, 1200, func(c chance) float64 { return c.NormFloat64() * pick(c.IntN(50000) == 0, 1e6, 1) }),
	drawn("zero-one", 1e-4, 1200, 1200, func(c chance) float64 { return pick(c.IntN(20) == 0, 1, 0) }),
	drawn("signs", 1e-6, 1000, 1000, func(c chance) float64 { return pick(c.IntN(2) == 0, 1, -1) }),
	// scales
	drawn("far-origin", 1e-4, 1200, 1200, func(c chance) float64 { return 1e6 + c.Float64() }),
	gameOf("uneven-lines", 1e-5, func(c chance) *matrix.Dense {
		return c.byLines(1200, func(v, row, col float64) float64 { return v * math.Exp(row+col) })
	}),
	gameOf("line-offsets", 1e-5, func(c chance) *matrix.Dense {
		return c.byLines(1500, func(v, row, col float64) float64 { return v + (row+col)/4 })
	}),
	// patterns
	gameOf("tournament", 1e-4, func(c chance) *matrix.Dense { return c.tournament(2000) }),
	gameOf("burglar", 1e-6, func(c chance) *matrix.Dense { return c.burglar(2000) }),
	gameOf("decay", 1e-2, func(c chance) *matrix.Dense { return c.decay(1500) }),
	gameOf("decay-exact", 1e-6, func(c chance) *matrix.Dense { return c.decay(1100) }),
	gameOf("sparse", 1e-3, func(c chance) *matrix.Sparse { return c.scattered(15000, 15000, 20, 1) }),
	gameOf("sparse-exact", 1e-7, func(c chance) *matrix.Sparse { return c.scattered(1500, 1500, 30, 1) }),
	gameOf("sparse-skewed", 1e-3, func(c chance) *matrix.Sparse { return c.scattered(10000, 3000, 30, 3) }),
	gameOf("sparse-uneven", 1e-4, func(c chance) *matrix.Sparse { return c.unevenRows(c.scattered(4000, 4000, 40, 1)) }),
	gameOf("band", 1e-6, func(c chance) *matrix.Sparse { return c.band(10000, 4) }),
	// trees
	{"signalling", 1e-3, func(c chance) *problem.Problem { return signalling(20, 4, 4, c.NormFloat64) }},
	{"signalling-exact", 1e-8, func(c chance) *problem.Problem { return signalling(10, 5, 3, c.NormFloat64) }},
	{"signalling-cauchy", 1e-5, func(c chance) *problem.Problem { return signalling(6, 8, 2, c.cauchy) }},
	{"signalling-deep", 1e-6, func(c chance) *problem.Problem { return signalling(3, 12, 2, c.NormFloat64) }},
	{"betting-rough", 1e-2, func(chance) *problem.Problem { return betting(300, 3) }},
	{"betting", 1e-5, func(chance) *problem.Problem { return betting(150, 5) }},
	// other sets and terms
	{"entropy", 1e-7, func(c chance) *problem.Problem {
		return paying(game(c.gaussian(1200, 1200)), problem.Entropic{Weight: 0.01}, problem.Entropic{Weight: 0.01})
	}},
	{"sqnorm-one-side", 1e-6, func(c chance) *problem.Problem {
		return paying(game(c.gaussian(3000, 400)), problem.Quadratic{Weight: 0.1}, nil)
	}},
	{"ball-simplex", 1e-4, func(c chance) *problem.Problem {
		p := game(c.decay(1200))
		p.X = problem.In(problem.Ball{N: 1200, Radius: 1})
		return p
	}},
	{"balls", 1e-6, func(c chance) *problem.Problem { return c.balls(c.gaussian(1200, 800)) }},
	{"balls-decay", 1e-4, func(c chance) *problem.Problem { return c.balls(c.skewed(2500, 3, 0)) }},
	{"balls-skewed", 3e-2, func(c chance) *problem.Problem { return c.balls(c.skewed(2500, 3, 0.5)) }},
	{"balls-skewed-exact", 1e-3, func(c chance) *problem.Problem { return c.balls(c.skewed(1500, 3, 0.5)) }},
	{"balls-thinned", 1e-2, func(c chance) *problem.Problem { return c.balls(c.thinned(4000, 1500, 0.3)) }},
	// templates
	{"cloud", 1e-6, func(c chance) *problem.Problem { return points(c.gaussian(20000, 50)) }},
	{"cloud-rough", 1e-2, func(c chance) *problem.Problem { return points(c.gaussian(2000, 1000)) }},
	{"cloud-sparse", 1e-5, func(c chance) *problem.Problem { return points(c.scattered(10000, 3000, 20, 1)) }},
	{"cloud-on-a-sphere", 1e-4, func(c chance) *problem.Problem {
		return points(table(5000, 400, func(_, _ int) float64 { return pick(c.IntN(2) == 0, 1, -1) }))
	}},
	{"polytope-wide", 1e-3, func(c chance) *problem.Problem { return c.polytope(c.gaussian(3000, 300), 1) }},
	{"no-margin", 1e-4, func(c chance) *problem.Problem { return c.mixed(c.gaussian(4000, 300)) }},
	{"polytope", 1e-6, func(c chance) *problem.Problem { return c.polytope(c.gaussian(10000, 60), 10) }},
	{"margin-tall", 1e-3, func(c chance) *problem.Problem { return c.separable(c.gaussian(10000, 200), 0.3) }},
	{"margin-thin", 1e-6, func(c chance) *problem.Problem { return c.separable(c.gaussian(5000, 300), 0.001) }},
	{"margin-sparse", 1e-3, func(c chance) *problem.Problem { return c.separable(c.scattered(20000, 2000, 30, 3), 0.5) }},
	{"squares", 1e-8, func(c chance) *problem.Problem { return c.regression(c.gaussian(10000, 150), 0) }},
	{"squares-graded", 1e-8, func(c chance) *problem.Problem { return c.regression(c.factors(700, 700, 1, 0), 1e-6) }},
}

func pick(condition bool, yes, no float64) float64 {
	if condition {
		return yes
	}
	return no
}

func (c chance) cauchy() float64 { return math.Tan(math.Pi * (c.Float64() - 0.5)) }

// factors has so many singular values, which fall with that power of their place, over uniform noise.
func (c chance) factors(n, rank int, power, noise float64) *matrix.Dense {
	a, right := table(n, n, func(_, _ int) float64 { return noise * c.Float64() }), c.gaussian(rank, n)
	for k := range rank {
		floats.Scale(math.Pow(float64(k+1), -power), right.RowView(k))
	}
	for i := range n {
		kernel.AddRows(a.RowView(i), right.Data, c.vector(rank))
	}
	return a
}

// byLines makes each entry of a normal draw of its own, its row's and its column's.
func (c chance) byLines(n int, entry func(v, row, col float64) float64) *matrix.Dense {
	rows, cols := c.vector(n), c.vector(n)
	return table(n, n, func(i, j int) float64 { return entry(c.NormFloat64(), rows[i], cols[j]) })
}

// duel is the silent one, on a grid.
func duel(n int) *matrix.Dense {
	return table(n, n, func(i, j int) float64 {
		s, t := float64(i)/float64(n), float64(j)/float64(n)
		return s - t + float64(cmp.Compare(j, i))*s*t
	})
}

// blotto shares two armies among three fields.
func blotto(mine, theirs int) *matrix.Dense {
	splits := func(troops int) (all [][3]int) {
		for a := range troops + 1 {
			for b := range troops - a + 1 {
				all = append(all, [3]int{a, b, troops - a - b})
			}
		}
		return all
	}
	rows, cols := splits(mine), splits(theirs)
	return table(len(rows), len(cols), func(i, j int) (won float64) {
		for field := range 3 {
			won += float64(cmp.Compare(rows[i][field], cols[j][field]))
		}
		return won
	})
}

func (c chance) burglar(n int) *matrix.Dense {
	wealth := c.vector(n)
	return table(n, n, func(i, j int) float64 { return -math.Abs(wealth[i]) * math.Expm1(-0.8*math.Abs(float64(i-j))) })
}

func (c chance) band(n, half int) *matrix.Sparse {
	var row, col []int32
	var value []float64
	for i := range n {
		for j := max(0, i-half); j <= min(n-1, i+half); j++ {
			row, col, value = append(row, int32(i)), append(col, int32(j)), append(value, c.Float64())
		}
	}
	return matrix.FromTriplets(n, n, row, col, value)
}

// skewed is numerically sparse, and its first lines are far larger than the rest.
func (c chance) skewed(n int, decay, skew float64) *matrix.Dense {
	p, q, size := c.uniform(n, 2), c.uniform(n, 2), make([]float64, n)
	for k := range size {
		size[k] = math.Pow(float64(n)/float64(k+1), skew)
	}
	return table(n, n, func(i, j int) float64 {
		across, up := p.Data[2*i]-q.Data[2*j], p.Data[2*i+1]-q.Data[2*j+1]
		return size[i] * size[j] * math.Pow(1+float64(n)*(across*across+up*up)/4, -decay)
	})
}

// thinned stores only about so many of each row's entries, the nearest, as a sparse matrix.
func (c chance) thinned(n, perRow int, skew float64) *matrix.Sparse {
	a, size := &matrix.Sparse{Rows: n, Cols: n, Start: []int{0}}, make([]float64, n)
	for k, place := range c.Perm(n) {
		size[k] = math.Pow(float64(n)/float64(place+1), skew)
	}
	for i := range n {
		at := float64(i) + c.NormFloat64()
		for j := max(0, i-perRow/2); j < min(n, i+perRow/2); j++ {
			near := 1 / (1 + (at-float64(j))*(at-float64(j)))
			a.Index, a.Value = append(a.Index, int32(j)), append(a.Value, size[i]*size[j]*near*near)
		}
		a.Start = append(a.Start, len(a.Index))
	}
	return a
}

func paying(p *problem.Problem, x, y problem.Term) *problem.Problem {
	p.X, p.Y = p.X.Paying(x), p.Y.Paying(y)
	return p
}

// balls has a random linear term of about length 1.
func (c chance) balls(a matrix.Matrix) *problem.Problem {
	rows, cols := a.Dims()
	prices := c.vector(rows)
	floats.Scale(1/math.Sqrt(float64(rows)), prices)
	return &problem.Problem{A: a, X: problem.In(problem.Ball{N: cols, Radius: 1}), Y: problem.In(problem.Ball{N: rows, Radius: 1}).Priced(prices)}
}
