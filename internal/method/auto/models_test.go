package auto

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func modelOf(a matrix.Matrix, x, y problem.Player) *problem.Problem {
	p := &problem.Problem{A: a, X: x, Y: y}
	p.Goal = certify.GoalFor(p, [2][]int32{}, 0)
	return p
}

// classifier has a logistic or a hinge loss of each row, and pays for its squares.
func (c chance) classifier(a matrix.Matrix, smooth bool) *problem.Problem {
	rows, cols := a.Dims()
	losses := problem.Block{Set: problem.BoxOf(rows, 0, 1), Auxiliary: true}
	if smooth {
		losses.Term = problem.Logistic{Weight: 1, Caps: filled(rows, 1)}
	}
	return modelOf(a, problem.In(problem.Reals{N: cols}).Paying(problem.Quadratic{Weight: 40}), problem.Player{Blocks: []problem.Block{losses}, Linear: c.vector(rows)})
}

// lasso fits a few of the columns.
func (c chance) lasso(a matrix.Matrix) *problem.Problem {
	rows, cols := a.Dims()
	truth, targets := make([]float64, cols), make([]float64, rows+cols)
	copy(truth, c.vector(cols/20+1))
	a.Mul(targets[:rows], truth)
	floats.Add(targets[:rows], c.vector(rows))
	grid := &problem.Grid{Rows: rows + cols, Cols: cols, Parts: []problem.Tile{{Matrix: a}, {Matrix: matrix.FromTriplets(cols, cols, kernel.UpTo(cols), kernel.UpTo(cols), filled(cols, 1)), Top: rows}}}
	weight := 3 * math.Sqrt(float64(a.Stored())/float64(cols))
	return modelOf(grid, problem.In(problem.Reals{N: cols}), problem.Player{Linear: targets, Blocks: []problem.Block{
		{Set: problem.Reals{N: rows}, Term: problem.Quadratic{Weight: 1}, Auxiliary: true}, {Set: problem.BoxOf(cols, -weight, weight), Auxiliary: true}}})
}

// quantile fits a line with that share of the rows beneath it.
func (c chance) quantile(a matrix.Matrix, share float64) *problem.Problem {
	rows, cols := a.Dims()
	losses := problem.Block{Set: problem.BoxOf(rows, -share, 1-share), Auxiliary: true}
	return withIntercept(modelOf(a, problem.In(problem.Reals{N: cols}), problem.Player{Blocks: []problem.Block{losses}, Linear: c.vector(rows)}), rows)
}

// withIntercept adds a free variable to the first rows, with the signs of two classes.
func withIntercept(p *problem.Problem, rows int) *problem.Problem {
	grid := problem.GridOf(p.A)
	grid.Parts = append(grid.Parts, problem.Tile{Matrix: &matrix.Dense{Rows: rows, Cols: 1, Data: slices.Repeat([]float64{1, -1}, rows/2)}, Left: grid.Cols})
	grid.Cols++
	return modelOf(grid, problem.Player{Blocks: append(slices.Clone(p.X.Blocks), problem.Block{Set: problem.Reals{N: 1}})}, p.Y)
}

// bounded confines the variables to be nonnegative.
func bounded(p *problem.Problem) *problem.Problem {
	return modelOf(p.A, problem.In(nonnegative(p.X.Dim())).Paying(p.X.Blocks[0].Term), p.Y)
}

// maximised is the same model, as its negative would be written.
func maximised(p *problem.Problem) *problem.Problem {
	return modelOf(matrix.Scale(matrix.Transpose(p.A), -1), p.Y, p.X)
}

