package equilibrium

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/mgsolve/mgsolve/internal/rational"
)

// ErrUnsettled says that no method reached the entropy's maximum.
var ErrUnsettled = errors.New("float64 could not settle the equilibrium of greatest entropy")

// tilt is the strategy in proportion to exp(-sum of multiplier times row). The entropy's maximum under rows x <= 0 has this
// form if some feasible point plays every strategy, and its multipliers minimise the sum of those exponentials.
type tilt struct {
	// rows are the active ones. The first equations of them are equations, whose multipliers have either sign.
	rows        [][]float64
	equations   int
	multipliers []float64
	logits, x   []float64
}

// mostEven returns the face's point of greatest entropy.
func (f *face) mostEven(ctx context.Context, payoff rational.Matrix) ([]float64, error) {
	x, err := f.tilted(ctx)
	if err == nil && !f.lenient && isDelicate(payoff) {
		err = f.confirm(ctx, x)
	}
	if errors.Is(err, ErrUnsettled) && !f.lenient {
		x, err = f.blend(ctx)
	}
	if err == nil {
		f.levelCopies(x)
	}
	return x, err
}

// tilted maximises the entropy by a dual active-set method in the manner of Goldfarb and Idnani.
// It needs no interior: only the strategies that some equilibrium plays take part, and rows may depend on each other.
func (f *face) tilted(ctx context.Context) ([]float64, error) {
	inner := f.onCols(f.total)
	inPlay := func(row []float64) (kept []float64) {
		for c, v := range row {
			if inner[c] > 0 {
				kept = append(kept, v)
			}
		}
		return kept
	}
	var equations, limits [][]float64
	for i, row := range f.excess {
		if f.tight[i] {
			equations = append(equations, inPlay(row))
		} else {
			limits = append(limits, inPlay(row))
		}
	}
	blur := 0.0
	if f.lenient {
		blur = noise * math.Abs(f.value)
	}
	x, err := maximiseEntropy(ctx, independent(ctx, equations, inPlay(inner), blur), limits, len(inPlay(inner)), blur)
	if err != nil {
		return nil, err
	}
	strategy := make([]float64, len(f.first))
	for c, j := range f.cols {
		if inner[c] > 0 {
			strategy[j], x = x[0], x[1:]
		}
	}
	if !f.holds(f.onCols(strategy)) {
		return nil, ErrUnsettled
	}
	return strategy, nil
}

// levelCopies shares the weight of a strategy's copies among them, the very same to the last digit.
func (f *face) levelCopies(strategy []float64) {
	for _, alike := range f.copies {
		total := 0.0
		for _, j := range alike {
			total += strategy[j]
		}
		for _, j := range alike {
			strategy[j] = total / float64(len(alike))
		}
	}
}

// independent returns equations with the same solutions that are orthogonal when each entry is weighed by a point of the face.
func independent(ctx context.Context, rows [][]float64, point []float64, blur float64) (basis [][]float64) {
	floats.Scale(1/floats.Sum(point), point)
	lengths := make([]float64, len(rows))
	for i, row := range rows {
		floats.Mul(row, point)
		// Rounding has moved the equation off the point. This moves it back.
		floats.AddScaled(row, -floats.Sum(row), point)
		lengths[i] = floats.Norm(row, 2)
	}
	for i := 0; i < len(rows) && ctx.Err() == nil; i++ {
		for range 2 { // twice is enough, for Gram and Schmidt
			for _, earlier := range basis {
				floats.AddScaled(rows[i], -floats.Dot(rows[i], earlier), earlier)
			}
		}
		if length := floats.Norm(rows[i], 2); length > 1e-12*lengths[i]+blur && len(basis) < len(point)-1 {
			floats.Scale(1/length, rows[i])
			basis = append(basis, rows[i])
		}
	}
	for _, row := range basis {
		floats.Div(row, point)
	}
	return basis
}

func maximiseEntropy(ctx context.Context, equations, limits [][]float64, n int, blur float64) ([]float64, error) {
	t := &tilt{rows: equations, equations: len(equations), multipliers: make([]float64, len(equations)), logits: make([]float64, n), x: make([]float64, n)}
	t.normalise()
	for range 100 + 10*(n+len(limits)) {
		if err := t.settle(ctx); err != nil {
			return nil, err
		}
		breaches := make([]float64, len(limits))
		var broken []int
		for i, row := range limits {
			breaches[i] = (floats.Dot(row, t.x) - blur) / dotAbs(row, t.x)
			if breaches[i] > 1e-11 && !slices.ContainsFunc(t.rows, func(active []float64) bool { return &active[0] == &row[0] }) {
				broken = append(broken, i)
			}
		}
		if broken == nil {
			return t.x, nil
		}
		// The worst join, and no more of them than is likely to leave the rows independent.
		slices.SortStableFunc(broken, func(a, b int) int { return cmp.Compare(breaches[b], breaches[a]) })
		for _, i := range broken[:min(len(broken), 1+max(n-len(t.rows), 0)/16)] {
			t.rows, t.multipliers = append(t.rows, limits[i]), append(t.multipliers, 0)
		}
	}
	return nil, ErrUnsettled
}

