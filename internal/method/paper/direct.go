package paper

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// direct is the route of a saddle problem or a linear program. Its game has the same
// points, and is the problem itself unless that has a huge or tiny scale, or a common offset.
type direct struct {
	problem, tamed *minimax.Problem
	scale          float64
}

func newDirect(p *minimax.Problem, budget *memory.Budget) (route, error) {
	tamed, err := withoutOffset(p, budget)
	if err != nil {
		return nil, err
	}
	scale := moderation(max(matrix.MaxAbs(tamed.A), sideSize(tamed.X), sideSize(tamed.Y)))
	if scale != 1 {
		tamed = &minimax.Problem{Kind: p.Kind, A: matrix.Scale(tamed.A, scale), X: scaleSide(tamed.X, scale), Y: scaleSide(tamed.Y, scale)}
	}
	return direct{p, tamed, scale}, nil
}

func (d direct) game() *minimax.Problem                { return d.tamed }
func (direct) describe() string                        { return "" }
func (d direct) gameGap(target certify.Target) float64 { return d.scale * target.Gap }

func (d direct) follow(run *method.Run, e *engine) {
	if d.tamed == d.problem {
		e.solve(run)
		return
	}
	// The margin covers the problem's own rounding.
	target := certify.Target{Tol: run.Target.Tol, Gap: d.gameGap(run.Target)}.Times(0.9)
	e.stage(run, d.tamed, target, run.Start, func(point minimax.Point) minimax.Point { return point })
}

// moderation returns a power of two that brings a size near 1, or 1 if its square is safe as it is.
func moderation(size float64) float64 {
	_, exponent := math.Frexp(size)
	if -64 < exponent && exponent < 64 {
		return 1
	}
	return math.Ldexp(1, min(-exponent, 1023))
}

func sideSize(s minimax.Side) float64 { return max(kernel.MaxAbs(s.Linear), s.Penalty.Weight) }

func scaleSide(s minimax.Side, scale float64) minimax.Side {
	s.Linear = slices.Clone(s.Linear)
	floats.Scale(scale, s.Linear)
	s.Penalty.Weight *= scale
	return s
}

// withoutOffset takes out of a dense matrix an offset that would swamp every estimate. Opposite a
// simplex the offset is a linear term, and between two it is a constant, which moves no point.
func withoutOffset(p *minimax.Problem, budget *memory.Budget) (*minimax.Problem, error) {
	if !isSimplex(p.X.Domain) && !isSimplex(p.Y.Domain) {
		return p, nil
	}
	offset := commonOffset(p.A)
	if offset == 0 {
		return p, nil
	}
	a, err := denseCopy(p.A, budget, "the matrix without its offset")
	if err != nil {
		return nil, err
	}
	floats.AddConst(-offset, a.Data)
	return &minimax.Problem{Kind: p.Kind, A: a, X: shiftSide(p.X, offset), Y: shiftSide(p.Y, -offset)}, nil
}

// commonOffset returns the middle of the entries' range if that is several times its half-width, and otherwise 0.
func commonOffset(a matrix.Matrix) float64 {
	const swamping = 2
	v := matrix.Unview(a)
	rows, cols := v.Base.Dims()
	least, most := math.Inf(1), math.Inf(-1)
	var buf matrix.Buffer
	for i := range rows { // most matrices leave at the first row
		row := v.Base.Row(i, &buf).Value
		if len(row) < cols {
			return 0
		}
		least, most = min(least, floats.Min(row)), max(most, floats.Max(row))
		if math.Abs(least/2+most/2) <= swamping*(most/2-least/2) {
			return 0
		}
	}
	return v.Scale * (least/2 + most/2)
}

func shiftSide(s minimax.Side, price float64) minimax.Side {
	if !isSimplex(s.Domain) {
		linear := slices.Repeat([]float64{price}, s.Domain.Dim())
		kernel.Axpy(linear, 1, s.Linear)
		s.Linear = linear
	}
	return s
}

// denseCopy returns a copy that may be changed.
func denseCopy(a matrix.Matrix, budget *memory.Budget, what string) (*matrix.Dense, error) {
	rows, cols := a.Dims()
	if err := budget.Reserve(8*float64(rows)*float64(cols), what); err != nil {
		return nil, err
	}
	view := matrix.Unview(a) // ToDense copies any view
	return matrix.ToDense(&view), nil
}
