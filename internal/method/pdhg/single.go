package pdhg

import (
	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Single is a dense copy in float32, which halves the bytes that a product reads.
// Its rows and columns are padded to what the kernels take at a time.
type Single struct {
	rows, cols, height, width int
	data                      []float32
	// RowSums and ColSums are the sums of the copy's magnitudes.
	RowSums, ColSums []float64

	perRow, perCol []float32
	sums           [][]float32
	mul, mulT      func(shard int)
	ranks          *spread.Matrix // if not nil, it has the data
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// SingleBytes returns the size of a copy.
func SingleBytes(rows, cols int) float64 {
	return 4 * float64(roundUp(rows, 4)) * float64(roundUp(cols, 16))
}

// Fill copies the listed rows and columns of a dense matrix. It reuses the storage of an earlier copy.
func (s *Single) Fill(a matrix.Matrix, rows, cols []int32) {
	if spread.Holds(a) {
		s.fillRanks(a, rows, cols)
	} else {
		s.fill(a, rows, cols)
	}
}

func (s *Single) fill(a matrix.Matrix, rows, cols []int32) {
	s.rows, s.cols, s.height, s.width = len(rows), len(cols), roundUp(len(rows), 4), roundUp(len(cols), 16)
	if size := s.height * s.width; size > cap(s.data) {
		s.data = memory.Make[float32](size)
	} else {
		s.data = s.data[:size]
		clear(s.data[s.rows*s.width:])
	}
	s.RowSums = make([]float64, s.rows)
	s.ColSums = linalg.SumOverShards(s.rows, s.cols, 4*s.Stored(), func(colSums []float64, lo, hi int) {
		var buf matrix.Buffer
		picked := make([]float64, s.cols)
		for r := lo; r < hi; r++ {
			row := a.Row(int(rows[r]), &buf).Value
			if len(row) > len(cols) {
				for c, j := range cols {
					picked[c] = row[j]
				}
				row = picked
			}
			s.RowSums[r] = kernel.AddAbs(colSums, row)
			kernel.Narrow(s.data[r*s.width:], row)
			clear(s.data[r*s.width+s.cols : (r+1)*s.width])
		}
	})
	s.perRow, s.perCol = memory.Make[float32](s.height), memory.Make[float32](s.width)
	s.sums = make([][]float32, min(parallel.Shards(s.Stored()/2), s.height/4))
	for shard := range s.sums {
		s.sums[shard] = memory.Make[float32](s.width)
	}
	s.mul, s.mulT = s.mulShard, s.mulTShard
}

func singleOf(a *matrix.Dense) *Single {
	s := new(Single)
	s.Fill(a, kernel.UpTo(a.Rows), kernel.UpTo(a.Cols))
	return s
}

// Stored implements Operator.
func (s *Single) Stored() int64 { return int64(s.rows) * int64(s.cols) }

// Noise implements Operator.
func (*Single) Noise() float64 { return singleNoise }

// Mul implements Operator.
func (s *Single) Mul(dst, x []float64) {
	if s.ranks != nil {
		s.ranks.Mul(dst, x)
		return
	}
	kernel.Narrow(s.perCol, x)
	parallel.Run(len(s.sums), s.mul)
	kernel.Widen(dst, s.perRow)
}

// MulT implements Operator.
func (s *Single) MulT(dst, y []float64) {
	if s.ranks != nil {
		s.ranks.MulT(dst, y)
		return
	}
	kernel.Narrow(s.perRow, y)
	parallel.Run(len(s.sums), s.mulT)
	for _, sum := range s.sums[1:] {
		kernel.AddRows32(s.sums[0], sum, one)
	}
	kernel.Widen(dst, s.sums[0])
}

var one = []float32{1}

func (s *Single) span(shard int) (lo, hi int) {
	lo, hi = parallel.Span(s.height/4, shard, len(s.sums))
	return 4 * lo, 4 * hi
}

func (s *Single) mulShard(shard int) {
	lo, hi := s.span(shard)
	kernel.MulRows32(s.perRow[lo:hi], s.data[lo*s.width:], s.perCol)
}

func (s *Single) mulTShard(shard int) {
	lo, hi := s.span(shard)
	clear(s.sums[shard])
	kernel.AddRows32(s.sums[shard], s.data[lo*s.width:], s.perRow[lo:hi])
}
