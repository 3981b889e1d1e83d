package loss

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Sweeps is dual coordinate ascent (Hsieh and others), with extrapolation, for an X that pays one multiple of its squares.
// A few entries without a square get one about their last value, as in the method of multipliers.
type Sweeps struct {
	*Form
	Control
	weight float64
	free   []int
	// z is X's best reply to the duals, lastZ that a sweep ago, and mean their recent average, which is a better answer. The gains are the mean's.
	z, lastZ, mean, duals, gains []float64
	// anchors are the Form's, but for those of the free entries. age counts the sweeps since the extrapolation began.
	anchors       []float64
	age, averaged float64
	// curves and centers are the weights and anchors of Y's squares.
	curves, centers []float64
	random          *rand.Rand

	rowsInPlay []int32
	// Those rows are in the deck, or dealt among the ranks.
	deck   deck
	copied matrix.Sparse
	dealt  *spread.Matrix
}

// NewSweeps returns nil for a problem that it cannot take.
func (f *Form) NewSweeps() *Sweeps {
	const mostFree = 8
	if f.ranks != nil && !spread.Even(f.ranks) {
		return nil
	}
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

// Solve sweeps from a point, or for a nil Y from the duals that are nearest to 0, until it is told to stop.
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
	s.anchors = slices.Clone(s.Form.anchors)
	for _, j := range s.free {
		s.anchors[j] = start.X[j]
	}
	if s.ranks != nil {
		defer func() { s.dealt.Close() }()
		s.ranks.MulT(s.z, s.duals)
	} else {
		s.pass(s.z, nil, func(room *shard, lo, hi int) { s.addRows(room.sum, s.duals[lo:hi], lo, room.scratch) })
	}
	kernel.Axpy(s.z, 1, s.prices)
	kernel.Combine(s.z, -1/s.weight, s.z, 1, s.anchors)
	s.lastZ, s.mean = slices.Clone(s.z), slices.Clone(s.z)
	s.choose(kernel.UpTo(s.rows))
	const leastSweeps, mostSweeps = 3, 30
	first, least, wanted := 0.0, math.Inf(1), s.Wanted
	for round, swept := 0, 0; ; round++ {
		count := min(leastSweeps+swept/5, mostSweeps)
		swept += count
		going := s.sweep(count)
		gap, outside := s.measure()
		going = s.Spend(0, s.stored, 0) && going && gap > 0
		if first = max(first, gap); !going || gap <= wanted || wanted == 0 && (gap < 1e-2*first || round%8 == 7) {
			wanted = s.Offer(problem.Point{X: s.mean, Y: s.duals})
		}
		if !going || !s.Spend(0, 0, 0) {
			return
		}
		if least = min(least, gap); gap > 4*least {
			s.age = 0
		}
		if rows := s.restless(); outside > gap/4 || 10*len(rows) < 6*len(s.rowsInPlay) {
			s.choose(rows)
		}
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
		lower: s.y.Lower[i], upper: s.y.Upper[i]}
}

// measure finds every row's gain. It returns the gap, and the share in it of the rows that are not in play.
func (s *Sweeps) measure() (gap, outside float64) {
	s.product(s.gains, s.mean)
	inPlay := s.rowsInPlay
	for i := range s.gains {
		c := s.coordinate(i)
		s.gains[i] -= c.limit + c.curve*c.dual
		if regret := c.regret(s.gains[i]); len(inPlay) > 0 && int(inPlay[0]) == i {
			gap, inPlay = gap+regret, inPlay[1:]
		} else {
			outside += regret
		}
	}
	apart := floats.Distance(s.mean, s.z, 2)
	return gap + outside + s.weight*apart*apart/2, outside
}

// restless returns the rows that may move: all but those that their gains hold to a bound more firmly than others are pushed.
func (s *Sweeps) restless() (rows []int32) {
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
	for i, gain := range s.gains {
		if !held(i) || math.Abs(gain) < bar {
			rows = append(rows, int32(i))
		}
	}
	return rows
}

// choose puts some rows in play. All the rows of one sparse matrix need no copy.
func (s *Sweeps) choose(rows []int32) {
	s.rowsInPlay, s.age = rows, 0
	if s.ranks != nil {
		s.deal()
		return
	}
	d := &s.deck
	if only := s.tiles[0]; len(s.tiles) == 1 && only.sparse != nil && only.sparse.Rows == len(rows) && len(rows) == s.rows && only.left == 0 {
		d.Sparse, d.scale = only.sparse, only.scale
	} else {
		d.Sparse, d.scale = s.copyRows(&s.copied, rows), 1
	}
	d.weight, d.random = s.weight, s.random
	d.prepare(func(k int) coordinate { return s.coordinate(int(rows[k])) })
}

// sweep passes over the rows in play so many times, and reports whether to go on. Before each sweep it goes on
// along the last one's change, as in Nesterov's method, and forgets that when a sweep turns back.
func (s *Sweeps) sweep(count int) (going bool) {
	const recent = 8 // the mean has about the last such part of the sweeps
	var rows inPlay = &s.deck
	if s.ranks != nil {
		rows = decks{sweeping.Over(s.dealt, len(s.rowsInPlay), s.random)}
	}
	for going = true; count > 0 && going; count-- {
		for _, j := range s.free {
			shift := s.z[j] - s.anchors[j]
			s.anchors[j], s.z[j], s.lastZ[j] = s.z[j], s.z[j]+shift, s.lastZ[j]+shift
		}
		share := s.age / (s.age + 3)
		leap(s.z, s.lastZ, share)
		if s.age++; rows.sweep(s.z, share) < 0 {
			s.age = 0
		}
		blend := recent / (recent + s.averaged)
		kernel.Combine(s.mean, 1-blend, s.mean, blend, s.z)
		s.averaged++
		going = s.Spend(1, 2*rows.Stored()+8*int64(len(s.rowsInPlay)), 0)
	}
	duals := s.gains[:len(s.rowsInPlay)] // free until they are measured again
	rows.read(duals)
	for k, i := range s.rowsInPlay {
		s.duals[i] = duals[k]
	}
	return going
}
