package auto

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method/pdhg"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A dense game whose weight lies in few entries is split into those and a rest. The steps multiply by the few,
// and the rest acts as a linear term that each measure renews. BenchmarkTactics/split measures the gain.
const (
	splitEntries = 1 << 20 // from this size on
	keptShare    = 0.02    // of the entries
	heldShare    = 0.95    // of the squared norm
	refreshSteps = 20
	splitStep    = 0.93
	// The rest is too large, and full steps take over, unless the gap falls this many times while the measures double. But without a simplex,
	// full steps are scaled no better, and help only if the split ones see less than this share of the gap.
	splitGain, seenShare = 2, 0.9
)

type split struct {
	part *pdhg.Sliced
	gaps []float64 // the least at each measure
}

// trySplit finds a sparse part for the first engine, if a sample of rows shows one.
func (d *descent) trySplit() bool {
	a := d.f.A
	if !d.uses(splitting) || d.engine != nil || !asksValue(d.Problem) || isGeneral(d.Problem) || a.Stored() < splitEntries {
		return false
	}
	threshold, ok := splitThreshold(a)
	if !ok || !d.reserve(3*keptShare*40*float64(a.Stored())) {
		return false
	}
	part := sparsePart(a, threshold)
	if part == nil {
		return false
	}
	d.split = &split{part: pdhg.NewSliced(part)}
	return true
}

func splitThreshold(a matrix.Matrix) (threshold float64, ok bool) {
	rows, cols := a.Dims()
	var buf matrix.Buffer
	var sample []float64
	for _, i := range sampleBelow(rows, max(16, (1<<16)/cols)) {
		sample = append(sample, a.Row(int(i), &buf).Value...)
	}
	total := kernel.Dot(sample, sample)
	for k, v := range sample {
		sample[k] = -math.Abs(v)
	}
	held, largest := 0.0, lowestOf(1+int(keptShare*float64(len(sample))), sample, nil)
	for _, entry := range largest {
		held += entry.price * entry.price
	}
	return -largest[len(largest)-1].price, held >= heldShare*total
}

// sparsePart is softThreshold, on the ranks if the matrix is spread.
func sparsePart(a matrix.Matrix, threshold float64) matrix.Matrix {
	if !spread.Holds(a) {
		if part := softThreshold(a, threshold); part != nil {
			return part
		}
		return nil
	}
	part, _ := thresholding.From(a, spread.Call{Numbers: [4]float64{threshold}})
	wanted, _ := a.Dims()
	if rows, _ := part.Dims(); rows < wanted {
		return nil
	}
	return part
}

var thresholding = spread.NewMaker(func(a matrix.Matrix, c *spread.Call) spread.Part {
	if part := softThreshold(a, c.Numbers[0]); part != nil {
		return part
	}
	return nil
})

// softThreshold moves every entry towards 0 by the threshold. It returns nil if the sample misled, and many are left.
func softThreshold(a matrix.Matrix, threshold float64) *matrix.Sparse {
	rows, cols := a.Dims()
	s := &matrix.Sparse{Rows: rows, Cols: cols, Start: make([]int, rows+1), Index: []int32{}}
	pieces := parallel.Map(rows, a.Stored(), func(lo, hi int) *matrix.Line {
		var buf matrix.Buffer
		usual := int(keptShare * float64(hi-lo) * float64(cols))
		kept := &matrix.Line{Index: make([]int32, 0, usual+usual/4), Value: make([]float64, 0, usual+usual/4)}
		for i := lo; i < hi; i++ {
			before := len(kept.Index)
			for j, v := range a.Row(i, &buf).Value {
				if math.Abs(v) > threshold {
					kept.Index, kept.Value = append(kept.Index, int32(j)), append(kept.Value, v-math.Copysign(threshold, v))
				}
			}
			if s.Start[i+1] = len(kept.Index) - before; len(kept.Index) > 3*usual+cols {
				return nil
			}
		}
		return kept
	})
	if slices.Contains(pieces, nil) {
		return nil
	}
	for _, piece := range pieces {
		s.Index, s.Value = append(s.Index, piece.Index...), append(s.Value, piece.Value...)
	}
	for i := range rows {
		s.Start[i+1] += s.Start[i]
	}
	return s
}

func (d *descent) leaveSplitIfStuck() bool {
	if d.split == nil {
		return false
	}
	d.split.gaps = append(d.split.gaps, d.leastGap)
	if count := len(d.split.gaps); count < 3 || splitGain*d.leastGap < d.split.gaps[count/2-1] {
		return false
	}
	if lower, upper := d.engine.Bounds(); !d.f.X.IsDistribution() && !d.f.Y.IsDistribution() && upper-lower > seenShare*d.gap {
		return false
	}
	best, _ := d.Best()
	d.split, d.z = nil, startOf(d.f, best)
	d.build()
	return true
}
