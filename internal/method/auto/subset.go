package auto

import (
	"math/rand/v2"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A subset of rows or columns is a rising list of their places.

func union(a, b []int32) []int32 {
	both := slices.Concat(a, b)
	slices.Sort(both)
	return slices.Compact(both)
}

// fixedRandom serves samples that only steer the method, and so need not follow the seed.
func fixedRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 1)) }

// sampleBelow returns a subset of that size, or all, with one place from each of as many equal stretches.
func sampleBelow(n, count int) []int32 { return sampleBy(fixedRandom(), n, count) }

func sampleBy(random *rand.Rand, n, count int) []int32 {
	sample := make([]int32, min(n, count))
	for k := range sample {
		lo, hi := int64(k)*int64(n)/int64(len(sample)), int64(k+1)*int64(n)/int64(len(sample))
		sample[k] = int32(lo + random.Int64N(hi-lo))
	}
	return sample
}

func supportOf(z []float64) []int32 {
	var support []int32
	for k := range kernel.Nonzeros(z) {
		support = append(support, int32(k))
	}
	return support
}

func countNonzeros(z []float64) (count int) {
	for range kernel.Nonzeros(z) {
		count++
	}
	return count
}

// unpick undoes problem.Pick, and sets dst's other entries to 0.
func unpick(dst, picked []float64, subset []int32) {
	clear(dst)
	for k, v := range kernel.Nonzeros(picked) {
		dst[subset[k]] = v
	}
}

// pickRows copies a subset of the rows. Sparse ones stay sparse.
func pickRows(a matrix.Matrix, rows []int32) matrix.Matrix {
	if !matrix.IsSparse(a) {
		return matrix.Block(a, rows, nil)
	}
	return pickSparseRows(new(matrix.Sparse), a, rows)
}

// pickSparseRows reuses the storage of an earlier copy, whose columns nobody has asked for.
func pickSparseRows(s *matrix.Sparse, a matrix.Matrix, rows []int32) *matrix.Sparse {
	var buf matrix.Buffer
	_, cols := a.Dims()
	defer spread.Foresee(a, rows)()
	s.Rows, s.Cols, s.Start = len(rows), cols, make([]int, len(rows)+1)
	for r, i := range rows {
		s.Start[r+1] = s.Start[r] + len(a.Row(int(i), &buf).Value)
	}
	count := s.Start[len(rows)]
	if count >= cap(s.Value) {
		s.Index, s.Value = memory.Make[int32](count+1), memory.Make[float64](count+1)
	}
	s.Index, s.Value = s.Index[:count], s.Value[:count]
	parallel.For(len(rows), 4*int64(count), func(lo, hi int) {
		var buf matrix.Buffer
		for r := lo; r < hi; r++ {
			row := a.Row(int(rows[r]), &buf)
			copy(s.Index[s.Start[r]:], row.Index)
			copy(s.Value[s.Start[r]:], row.Value)
		}
	})
	return s
}

// pricesOf returns what a side pays for each entry, opposite a product. The sign is 1 for X and -1 for Y.
func pricesOf(side problem.Player, sign float64, product []float64) []float64 {
	prices := memory.Make[float64](len(product))
	kernel.Affine(prices, product, 0, sign)
	kernel.Axpy(prices, 1, side.Linear)
	return prices
}
