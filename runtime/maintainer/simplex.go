package maintainer

import (
	"math"
	"math/rand/v2"

	"github.com/mgsolve/mgsolve/internal/linalg/draw"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

const (
	// normRange is the factor by which the weights' sum may move before a restart.
	normRange = 1e3
	// An entry sleeps once its log weight is this far below the largest, and all wake before one could matter.
	sleepDepth, wakeDepth = 90, 60
)

// simplex is IterateMaintainer for p = 1, with the restarts of the paper's last appendix. As there,
// a restart visits only the entries that still matter. The others keep their logarithms, where
// the paper truncates them, so the iterate stays exact.
type simplex struct {
	entries []simplexEntry
	weights sumTree // exp(log - shift), or 0 while asleep
	awake   []int32
	shift   float64
	asleep  float64 // no sleeping entry has a larger log
	base    float64 // the weights' sum at the last restart
	inverse float64 // of the weights' sum
	clock   float64 // the sum of inverse over the steps since the last restart
	due     int     // steps until the next restart
	steps   float64
}

type simplexEntry struct {
	log, reference float64
	sum, stamp     float64 // the entry's running sum, up to that reading of the clock
}

// NewSimplex returns a maintainer of a Simplex for a Steady seat: it ignores Decay and Drift. A push costs O(log n).
func NewSimplex(n int) saddle.Sampler {
	return &simplex{entries: draw.Records[simplexEntry](n), weights: newSumTree(n), awake: make([]int32, 0, n)}
}

func (s *simplex) Reset(c saddle.Course) {
	for k, v := range c.Start {
		s.entries[k] = simplexEntry{log: math.Log(v), reference: at(c.Reference, k)}
	}
	s.awake, s.asleep, s.steps = s.awake[:0], math.Inf(1), 0
	s.restart()
}

func (s *simplex) Step(push *matrix.Line) {
	for place, amount := range push.Value {
		k := position(push, place)
		if *s.weights.leaf(k) == 0 {
			s.awake = append(s.awake, int32(k))
		}
		e := s.settle(k)
		e.log += amount
		s.weights.set(k, exp(e.log-s.shift))
	}
	s.inverse = 1 / s.weights.total
	if s.due--; s.due <= 0 || s.weights.total > normRange*s.base || normRange*s.weights.total < s.base {
		s.restart()
	}
	s.clock += s.inverse
	s.steps++
}

// settle brings an entry's running sum up to date.
func (s *simplex) settle(k int) *simplexEntry {
	e := &s.entries[k]
	e.sum += *s.weights.leaf(k) * (s.clock - e.stamp)
	e.stamp = s.clock
	return e
}

func (s *simplex) restart() {
	s.shift = math.Inf(-1)
	for _, k := range s.awake {
		e := s.settle(int(k))
		e.stamp, s.shift = 0, max(s.shift, e.log)
	}
	if s.asleep > s.shift-wakeDepth {
		s.wakeAll()
	}
	many, kept := 16*len(s.awake) > len(s.entries), s.awake[:0]
	for _, k := range s.awake {
		weight := 0.0
		if log := s.entries[k].log; log > s.shift-sleepDepth {
			weight, kept = exp(log-s.shift), append(kept, k)
		} else {
			s.asleep = max(s.asleep, log)
		}
		if *s.weights.leaf(int(k)) = weight; !many {
			s.weights.set(int(k), weight)
		}
	}
	if many {
		s.weights.resum()
	}
	s.awake, s.base, s.inverse = kept, s.weights.total, 1/s.weights.total
	s.clock, s.due = 0, refreshPeriod(len(s.entries))
}

func (s *simplex) wakeAll() {
	s.awake, s.asleep = s.awake[:len(s.entries)], math.Inf(-1)
	for k := range s.entries {
		s.awake[k], s.entries[k].stamp, s.shift = int32(k), 0, max(s.shift, s.entries[k].log)
	}
}

func (s *simplex) Offset(k int) float64 { return *s.weights.leaf(k)*s.inverse - s.entries[k].reference }

func (s *simplex) Sample(rng *rand.Rand) (int, float64) {
	for range mostTries {
		if k := s.weights.find(rng.Float64() * s.weights.total); k >= 0 {
			return k, *s.weights.leaf(k) * s.inverse
		}
	}
	return 0, 0
}

func (s *simplex) Mean(dst []float64) {
	for k, e := range s.entries {
		dst[k] = (e.sum + *s.weights.leaf(k)*(s.clock-e.stamp)) / s.steps
	}
}
