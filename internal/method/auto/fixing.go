package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// In a tall model of hinges, absolute values or constraints, all but a few rows end at a bound. Samples that grow fourfold tell which, and
// only the doubtful ones are factored (Portnoy and Koenker). It gives up once its blocks have had as many rows as the
// whole. BenchmarkTactics/fixing measures the gain.
const (
	leastFixedRows = 6000
	tallness       = 40
	sampleGrowth   = 4
	doubtWidth     = 11
)

// fixable counts the entries of a player's polyhedra that have no term, and some bound.
func fixable(p problem.Player) (count int) {
	for _, b := range p.Blocks {
		if _, listed := b.Set.(saddle.Polyhedron); !listed || b.Term != nil {
			continue
		}
		count += b.Set.Dim()
		if set, separable := b.Set.(problem.Separable); separable {
			for k := range b.Set.Dim() {
				if lower, upper := set.Interval(k); math.IsInf(lower, -1) && math.IsInf(upper, 1) {
					count--
				}
			}
		}
	}
	return count
}

func fixingStages(p *problem.Problem) []stage {
	model, _ := p.Goal.(certify.Model)
	for seat, player := range p.Players() {
		count := fixable(*player)
		if rest := p.X.Dim() + p.Y.Dim() - count + len(player.Blocks); count >= leastFixedRows && count >= tallness*rest && model.Depth == 0 &&
			blocksAreSmall(count, rest, p.A.Stored()) {
			return []stage{{workingSetPart, "few of the rows may lie between their bounds, so samples fix the others", func(s *solver) error {
				s.fixRows(seat)
				return nil
			}}}
		}
	}
	return nil
}

// blocksAreSmall reports whether the blocks, which are dense, stay near the size of a matrix that may be sparse.
func blocksAreSmall(rows, cols int, stored int64) bool {
	const anyway = 1 << 22
	m, n := float64(rows), float64(cols)
	return (doubtWidth*math.Sqrt(n*m/4)+4*n)*n <= max(2*float64(stored), anyway)
}

// fixer works on the problem with boxes for its polyhedra, and with Y for the long side.
type fixer struct {
	*solver
	step problem.Step
	// box has the intervals of the rows that may be fixed, which are listed in a random order. The others are always in the block.
	box          problem.Box
	rows, always []int32
	blocks       []problem.Block
	// lengths are the rows' norms, where the columns have length 1.
	lengths, gains []float64
	left           int // rows that the blocks may still have
}

func (s *solver) fixRows(seat int) {
	if !s.uses(selecting) {
		return
	}
	s.Enter(workingSetPart)
	f := &fixer{solver: s, step: settling(s.Problem).Then(presolve.Open)}
	if seat == 0 {
		f.step = f.step.Then(presolve.Swap)
	}
	if f.sort(); 2*len(f.rows) < leastFixedRows {
		return
	}
	size := len(f.rows)
	for size > sampleGrowth*max(500, 8*f.step.X.Dim()) {
		size /= sampleGrowth
	}
	for doubtful := f.rows[:size]; !s.Over(); {
		z, ok := f.solve(size, doubtful)
		if !ok {
			return
		}
		f.step.A.Mul(f.gains, z.X)
		kernel.Axpy(f.gains, -1, f.step.Y.Linear)
		s.Spend(0, f.step.A.Stored())
		if size < len(f.rows) {
			if size *= sampleGrowth; 2*size > len(f.rows) {
				size = len(f.rows)
			}
			doubtful = f.doubtful(size)
			continue
		}
		wrong := slices.DeleteFunc(slices.Clone(f.rows), func(i int32) bool { return f.gains[i] == 0 || z.Y[i] == f.pushed(i) })
		before := len(doubtful)
		if doubtful = union(doubtful, wrong); len(doubtful) == before || f.regret(z.Y, wrong) <= s.WantedGap() {
			s.Offer(f.step.Raise(z))
		}
		if len(doubtful) == before {
			return
		}
	}
}

