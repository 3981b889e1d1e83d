package presolve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Equilibrate gives a linear program's rows and columns units in which its entries, and its usual cost and right-hand side,
// are about 1. All are powers of two, so that a variable on its bound comes back exactly there. Its matrix is a *Rescaled.
func Equilibrate(p *problem.Problem) problem.Step { return equilibrate(p, median) }

// EquilibrateLow takes the small costs and right-hand sides for the usual ones. It is for a program in which most stand for none.
func EquilibrateLow(p *problem.Problem) problem.Step { return equilibrate(p, 0.1) }

const median = 0.5

func equilibrate(p *problem.Problem, rank float64) problem.Step {
	a := balanced(p.A)
	boxX, boxY := p.X.Bounds(), p.Y.Bounds()
	sizeX, sizeY := usualSize(p.Y.Linear, a.Rows, boxX, a.Cols, rank), usualSize(p.X.Linear, a.Cols, boxY, a.Rows, rank)
	units := [2][]float64{scaledCopy(a.Cols, sizeX), scaledCopy(a.Rows, sizeY)}
	scaled := func(box problem.Box, linear, units []float64) problem.Player {
		prices := make([]float64, len(units))
		floats.Div(box.Lower, units)
		floats.Div(box.Upper, units)
		for k, v := range linear {
			prices[k] = v * (units[k] / sizeX) / sizeY
		}
		return problem.In(box).Priced(prices)
	}
	change := func(apply func(dst, units []float64)) func(problem.Point) problem.Point {
		return func(z problem.Point) problem.Point {
			z = z.Clone()
			apply(z.X, units[0])
			apply(z.Y, units[1])
			if z.RayOfY {
				apply(z.Ray, units[1])
			} else if z.Ray != nil {
				apply(z.Ray, units[0])
			}
			return z
		}
	}
	return problem.Step{
		Problem: &problem.Problem{A: a, X: scaled(boxX, p.X.Linear, units[0]), Y: scaled(boxY, p.Y.Linear, units[1]), Goal: p.Goal},
		Raise:   change(floats.Mul), Lower: change(floats.Div), Lines: []string{"rows and columns are scaled by powers of two"},
	}
}

// usualSize guesses the size of a player's entries: from the opponent's prices, or if those are all 0, from its own bounds.
func usualSize(prices, priceScale []float64, own problem.Box, ownScale []float64, rank float64) float64 {
	var sizes []float64
	for k, v := range kernel.Nonzeros(prices) {
		sizes = append(sizes, math.Abs(v*priceScale[k]))
	}
	if sizes == nil {
		for k, scale := range ownScale {
			sizes = append(sizes, math.Abs(own.Lower[k]/scale), math.Abs(own.Upper[k]/scale))
		}
	}
	return outward.PowerOfTwo(quantile(sizes, rank))
}

// TypicalPositive returns the lower median of the positive, finite entries, or 1.
func TypicalPositive(values []float64) float64 { return quantile(values, median) }

func quantile(values []float64, rank float64) float64 {
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !(v > 0) || math.IsInf(v, 1) })
	if len(values) == 0 {
		return 1
	}
	slices.Sort(values)
	return values[int(rank*float64(len(values)-1))]
}

// balanced first makes each line's geometric mean 1, by sweeps on Curtis and Reid's least squares problem, whose
// answer does not depend on the units that the user chose. Then it makes each line's largest entry about 1.
func balanced(a matrix.Matrix) *Rescaled {
	const sweeps, settled = 12, 0.5 // bits
	m, n := a.Dims()
	rows, cols, sums, counts := make([]float64, m), make([]float64, n), make([]float64, n), make([]float64, n)
	var buf matrix.Buffer
	for sweep, moved := 0, math.Inf(1); sweep < sweeps && moved > settled; sweep++ {
		clear(sums)
		clear(counts)
		for i := range m {
			row, sum, count := a.Row(i, &buf), 0.0, 0.0
			for k, v := range row.Value {
				if v != 0 {
					sum, count = sum+roughLog(v)+cols[row.Position(k)], count+1
				}
			}
			rows[i] = -sum / max(count, 1)
			for k, v := range row.Value {
				if j := row.Position(k); v != 0 {
					sums[j] += roughLog(v) + rows[i]
					counts[j]++
				}
			}
		}
		moved = 0
		for j, sum := range sums {
			next := -sum / max(counts[j], 1)
			moved, cols[j] = max(moved, math.Abs(next-cols[j])), next
		}
	}
	for _, logs := range [][]float64{rows, cols} {
		for k, bits := range logs {
			logs[k] = math.Ldexp(1, int(min(max(math.Round(bits), -1000), 1000)))
		}
	}
	r := &Rescaled{Base: a, Rows: rows, Cols: cols}
	r.levelPeaks()
	return r
}

// roughLog is the binary logarithm of a magnitude, to within a tenth.
func roughLog(v float64) float64 {
	return float64(int64(math.Float64bits(v)&math.MaxInt64))*0x1p-52 - 1023
}

// levelPeaks scales rows and columns until the largest entry of each is about 1, by Ruiz's method.
func (r *Rescaled) levelPeaks() {
	const rounds = 8
	var buf matrix.Buffer
	peaks := make([]float64, len(r.Cols))
	for round, changed := 0, true; round < rounds && changed; round++ {
		changed = false
		rescale := func(scale *float64, peak float64) {
			if peak > 0 && (peak < 0.25 || peak > 4) {
				*scale, changed = *scale/outward.PowerOfTwo(math.Sqrt(peak/2)), true
			}
		}
		clear(peaks)
		for i := range r.Rows {
			row := r.Row(i, &buf)
			for k, v := range row.Value {
				if j := row.Position(k); math.Abs(v) > peaks[j] {
					peaks[j] = math.Abs(v)
				}
			}
			rescale(&r.Rows[i], kernel.MaxAbs(row.Value))
		}
		for j, peak := range peaks {
			rescale(&r.Cols[j], peak)
		}
	}
}
