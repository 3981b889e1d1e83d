package matrix

import (
	"sync"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

// EachRow visits every row, on all threads at once.
func EachRow(a Matrix, visit func(i int, row Line)) {
	rows, _ := a.Dims()
	parallel.For(rows, a.Stored(), func(lo, hi int) {
		var buf Buffer
		for i := lo; i < hi; i++ {
			visit(i, a.Row(i, &buf))
		}
	})
}

var partialSums = sync.Pool{New: func() any { return new(Buffer) }}

// sumShards sets dst to the sum of what add accumulates over each shard of the rows.
func sumShards(dst []float64, rows int, work int64, add func(sum []float64, lo, hi int)) {
	// A shard must bring more work than clearing and adding its own sum costs.
	shards := int(max(1, min(int64(parallel.Shards(work)), int64(rows), work/int64(2*len(dst)+1))))
	buf := partialSums.Get().(*Buffer)
	defer partialSums.Put(buf)
	stride := len(dst) + 16 // keeps short sums off each other's cache lines
	others := buf.Floats((shards - 1) * stride)
	parallel.Run(shards, func(shard int) {
		sum := dst
		if shard > 0 {
			sum = others[(shard-1)*stride:][:len(dst)]
		}
		clear(sum)
		lo, hi := parallel.Span(rows, shard, shards)
		add(sum, lo, hi)
	})
	for shard := range shards - 1 {
		kernel.Axpy(dst, 1, others[shard*stride:][:len(dst)])
	}
}
