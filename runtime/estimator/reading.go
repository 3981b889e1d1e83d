// Package estimator holds the gradient estimators of Carmon, Jin, Sidford and Tian, "Coordinate
// Methods for Matrix Games". Each draws one of a seat's Lines, in one of three ways, and then
// reads it whole or draws one entry of it. With a reference they are the paper's centred-local
// estimators, and without one its local estimators.
package estimator

import (
	"math"
	"math/rand/v2"

	"github.com/mgsolve/mgsolve/internal/linalg/draw"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Reading says how much of a drawn line is read.
type Reading int

// The first three draw one nonzero, by the power 0, 1 or 2 of its magnitude.
const (
	ByCount Reading = iota
	// ByMagnitude has the least variance for an opponent with a Euclidean setup.
	ByMagnitude
	// BySquare has the least variance for an opponent on a Simplex.
	BySquare
	Whole
)

// reader estimates a given line.
type reader struct {
	seat    saddle.Seat
	reading Reading

	// Whole lines are read without their scale, which spares a copy of each.
	bare  matrix.Matrix
	scale float64
	buf   matrix.Buffer

	// Which line comes next may depend on the iterate, but which of its entries does not. So each
	// line keeps its next draws ready, and waits in a batch for those that it has given.
	table    *matrix.EntryTable
	next     []nextEntries
	waiting  batch
	together batch // of DrawEach
	foresee  func(lines, entries []int32)

	line, none matrix.Line // what draws return
	index      [1]int32
	value      [1]float64
}

// nextEntries is a line's stack of draws. With one alone, a line would often come again before its batch is full.
type nextEntries struct {
	value         [2]float64
	col           [2]int32
	ready, queued int32
}

// prepare builds what the reading needs, once.
func (r *reader) prepare() {
	switch {
	case r.bare != nil || r.table != nil:
	case r.reading == Whole:
		v := matrix.Unview(r.seat.Lines)
		r.bare, r.scale = &matrix.View{Base: v.Base, Scale: 1, Transposed: v.Transposed}, v.Scale
	default:
		r.table, r.next = matrix.NewEntryTable(r.seat.Lines, int(r.reading), r.seat.Rows), draw.Records[nextEntries](r.seat.Domain.Dim())
		r.waiting = newBatch(r.seat.Lines)
		r.line = matrix.Line{Index: r.index[:], Value: r.value[:]}
	}
}

// Foresee names a function that hears of draws before they are used, and can warm the cache for them.
func (r *reader) Foresee(hear func(lines, entries []int32)) { r.foresee = hear }

// Rejected returns how many entries the draws since its last call have read beside those that they returned.
func (r *reader) Rejected() int {
	if r.table == nil {
		return 0
	}
	return r.table.Rejected()
}

// read makes r.line, times the scale that it returns, an unbiased estimate of line k.
func (r *reader) read(k int, rng *rand.Rand) (scale float64) {
	if r.reading == Whole {
		r.line = r.bare.Row(k, &r.buf)
		return r.scale
	}
	next := &r.next[k]
	if next.ready > 0 {
		next.ready--
		r.index[0], r.value[0] = next.col[next.ready&1], next.value[next.ready&1]
	} else {
		j, entry := r.table.Draw(k, rng.Uint64())
		r.index[0], r.value[0] = j, r.overChance(k, entry)
	}
	if int(next.ready+next.queued) < len(next.col) {
		r.enqueue(k, rng)
	}
	return 1
}

// enqueue orders one more draw for line k, and serves the batch if that fills it.
func (r *reader) enqueue(k int, rng *rand.Rand) {
	w := &r.waiting
	r.next[k].queued++
	w.row[w.size] = int32(k)
	if w.size++; w.size < len(w.row) {
		return
	}
	r.drawBatch(w, rng)
	for at, k := range w.row {
		next := &r.next[k]
		next.col[next.ready&1], next.value[next.ready&1] = w.col[at], w.value[at]
		next.ready, next.queued = next.ready+1, next.queued-1
	}
	w.size = 0
}

// drawBatch draws an entry from each of the batch's rows.
func (r *reader) drawBatch(b *batch, rng *rand.Rand) {
	b.reseed(rng)
	r.table.DrawEach(b.row, b.random, b.col, b.value)
	if masses := r.seat.Rows.Mass[r.reading]; r.reading == ByMagnitude {
		for at, k := range b.row {
			if v := b.value[at]; v != 0 {
				b.value[at] = math.Copysign(masses[k], v)
			}
		}
		return
	}
	for at, k := range b.row {
		b.value[at] = r.overChance(int(k), b.value[at])
	}
}

// overChance divides an entry of line k by the chance that it had.
func (r *reader) overChance(k int, entry float64) float64 {
	switch mass := r.seat.Rows.Mass[r.reading][k]; {
	case entry == 0:
		return 0
	case r.reading == ByMagnitude:
		return math.Copysign(mass, entry)
	case r.reading == BySquare:
		return mass / entry
	default:
		return mass * entry
	}
}

// moments bounds, for each line, the mean squared local norm of its estimate. The local norm
// on a simplex is at most the largest entry, and any other is taken to be Euclidean.
func (r *reader) moments() []float64 {
	norms, local := r.seat.Rows, isSimplex(r.seat.Opponent)
	moments := make([]float64, len(norms.Peak))
	for k, peak := range norms.Peak {
		rest := 2 // the estimate's mean square at entry j is the line's mass times |entry|^rest
		if moments[k] = 1; r.reading != Whole {
			moments[k], rest = norms.Mass[r.reading][k], 2-int(r.reading)
		}
		if local {
			moments[k] *= [...]float64{1, peak, peak * peak}[rest]
		} else {
			moments[k] *= norms.Mass[rest][k]
		}
	}
	return moments
}

func isSimplex(d saddle.Domain) bool {
	_, ok := d.(saddle.Simplex)
	return ok
}
