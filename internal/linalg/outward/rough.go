package outward

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A rough product adds up a sparse matrix's terms plainly, and bounds their error as it goes by the magnitudes
// of the partial sums (Higham, Section 3.3). That is several times quicker, and loses a few digits.

// running is such a sum. It is off by at most Unit times drift and size together.
type running struct{ sum, drift, size float64 }

func (r *running) add(term float64) {
	r.sum += term
	r.drift += math.Abs(r.sum)
	r.size += math.Abs(term)
}

// tally states the error as a slop, for sums that are allowed that share of it.
func (r running) tally(share float64) kernel.Tally {
	return kernel.Tally{High: r.sum, Slop: (r.drift + r.size) * (2 * Unit / share), Size: r.size}
}

// roughDot keeps two sums, so that neither waits for the other. No partial sum exceeds the size.
func roughDot(row matrix.Line, z []float64) running {
	const short = 100
	if len(row.Index) > short {
		var r running
		for k, j := range row.Index {
			r.add(row.Value[k] * z[j])
		}
		return r
	}
	var even, odd, evenSize, oddSize float64
	index, value := row.Index, row.Value[:len(row.Index)]
	for k := 1; k < len(index); k += 2 {
		a, b := value[k-1]*z[uint32(index[k-1])], value[k]*z[uint32(index[k])]
		even, odd, evenSize, oddSize = even+a, odd+b, evenSize+math.Abs(a), oddSize+math.Abs(b)
	}
	if last := len(index) - 1; last&1 == 0 {
		a := value[last] * z[uint32(index[last])]
		even, evenSize = even+a, evenSize+math.Abs(a)
	}
	return running{even + odd, float64(len(index)/2+1) * (evenSize + oddSize), evenSize + oddSize}
}

func addRoughColumns(sums *kernel.Tallies, a *matrix.Sparse, z []float64, share float64) {
	parallel.For(a.Rows, 2*a.Stored(), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			sums.Set(i, sums.At(i).Join(roughDot(a.RowView(i), z).tally(share)))
		}
	})
}

func addRoughRows(sums *kernel.Tallies, a *matrix.Sparse, z []float64, share float64) {
	work := a.Stored()
	if work < 16*int64(a.Cols) { // a second thread's sums would cost more than it saves
		work = 0
	}
	for _, shard := range parallel.Map(a.Rows, work, func(lo, hi int) []running {
		own := make([]running, a.Cols)
		for i, weight := range kernel.Nonzeros(z[lo:hi]) {
			row := a.RowView(lo + i)
			for k, j := range row.Index {
				own[j].add(row.Value[k] * weight)
			}
		}
		return own
	}) {
		for j, r := range shard {
			sums.Set(j, sums.At(j).Join(r.tally(share)))
		}
	}
}
