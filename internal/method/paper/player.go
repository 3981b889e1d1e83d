package paper

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method/product"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

const (
	// leastShare is the paper's truncation: it keeps every entry of a simplex within reach of a few steps.
	leastShare = 4e-18
	// startBlur is the share of the centre that is mixed into a given start on a simplex, for the same reason.
	startBlur = 1e-4
)

// player is one side of a game. It minimises sign times the opponent's product, plus its own cost.
type player struct {
	side problem.Player
	term problem.Term
	// mixes says that the set is a simplex, whose iterates must stay positive.
	mixes         bool
	saddle.Player // empty for mirror_prox

	// A player of many blocks has a space for its setup, which takes care of its terms, and works in the units of that.
	space *product.Space
	lazy  *product.Maintainer

	setup  saddle.Setup
	sign   float64
	center []float64
	theta  float64 // the setup's range
	bound  float64 // of its estimator
	weight float64 // multiplies its divergence

	// A penalty that is the setup's own divergence is part of every mirror step. Any other is
	// quadratic, and part of the gradient. At most one of these two weights is not 0.
	composite, smooth float64
	anchor            []float64        // the mirror image of the penalty's anchor
	own               saddle.Estimator // of the player's own offset, for a smooth penalty

	rate, keep, clip float64     // a sampled entry h becomes the push keep * clip(rate * h)
	push, single     matrix.Line // room for a push of many entries, and of one
	places           []int32     // and for the indices of a push with a sample of the penalty
	drift, scratch   []float64
	pushes           matrix.Line // of a batch, in its room
	batchRoom        batchRoom
}

func barePlayer(n int, setup saddle.Setup, sign float64) *player {
	return &player{setup: setup, sign: sign, theta: setup.Range(), clip: setup.Clip(), weight: 1,
		center: make([]float64, n), anchor: make([]float64, n), drift: make([]float64, n), scratch: make([]float64, n)}
}

func newPlayer(side problem.Player, setup saddle.Setup, sign float64) *player {
	p := barePlayer(side.Dim(), setup, sign)
	side.Center(p.center)
	p.take(side)
	return p
}

// take gives the player the costs of another game.
func (p *player) take(side problem.Player) {
	if p.space != nil { // its route has one game
		return
	}
	p.side, p.term, p.mixes, p.composite, p.smooth = side, side.Blocks[0].Term, side.IsDistribution(), 0, 0
	if p.term == nil {
		return
	}
	pull := p.term.Pull()
	for k := range p.anchor {
		p.anchor[k] = pull.At(k)
	}
	if pull.Mirrors(p.setup) {
		p.composite = pull.Weight
		p.setup.Mirror(p.anchor, p.anchor)
	} else if pull.Smooth {
		p.smooth = pull.Weight
	}
}

// first returns the first iterate, near start if there is one.
func (p *player) first(start []float64) []float64 {
	if start == nil {
		return slices.Clone(p.center)
	}
	z := slices.Clone(start)
	if p.space != nil {
		p.space.Truncate(p.space.Lower(z, z), startBlur, leastShare)
	} else if p.mixes {
		floats.Scale(1-startBlur, z)
		kernel.Axpy(z, startBlur, p.center)
	}
	return z
}

// truncate moves a point that was computed, and may have strayed by rounding, into the domain's reach.
func (p *player) truncate(z []float64) {
	if p.space != nil {
		p.space.Truncate(z, 0, leastShare)
		return
	}
	if !p.mixes {
		p.side.Project(z)
		return
	}
	for k, v := range z {
		z[k] = max(v, leastShare)
	}
	floats.Scale(1/floats.Sum(z), z)
}

// gradient sets dst to the gradient at z, without a composite penalty. The product and z may be nil, for zero.
func (p *player) gradient(dst, product, z []float64) []float64 {
	clear(dst)
	copy(dst, p.side.Linear)
	kernel.Axpy(dst, p.sign, product)
	if p.space != nil {
		for k, curvature := range p.space.Curvature {
			dst[k] += curvature * z[k]
		}
	} else if p.smooth > 0 {
		kernel.Axpy(dst, p.smooth, z)
		kernel.Axpy(dst, -p.smooth, p.anchor)
	}
	return dst
}

