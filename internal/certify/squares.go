package certify

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Squares is the goal of the root of the least sqnorm(A x - b) + ridge sqnorm(x), where b is Y's linear term and the
// ridge is X's term. X's residual bounds it above, and how much the gradient shows that it can still fall bounds it below.
type Squares struct{}

// NewSquares returns the problem of least squares. The form's value is half the goal's square.
func NewSquares(a matrix.Matrix, b []float64, ridge float64) *problem.Problem {
	rows, cols := a.Dims()
	p := &problem.Problem{A: a, X: problem.In(problem.Reals{N: cols}), Goal: Squares{},
		Y: problem.In(problem.Reals{N: rows}).Paying(problem.Quadratic{Weight: 1}).Priced(b)}
	if ridge > 0 {
		p.X = p.X.Paying(problem.Quadratic{Weight: ridge})
	}
	return p
}

// Ridge returns that of least squares.
func Ridge(p *problem.Problem) float64 { return p.X.Peak() }

// OnRows implements problem.Goal.
func (g Squares) OnRows([]int32) problem.Goal { return g }

func (Squares) traits() traits { return traits{attained: true, onlyX: true} }

func (Squares) score(j *Judge, point problem.Point) Score {
	p, s, x := j.problem, Nothing(), point.X
	gradient, targets := j.colScratch(0), kernel.Norm(p.Y.Linear)
	value := j.Gradient(gradient, x)
	// The plain residual is off by at most this, since each term is at most its column's norm times abs(x).
	reach := floats.Norm(floats.DivTo(j.colScratch(1), x, j.ColumnScales()), 1)
	blur, noise := worstRoundoff(j.longestRow())*(targets+reach)+worstRoundoff(j.rows+j.cols)*value, 0.0
	if blur > unsettled*value || p.A.Stored() < 1<<20 {
		value, blur, noise = j.SharpGradient(gradient, x)
	}
	s.Lower, s.Upper, s.Value, s.Residual, s.Distance = 0, outward.AddUp(value, blur), value, 0, 0
	if value <= noise && value <= unsettled*targets || value == 0 {
		s.Rounding = noise + blur
		return s
	}
	slope := kernel.Norm(floats.MulTo(j.colScratch(1), gradient, j.ColumnScales())) / math.Sqrt(float64(j.cols))
	s.Rounding = min(max(noise, 4*blur), unsettled*value)
	loss := j.loss()
	excess := loss.share(gradient)
	if excess < 1 && loss.proves {
		s.Lower = max(0, (value-blur)*math.Sqrt(1-excess)*(1-4*outward.Unit))
	}
	if s.Residual = min(slope, value/targets); s.Lower > 0 {
		s.Residual = max(s.Residual, s.Gap()/value)
	} else if loss.factored { // a faint slope may still lead far down
		s.Residual = min(max(slope, min(excess, 1)/2), value/targets)
	} else if guess := j.guessedLoss()(gradient); guess > max(telling, steep*float64(j.cols)*slope*slope) {
		s.Residual = min(max(slope, min(guess, 1)/2), value/targets)
		loss.factored, excess = true, guess
	}
	if s.Distance = s.Residual; min(slope, 1)*value <= noise && (!loss.factored || excess*value <= s.Rounding) {
		s.Residual = 0
	}
	if loss.factored && !loss.proves { // the columns that were left out may matter as much as the others' cancellation shows
		s.Residual = max(s.Residual, beyond(noise/value, unsettled))
	}
	return s
}

func beyond(v, floor float64) float64 {
	if v > floor {
		return v
	}
	return 0
}

// longestRow bounds the terms of a row.
func (j *Judge) longestRow() (most int) {
	sparse, ok := j.problem.A.(*matrix.Sparse)
	if !ok {
		return j.cols
	}
	for i := range sparse.Rows {
		most = max(most, sparse.Start[i+1]-sparse.Start[i])
	}
	return most
}

// Gradient returns the value of least squares at x, and sets dst to its gradient there, unless the value is 0.
func (j *Judge) Gradient(dst, x []float64) (value float64) {
	p, residual := j.problem, j.rowScratch(0)
	unit := positiveOr(kernel.Norm(p.Y.Linear), 1) // keeps the product with the residual within range
	j.pass.Residual(p.A, residual, x, p.Y.Linear, 1/unit, dst)
	if value = math.Hypot(unit*kernel.Norm(residual), math.Sqrt(Ridge(p))*kernel.Norm(x)); value > 0 {
		kernel.Combine(dst, unit/value, dst, Ridge(p)/value, x)
	}
	return value
}