func (f *fixer) sort() {
	p := f.step.Problem
	f.box, f.gains = problem.BoxOf(p.Y.Dim(), 0, 0), make([]float64, p.Y.Dim())
	for span, b := range p.Y.All() {
		set, separable := b.Set.(problem.Separable)
		// A sample could not stand for a few rows of a kind of their own.
		kept := !separable || b.Term != nil || b.Set.Dim() <= p.X.Dim() && len(p.Y.Blocks) <= tallness
		if kept {
			f.blocks = append(f.blocks, b)
		}
		for k := span.Lo; k < span.Hi; k++ {
			if kept {
				f.always = append(f.always, int32(k))
			} else {
				f.box.Lower[k], f.box.Upper[k] = set.Interval(k - span.Lo)
				f.rows = append(f.rows, int32(k))
			}
		}
	}
	// A row that has much of some column to itself is in every block too.
	const muchLeverage = 1.0 / 50
	peaks := make([]float64, p.Y.Dim())
	f.lengths = make([]float64, p.Y.Dim())
	weighingRows.Run(p.A, spread.Call{Whole: spread.Vectors{linalg.InverseColumnNorms(p.A, 0)}, Rows: spread.Vectors{f.lengths, peaks}})
	heavy := func(i int32) bool { return peaks[i] > muchLeverage }
	if own := slices.DeleteFunc(slices.Clone(f.rows), func(i int32) bool { return !heavy(i) }); len(own) > 0 {
		f.blocks = append(f.blocks, problem.Block{Set: f.intervals(own), Auxiliary: true})
		f.always, f.rows = append(f.always, own...), slices.DeleteFunc(f.rows, heavy)
	}
	fixedRandom().Shuffle(len(f.rows), func(i, j int) { f.rows[i], f.rows[j] = f.rows[j], f.rows[i] })
	f.left = len(f.rows)
}

// weighingRows finds each row's length and its largest square, with the columns scaled.
var weighingRows = spread.NewPass(func(a matrix.Matrix, c *spread.Call) {
	scales := c.Whole[0]
	matrix.EachRow(a, func(i int, row matrix.Line) {
		sum, most := 0.0, 0.0
		for k, v := range row.Value {
			v *= scales[row.Position(k)]
			if sum += v * v; v*v > most {
				most = v * v
			}
		}
		c.Rows[0][i], c.Rows[1][i] = math.Sqrt(sum), most
	})
})

func (f *fixer) intervals(rows []int32) problem.Box {
	return problem.Box{Lower: problem.Pick(f.box.Lower, rows), Upper: problem.Pick(f.box.Upper, rows)}
}

func (f *fixer) pushed(i int32) float64 {
	if f.gains[i] > 0 {
		return f.box.Upper[i]
	}
	return f.box.Lower[i]
}

func (f *fixer) regret(y []float64, rows []int32) (sum float64) {
	for _, i := range rows {
		sum += f.gains[i] * (f.pushed(i) - y[i])
	}
	return sum
}

// doubtful returns the rows of a sample that are broken, or so near their kinks that the sample's own optimum may lie beyond.
// For n variables and a share q of rows at their upper bounds, they number about the root of n size q (1 - q), times doubtWidth.
func (f *fixer) doubtful(size int) []int32 {
	nearness, above := make([]float64, size), 0.0
	for k, i := range f.rows[:size] {
		if nearness[k] = math.Abs(f.gains[i]) / (f.lengths[i] + math.SmallestNonzeroFloat64); math.IsInf(f.pushed(i), 0) {
			nearness[k] = -1
		}
		if f.gains[i] > 0 {
			above++
		}
	}
	n := float64(f.step.X.Dim())
	count := int(doubtWidth*math.Sqrt(n*above*(1-above/float64(size))) + 4*n)
	for _, v := range nearness {
		if v < 0 {
			count++
		}
	}
	rows := places(lowestOf(count, nearness, nil))
	for k, at := range rows {
		rows[k] = f.rows[at]
	}
	slices.Sort(rows)
	return rows
}

