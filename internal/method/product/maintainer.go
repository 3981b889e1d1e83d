package product

import (
	"math"
	"math/bits"

	"github.com/mgsolve/mgsolve/internal/linalg/draw"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Maintainer follows a saddle.Course in a Space. A step visits only the blocks that it pushes, and a plugin's.
//
// A projection at every step would have to visit them all. So a built-in block's mirror image is never projected, as
// in dual averaging (Nesterov 2009, and with terms Xiao 2010), which has mirror descent's bound on the regret:
//
//	w += Decay (w0 - w) + Drift + push;  charge += Rate - Decay charge;  z = Reply(w, charge)
//
// That makes w a closed form of the time. The sum of the iterates between two pushes has none, so it is sampled
// at a few random times, which keeps the mean unbiased and within the sets. A course lasts a few times 1 / Decay steps at most.
type Maintainer struct {
	// Rate is how much of the stepped terms a step adds. It is set before a Reset.
	Rate float64

	space   *Space
	entries []entry
	balls   []*ball // by the block's place, and nil for other kinds
	kept    []*kept // likewise
	guests  []*kept

	decay, logKeep float64
	now, before    instant
	random         uint64

	// out is block shown at the step shownAt.
	out     []float64
	shown   *block
	shownAt int64
}

// entry holds a mirror image, in the problem's own terms: start + reach drift + fade pushed. It fills one cache line.
type entry struct {
	start, drift, pushed float64
	sum, reference, unit float64
	// summed is the last step that the sum covers. Outside a box, the first entry holds it for its block.
	summed int64
	block  int32
}

// instant is a step, with how far the drift has gone by then and what is left of a push at the start.
type instant struct {
	step        int64
	reach, fade float64
}

func (e *entry) image(t instant) float64 { return e.start + t.reach*e.drift + t.fade*e.pushed }

// NewMaintainer returns a maintainer, which needs an Estimator of the matrix before its first Reset if the space has a plugin's domain.
func NewMaintainer(s *Space, seed uint64) *Maintainer {
	m := &Maintainer{space: s, entries: draw.Records[entry](len(s.Units)),
		balls: make([]*ball, len(s.blocks)), kept: make([]*kept, len(s.blocks)), random: seed}
	widest := 0
	for id := range s.blocks {
		b := &s.blocks[id]
		for k := b.Lo; k < b.Hi; k++ {
			m.entries[k] = entry{unit: s.Units[k], block: int32(id)}
		}
		switch b.kind {
		case written:
			widest = max(widest, b.size())
		case round:
			m.balls[id] = newBall(b.set.(problem.Round))
		case mixed:
			m.kept[id] = newKept(b, s.Units[b.Lo])
		case guest:
			m.kept[id] = newKept(b, s.Units[b.Lo])
			m.guests = append(m.guests, m.kept[id])
		}
	}
	m.out = make([]float64, widest)
	return m
}

// Reset implements saddle.Maintainer. The course has a Reference and a Drift.
func (m *Maintainer) Reset(c saddle.Course) {
	m.decay, m.logKeep, m.now, m.shown = c.Decay, math.Log1p(-c.Decay), instant{fade: 1}, nil
	m.before = m.now
	s := m.space
	start, image := s.Raise(s.scratch[0], c.Start), s.scratch[1]
	for id := range s.blocks {
		b := &s.blocks[id]
		b.setup.Mirror(b.Of(image), b.Of(start))
		for k := b.Lo; k < b.Hi; k++ {
			e := &m.entries[k]
			e.start, e.drift = image[k], e.unit*(c.Drift[k]+m.Rate*e.unit*b.pull*s.anchor[k])
			e.pushed, e.sum, e.summed, e.reference = 0, 0, 0, e.unit*c.Reference[k]
		}
		if b.kind == round {
			m.balls[id].reset(m.entries[b.Lo:b.Hi], m.Rate*square(s.Units[b.Lo])*b.pull)
		} else if own := m.kept[id]; own != nil {
			own.reset(m, b.Of(start))
		}
	}
}

func (m *Maintainer) at(step int64) instant {
	switch {
	case step == m.before.step:
		return m.before
	case step == m.now.step:
		return m.now
	case m.decay == 0:
		return instant{step, float64(step), 1}
	}
	lost := -math.Expm1(float64(step) * m.logKeep)
	return instant{step, lost / m.decay, 1 - lost}
}

// charge returns how many times a block's term counts at an instant.
func (m *Maintainer) charge(e *entry, t instant) float64 { return m.Rate * t.reach * e.unit * e.unit }

// Step implements saddle.Maintainer.
func (m *Maintainer) Step(push *matrix.Line) {
	m.before = m.now
	m.now = instant{m.now.step + 1, m.now.reach + m.now.fade, m.now.fade - m.decay*m.now.fade}
	for place := 0; place < len(push.Value); {
		k, amount := push.Position(place), push.Value[place]
		e := &m.entries[k]
		b := &m.space.blocks[e.block]
		if amount == 0 {
			place++
			continue
		}
		if b.kind == mixed || b.kind == guest {
			place = m.kept[e.block].push(m, push, place)
			continue
		}
		place++
		m.settle(b, k, m.before.step)
		if amount *= e.unit; b.entropic {
			amount = min(max(amount, -1), 1)
		}
		if amount /= m.now.fade; b.kind == round {
			m.balls[e.block].push(e, amount)
		}
		e.pushed += amount
	}
	for _, own := range m.guests {
		own.catchUp(m, m.now.step)
	}
}

// stops yields steps after one and up to another, with weights that add up to their number. Each is drawn evenly
// from a stretch as long as its weight. A longer share of the course is cut into more stretches.
func (m *Maintainer) stops(after, last int64, visit func(step int64, weight float64)) {
	const mostStretches = 4
	length := last - after
	if length <= 1 {
		if length == 1 {
			visit(last, 1)
		}
		return
	}
	stretches := min(length, 1+(mostStretches-1)*length/last)
	for ; stretches > 0; stretches-- {
		length = (last - after) / stretches
		m.random += draw.Stride
		offset, _ := bits.Mul64(draw.Mix(m.random), uint64(length))
		visit(after+1+int64(offset), float64(length))
		after += length
	}
}

// settle extends to a step the running sum of entry k, or of its whole block if that is no box.
func (m *Maintainer) settle(b *block, k int, last int64) {
	if b.kind != entrywise {
		k = b.Lo
	}
	e := &m.entries[k]
	m.stops(e.summed, last, func(step int64, weight float64) {
		switch t := m.at(step); b.kind {
		case entrywise:
			e.sum += weight * (b.replyEntry(k, e.image(t), m.charge(e, t)) - e.reference)
		case round:
			m.balls[e.block].visit(t, weight)
		default:
			for place, v := range m.show(b, t) {
				own := &m.entries[k+place]
				own.sum += weight * (v - own.reference)
			}
		}
	})
	e.summed = last
}

// show writes out a block at an instant since its last push. A push at a later step leaves the result as it is.
func (m *Maintainer) show(b *block, t instant) []float64 {
	out, entries := m.out[:b.size()], m.entries[b.Lo:b.Hi]
	if m.shown != b || m.shownAt != t.step {
		for k := range entries {
			out[k] = entries[k].image(t)
		}
		b.reply(out, m.charge(&entries[0], t))
		m.shown, m.shownAt = b, t.step
	}
	return out
}

// Offset implements saddle.Maintainer.
func (m *Maintainer) Offset(k int) float64 {
	e := &m.entries[k]
	switch b := &m.space.blocks[e.block]; b.kind {
	case entrywise:
		return (b.replyEntry(k, e.image(m.now), m.charge(e, m.now)) - e.reference) / e.unit
	case written:
		return (m.show(b, m.now)[k-b.Lo] - e.reference) / e.unit
	case round:
		return (m.balls[e.block].shrink(m.now)*e.image(m.now) - e.reference) / e.unit
	default:
		own := m.kept[e.block]
		own.catchUp(m, m.now.step)
		return own.Maintainer.Offset(k-b.Lo) / e.unit
	}
}

// Mean implements saddle.Maintainer.
func (m *Maintainer) Mean(dst []float64) {
	last := m.now.step
	for id := range m.space.blocks {
		b := &m.space.blocks[id]
		if own := m.kept[id]; own != nil {
			own.catchUp(m, last)
			own.Maintainer.Mean(b.Of(dst))
			continue
		}
		for k := b.Lo; k < b.Hi; k++ {
			m.settle(b, k, last)
			dst[k] = m.entries[k].reference + m.entries[k].sum/float64(last)
		}
		if b.kind == round {
			m.balls[id].mean(b.Of(dst), m.entries[b.Lo:b.Hi], float64(last))
		}
	}
	m.space.Lower(dst, dst)
}
