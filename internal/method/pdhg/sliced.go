package pdhg

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Sliced is a sparse copy in float32, by rows and again by columns. Lines are sorted by length and
// stored sixteen abreast, so that a product gathers whole vectors and never mispredicts a line's end.
type Sliced struct {
	rows, cols    *stack
	height, width int
	stored        int64
	ranks         *spread.Matrix // if not nil, it has the stacks
}

// SlicedBytes returns about the size of a copy.
func SlicedBytes(a matrix.Matrix) float64 {
	rows, cols := a.Dims()
	return 16*float64(a.Stored()) + 32*float64(rows+cols)
}

// NewSliced copies a matrix whose rows are sparse.
func NewSliced(a matrix.Matrix) *Sliced {
	if !spread.Holds(a) {
		return newSliced(a)
	}
	ranks, _ := slicing.From(a, spread.Call{})
	return &Sliced{stored: a.Stored(), ranks: ranks}
}

func newSliced(a matrix.Matrix) *Sliced {
	m, n := a.Dims()
	s := &Sliced{height: m, width: n, stored: a.Stored()}
	eachRow := func(visit func(i int32, row matrix.Line)) {
		var buf matrix.Buffer
		for i := range m {
			visit(int32(i), a.Row(i, &buf))
		}
	}
	builders := []func(){func() {
		lengths := make([]int32, m)
		eachRow(func(i int32, row matrix.Line) { lengths[i] = int32(len(row.Index)) })
		s.rows = newStack(lengths, n)
		eachRow(func(i int32, row matrix.Line) {
			for k, j := range row.Index {
				s.rows.put(i, int32(k), j, row.Value[k])
			}
		})
	}, func() {
		lengths := make([]int32, n)
		eachRow(func(_ int32, row matrix.Line) {
			for _, j := range row.Index {
				lengths[j]++
			}
		})
		s.cols = newStack(lengths, m)
		clear(lengths)
		eachRow(func(i int32, row matrix.Line) {
			for k, j := range row.Index {
				s.cols.put(j, lengths[j], i, row.Value[k])
				lengths[j]++
			}
		})
	}}
	parallel.Run(len(builders), func(k int) { builders[k]() })
	return s
}

// Stored implements Operator.
func (s *Sliced) Stored() int64 { return s.stored }

// Noise implements Operator.
func (*Sliced) Noise() float64 { return singleNoise }

// Mul implements Operator.
func (s *Sliced) Mul(dst, x []float64) {
	if s.ranks != nil {
		s.ranks.Mul(dst, x)
	} else {
		s.rows.multiply(dst, x, false)
	}
}

// MulT implements Operator.
func (s *Sliced) MulT(dst, y []float64) {
	if s.ranks != nil {
		s.ranks.MulT(dst, y)
	} else {
		s.cols.multiply(dst, y, false)
	}
}

// Weigh implements Weigher.
func (s *Sliced) Weigh(ax, x, aty, y []float64) {
	if s.ranks != nil {
		weighingSlices.Run(s.ranks, spread.Call{Whole: spread.Vectors{x}, ByRow: spread.Vectors{y}, Rows: spread.Vectors{ax}, Sums: spread.Vectors{aty}})
		return
	}
	s.rows.multiply(ax, x, true)
	s.cols.multiply(aty, y, true)
}

// A line is cut into pieces of at most this length, so that one long line does not pad fifteen others.
const pieceLength = 256

// stack holds lines in slices.
type stack struct {
	firstPiece []int32 // of each line, and the end of the last
	lane       []int32 // of each piece, counted over all slices
	starts     []int   // of each slice, and the end of the last
	widths     []int32
	index      []int32
	value      []float32

	in, out []float32
	loop    parallel.Loop[stackProduct]
}

func newStack(lengths []int32, inputs int) *stack {
	s := &stack{firstPiece: make([]int32, 1, len(lengths)+1), in: memory.Make[float32](inputs), starts: []int{0}}
	var next [pieceLength + 2]int32 // the next lane for a piece that falls short by so much
	pieces := make([]int32, 0, len(lengths))
	for _, length := range lengths {
		for ; length > pieceLength; length -= pieceLength {
			pieces = append(pieces, pieceLength)
		}
		pieces = append(pieces, length)
		s.firstPiece = append(s.firstPiece, int32(len(pieces)))
	}
	for _, length := range pieces {
		next[pieceLength-length+1]++
	}
	for k := 1; k < len(next); k++ {
		next[k] += next[k-1]
	}
	s.lane, s.widths = pieces, make([]int32, roundUp(len(pieces), kernel.SliceHeight)/kernel.SliceHeight)
	for p, length := range pieces {
		lane := next[pieceLength-length]
		next[pieceLength-length]++
		s.lane[p], s.widths[lane/kernel.SliceHeight] = lane, max(s.widths[lane/kernel.SliceHeight], length)
	}
	for k, width := range s.widths {
		s.starts = append(s.starts, s.starts[k]+int(width)*kernel.SliceHeight)
	}
	size := s.starts[len(s.widths)]
	s.index, s.value, s.out = memory.Make[int32](size), memory.Make[float32](size), memory.Make[float32](len(s.widths)*kernel.SliceHeight)
	return s
}

// put stores entry k of a line.
func (s *stack) put(line, k, position int32, value float64) {
	lane := s.lane[s.firstPiece[line]+k/pieceLength]
	at := s.starts[lane/kernel.SliceHeight] + int(k%pieceLength*kernel.SliceHeight+lane%kernel.SliceHeight)
	_ = s.in[position] // the kernel trusts its indices
	s.index[at], s.value[at] = position, kernel.Single(value)
}

type stackProduct struct {
	*stack
	dst, x []float64
	abs    bool
}

func (s *stack) multiply(dst, x []float64, abs bool) {
	product := stackProduct{s, dst, x, abs}
	s.loop.Sum(len(x), vectorWork*int64(len(x)), product, func(p *stackProduct, lo, hi int) (_, _ float64) {
		kernel.Narrow(p.in[lo:], p.x[lo:hi])
		return
	})
	// Shards take equal shares of the entries. Slices of no width come last, and their sums stay 0.
	s.loop.Sum(len(s.value), 4*int64(len(s.value)), product, func(p *stackProduct, lo, hi int) (_, _ float64) {
		lo, _ = slices.BinarySearch(p.starts, lo)
		hi, _ = slices.BinarySearch(p.starts, hi)
		kernel.MulSlices(p.out[lo*kernel.SliceHeight:], p.widths[lo:hi], p.index[p.starts[lo]:], p.value[p.starts[lo]:], p.in, p.abs)
		return
	})
	s.loop.Sum(len(dst), 2*vectorWork*int64(len(dst)), product, func(p *stackProduct, lo, hi int) (_, _ float64) {
		p.collect(p.dst, lo, hi)
		return
	})
}

func (s *stack) collect(dst []float64, lo, hi int) {
	if len(s.lane) == len(dst) {
		for i, lane := range s.lane[lo:hi] {
			dst[lo+i] = float64(s.out[lane])
		}
		return
	}
	for i := lo; i < hi; i++ {
		dst[i] = 0
		for _, lane := range s.lane[s.firstPiece[i]:s.firstPiece[i+1]] {
			dst[i] += float64(s.out[lane])
		}
	}
}
