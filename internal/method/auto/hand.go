package auto

import (
	"math"
	"math/rand/v2"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// inPlay is the rows that the sweeps of a margin visit, each with its weight.
type inPlay interface {
	// pass is one sweep. It returns the sum of the weights, the least margin that it met, and the entries that it read.
	pass(w []float64, share float64) (sum, least float64, entries int64)
	// finish sets those rows' weights among all.
	finish(a []float64)
}

func (d *dual) deal(rows []int32) inPlay {
	a, h := d.Problem.A, &d.hand
	if spread.Holds(a) {
		call := spread.Call{Whole: spread.Vectors{spread.PacketOf(append([]int32{}, rows...))}, ByRow: spread.Vectors{d.a, d.margin().Labels, d.Judge.RowNorms()}}
		call.Numbers[0], call.Numbers[1], call.Numbers[2] = d.size, d.allowance(), float64(d.random.Uint32())
		dealt, _ := dealing.From(a, call)
		return hands{passing.Over(dealt, len(rows), d.random)}
	}
	h.Matrix, h.random, h.size = a, d.random, d.size
	h.take(rows, d.a, d.margin().Labels, d.Judge.RowNorms(), d.allowance())
	return h
}

// hand is such rows in one process.
type hand struct {
	matrix.Matrix
	size   float64
	random *rand.Rand
	// The rows in play have these places in the block, and are shuffled in runs of one length.
	rows, places, runs []int32
	run                int
	block              matrix.Matrix
	coordinates        []coordinate
	copied             matrix.Sparse
	buf                matrix.Buffer
}

// coordinate is a row's part in the sweeps.
type coordinate struct{ a, last, sign, step float64 }

// take copies a sparse matrix's rows in play, if they are not all and fit in so many bytes.
func (h *hand) take(rows []int32, a, labels, norms []float64, room float64) {
	const longestRun = 32 // of rows that are swept in the order of their storage, which memory serves far faster than single rows
	h.rows, h.block, h.places = rows, h.Matrix, rows
	if height, width := h.Dims(); len(rows) < height {
		h.random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		if bytes := 12 * float64((outline{h.Matrix, len(rows), width}).Stored()); matrix.IsSparse(h.Matrix) && bytes < room {
			h.block, h.places = pickSparseRows(&h.copied, h.Matrix, rows), kernel.UpTo(len(rows))
		}
	}
	if cap(h.coordinates) < len(rows) {
		h.coordinates = make([]coordinate, len(rows))
	}
	for k, i := range rows {
		length := norms[i] / h.size
		h.coordinates[k] = coordinate{a[i], a[i], labels[i] / h.size, 1 / max(length*length, 1e-200)}
	}
	h.run = min(max(len(rows)>>10, 1), longestRun)
	h.runs = kernel.UpTo((len(rows) + h.run - 1) / h.run)
}

func (h *hand) pass(w []float64, share float64) (sum, least float64, entries int64) {
	return h.passLeg(w, share, spread.Leg{Of: 1})
}

func (h *hand) passLeg(w []float64, share float64, leg spread.Leg) (sum, least float64, entries int64) {
	runs, run, least := h.runs, h.run, math.Inf(1)
	for _, r := range leg.Draw(runs, h.random) {
		for k := int(r) * run; k < min(int(r+1)*run, len(h.places)); k++ {
			c, row := &h.coordinates[k], h.block.Row(int(h.places[k]), &h.buf)
			entries += int64(len(row.Value))
			moved, margin := c.a+share*(c.a-c.last), c.sign*row.Dot(w)
			c.last, c.a = c.a, max(0, moved+(1-margin)*c.step)
			if c.a != moved {
				row.AddTo(w, (c.a-moved)*c.sign)
			}
			if sum += c.a; margin < least {
				least = margin
			}
		}
	}
	return sum, least, entries
}

func (h *hand) finish(a []float64) {
	for k, i := range h.rows {
		a[i] = h.coordinates[k].a
	}
}

// hands has a hand on each rank. They are swept in turn.
type hands struct{ *spread.Round }

var (
	dealing = spread.NewMaker(func(own matrix.Matrix, c *spread.Call) spread.Part {
		h := &hand{Matrix: own, size: c.Numbers[0], random: rand.New(rand.NewPCG(uint64(c.Numbers[2]), uint64(c.Rank)))}
		h.take(c.Listed(c.Whole[0], own), c.ByRow[0], c.ByRow[1], c.ByRow[2], c.Numbers[1])
		return h
	})
	passing = spread.NewRelay(func(h *hand, w []float64, share float64, leg spread.Leg) spread.Report {
		sum, least, entries := h.passLeg(w, share, leg)
		return spread.Report{sum, least, float64(entries)}
	})
	returning = spread.NewPass(func(h *hand, c *spread.Call) {
		copy(c.Rows[0], c.ByRow[0])
		h.finish(c.Rows[0])
	})
)

func (h hands) pass(w []float64, share float64) (sum, least float64, entries int64) {
	least = math.Inf(1)
	for _, report := range h.Run(w, share) {
		sum, least, entries = sum+report[0], min(least, report[1]), entries+int64(report[2])
	}
	return sum, least, entries
}

func (h hands) finish(a []float64) {
	returning.Run(h.Matrix, spread.Call{ByRow: spread.Vectors{a}, Rows: spread.Vectors{a}})
	h.Close()
}
