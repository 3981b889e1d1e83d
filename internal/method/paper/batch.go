package paper

import (
	"math"
	"math/rand/v2"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A tuned inner loop of coordinate_vr takes its steps in batches: B draws at the same iterates, whose mean is the
// estimate for one step of B times the size. That mean is a centred-local estimator too, with the squared
// bound L^2 / B + L_mv^2. The draws of a batch do not wait for one another, and share one dense step.
const (
	mostBatch = 128
	// leastBatches keeps a batch a small part of an inner loop.
	leastBatches = 4096
	// batchPerVariance is how far B may pass (L / L_rc)^2. Near the iterates a matrix is seldom as steep as its bound.
	batchPerVariance = 8
)

// The stock parts can take batches, beyond the public interfaces.
type (
	batchEstimator interface {
		DrawEach(rng *rand.Rand, into *matrix.Line)
	}
	// A batch may push an entry twice, and in any order.
	batchMaintainer interface{ TakesBatches() }
)

// batchSize returns how many steps of an inner loop of that length go together: a power of two.
func (e *engine) batchSize(steps int64) int64 {
	for _, p := range e.players() {
		_, draws := p.Estimator.(batchEstimator)
		_, takes := p.Maintainer.(batchMaintainer)
		if !draws || !takes || p.smooth > 0 || e.Method != CoordinateVR {
			return 1
		}
	}
	ratio, size := max(e.x.bound, e.y.bound)/e.constants.rc, int64(1)
	for 2*size <= min(mostBatch, steps/leastBatches) && float64(2*size) <= batchPerVariance*ratio*ratio {
		size *= 2
	}
	return size
}

// batchedSteps is steps, in batches. Only a run's last one may be short.
func (e *engine) batchedSteps(count int64) (entries int64) {
	x, y := e.x, e.y
	for left := count; left > 0; left -= e.batch {
		size := int(min(left, e.batch))
		x.gather(y, size, float64(e.batch), e.rng)
		y.gather(x, size, float64(e.batch), e.rng)
		x.Maintainer.Step(&x.pushes)
		y.Maintainer.Step(&y.pushes)
	}
	return 2*count + x.rejected() + y.rejected()
}

// gather turns that many of the opponent's draws into pushes, each a share of a full batch.
func (p *player) gather(opponent *player, size int, full float64, rng *rand.Rand) {
	p.pushes = matrix.Line{Index: p.batchRoom.index[:size], Value: p.batchRoom.value[:size]}
	opponent.Estimator.(batchEstimator).DrawEach(rng, &p.pushes)
	values, rate := p.pushes.Value, p.sign*p.rate/full
	if math.IsInf(p.clip, 1) || math.Abs(rate)*kernel.MaxAbs(values) <= p.clip {
		kernel.Affine(values, values, 0, p.keep*rate)
		return
	}
	for k, v := range values {
		values[k] = p.pushOf(rate * v)
	}
}

type batchRoom struct {
	index [mostBatch]int32
	value [mostBatch]float64
}
