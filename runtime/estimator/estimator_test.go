package estimator_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/problem"
	l1l1 "github.com/mgsolve/mgsolve/plugins/geometry-l1l1"
	l2l1 "github.com/mgsolve/mgsolve/plugins/geometry-l2l1"
	l2l2 "github.com/mgsolve/mgsolve/plugins/geometry-l2l2"
	"github.com/mgsolve/mgsolve/runtime/estimator"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// state is a player whose maintainer has left its reference.
type state struct {
	lines                *matrix.Dense
	z, reference, offset []float64
}

// A law is a distribution of the paper's Tables 4 and 5, restated: the weight of a line, and the
// power by which an entry of it is drawn, or -1 for all of it.
type law struct {
	weight func(s state, k int) float64
	power  float64
}

func mass(line []float64, power float64) (sum float64) {
	for _, v := range line {
		if v != 0 {
			sum += math.Pow(math.Abs(v), power)
		}
	}
	return sum
}

func fromSum(s state, k int) float64 { return s.z[k] + 2*(s.z[k]-s.offset[k]) }

func byMass(power, outer float64) func(state, int) float64 {
	return func(s state, k int) float64 { return math.Pow(mass(s.lines.RowView(k), power), outer) }
}

func byOffset(factor func(state, int) float64) func(state, int) float64 {
	return func(s state, k int) float64 { return factor(s, k) * s.offset[k] * s.offset[k] }
}

// norms returns the largest mass of a row and of a column, and the sums of those masses' squares.
type norms struct{ row, col, rowSquares, colSquares float64 }

func measure(a *matrix.Dense, power float64) (n norms) {
	flipped := matrix.ToDense(matrix.Transpose(a))
	for i := range a.Rows {
		m := mass(a.RowView(i), power)
		n.row, n.rowSquares = max(n.row, m), n.rowSquares+m*m
	}
	for j := range a.Cols {
		m := mass(flipped.RowView(j), power)
		n.col, n.colSquares = max(n.col, m), n.colSquares+m*m
	}
	return n
}

type design struct {
	name       string
	sampling   saddle.Sampling
	x, y       saddle.Domain
	lawX, lawY law
	square     float64 // the paper's bound on the sum of both players' squared constants
}

func designs(a *matrix.Dense) []design {
	simplexX, simplexY := saddle.Simplex{N: a.Cols}, saddle.Simplex{N: a.Rows}
	ballX, ballY := saddle.Ball{N: a.Cols, Radius: 1}, saddle.Ball{N: a.Rows, Radius: 1}
	count, one, two := measure(a, 0), measure(a, 1), measure(a, 2)
	peak, frobenius, rcs := matrix.MaxAbs(a), mass(a.Data, 2), max(count.row, count.col)
	oo, to, tt, stock := l1l1.Geometry().Samplings, l2l1.Geometry().Samplings, l2l2.Geometry().Samplings, estimator.Stock(nil)
	plain := byOffset(func(state, int) float64 { return 1 })
	return []design{
		{"l1l1", oo[0], simplexX, simplexY, law{fromSum, 2}, law{fromSum, 2}, 2 * max(two.row, two.col)},
		{"l1l1", oo[1], simplexX, simplexY, law{fromSum, -1}, law{fromSum, -1}, 2 * peak * peak},
		{"l2l1", to[0], ballX, simplexY, law{byMass(2, 1), 2}, law{fromSum, 1}, one.row*one.row + frobenius},
		{"l2l1", to[1], ballX, simplexY, law{byOffset(byMass(0, 1)), 0}, law{fromSum, 1}, 2 * rcs * two.row},
		{"l2l1", to[2], ballX, simplexY, law{byOffset(byMass(1, 1)), 1}, law{fromSum, 1}, one.row*one.row + one.row*one.col},
		{"l2l1", to[3], ballX, simplexY, law{plain, -1}, law{fromSum, -1}, 2 * two.row},
		{"l2l2", tt[0], ballX, ballY, law{byMass(1, 2), 1}, law{byMass(1, 2), 1}, one.rowSquares + one.colSquares},
		{"l2l2", tt[1], ballX, ballY, law{plain, 1}, law{plain, 1}, one.rowSquares + one.colSquares},
		{"l2l2", tt[2], ballX, ballY, law{byMass(2, 1), -1}, law{byMass(2, 1), -1}, 2 * frobenius},
		{"stock", stock[0], saddle.L1Ball{N: a.Cols, Radius: 2}, simplexY, law{byMass(2, 1), 2}, law{fromSum, 1}, one.row*one.row + frobenius},
	}
}

func TestEstimatorsAreUnbiasedAndWithinThePapersConstants(t *testing.T) {
	full := &matrix.Dense{Rows: 3, Cols: 4, Data: []float64{1, -2, 0.3, 0.7, -0.4, 0.9, 3, -1.1, 0.6, 0.5, -0.8, 1.3}}
	holed := &matrix.Dense{Rows: 4, Cols: 3, Data: []float64{2, 0, -0.5, 0, 0, 0, -1.5, 0, 0, 0.7, 0, 1.2}}
	for form, a := range []matrix.Matrix{full, holed, matrix.ToSparse(holed), matrix.Scale(matrix.Transpose(full), -3)} {
		for _, d := range designs(matrix.ToDense(a)) {
			for _, centred := range []bool{false, true} {
				t.Run(fmt.Sprint(d.name, "/", d.sampling.Name, "/", form, "/", centred), func(t *testing.T) {
					x, y := problem.Seats(&problem.Problem{A: a, X: problem.In(problem.SetOf(d.x)), Y: problem.In(problem.SetOf(d.y))})
					square := check(t, d.sampling, x, d.lawX, centred) + check(t, d.sampling, y, d.lawY, centred)
					if square > d.square*(1+1e-12) {
						t.Errorf("the squared bounds add up to %g, and the paper's is %g", square, d.square)
					}
				})
			}
		}
	}
}

