package product

import (
	"math"
	"math/rand/v2"

	"github.com/mgsolve/mgsolve/runtime/maintainer"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// coaster is a maintainer that can take many steps without a push at once, and count the last so many times in its mean.
type coaster interface {
	saddle.Sampler
	Coast(steps, weight float64)
}

// kept is a block with a maintainer of its own, on a course of its own. A large simplex's is brought
// up to date when it is needed. A plugin's takes every step.
type kept struct {
	*block
	saddle.Player
	simplex       coaster      // the Maintainer, in a large simplex
	fromReference matrix.Alias // and its draws by the reference

	unit, clip float64
	keep       float64 // the share of a push that the term leaves
	step       int64
	course     saddle.Course
	line       matrix.Line
}

func newKept(b *block, unit float64) *kept {
	vector := func() []float64 { return make([]float64, b.size()) }
	own := &kept{block: b, unit: unit, clip: b.setup.Clip(), line: matrix.Line{Index: make([]int32, 0, b.size()), Value: vector()[:0]},
		course: saddle.Course{Start: vector(), Reference: vector(), Drift: vector()}}
	if b.kind == mixed {
		own.simplex = maintainer.NewExp(b.size()).(coaster)
		own.Maintainer = own.simplex
	}
	return own
}

// reset begins the course of the composite step, in which the term is part of the decay and the drift.
func (own *kept) reset(m *Maintainer, start []float64) {
	pull := m.Rate * own.unit * own.unit * own.pull
	own.keep, own.step = 1/(1+pull), 0
	c := &own.course
	c.Decay = min((m.decay+pull)*own.keep, 1-0x1p-53)
	copy(c.Start, start)
	for k, e := range m.entries[own.Lo:own.Hi] {
		c.Reference[k], c.Drift[k] = e.reference, own.keep*(e.drift-pull*e.start)
	}
	if own.Maintainer.Reset(*c); own.simplex != nil {
		own.fromReference.Reset(c.Reference)
	}
}

// push takes the present step with the block's entries of a line, which begin at a place. It returns the place after them.
func (own *kept) push(m *Maintainer, line *matrix.Line, place int) int {
	own.catchUp(m, m.before.step)
	part := &own.line
	for ; place < len(line.Value) && line.Position(place) < own.Hi; place++ {
		if move := own.unit * line.Value[place]; move != 0 {
			if math.Abs(move) > own.clip {
				move = math.Copysign(own.clip, move)
			}
			part.Index, part.Value = append(part.Index, int32(line.Position(place)-own.Lo)), append(part.Value, own.keep*move)
		}
	}
	own.Maintainer.Step(part)
	part.Index, part.Value, own.step = part.Index[:0], part.Value[:0], m.now.step
	return place
}

// catchUp takes the steps without a push, up to a last one.
func (own *kept) catchUp(m *Maintainer, last int64) {
	if own.simplex == nil {
		for ; own.step < last; own.step++ {
			own.Maintainer.Step(&own.line)
		}
		return
	}
	m.stops(own.step, last, func(step int64, weight float64) {
		own.simplex.Coast(float64(step-own.step), weight)
		own.step = step
	})
	if own.step < last {
		own.simplex.Coast(float64(last-own.step), 0)
		own.step = last
	}
}

// sample draws an entry of a large simplex from the sum of its iterate and twice its reference.
func (own *kept) sample(m *Maintainer, rng *rand.Rand) (k int, chance float64) {
	own.catchUp(m, m.now.step)
	if rng.Uint64() > math.MaxUint64/3 {
		k = own.fromReference.Draw(rng.Uint64())
		return k, own.course.Reference[k] + own.simplex.Offset(k)/3
	}
	if k, chance = own.simplex.Sample(rng); chance == 0 {
		return 0, 0
	}
	return k, (chance + 2*own.course.Reference[k]) / 3
}
