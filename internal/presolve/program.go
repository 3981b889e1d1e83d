package presolve

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/presolve/lp"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Lagrangian returns a linear program in the one form, and its rows that have a range. Such a row becomes A_i x - s = 0
// with s in the range, which loses no digit however wide that is; X has those s as its second block.
// A program without rows or columns gets one that is fixed at 0.
func Lagrangian(p lp.Program) (form *problem.Problem, ranged []int32) {
	rows, cols := max(len(p.RowLower), 1), max(len(p.Cost), 1)
	x, y, limits := problem.Box{Lower: padded(p.Lower, cols), Upper: padded(p.Upper, cols)}, problem.BoxOf(rows, 0, 0), make([]float64, rows)
	for i, lower := range p.RowLower {
		upper := p.RowUpper[i]
		if !math.IsInf(lower, -1) {
			y.Lower[i], limits[i] = math.Inf(-1), lower
		}
		if !math.IsInf(upper, 1) {
			y.Upper[i], limits[i] = math.Inf(1), upper
		}
		if y.Lower[i] < 0 && y.Upper[i] > 0 && lower != upper {
			ranged, limits[i] = append(ranged, int32(i)), 0
		}
	}
	form = &problem.Problem{A: p.A, X: problem.In(x), Y: problem.In(y).Priced(limits), Constant: p.Offset, Goal: certify.Program{}}
	if rows != len(p.RowLower) || cols != len(p.Cost) {
		form.A = matrix.FromTriplets(rows, cols, nil, nil, nil)
	}
	if count := len(ranged); count > 0 {
		places := make([]int32, count)
		for k := range places {
			places[k] = int32(k)
		}
		slacks := matrix.FromTriplets(rows, count, ranged, places, slices.Repeat([]float64{-1}, count))
		form.A = &problem.Grid{Rows: rows, Cols: cols + count, Parts: []problem.Tile{{Matrix: form.A}, {Matrix: slacks, Left: cols}}}
		form.X.Blocks = append(form.X.Blocks, problem.Block{Set: problem.Box{Lower: problem.Pick(p.RowLower, ranged), Upper: problem.Pick(p.RowUpper, ranged)}})
	}
	form.X.Linear = padded(p.Cost, form.X.Dim())
	return form, ranged
}

// rowsOf undoes Lagrangian, for a program whose multipliers have no bounds but 0.
func rowsOf(p *problem.Problem) lp.Program {
	x, y := p.X.Bounds(), p.Y.Bounds()
	rows := problem.BoxOf(y.Dim(), math.Inf(-1), math.Inf(1))
	for i, limit := range padded(p.Y.Linear, y.Dim()) {
		if y.Lower[i] < 0 {
			rows.Lower[i] = limit
		}
		if y.Upper[i] > 0 {
			rows.Upper[i] = limit
		}
	}
	return lp.Program{A: matrix.ToSparse(p.A), Cost: padded(p.X.Linear, x.Dim()), Lower: x.Lower, Upper: x.Upper, RowLower: rows.Lower, RowUpper: rows.Upper}
}

// Reduce takes from a linear program the rows and columns that simple arguments settle. If they show that there is no optimum,
// it returns a point with only the ray that says so. The step has no way there: nothing starts warm on its problem.
func Reduce(p *problem.Problem, stop func() bool) (step problem.Step, verdict problem.Point) {
	r := lp.Reduce(rowsOf(p), stop)
	switch r.Verdict {
	case lp.Infeasible:
		return problem.Same(p), problem.Point{Ray: negated(r.Certificate()), RayOfY: true}
	case lp.Unbounded:
		return problem.Same(p), problem.Point{Ray: r.Certificate()}
	}
	form, _ := Lagrangian(r.Program)
	rows, cols := len(r.RowLower), len(r.Cost)
	raise := func(z problem.Point) problem.Point {
		x, slopes := r.Raise(z.X[:cols], negated(z.Y[:rows]))
		raised := problem.Point{X: p.X.Settle(x), Y: p.Y.Settle(negated(slopes)), RayOfY: z.RayOfY}
		if z.RayOfY {
			raised.Ray = negated(r.RaiseFarkas(negated(z.Ray[:rows])))
		} else if z.Ray != nil {
			raised.Ray = r.RaiseRay(z.Ray[:cols])
		}
		return raised
	}
	return problem.Step{Problem: form, Raise: raise, Lines: []string{r.Summary()}}.Then(join), problem.Point{}
}

// negated turns multipliers into slopes, or back. It never gives -0.
func negated(z []float64) []float64 {
	flipped := make([]float64, len(z))
	for k, v := range z {
		flipped[k] = 0 - v
	}
	return flipped
}

// AsProgram returns a problem of boxes without terms as a linear program whose Y has only multipliers, as Reduce needs.
// It reports false for any other.
func AsProgram(p *problem.Problem) (problem.Step, bool) {
	for _, b := range slices.Concat(p.X.Blocks, p.Y.Blocks) {
		if _, separable := b.Set.(problem.Separable); !separable || b.Term != nil {
			return problem.Step{}, false
		}
	}
	multiplies := func(player problem.Player) bool {
		box := player.Bounds()
		return !slices.ContainsFunc(slices.Concat(box.Lower, box.Upper), func(v float64) bool { return v != 0 && !math.IsInf(v, 0) })
	}
	step := problem.Same(p)
	if !multiplies(p.Y) || multiplies(p.X) && p.X.Chosen() == 0 {
		step = Swap(p)
	}
	step = step.Then(join)
	step.Goal = certify.Program{}
	return step, multiplies(step.Y)
}
