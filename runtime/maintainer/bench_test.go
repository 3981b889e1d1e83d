package maintainer_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/system/cputime"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// BenchmarkMaintainer times a step with one push, and a sample or else a query, on a course like an inner loop's.
func BenchmarkMaintainer(b *testing.B) {
	all := subjects()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		for _, n := range []int{1e3, 1e5} {
			b.Run(fmt.Sprintf("%s/n=%d", name, n), func(b *testing.B) {
				subject, rng, s := all[name](n), rand.New(rand.NewPCG(1, 2)), stream{decay: 1e-6, drift: 1e-6, spread: 1}
				subject.z.Reset(s.course(n, subject.project, true, rng))
				sampler, samples := subject.z.(saddle.Sampler)
				push, began := matrix.Line{Index: []int32{0}, Value: []float64{0}}, cputime.Used()
				for b.Loop() {
					push.Index[0], push.Value[0] = rng.Int32N(int32(n)), 0.01*(rng.Float64()-0.5)
					if subject.z.Step(&push); samples {
						sampler.Sample(rng)
					} else {
						subject.z.Offset(rng.IntN(n))
					}
				}
				b.ReportMetric(float64(cputime.Used()-began)/float64(b.N), "cpu-ns/op")
			})
		}
	}
}