// outcome is an estimate, and the chance that it has.
type outcome struct {
	estimate []float64
	chance   float64
}

// outcomes lists every draw that a law allows.
func (l law) outcomes(s state) (all []outcome) {
	total := 0.0
	for k := range s.z {
		total += l.weight(s, k)
	}
	for k := range s.z {
		line, chance := s.lines.RowView(k), l.weight(s, k)/total
		if l.power < 0 && chance > 0 {
			all = append(all, outcome{floats.ScaleTo(make([]float64, len(line)), s.offset[k]/chance, line), chance})
		}
		for j, v := range line {
			if l.power >= 0 && v != 0 {
				o := outcome{make([]float64, len(line)), chance * math.Pow(math.Abs(v), l.power) / mass(line, l.power)}
				o.estimate[j] = v * s.offset[k] / o.chance
				all = append(all, o)
			}
		}
	}
	return all
}

// check holds the draws to the law, and the law, summed over all its outcomes, to the truth and the bound, whose square it returns.
func check(t *testing.T, sampling saddle.Sampling, seat saddle.Seat, l law, centred bool) float64 {
	rng, setup := rand.New(rand.NewPCG(5, 6)), saddle.StockSetup(seat.Domain)
	player := sampling.New(seat)
	s := wander(player, seat, centred, rng)
	all := l.outcomes(s)
	checkDraws(t, all, func() (*matrix.Line, float64) { return player.Estimator.Draw(rng) })
	if !sampling.WholeLines {
		checkDraws(t, all, batched(player.Estimator, rng))
	}

	mean, truth, squares := make([]float64, s.lines.Cols), make([]float64, s.lines.Cols), make([]float64, s.lines.Cols)
	for _, o := range all {
		for j, v := range o.estimate {
			mean[j], squares[j] = mean[j]+o.chance*v, squares[j]+o.chance*v*v
		}
	}
	if s.lines.MulT(truth, s.offset); !floats.EqualApprox(mean, truth, 1e-12) {
		t.Errorf("the mean is %v, want %v", mean, truth)
	}
	moment, allowed := floats.Sum(squares), 1.0
	if _, local := seat.Opponent.(saddle.Simplex); local {
		moment = floats.Max(squares) // at the worst corner
	}
	if _, simplex := seat.Domain.(saddle.Simplex); centred || !simplex {
		allowed = 2 * setup.Divergence(floats.SubTo(make([]float64, len(s.z)), s.z, s.offset), s.z)
	}
	bound := player.Estimator.Bound()
	if moment > allowed*bound*bound*(1+1e-9) {
		t.Errorf("the second moment is %g, and the bound allows %g", moment, allowed*bound*bound)
	}
	return bound * bound
}

func wander(player saddle.Player, seat saddle.Seat, centred bool, rng *rand.Rand) state {
	n := seat.Domain.Dim()
	s := state{lines: matrix.ToDense(seat.Lines), z: make([]float64, n), offset: make([]float64, n)}
	start, push := make([]float64, n), make([]float64, n)
	for k := range n {
		start[k], push[k] = 0.4*rng.NormFloat64(), 0.5*rng.NormFloat64()
	}
	if saddle.StockSetup(seat.Domain).Unmirror(start); centred {
		s.reference = start
	}
	player.Maintainer.Reset(saddle.Course{Start: start, Reference: s.reference})
	player.Estimator.Reset(s.reference)
	player.Maintainer.Step(&matrix.Line{Value: push})
	player.Maintainer.Mean(s.z)
	for k := range n {
		s.offset[k] = player.Maintainer.Offset(k)
	}
	return s
}

// batched returns the draws of batches one by one.
func batched(e saddle.Estimator, rng *rand.Rand) func() (*matrix.Line, float64) {
	const size = 8
	batch, at := matrix.Line{Index: make([]int32, size), Value: make([]float64, size)}, -1
	return func() (*matrix.Line, float64) {
		if at = (at + 1) % size; at == 0 {
			e.(interface {
				DrawEach(*rand.Rand, *matrix.Line)
			}).DrawEach(rng, &batch)
		}
		return &matrix.Line{Index: batch.Index[at : at+1], Value: batch.Value[at : at+1]}, 1
	}
}

func checkDraws(t *testing.T, all []outcome, draw func() (*matrix.Line, float64)) {
	const draws = 4000
	counts, estimate := make([]float64, len(all)), make([]float64, len(all[0].estimate))
	for range draws {
		line, scale := draw()
		clear(estimate)
		line.AddTo(estimate, scale)
		known := floats.Norm(estimate, 1) == 0 // from an empty line
		for k, o := range all {
			if floats.EqualApprox(estimate, o.estimate, 1e-8) {
				counts[k], known = counts[k]+1, true
			}
		}
		if !known {
			t.Fatalf("the law has no estimate %v", estimate)
		}
	}
	for k, o := range all {
		want := 0.0
		for _, same := range all {
			if floats.EqualApprox(o.estimate, same.estimate, 1e-8) {
				want += draws * same.chance
			}
		}
		if floats.Norm(o.estimate, 1) > 0 && math.Abs(counts[k]-want) > 5*math.Sqrt(want)+2 {
			t.Errorf("the estimate %v came %g times, want %.0f", o.estimate, counts[k], want)
		}
	}
}