// descent sets dst to the first move in the mirror space of a step from z: -rate times the whole gradient.
func (p *player) descent(dst, gradient, z []float64, rate float64) {
	floats.ScaleTo(dst, -rate, gradient)
	if p.composite > 0 {
		p.setup.Mirror(p.scratch, z)
		floats.Sub(p.scratch, p.anchor)
		kernel.Axpy(dst, -rate*p.composite, p.scratch)
	}
}

// prox sets dst to the minimiser of gradient'z + penalty(z) + alpha V_from(z).
func (p *player) prox(dst, gradient, from []float64, alpha float64) {
	p.descent(dst, gradient, from, 1/(alpha*p.weight+p.composite))
	p.setup.Mirror(p.scratch, from)
	floats.Add(dst, p.scratch)
	if p.space != nil {
		p.space.Reply(dst, 1/(alpha*p.weight))
		p.space.Revive(dst, leastShare)
		return
	}
	if p.setup.Unmirror(dst); p.mixes {
		p.truncate(dst)
	}
}

// begin starts sampled steps of size eta, with the given dense part of the gradient and a pull of
// strength alpha / 2 towards the start. That is the composite step of the paper's Algorithm 4.
func (p *player) begin(start, reference, gradient []float64, eta, alpha float64) {
	pull := eta * (alpha/2 + p.composite)
	p.rate, p.keep = -eta, 1/(1+pull)
	p.descent(p.drift, gradient, start, eta*p.keep)
	if p.lazy != nil {
		p.lazy.Rate = eta * p.keep
	}
	p.Maintainer.Reset(saddle.Course{Start: start, Reference: reference, Decay: min(pull*p.keep, 1-0x1p-53), Drift: p.drift})
	p.Estimator.Reset(reference)
	if p.own != nil {
		p.own.Reset(reference)
	}
}

// step takes a sampled step, for the estimate scale * line of the opponent's product.
func (p *player) step(line *matrix.Line, scale float64, rng *rand.Rand) {
	scale *= p.sign * p.rate
	if p.smooth > 0 {
		line, scale = p.withOwn(line, scale, rng), 1
	}
	if len(line.Value) == 1 && line.Index != nil {
		p.single.Index[0], p.single.Value[0] = line.Index[0], p.pushOf(scale*line.Value[0])
		p.Maintainer.Step(&p.single)
		return
	}
	p.push.Index, p.push.Value = line.Index, p.push.Value[:len(line.Value)]
	if math.IsInf(p.clip, 1) || math.Abs(scale)*kernel.MaxAbs(line.Value) <= p.clip {
		kernel.Affine(p.push.Value, line.Value, 0, p.keep*scale)
	} else {
		for k, v := range line.Value {
			p.push.Value[k] = p.pushOf(scale * v)
		}
	}
	p.Maintainer.Step(&p.push)
}

func (p *player) pushOf(move float64) float64 {
	if math.Abs(move) > p.clip {
		move = math.Copysign(p.clip, move)
	}
	return p.keep * move
}

// withOwn returns scale * line plus a sample of the smooth penalty's gradient.
func (p *player) withOwn(line *matrix.Line, scale float64, rng *rand.Rand) *matrix.Line {
	sum, dense := &p.push, len(line.Index) < len(line.Value)
	sum.Index, sum.Value = append(p.places[:0], line.Index...), floats.ScaleTo(sum.Value[:len(line.Value)], scale, line.Value)
	if dense {
		sum.Index = nil
	}
	own, gain := p.own.Draw(rng)
	for at, k := range own.Index {
		place, listed := int(k), true
		if !dense {
			place, listed = slices.BinarySearch(sum.Index, k)
		}
		if !listed {
			sum.Index, sum.Value = slices.Insert(sum.Index, place, k), slices.Insert(sum.Value, place, 0)
		}
		sum.Value[place] += p.rate * p.smooth * gain * own.Value[at]
	}
	return sum
}

// mean sets dst to the mean of the iterates since begin.
func (p *player) mean(dst []float64) {
	p.Maintainer.Mean(dst)
	p.truncate(dst)
}

// dualNorm bounds a gradient's local norm, anywhere in the domain.
func (p *player) dualNorm(g []float64) float64 {
	if p.mixes {
		return floats.Max(g)/2 - floats.Min(g)/2
	}
	return kernel.Norm(g)
}