func (t *tilt) normalise() {
	floats.AddConst(-slices.Max(t.logits), t.logits)
	for j, logit := range t.logits {
		t.x[j] = math.Exp(logit)
	}
	floats.Scale(1/floats.Sum(t.x), t.x)
}

// settle makes the active rows hold with equality, by Newton's method, and drops each whose multiplier falls to 0 on the way.
func (t *tilt) settle(ctx context.Context) error {
	const mostSteps, reached, nearly = 2000, 1e-15, 1e-12
	before := math.Inf(1)
	for range mostSteps {
		excess, worst := make([]float64, len(t.rows)), 0.0
		for i, row := range t.rows {
			if excess[i] = floats.Dot(row, t.x); excess[i] != 0 {
				worst = max(worst, math.Abs(excess[i])/dotAbs(row, t.x))
			}
		}
		if err := ctx.Err(); err != nil || worst <= reached || worst <= nearly && worst > before/2 {
			return err
		}
		var step []float64
		if err := unlessEnded(ctx, func() { step = t.newton(excess) }); err != nil {
			return err
		}
		if before = worst; !t.advance(step, excess) {
			if worst <= 1e3*nearly {
				return nil
			}
			break
		}
	}
	return ErrUnsettled
}

// newton returns the multipliers' step, or nil. Where rows depend on each other, the ridge makes it long in the direction that trades one for another.
func (t *tilt) newton(excess []float64) []float64 {
	k := len(t.rows)
	scaled, lengths, sides := mat.NewDense(k, len(t.x), nil), make([]float64, k), make([]float64, k)
	for i, row := range t.rows {
		line := scaled.RawRowView(i)
		for j, v := range row {
			line[j] = v * math.Sqrt(t.x[j])
		}
		lengths[i] = max(floats.Norm(line, 2), 0x1p-1000)
		floats.Scale(1/lengths[i], line)
		sides[i] = excess[i] / lengths[i]
	}
	var hessian mat.SymDense
	hessian.SymOuterK(1, scaled)
	for ridge := 1e-14; ridge < 1; ridge *= 100 {
		for i := range k {
			hessian.SetSym(i, i, 1+ridge)
		}
		var factor mat.Cholesky
		var step mat.VecDense
		if factor.Factorize(&hessian) && factor.SolveVecTo(&step, mat.NewVecDense(k, sides)) == nil {
			return floats.DivTo(sides, step.RawVector().Data, lengths)
		}
	}
	return nil
}

// advance goes along a step as far as the multipliers' signs and Armijo's rule allow, and reports whether it got anywhere.
func (t *tilt) advance(step, excess []float64) bool {
	if step == nil {
		return false
	}
	if t.dropIdle(step) {
		return true
	}
	length, blocked := 1.0, -1
	change := make([]float64, len(t.x))
	for i, row := range t.rows {
		floats.AddScaled(change, -step[i], row)
		if i >= t.equations && t.multipliers[i]+length*step[i] < 0 {
			length, blocked = -t.multipliers[i]/step[i], i
		}
	}
	// The first-order term is left out of the sum, since there it would cancel.
	for slope := floats.Dot(step, excess); !(t.bend(change, length) <= 0.9*length*slope); length, blocked = length/2, -1 {
		if !(slope > 0) || length < 0x1p-200 {
			return false
		}
	}
	floats.AddScaled(t.multipliers, length, step)
	for j := range change {
		t.logits[j] += length * change[j]
	}
	if t.normalise(); blocked >= 0 {
		t.rows, t.multipliers = slices.Delete(t.rows, blocked, blocked+1), slices.Delete(t.multipliers, blocked, blocked+1)
	}
	return true
}

// dropIdle drops at once all the rows whose multipliers are 0 and would fall, and reports whether there were any.
func (t *tilt) dropIdle(step []float64) bool {
	for i := len(step) - 1; i >= t.equations; i-- {
		if t.multipliers[i] <= 0 && step[i] < 0 {
			t.rows, t.multipliers = slices.Delete(t.rows, i, i+1), slices.Delete(t.multipliers, i, i+1)
		}
	}
	return len(t.rows) < len(step)
}

// bend returns how far the sum of the exponentials lies above its tangent after a move.
func (t *tilt) bend(change []float64, length float64) (sum float64) {
	for j, v := range change {
		if v *= length; math.Abs(v) < 1e-5 {
			sum += t.x[j] * v * v / 2
		} else {
			sum += max(t.x[j], math.SmallestNonzeroFloat64) * (math.Expm1(v) - v)
		}
	}
	return sum
}
