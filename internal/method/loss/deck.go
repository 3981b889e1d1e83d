package loss

import (
	"math/rand/v2"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// inPlay is the rows that are swept, each with its dual.
type inPlay interface {
	Stored() int64
	// sweep improves each dual once, after a leap of that share of its last change, and keeps z the best reply to them.
	// It returns how far its steps go on in the direction of the last ones.
	sweep(z []float64, share float64) (turn float64)
	read(duals []float64)
}

// deck is such rows in one process: scale times the matrix, beside squares of that weight.
type deck struct {
	*matrix.Sparse
	scale, weight float64
	coordinates   []coordinate
	random        *rand.Rand
	// The rows are shuffled in runs of one length.
	runs []int32
	run  int
}

// coordinate is a row's part in the sweeps. Its gain is its product less limit and curve times dual.
type coordinate struct{ dual, last, limit, curve, stiffness, step, lower, upper float64 }

// prepare takes each row's coordinate, and finds its step.
func (d *deck) prepare(of func(k int) coordinate) {
	const longestRun = 1280 // in entries, of rows that are swept in the order of their storage, which memory serves far faster than single rows
	d.coordinates = slices.Grow(d.coordinates[:0], d.Rows)[:d.Rows]
	parallel.For(d.Rows, d.Stored(), func(lo, hi int) {
		for k := lo; k < hi; k++ {
			c, entries := of(k), d.RowView(k).Value
			c.stiffness = max(d.scale*d.scale*kernel.Dot(entries, entries)/d.weight+c.curve, 0x1p-500)
			c.step = 1 / c.stiffness
			d.coordinates[k] = c
		}
	})
	d.run = max(min(d.Rows>>8, int(longestRun*int64(d.Rows)/(d.Stored()+1))), 1)
	d.runs = kernel.UpTo((d.Rows + d.run - 1) / d.run)
}

func (d *deck) read(duals []float64) {
	for k := range d.coordinates {
		duals[k] = d.coordinates[k].dual
	}
}

func (d *deck) sweep(z []float64, share float64) float64 {
	return d.sweepLeg(z, share, spread.Leg{Of: 1})
}

func (d *deck) sweepLeg(z []float64, share float64, leg spread.Leg) (turn float64) {
	runs, run := leg.Draw(d.runs, d.random), d.run
	for k, r := range runs {
		d.foresee(int(runs[min(k+1, len(runs)-1)])*run, run)
		turn += d.sweepRun(z, int(r)*run, min(int(r+1)*run, d.Rows), share)
	}
	return turn
}

// foresee asks memory for the run of rows that comes next.
func (d *deck) foresee(first, count int) {
	lo, hi := d.Start[first], d.Start[min(first+count, len(d.coordinates))]
	kernel.Prefetch(d.Value[lo:hi])
	kernel.Prefetch(memory.View[float64](memory.Bytes(d.Index[lo:hi])))
}

func (d *deck) sweepRun(z []float64, lo, hi int, share float64) (turn float64) {
	const short = 4 // a call or a wrong branch would cost more than such a row
	start, pull := d.Start[lo:hi+1], -d.scale/d.weight
	for turns := range hi - lo {
		// Neighbours often share an entry, and would wait for each other, so the even rows go first.
		k := 2 * turns
		if k >= hi-lo {
			k = k - (hi-lo+1)&^1 + 1
		}
		c, index := &d.coordinates[lo+k], d.Index[start[k]:start[k+1]]
		value, product := d.Value[start[k]:][:len(index)], 0.0
		if len(index) > short {
			product = kernel.SparseDot(index, value, z)
		} else {
			for n, j := range index {
				product += value[n] * z[j]
			}
		}
		moved := c.dual + share*(c.dual-c.last)
		next := moved + (d.scale*product-c.limit-c.curve*moved)*c.step
		next = min(max(next, c.lower), c.upper)
		c.last, c.dual = c.dual, next
		if step := next - moved; len(index) <= short || step != 0 {
			kernel.SparseAxpy(z, step*pull, index, value)
			turn += step * (next - c.last) * c.stiffness
		}
	}
	return turn
}
