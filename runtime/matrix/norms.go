package matrix

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

// summarized is a matrix whose entries lie elsewhere, and that knows their peak, their norm and how many are not 0.
type summarized interface{ Summary() [3]float64 }

// summarize applies f to pieces of the stored values that together cover the matrix, and
// returns the results, with the factor by which a view scales those values.
func summarize[T any](a Matrix, f func(values []float64) T, known func([3]float64) T) ([]T, float64) {
	v := Unview(a)
	var values []float64
	switch base := v.Base.(type) {
	case *Dense:
		values = base.Data
	case *Sparse:
		values = base.Value
	case summarized:
		return []T{known(base.Summary())}, math.Abs(v.Scale)
	case *Mirror:
		half, scale := summarize(base.Base, f, known)
		return append(half, half...), scale * math.Abs(v.Scale)
	default:
		rows, _ := base.Dims()
		results := make([]T, max(rows, 1))
		EachRow(base, func(i int, row Line) { results[i] = f(row.Value) })
		return results, math.Abs(v.Scale)
	}
	return parallel.Map(len(values), a.Stored(), func(lo, hi int) T { return f(values[lo:hi]) }), math.Abs(v.Scale)
}

// MaxAbs returns the largest magnitude of an entry. It is finite only if every entry is.
func MaxAbs(a Matrix) float64 {
	peaks, scale := summarize(a, kernel.MaxAbs, func(s [3]float64) float64 { return s[0] })
	return scale * slices.Max(peaks)
}

// Frobenius returns the root of the sum of the squared entries, without overflow or underflow.
func Frobenius(a Matrix) float64 {
	norms, scale := summarize(a, kernel.Norm, func(s [3]float64) float64 { return s[1] })
	return scale * floats.Norm(norms, 2)
}

// Nonzeros counts the entries that are not zero.
func Nonzeros(a Matrix) int64 {
	counts, scale := summarize(a, nonzeros, func(s [3]float64) int { return int(s[2]) })
	if scale == 0 {
		return 0
	}
	var total int64
	for _, count := range counts {
		total += int64(count)
	}
	return total
}

func nonzeros(values []float64) int {
	count := 0
	for _, v := range values {
		if v != 0 {
			count++
		}
	}
	return count
}

// RowNorms returns each row's Euclidean norm.
func RowNorms(a Matrix) []float64 {
	rows, _ := a.Dims()
	norms := memory.Make[float64](rows)
	EachRow(a, func(i int, row Line) { norms[i] = kernel.Norm(row.Value) })
	return norms
}