// solve fixes a sample's other rows where their gains push them, and weighs all up to the whole. One more row for each
// bound lets those at it leave together, which keeps the block's value finite.
func (f *fixer) solve(size int, doubtful []int32) (z problem.Point, ok bool) {
	if f.left -= len(doubtful); f.left < 0 {
		return z, false
	}
	p, weight := f.step.Problem, float64(len(f.rows))/float64(size)
	fixed, ways := f.fixedAt(size, doubtful, weight)
	rows := slices.Concat(f.always, doubtful)
	bytes := 8 * float64(len(rows)+len(ways)) * float64(p.X.Dim())
	if f.Budget.Reserve(bytes, "") != nil {
		return z, false
	}
	defer f.Budget.Release(bytes)
	a, y := matrix.NewDense(len(rows)+len(ways), p.X.Dim()), problem.Player{Linear: make([]float64, len(rows)+len(ways))}
	var buf matrix.Buffer
	done := spread.Foresee(p.A, rows)
	for k, i := range rows {
		p.A.Row(int(i), &buf).AddTo(a.RowView(k), 1)
	}
	done()
	copy(y.Linear, problem.Pick(p.Y.Linear, rows))
	box := f.intervals(doubtful)
	floats.Scale(weight, box.Lower)
	floats.Scale(weight, box.Upper)
	for k, way := range ways {
		p.A.MulT(a.RowView(len(rows)+k), way)
		y.Linear[len(rows)+k], box.Lower, box.Upper = kernel.Dot(p.Y.Linear, way), append(box.Lower, 0), append(box.Upper, 1)
	}
	y.Blocks = append(slices.Clone(f.blocks), problem.Block{Set: box, Auxiliary: true})
	prices := make([]float64, p.X.Dim())
	p.A.MulT(prices, fixed)
	kernel.Axpy(prices, 1, p.X.Linear)
	f.Spend(0, 3*p.A.Stored()*int64(size)/int64(len(f.rows))+a.Stored())
	block := &problem.Problem{A: a, X: p.X.Priced(prices), Y: y, Constant: p.Constant - kernel.Dot(p.Y.Linear, fixed), Goal: certify.Model{}}
	var target certify.Target
	if size < len(f.rows) {
		target.Tol = 1e-3 * float64(p.X.Dim()) / float64(size) // well under what sampling itself costs
	}
	if z, ok = f.solveAside(block, target); !ok {
		return z, false
	}
	for k, way := range ways {
		kernel.Axpy(fixed, z.Y[len(rows)+k], way)
	}
	for k, i := range rows {
		fixed[i] = z.Y[k]
	}
	return problem.Point{X: z.X, Y: fixed}, true
}

// fixedAt returns the fixed rows' entries, and the ways from their upper and lower bounds to the other ones.
func (f *fixer) fixedAt(size int, doubtful []int32, weight float64) (fixed []float64, ways [][]float64) {
	fixed, free := make([]float64, len(f.gains)), make([]bool, len(f.gains))
	for _, i := range doubtful {
		free[i] = true
	}
	ways = make([][]float64, 2)
	for _, i := range f.rows[:size] {
		if free[i] {
			continue
		}
		fixed[i] = weight * f.pushed(i)
		if width, side := weight*(f.box.Upper[i]-f.box.Lower[i]), 0; width > 0 && !math.IsInf(width, 1) {
			if f.gains[i] > 0 {
				width, side = -width, 1
			}
			if ways[side] == nil {
				ways[side] = make([]float64, len(fixed))
			}
			ways[side][i] = width
		}
	}
	return fixed, slices.DeleteFunc(ways, func(way []float64) bool { return way == nil })
}
