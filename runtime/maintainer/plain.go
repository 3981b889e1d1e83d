package maintainer

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/draw"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// plain writes out every iterate.
type plain struct {
	setup            saddle.Setup
	entropic         bool
	reference        []float64
	z, mirrored, sum []float64
	pull             []float64 // what a dense step adds, beside scaling by keep
	masses           []float64
	keep, steps      float64
}

// NewPlain returns a maintainer for any setup of dimension n, such as saddle.Euclidean on a
// plugin's domain. A step costs O(n) and one Unmirror. Its samples are not weighted.
func NewPlain(n int, setup saddle.Setup) saddle.Sampler {
	_, entropic := setup.(saddle.Entropy)
	vector := func() []float64 { return make([]float64, n) }
	return &plain{setup: setup, entropic: entropic, z: vector(), mirrored: vector(), sum: vector(), pull: vector(), masses: vector()}
}

func (p *plain) Reset(c saddle.Course) {
	p.reference, p.keep, p.steps = c.Reference, 1-c.Decay, 0
	copy(p.z, c.Start)
	clear(p.sum)
	p.setup.Mirror(p.mirrored, p.z)
	floats.ScaleTo(p.pull, c.Decay, p.mirrored)
	kernel.Axpy(p.pull, 1, c.Drift)
}

func (p *plain) Step(push *matrix.Line) {
	kernel.Combine(p.mirrored, p.keep, p.mirrored, 1, p.pull)
	push.AddTo(p.mirrored, 1)
	copy(p.z, p.mirrored)
	p.setup.Unmirror(p.z)
	if !p.entropic { // the logarithms are still right, up to a constant
		p.setup.Mirror(p.mirrored, p.z)
	}
	kernel.Axpy(p.sum, 1, p.z)
	p.steps++
}

func (p *plain) Offset(k int) float64 { return p.z[k] - at(p.reference, k) }

func (p *plain) Sample(rng *rand.Rand) (int, float64) {
	if p.entropic {
		return draw.Once(p.z, rng)
	}
	copy(p.masses, p.z)
	kernel.Axpy(p.masses, -1, p.reference)
	floats.Mul(p.masses, p.masses)
	return draw.Once(p.masses, rng)
}

func (p *plain) Mean(dst []float64) { floats.ScaleTo(dst, 1/p.steps, p.sum) }