// SharpGradient is Gradient without the cancellation of a far-away origin. It also returns how far off
// the value may be, and the residual that rounding x alone may leave.
func (j *Judge) SharpGradient(dst, x []float64) (value, blur, noise float64) {
	p := j.problem
	rows := j.product.Multiply(p.A, x, 0)
	rows.Subtract(p.Y.Linear)
	_, length := outward.Norm(rows.Middle)
	_, size := outward.Norm(x)
	value = math.Hypot(length, math.Sqrt(Ridge(p))*size)
	blur, noise = 2*kernel.Norm(rows.Radius)+8*outward.Unit*value, roundoff(j.cols)*(kernel.Norm(p.Y.Linear)+kernel.Norm(rows.Size))
	if value > 0 {
		unit := outward.PowerOfTwo(value)
		residual := slices.Clone(rows.Middle)
		floats.Scale(1/unit, residual)
		kernel.Combine(dst, unit/value, j.product.Multiply(matrix.Transpose(p.A), residual, 0).Middle, Ridge(p)/value, x)
	}
	return value, blur, noise
}

// The flops that a lower bound may cost, usually and for a Thorough judge.
const (
	boundFlops    = 1e9
	thoroughFlops = 1e12
)

// excessLoss takes a gradient g to a bound on g' inv(A'A + ridge) g: the share by which the squared residual lies above its optimum.
type excessLoss struct {
	share func(gradient []float64) float64
	// A factor that is not of full rank sees only its independent columns, and proves nothing.
	factored, proves bool
}

func (j *Judge) newExcessLoss() excessLoss {
	const safety = 2 // against the factor's own error
	p, ridge, budget := j.problem, Ridge(j.problem), float64(boundFlops)
	if j.Thorough {
		budget = thoroughFlops
	}
	n := float64(j.cols)
	if perRow := float64(p.A.Stored()) / float64(j.rows); float64(p.A.Stored())*perRow+n*n*n/3 <= budget {
		if normal := linalg.NewNormal(p.A, ridge); normal != nil {
			return excessLoss{func(g []float64) float64 { return safety * normal.Energy(g) }, true, true}
		}
		if float64(j.rows+j.cols)*n*n <= budget/4 {
			qr := linalg.NewQR(linalg.Damped(linalg.Condensed(p.A), ridge))
			if qr.Deepen(j.rows); qr.Rank() == j.cols || ridge == 0 {
				return excessLoss{func(g []float64) float64 { return safety * qr.Energy(g) }, true, qr.Rank() == j.cols}
			}
		}
	}
	return excessLoss{proves: true, share: func(g []float64) float64 {
		if length := kernel.Norm(g); length > 0 {
			return length * length / ridge
		}
		return 0
	}}
}

// Where the factor is too dear, a sample of rows guesses the excess. It is heeded if it is telling, and far above what the slope suggests.
const telling, steep = 1e-6, 1e4

// newGuessedLoss catches columns that nearly depend on one another, as a far origin makes them, in a matrix of many rows.
func (j *Judge) newGuessedLoss() func(gradient []float64) float64 {
	const perColumn, widest, widestPivoted = 4, 600, 256
	none := func([]float64) float64 { return 0 }
	places := make([]int32, perColumn*min(j.cols, widest)+64)
	if j.cols > widest || j.rows < len(places) {
		return none
	}
	random := rand.New(rand.NewPCG(1, 1))
	for k := range places {
		places[k] = random.Int32N(int32(j.rows))
	}
	share, scales := float64(len(places))/float64(j.rows), j.ColumnScales()
	sample := linalg.Damped(matrix.Block(j.problem.A, places, nil), share*Ridge(j.problem))
	for i := range sample.Rows {
		floats.Mul(sample.RowView(i), scales)
	}
	energy := none
	if normal := linalg.NewNormal(sample, 0); normal != nil {
		energy = normal.Energy
	} else if j.cols <= widestPivoted {
		energy = linalg.NewQR(sample).Energy
	}
	return func(g []float64) float64 { return share * energy(floats.MulTo(make([]float64, len(g)), g, scales)) }
}

func (Squares) hardship(j *Judge, point problem.Point) string {
	value, _, noise := j.SharpGradient(j.colScratch(0), point.X)
	if noise <= unsettled*value && j.loss().proves {
		return ""
	}
	return "The columns very nearly depend on one another, so the fit's terms cancel. Take their means from the columns, or add a ridge."
}
