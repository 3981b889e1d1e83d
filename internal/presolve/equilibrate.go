package presolve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Equilibrate gives a problem's rows and columns units in which its entries, and its usual cost and right-hand side,
// are about 1. All are powers of two, so that a variable on its bound comes back exactly there. Its matrix is a *Rescaled.
func Equilibrate(p *problem.Problem) problem.Step { return equilibrate(p, median) }

// EquilibrateLow takes the small costs and right-hand sides for the usual ones. It is for a program in which most stand for none.
func EquilibrateLow(p *problem.Problem) problem.Step { return equilibrate(p, 0.1) }

const median = 0.5

func equilibrate(p *problem.Problem, rank float64) problem.Step {
	a := balanced(p.A)
	scales := [2][]float64{a.Cols, a.Rows}
	var sizes [2]float64
	for round := range 2 { // a term's slope depends on its own player's size
		for seat, own := range p.Players() {
			sizes[seat] = usualSize(*own, *p.Players()[1-seat], scales[seat], scales[1-seat], float64(round)*sizes[1-seat], rank)
		}
		if p.X.IsLinear() && p.Y.IsLinear() {
			break
		}
	}
	q, units := problem.Problem{A: a, Goal: p.Goal, Doubt: p.Doubt}, [2][]float64{}
	for seat, own := range p.Players() {
		*q.Players()[seat], units[seat] = inUnits(*own, scales[seat], sizes[seat], sizes[1-seat])
	}
	if _, defined := p.Goal.(certify.Model); defined { // the stand-ins no longer have factors of 1
		q.Goal = certify.Model{}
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
	step := problem.Step{
		Problem: &q,
		Raise:   change(floats.Mul), Lower: change(floats.Div), Lines: []string{"rows and columns are scaled by powers of two"},
	}
	if p.Goal == nil {
		step.Offset, step.Unit = p.Constant, sizes[0]*sizes[1]
	}
	return step
}

// inUnits returns a player in units of size times each entry's scale, who pays in units of both players' sizes. Only a plain box can
// have a unit for each entry, so it changes the scales of the other blocks.
func inUnits(p problem.Player, scale []float64, size, otherSize float64) (scaled problem.Player, units []float64) {
	units, scaled = make([]float64, len(scale)), problem.Player{Linear: make([]float64, len(scale))}
	for span, b := range p.All() {
		own := span.Of(scale)
		if unit, shared := sharedUnit(b, own, size); shared {
			for k := range own {
				own[k] = unit / size
			}
		}
		unit := floats.ScaleTo(span.Of(units), size, own)
		if b.Term != nil && unit[0] != 1 {
			b.Term = b.Term.(problem.Movable).Substituted(nil, unit[0])
		}
		if b.Term != nil {
			b.Term = b.Term.Times(1 / size / otherSize)
		}
		if _, separable := b.Set.(problem.Separable); separable {
			box := problem.In(b.Set).Bounds()
			floats.Div(box.Lower, unit)
			floats.Div(box.Upper, unit)
			b.Set, b.Call = box, nil
		}
		scaled.Blocks = append(scaled.Blocks, b)
	}
	for k, v := range p.Linear {
		scaled.Linear[k] = v * (units[k] / size) / otherSize
	}
	return scaled, units
}

// sharedUnit returns the one unit that a block's entries must have, if they must. It is 1 unless the block is closed under scaling.
func sharedUnit(b problem.Block, scale []float64, size float64) (unit float64, shared bool) {
	_, separable := b.Set.(problem.Separable)
	_, conic := b.Set.(problem.Conic)
	switch _, movable := b.Term.(problem.Movable); {
	case separable && b.Term == nil:
		return 0, false
	case separable && movable:
		return size * TypicalPositive(scale), true
	case conic:
		return size * TypicalPositive(scale[2:]), true
	}
	return 1, true
}

// usualSize guesses the size of a player's entries: from the opponent's prices and the slopes of its terms, or if those are all 0, from its own bounds.
func usualSize(own, other problem.Player, ownScale, otherScale []float64, otherSize, rank float64) float64 {
	var sizes []float64
	for k, v := range kernel.Nonzeros(other.Linear) {
		sizes = append(sizes, math.Abs(v*otherScale[k]))
	}
	for span, b := range other.All() {
		if b.Term == nil || sizes != nil {
			continue
		}
		pull := b.Term.Pull()
		for k, scale := range span.Of(otherScale) {
			if slope := pull.Weight; !pull.Smooth {
				sizes = append(sizes, slope*scale)
			} else if slope *= max(math.Abs(pull.At(k)), otherSize*scale); slope > 0 {
				sizes = append(sizes, slope*scale)
			}
		}
	}
	if sizes == nil {
		for span, b := range own.All() {
			for k, scale := range span.Of(ownScale) {
				if set, ok := b.Set.(problem.Separable); ok {
					lower, upper := set.Interval(k)
					sizes = append(sizes, math.Abs(lower/scale), math.Abs(upper/scale))
				}
			}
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
	if spread.Across(a) {
		r := balanced(matrix.Transpose(a))
		return &Rescaled{Base: a, Rows: r.Cols, Cols: r.Rows}
	}
	m, n := a.Dims()
	rows, cols, sums, counts := make([]float64, m), make([]float64, n), make([]float64, n), make([]float64, n)
	for sweep, moved := 0, math.Inf(1); sweep < sweeps && moved > settled; sweep++ {
		centringLogs.Run(a, spread.Call{Whole: spread.Vectors{cols}, Rows: spread.Vectors{rows}, Sums: spread.Vectors{sums, counts}})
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

// centringLogs gives each row the logarithm that suits the columns', and adds up the columns' entries under those.
var centringLogs = spread.NewPass(func(a matrix.Matrix, c *spread.Call) {
	rows, cols, sums, counts := c.Rows[0], c.Whole[0], c.Sums[0], c.Sums[1]
	var buf matrix.Buffer
	clear(sums)
	clear(counts)
	for i := range rows {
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
})

// roughLog is the binary logarithm of a magnitude, to within a tenth.
func roughLog(v float64) float64 {
	return float64(int64(math.Float64bits(v)&math.MaxInt64))*0x1p-52 - 1023
}

// levelPeaks scales rows and columns until the largest entry of each is about 1, by Ruiz's method.
func (r *Rescaled) levelPeaks() {
	const rounds = 8
	peaks := [2][]float64{make([]float64, len(r.Rows)), make([]float64, len(r.Cols))}
	for round, changed := 0, true; round < rounds && changed; round++ {
		changed = false
		findingPeaks.Run(r, spread.Call{Rows: spread.Vectors{peaks[0]}, Peaks: spread.Vectors{peaks[1]}})
		for side, scales := range [2][]float64{r.Rows, r.Cols} {
			for k, peak := range peaks[side] {
				if peak > 0 && (peak < 0.25 || peak > 4) {
					scales[k], changed = scales[k]/outward.PowerOfTwo(math.Sqrt(peak/2)), true
				}
			}
		}
	}
}

var findingPeaks = spread.NewPass(func(a matrix.Matrix, c *spread.Call) {
	var buf matrix.Buffer
	rows, cols := c.Rows[0], c.Peaks[0]
	clear(cols)
	for i := range rows {
		row := a.Row(i, &buf)
		for k, v := range row.Value {
			if j := row.Position(k); math.Abs(v) > cols[j] {
				cols[j] = math.Abs(v)
			}
		}
		rows[i] = kernel.MaxAbs(row.Value)
	}
})
