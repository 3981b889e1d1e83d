package matrix_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// fastest runs the tasks in turn, and returns each one's best time in seconds.
func fastest(b *testing.B, tasks ...func()) []float64 {
	best := slices.Repeat([]float64{1e9}, len(tasks))
	for b.Loop() {
		for k, task := range tasks {
			start := time.Now()
			task()
			best[k] = min(best[k], time.Since(start).Seconds())
		}
	}
	return best
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

func filledDense(rows, cols int) *matrix.Dense {
	a := matrix.NewDense(rows, cols)
	copy(a.Data, eighths(rand.New(rand.NewPCG(1, 1)), rows*cols, 1))
	return a
}

// BenchmarkDenseProduct gives each product's speed as a share of a plain read's, which is the
// standard library's vectorised byte count over the same memory on all threads.
func BenchmarkDenseProduct(b *testing.B) {
	const n = 4000
	a, x, dst := filledDense(n, n), ones(n), ones(n)
	data := memory.Bytes(a.Data)
	seconds := fastest(b,
		func() {
			parallel.Map(len(data), a.Stored(), func(lo, hi int) int { return bytes.Count(data[lo:hi], []byte{1}) })
		},
		func() { a.Mul(dst, x) },
		func() { a.MulT(dst, x) },
		func() {
			blas64.Implementation().Dgemv(blas.NoTrans, n, n, 1, a.Data, n, x, 1, 0, dst, 1)
		})
	b.ReportMetric(float64(len(data))/seconds[0]/1e9, "read-GB/s")
	b.ReportMetric(100*seconds[0]/seconds[1], "%-Mul")
	b.ReportMetric(100*seconds[0]/seconds[2], "%-MulT")
	b.ReportMetric(100*seconds[0]/seconds[3], "%-Dgemv")
}

// BenchmarkTenfold reports how much longer a pass takes over ten times the entries. Both sizes are beyond the cache.
func BenchmarkTenfold(b *testing.B) {
	sparse := func(rows int) matrix.Matrix {
		const cols, perRow = 100_000, 20
		random := rand.New(rand.NewPCG(1, 1))
		s := &matrix.Sparse{Rows: rows, Cols: cols, Start: make([]int, rows+1), Index: memory.Make[int32](rows * perRow), Value: filledDense(rows, perRow).Data}
		for k := range s.Index {
			s.Index[k], s.Start[k/perRow+1] = int32(k%perRow*(cols/perRow)+random.IntN(cols/perRow)), k+1
		}
		return s
	}
	pass := func(a matrix.Matrix) func() {
		rows, cols := a.Dims()
		x, y, ax, aty := ones(cols), ones(rows), ones(rows), ones(cols)
		return func() { a.Mul(ax, x); a.MulT(aty, y) }
	}
	seconds := fastest(b, pass(filledDense(6000, 6000)), pass(filledDense(18974, 18974)), pass(sparse(400_000)), pass(sparse(4_000_000)))
	b.ReportMetric(seconds[1]/seconds[0], "x-dense")
	b.ReportMetric(seconds[3]/seconds[2], "x-sparse")
}
