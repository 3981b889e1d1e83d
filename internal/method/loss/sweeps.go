package loss

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Sweeps is dual coordinate ascent (Hsieh and others), with extrapolation, for an X that pays one multiple of its squares.
// A few entries without a square get one about their last value, as in the method of multipliers.
type Sweeps struct {
	*Form
	Control
	weight float64
	free   []int
	// z is X's best reply to the duals.
	z, duals, gains []float64
	// curves and centers are the weights and anchors of Y's squares.
	curves, centers []float64
	random          *rand.Rand

	// block has the rows that are swept, and coordinates the rest of each.
	block       matrix.Sparse
	coordinates []coordinate
}

// coordinate is a row's part in the sweeps. Its gain is its product less limit and curve times dual.
type coordinate struct {
	dual, last, limit, curve, step, lower, upper float64
	row                                          int
}

// NewSweeps returns nil for a problem that it cannot take.
func (f *Form) NewSweeps() *Sweeps {
	const mostFree = 8
	s := &Sweeps{Form: f, weight: slices.Max(f.weights)}
	for j, weight := range f.weights {
		if weight == 0 {
			s.free = append(s.free, j)
		}
		if !isFree(f.x, j) || weight != 0 && weight != s.weight || len(s.free) > min(mostFree, f.cols-1) {
			return nil
		}
	}
	for _, b := range f.Y.Blocks {
		if b.Term == nil && !problem.IsBounded(b.Set) || b.Term != nil && !b.Term.Pull().Smooth {
			return nil
		}
	}
	return s
}

// Solve sweeps from a point, or for a nil one from the duals that are nearest to 0, until it is told to stop.
func (s *Sweeps) Solve(start problem.Point, seed uint64, control Control) {
	s.Control, s.random = control, rand.New(rand.NewPCG(seed, 0))
	s.z, s.duals, s.gains = make([]float64, s.cols), make([]float64, s.rows), make([]float64, s.rows)
	s.curves, s.centers = make([]float64, s.rows), make([]float64, s.rows)
	for span, b := range s.Y.All() {
		if b.Term != nil {
			copy(span.Of(s.curves), slices.Repeat([]float64{b.Term.Pull().Weight}, span.Hi-span.Lo))
			copy(span.Of(s.centers), b.Term.Pull().Anchor)
		}
	}
	copy(s.duals, start.Y)
	s.y.Project(s.duals)
	anchors := slices.Clone(s.anchors)
	if start.X != nil {
		s.recenter(anchors, start.X)
	}
	s.pass(s.z, nil, func(room *shard, lo, hi int) { s.addRows(room.sum, s.duals[lo:hi], lo, room.scratch) })
	kernel.Axpy(s.z, 1, s.prices)
	kernel.Combine(s.z, -1/s.weight, s.z, 1, anchors)
	const firstSweeps, mostSweeps = 3, 60
	first, wanted := 0.0, 0.0
	for round, count := 0, firstSweeps; ; round, count = round+1, min(2*count, mostSweeps) {
		gap := s.measure()
		going := s.Spend(0, s.stored, 0) && gap > 0
		if first = max(first, gap); !going || gap <= wanted || wanted == 0 && (gap < 1e-2*first || round%4 == 3) {
			wanted = s.Offer(problem.Point{X: s.z, Y: s.duals})
		}
		if !going || !s.Spend(0, 0, 0) {
			return
		}
		s.choose(round == 0)
		s.sweep(anchors, count, max(0.7*min(wanted, gap), gap/100))
	}
}

// recenter moves the free entries' anchors to a vector, and their best replies with them.
func (s *Sweeps) recenter(anchors, to []float64) {
	for _, j := range s.free {
		s.z[j], anchors[j] = s.z[j]+to[j]-anchors[j], to[j]
	}
}

// regret returns what a row's best reply would gain over its dual.
func (c *coordinate) regret(gain float64) float64 {
	if c.curve == 0 {
		return max(gain*(c.upper-c.dual), gain*(c.lower-c.dual))
	}
	move := min(max(gain/c.curve, c.lower-c.dual), c.upper-c.dual)
	return move * (gain - c.curve*move/2)
}

func (s *Sweeps) coordinate(i int) coordinate {
	return coordinate{dual: s.duals[i], last: s.duals[i], limit: s.limits[i] - s.curves[i]*s.centers[i], curve: s.curves[i],
		lower: s.y.Lower[i], upper: s.y.Upper[i], row: i}
}

