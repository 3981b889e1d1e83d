package paper

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

const (
	shortestEpoch  = 64
	checksPerEpoch = 4
)

// boldness is a tuned step over sqrt(range / steps) / L.
func boldness(own, opponent *player) float64 {
	switch {
	case own.space != nil, own.mixes && opponent.mixes:
		return 3
	case own.mixes:
		return 2
	case opponent.mixes:
		return 1.4
	}
	return 1
}

// descender is what stochastic mirror descent fixes for one player.
type descender struct {
	*player
	reference []float64 // nil on a simplex, and elsewhere the centre, which may be far from the origin
	dense     []float64 // the gradient's part that is not sampled
	noise     float64   // the bound on the part that is
	boldness  float64
}

// descend is the paper's Algorithm 1, for coordinate and row_column. Tuned steps run in epochs
// that each grow by half, so they need no target. Each starts from the last one's mean, which also
// counts in its own for as many steps as made it: that cuts the noise of a fresh mean.
func (e *engine) descend(run *method.Run) {
	x, y := newDescender(run, e.x, e.y, matrix.Transpose(e.a)), newDescender(run, e.y, e.x, e.a)
	start, mean := e.first(run), e.newPoint()
	epoch := int64(shortestEpoch)
	if byEntries(e.Method) {
		epoch = max(epoch, int64(len(mean.X)+len(mean.Y)))
	}
	if e.Theory {
		eta := theoryStep(run, x, y)
		x.begin(start.X, x.reference, x.dense, eta, 0)
		y.begin(start.Y, y.reference, y.dense, eta, 0)
		for taken := int64(0); !run.Over(); {
			if taken += e.sample(run, max(epoch, taken/checksPerEpoch)); taken > 0 {
				run.Offer(e.stated(e.mean(mean)))
			}
		}
		return
	}
	for earlier := int64(0); !run.Over(); earlier, epoch = epoch, epoch+epoch/2 {
		x.begin(start.X, x.reference, x.dense, x.tunedStep(epoch), 0)
		y.begin(start.Y, y.reference, y.dense, y.tunedStep(epoch), 0)
		checks, taken := e.affordableChecks(epoch), int64(0)
		for ; checks > 0 && !run.Over(); checks-- {
			if taken += e.sample(run, (epoch-taken)/checks); taken > 0 {
				share := float64(earlier) / float64(earlier+taken)
				x.blendedMean(mean.X, start.X, share)
				y.blendedMean(mean.Y, start.Y, share)
				run.Offer(e.stated(mean))
			}
		}
		start, mean = mean, start
	}
}

// affordableChecks returns how often an epoch measures its gap: less often while a pass would take longer than its steps.
func (e *engine) affordableChecks(epoch int64) int64 {
	const passEntriesPerStep = 100
	affordable := float64(epoch) * (passEntriesPerStep + 4*e.stepEntries) / float64(2*e.a.Stored()+1)
	return int64(min(max(affordable, 1), checksPerEpoch))
}

// blendedMean sets dst to the mean of the iterates, mixed with a share of an earlier mean.
func (p *player) blendedMean(dst, earlier []float64, share float64) {
	p.Maintainer.Mean(dst)
	kernel.Combine(dst, 1-share, dst, share, earlier)
	p.truncate(dst)
}

// newDescender takes the matrix that turns the opponent's vector into the player's product.
func newDescender(run *method.Run, p, opponent *player, toProduct matrix.Matrix) descender {
	d := descender{player: p, reference: p.fixedReference(), dense: make([]float64, len(p.center)), boldness: boldness(p, opponent)}
	var product []float64
	if from := opponent.fixedReference(); kernel.MaxAbs(from) > 0 {
		product = make([]float64, len(p.center))
		toProduct.Mul(product, from)
		run.Spend(0, toProduct.Stored())
	}
	p.gradient(d.dense, product, d.reference)
	d.noise = math.Hypot(opponent.bound*opponent.reach(), p.ownBound()*p.reach())
	return d
}

func (p *player) fixedReference() []float64 {
	if p.mixes {
		return nil
	}
	return p.center
}

// reach returns the factor by which an estimator's bound grows over the domain, from the fixed reference.
func (p *player) reach() float64 {
	if p.mixes {
		return 1
	}
	if p.space != nil {
		return p.space.Reach()
	}
	return math.Sqrt(2 * p.theta)
}

func (d descender) tunedStep(epoch int64) float64 {
	// Without noise any step would do, and one that crosses the domain at once is long enough.
	noise := max(d.noise, 1e-3*d.dualNorm(d.dense), 1e-3*d.composite*d.reach(), leastScale)
	return d.boldness * math.Sqrt(d.theta/float64(epoch)) / noise
}

// theoryStep is that of Proposition 2, for the target gap.
func theoryStep(run *method.Run, x, y descender) float64 {
	bound := math.Hypot(x.noise+x.dualNorm(x.dense), y.noise+y.dualNorm(y.dense))
	bound = max(bound, run.WantedGap(), leastScale)
	return run.WantedGap() / bound / (9 * bound)
}
