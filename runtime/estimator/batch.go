package estimator

import (
	"math/rand/v2"

	"github.com/mgsolve/mgsolve/internal/linalg/draw"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// batch holds entries that are drawn from some lines at once, so that their cache misses overlap.
// Each is divided by its chance.
type batch struct {
	size     int
	row, col []int32
	value    []float64
	random   []uint64
}

// newBatch returns an empty batch. It is short for a matrix that stays in cache, whose inner loops are short too.
func newBatch(lines matrix.Matrix) batch {
	return makeBatch(int(min(max(lines.Stored()/256, 16), 256)))
}

func makeBatch(room int) batch {
	return batch{row: make([]int32, room), col: make([]int32, room), value: make([]float64, room), random: make([]uint64, room)}
}

// reseed renews the random bits. It calls rng once, since a call costs several times a Mix.
func (b *batch) reseed(rng *rand.Rand) {
	state := rng.Uint64()
	for at := range b.random {
		state += draw.Stride
		b.random[at] = draw.Mix(state)
	}
}
