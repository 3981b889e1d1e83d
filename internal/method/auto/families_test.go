package auto

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// chance makes the families of problems that the tests and benchmarks share.
type chance struct{ *rand.Rand }

func seeded(seed uint64) chance { return chance{rand.New(rand.NewPCG(seed, 7))} }

func table(rows, cols int, entry func(i, j int) float64) *matrix.Dense {
	a := matrix.NewDense(rows, cols)
	for k := range a.Data {
		a.Data[k] = entry(k/cols, k%cols)
	}
	return a
}

func (c chance) gaussian(rows, cols int) *matrix.Dense {
	return table(rows, cols, func(_, _ int) float64 { return c.NormFloat64() })
}

func (c chance) vector(n int) []float64 { return c.gaussian(1, n).Data }

func (c chance) uniform(rows, cols int) *matrix.Dense {
	return table(rows, cols, func(_, _ int) float64 { return 2*c.Float64() - 1 })
}

// waves has ten singular values far above the others.
func (c chance) waves(n int) *matrix.Dense {
	return table(n, n, func(i, j int) float64 {
		v := 2*c.Float64() - 1
		for k := 1.0; k <= 5; k++ {
			v += 3 * math.Cos(2*math.Pi*k*float64(i-j)/float64(n))
		}
		return v
	})
}

// decay is numerically sparse.
func (c chance) decay(n int) *matrix.Dense {
	p, q := c.uniform(n, 2), c.uniform(n, 2)
	return table(n, n, func(i, j int) float64 {
		d := floats.Distance(p.RowView(i), q.RowView(j), 2) / 2
		return math.Pow(1+float64(n)*d*d, -1.5)
	})
}

// tournament has an answer of small support.
func (c chance) tournament(n int) *matrix.Dense {
	skill, u, v := c.vector(n), c.gaussian(n, 4), c.gaussian(n, 4)
	return table(n, n, func(i, j int) float64 {
		return math.Tanh((skill[i] - skill[j] + floats.Dot(u.RowView(i), v.RowView(j)) - floats.Dot(v.RowView(i), u.RowView(j))) / 2)
	})
}

// scattered crowds its entries into the first columns, the more the higher the skew.
func (c chance) scattered(rows, cols, perRow int, skew float64) *matrix.Sparse {
	var row, col []int32
	for k := range rows * perRow {
		row, col = append(row, int32(k/perRow)), append(col, int32(float64(cols)*math.Pow(c.Float64(), skew)))
	}
	return matrix.FromTriplets(rows, cols, row, col, c.vector(len(row)))
}

func (c chance) unevenRows(a *matrix.Sparse) *matrix.Sparse {
	for i := range a.Rows {
		floats.Scale(math.Exp(2*c.NormFloat64()), a.RowView(i).Value)
	}
	return a
}

func game(a matrix.Matrix) *problem.Problem {
	rows, cols := a.Dims()
	return &problem.Problem{A: a, X: problem.In(problem.Simplex{N: cols}), Y: problem.In(problem.Simplex{N: rows})}
}

// separable labels the rows by a random direction, and keeps those that lie that far from its plane.
func (c chance) separable(a matrix.Matrix, apart float64) *problem.Problem {
	rows, cols := a.Dims()
	scores := make([]float64, rows)
	a.Mul(scores, c.vector(cols))
	var labels []float64
	var kept []int32
	for i, norm := range matrix.RowNorms(a) {
		if math.Abs(scores[i]) > apart*norm {
			kept, labels = append(kept, int32(i)), append(labels, math.Copysign(1, scores[i]))
		}
	}
	return certify.NewMargin(pickRows(a, kept), labels)
}

func (c chance) mixed(a matrix.Matrix) *problem.Problem {
	rows, _ := a.Dims()
	labels := c.vector(rows)
	for i, v := range labels {
		labels[i] = math.Copysign(1, v)
	}
	return certify.NewMargin(a, labels)
}

func points(a matrix.Matrix) *problem.Problem {
	return certify.NewEnclosing(a)
}

// polytope has its faces between 1 and 2 from a point of about that size.
func (c chance) polytope(a matrix.Matrix, far float64) *problem.Problem {
	rows, cols := a.Dims()
	p, inside := certify.NewInscribed(a, make([]float64, rows)), c.vector(cols)
	floats.Scale(far, inside)
	a.Mul(p.Y.Linear, inside)
	for i, norm := range matrix.RowNorms(a) {
		p.Y.Linear[i] += norm * (1 + c.Float64())
	}
	return p
}

func (c chance) regression(a matrix.Matrix, ridge float64) *problem.Problem {
	rows, _ := a.Dims()
	return certify.NewSquares(a, c.vector(rows), ridge)
}

func filled(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

func nonnegative(n int) problem.Box { return problem.BoxOf(n, 0, math.Inf(1)) }

// program has an optimum by construction, often a degenerate one. Its first rows are equations.
func (c chance) program(a matrix.Matrix, equations int) *problem.Problem {
	rows, cols := a.Dims()
	x, y, costs, limits, duals := c.vector(cols), c.vector(rows), make([]float64, cols), make([]float64, rows), nonnegative(rows)
	copy(duals.Lower, filled(equations, math.Inf(-1)))
	nonnegative(cols).Project(x)
	duals.Project(y)
	a.Mul(limits, x)
	a.MulT(costs, y)
	floats.Scale(-1, costs)
	for _, side := range [][2][]float64{{x, costs}, {y, limits}} {
		for k, v := range side[0] {
			if v == 0 {
				side[1][k] += max(0, 1+c.NormFloat64())
			}
		}
	}
	return &problem.Problem{A: a, X: problem.In(nonnegative(cols)).Priced(costs), Y: problem.In(duals).Priced(limits), Goal: certify.Program{}}
}

func newSolver(p *problem.Problem, name string, tol float64) *solver {
	run := method.NewRun(p, method.Options{Method: name, Seed: 1}, certify.Target{Tol: tol})
	return &solver{Run: run, alone: name != Name, wanted: run.Target, geometry: partsFor(p)}
}
