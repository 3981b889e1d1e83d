package ldl

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/mgsolve/mgsolve/internal/linalg"
)

// BenchmarkFactor gives the rate in useful flops, beside the dense Cholesky factor's on 2000 rows,
// and the times of an analysis and of a solve as multiples of a factor's.
func BenchmarkFactor(b *testing.B) {
	const denseRows = 2000
	rng := rand.New(rand.NewPCG(1, 1))
	full, dense := banded(rng, denseRows, denseRows, 0), linalg.NewCholesky(denseRows, 0)
	for _, c := range []struct {
		name string
		*system
	}{
		{"full", full}, {"program", cliques(rng, 5000, 9000, 3)}, {"square", grid(rng, 500, 2)},
		{"cube", grid(rng, 35, 3)}, {"band", banded(rng, 50000, 10, 3)},
	} {
		b.Run(c.name, func(b *testing.B) {
			var a *Analysis
			analysis := seconds(func() { a = Analyze(c.Pattern, nil) })
			f, v := a.NewFactor(nil), normal(rng, c.size())
			f.Compute(c.values, nil)
			var factor, solve, twin float64
			for b.Loop() {
				factor += seconds(func() { f.Compute(c.values, nil) })
				solve += seconds(func() { solved(f, v) })
				full.each(func(i, j int, value *float64) { dense.RowView(i)[j] = *value })
				twin += seconds(func() { dense.Factor() })
			}
			runs := float64(b.N)
			b.ReportMetric(1e9*factor/runs, "ns/op")
			b.ReportMetric(a.Flops*runs/factor/1e9, "Gflop/s")
			b.ReportMetric(denseRows*denseRows*denseRows/3*runs/twin/1e9, "dense-Gflop/s")
			b.ReportMetric(analysis*runs/factor, "analysis/factor")
			b.ReportMetric(solve/factor, "solve/factor")
		})
	}
}

func seconds(work func()) float64 {
	start := time.Now()
	work()
	return time.Since(start).Seconds()
}