func TestTheLossMethodsProveWhatAFactorProves(t *testing.T) {
	const rows, cols = 300, 60
	for seed := range uint64(3) {
		c := seeded(seed)
		uneven := c.gaussian(rows, cols)
		for k := range uneven.Data {
			uneven.Data[k] *= []float64{1, 1e4, 1e-4}[k%3]
		}
		for name, trial := range map[string]struct {
			part string
			p    *problem.Problem
		}{
			"logistic":                     {newtonPart, c.classifier(c.scattered(rows, cols, 8, 2), true)},
			"logistic with an intercept":   {newtonPart, withIntercept(c.classifier(c.gaussian(rows, cols), true), rows)},
			"logistic on uneven columns":   {newtonPart, c.classifier(uneven, true)},
			"nonnegative logistic":         {newtonPart, bounded(c.classifier(c.gaussian(rows, cols), true))},
			"lasso":                        {newtonPart, c.lasso(c.gaussian(rows, cols))},
			"wide lasso":                   {newtonPart, c.lasso(c.gaussian(cols, rows))},
			"sparse lasso":                 {newtonPart, c.lasso(c.scattered(rows, 4*cols, 5, 1))},
			"nonnegative lasso":            {newtonPart, bounded(c.lasso(c.gaussian(rows, cols)))},
			"maximised lasso, intercepted": {newtonPart, maximised(withIntercept(c.lasso(c.gaussian(rows, cols)), rows))},
			"hinge":                        {sweepsPart, c.classifier(c.scattered(rows, cols, 8, 2), false)},
			"hinge with an intercept":      {sweepsPart, withIntercept(c.classifier(c.gaussian(rows, cols), false), rows)},
			"maximised hinge":              {sweepsPart, maximised(c.classifier(c.gaussian(rows, cols), false))},
		} {
			want, got := solved(t, newSolver(trial.p, interiorPart, 1e-9)), solved(t, newSolver(trial.p, trial.part, 1e-6))
			if slack := 1e-12 * want.Unit; !(got.Gap() <= 2e-6*want.Unit) || got.Lower > want.Upper+slack || got.Upper < want.Lower-slack {
				t.Errorf("%s, seed %d: [%v, %v], where a factor proves [%v, %v]", name, seed, got.Lower, got.Upper, want.Lower, want.Upper)
			}
		}
	}
}

func TestTallModelsAreSolvedByTheirShortcuts(t *testing.T) {
	const rows, cols = 8000, 12
	c := seeded(1)
	rare, far, twins := c.gaussian(rows, cols), c.gaussian(rows, cols), c.gaussian(rows, cols)
	for i := range rows {
		if i%1000 != 7 {
			rare.RowView(i)[0] = 0
		}
		far.RowView(i)[1], twins.RowView(i)[2] = 1e3+far.At(i, 1), twins.At(i, 3)
	}
	added := func(set problem.Set, limits []float64) problem.Player {
		return problem.Player{Blocks: []problem.Block{{Set: set, Auxiliary: true}}, Linear: limits}
	}
	for name, p := range map[string]*problem.Problem{
		"quantile":               c.quantile(c.gaussian(rows, cols), 0.9),
		"a rare feature":         c.quantile(rare, 0.5),
		"maximised, far":         maximised(c.quantile(far, 0.3)),
		"constraints":            modelOf(c.gaussian(rows, cols), problem.In(problem.Reals{N: cols}).Priced(c.vector(cols)), added(nonnegative(rows), filled(rows, 1))),
		"the worst row":          modelOf(c.gaussian(rows, cols), problem.In(problem.Simplex{N: cols}), added(problem.Simplex{N: rows}, nil)),
		"squares":                c.lasso(c.gaussian(rows, cols)),
		"maximised twin squares": maximised(bounded(c.lasso(twins))),
		"a far norm":             modelOf(far, problem.In(nonnegative(cols)), added(problem.UnitBall(rows), c.vector(rows))),
	} {
		want, s := solved(t, newSolver(p, interiorPart, 1e-9)), newSolver(p, Name, 1e-8)
		if err := shortcuts(p)[0].run(s); err != nil {
			t.Fatal(err)
		}
		_, got := s.Best()
		if slack := 1e-12 * want.Unit; !s.proved() || got.Lower > want.Upper+slack || got.Upper < want.Lower-slack {
			t.Errorf("%s: [%v, %v], where the whole factor proves [%v, %v]", name, got.Lower, got.Upper, want.Lower, want.Upper)
		}
	}
}

// The blocks are dense, so those of a wide, sparse model would dwarf its matrix.
func TestRowsAreFixedOnlyWhereTheBlocksStaySmall(t *testing.T) {
	c := chance{fixedRandom()}
	for cols, want := range map[int]bool{20: true, 1500: false} {
		p := c.classifier(c.scattered(80000, cols, 3, 1), false)
		if got := fixingStages(p) != nil; got != want {
			t.Errorf("with %d columns, rows are fixed: %t", cols, got)
		}
	}
}
