package estimator

import (
	"math/rand/v2"

	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// DrawEach methods fill a line with estimates at one iterate, an entry each, in any order and with repeats. Their mean
// is unbiased. They choose all the lines first and then read them, so that neither stage waits for the other.
// The reading is not Whole.

func (e *oblivious) DrawEach(rng *rand.Rand, into *matrix.Line) {
	b := e.room(len(into.Value))
	b.reseed(rng)
	for at, random := range b.random {
		b.row[at] = int32(e.lines.lines.Draw(random))
	}
	for at, k := range b.row {
		into.Value[at] = e.lines.gains[k] * e.z.Offset(int(k))
	}
	e.readEach(b, rng, into)
}

func (e *dynamic) DrawEach(rng *rand.Rand, into *matrix.Line) {
	b := e.room(len(into.Value))
	sampleEach(e.z, rng, b.row, into.Value)
	for at, chance := range into.Value {
		if chance != 0 {
			into.Value[at] = e.z.Offset(int(b.row[at])) / chance
		}
	}
	e.readEach(b, rng, into)
}

func (e *fromIterate) DrawEach(rng *rand.Rand, into *matrix.Line) {
	b := e.room(len(into.Value))
	own := len(b.row)
	if e.reference != nil { // a third on average, which serves as well as a coin for each
		own = (own + rng.IntN(3)) / 3
	}
	sampleEach(e.z, rng, b.row[:own], into.Value[:own])
	for at, chance := range into.Value[:own] {
		switch k := int(b.row[at]); {
		case chance == 0:
		case e.reference == nil:
			into.Value[at] = 1
		default:
			into.Value[at] = e.gain(k, chance-e.reference[k])
		}
	}
	b.reseed(rng)
	for at := own; at < len(b.row); at++ {
		b.row[at] = int32(e.fromReference.lines.Draw(b.random[at]))
	}
	for at := own; at < len(b.row); at++ {
		k := int(b.row[at])
		into.Value[at] = e.gain(k, e.z.Offset(k))
	}
	e.readEach(b, rng, into)
}

func sampleEach(z saddle.Sampler, rng *rand.Rand, entries []int32, chances []float64) {
	if many, ok := z.(interface {
		SampleEach(*rand.Rand, []int32, []float64)
	}); ok {
		many.SampleEach(rng, entries, chances)
		return
	}
	for at := range entries {
		k, chance := z.Sample(rng)
		entries[at], chances[at] = int32(k), chance
	}
}

// room returns a batch of that size.
func (r *reader) room(size int) *batch {
	b := &r.together
	if cap(b.row) < size {
		*b = makeBatch(size)
	}
	b.row, b.col, b.value, b.random = b.row[:size], b.col[:size], b.value[:size], b.random[:size]
	return b
}

// readEach draws an entry from each of the batch's rows, and multiplies it by the gain that stands in its place.
func (r *reader) readEach(b *batch, rng *rand.Rand, into *matrix.Line) {
	r.drawBatch(b, rng)
	copy(into.Index, b.col)
	for at, v := range b.value {
		into.Value[at] *= v
	}
	if r.foresee != nil {
		r.foresee(nil, b.col)
	}
}