// measure finds every row's gain, and returns the gap.
func (s *Sweeps) measure() (gap float64) {
	s.pass(nil, nil, func(room *shard, lo, hi int) { s.multiply(s.gains[lo:hi], s.z, lo, room.scratch) })
	for i := range s.gains {
		c := s.coordinate(i)
		s.gains[i] -= c.limit + c.curve*c.dual
		gap += c.regret(s.gains[i])
	}
	return gap
}

// choose copies the rows that may move: all but those that their gains hold to a bound more firmly than others are pushed.
func (s *Sweeps) choose(all bool) {
	const firm = 2
	held := func(i int) bool {
		return s.gains[i] < 0 && s.duals[i] == s.y.Lower[i] || s.gains[i] > 0 && s.duals[i] == s.y.Upper[i]
	}
	squares, count := 0.0, 0.0
	for i, gain := range s.gains {
		if !held(i) {
			squares, count = squares+gain*gain, count+1
		}
	}
	bar := firm * math.Sqrt(squares/count)
	s.coordinates = s.coordinates[:0]
	for i, gain := range s.gains {
		if all || !held(i) || math.Abs(gain) < bar {
			s.coordinates = append(s.coordinates, s.coordinate(i))
		}
	}
	line := matrix.Line{Index: s.block.Index[:0], Value: s.block.Value[:0]}
	s.block.Start = append(s.block.Start[:0], 0)
	for k := range s.coordinates {
		c, from := &s.coordinates[k], len(line.Value)
		s.appendRow(&line, c.row)
		s.block.Start = append(s.block.Start, len(line.Value))
		c.step = 1 / max(kernel.Dot(line.Value[from:], line.Value[from:])/s.weight+c.curve, 0x1p-500)
	}
	s.block.Index, s.block.Value = line.Index, line.Value
}

// sweep passes over the chosen rows at most so many times, or until their own gap seems to meet a goal. Before each sweep
// it goes on along the last one's change, as in Nesterov's method, and forgets that when a sweep turns back.
func (s *Sweeps) sweep(anchors []float64, count int, goal float64) {
	const longestRun = 32 // of rows that are swept in the order of their storage, which memory serves far faster than single rows
	run := min(max(len(s.coordinates)>>10, 1), longestRun)
	runs := make([]int, (len(s.coordinates)+run-1)/run)
	for k := range runs {
		runs[k] = k * run
	}
	lastZ := slices.Clone(s.z)
	for age, least := 0.0, math.Inf(1); count > 0; count-- {
		for _, j := range s.free {
			lastZ[j] += s.z[j] - anchors[j]
		}
		s.recenter(anchors, s.z)
		leap(s.z, lastZ, age/(age+3))
		s.random.Shuffle(len(runs), func(i, j int) { runs[i], runs[j] = runs[j], runs[i] })
		var gap, turn float64
		for _, first := range runs {
			ownGap, ownTurn := s.sweepRun(first, min(first+run, len(s.coordinates)), age/(age+3))
			gap, turn = gap+ownGap, turn+ownTurn
		}
		if age, least = age+1, min(least, gap); turn < 0 || gap > 4*least {
			age = 0
		}
		if !s.Spend(1, 2*int64(len(s.block.Value))+8*int64(len(s.coordinates)), 0) || gap <= goal {
			break
		}
	}
	for _, c := range s.coordinates {
		s.duals[c.row] = c.dual
	}
}

func (s *Sweeps) sweepRun(lo, hi int, share float64) (gap, turn float64) {
	start, inverse := s.block.Start, -1/s.weight
	for k := lo; k < hi; k++ {
		c, index, value := &s.coordinates[k], s.block.Index[start[k]:start[k+1]], s.block.Value[start[k]:]
		moved := c.dual + share*(c.dual-c.last)
		gain := kernel.SparseDot(index, value, s.z) - c.limit - c.curve*moved
		gap += c.regret(gain)
		c.last, c.dual = c.dual, min(max(moved+gain*c.step, c.lower), c.upper)
		if step := c.dual - moved; step != 0 {
			kernel.SparseAxpy(s.z, step*inverse, index, value)
			turn += step * (c.dual - c.last) / c.step
		}
	}
	return gap, turn
}
