package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// Small whole numbers make every order of summation exact, so the whole of each buffer can be compared.
func wholeNumbers(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for k := range v {
		v[k] = float64(rng.IntN(3) - 1)
	}
	return v
}

// poisonedColumns has NaN wherever the matrix has no entry.
func poisonedColumns(rng *rand.Rand, rows, columns, stride int) []float64 {
	a := slices.Repeat([]float64{math.NaN()}, columns*stride+BlockRows)
	for j := range columns {
		copy(a[j*stride:], wholeNumbers(rng, rows))
	}
	return a
}

// someOf returns 0 and a random share of the other numbers under n.
func someOf(rng *rand.Rand, n int) []int32 {
	some, share := []int32{0}, 1.2*rng.Float64()
	for i := 1; i < n; i++ {
		if rng.Float64() < share {
			some = append(some, int32(i))
		}
	}
	return some
}

func forRandomShapes(t *testing.T, holds func(rng *rand.Rand) bool) {
	t.Helper()
	for _, l := range Levels() {
		restore := Force(l)
		for seed := range uint64(400) {
			if !holds(rand.New(rand.NewPCG(seed, 1))) {
				t.Errorf("%v differs from the plain sums at seed %d", l, seed)
				break
			}
		}
		restore()
	}
}

func TestSubSquare(t *testing.T) {
	forRandomShapes(t, func(rng *rand.Rand) bool {
		const first = 5
		height, depth := 1+rng.IntN(70), 1+rng.IntN(12)
		place := someOf(rng, height)
		rows, columns := make([]int32, len(place)), slices.Clone(place[:1+rng.IntN(len(place))])
		for k := range rows {
			rows[k] = int32(k)
		}
		for k := range columns {
			columns[k] += first
		}
		stride := len(rows) + rng.IntN(3)
		a, d, want := poisonedColumns(rng, len(rows), depth, stride), wholeNumbers(rng, depth), wholeNumbers(rng, (height+BlockRows)*height)
		target := Target{Data: slices.Clone(want), Stride: height, First: first, Scratch: make([]float64, depth*(len(columns)+BlockRows))}
		target.SubSquare(columns, AppendBlocks(nil, rows, place), a, stride, d)
		for j := range columns {
			for i := range rows {
				at := int(place[j])*height + int(place[i])
				if i < j && target.Data[at] == want[at] {
					continue
				}
				for k := range d {
					want[at] -= a[k*stride+i] * d[k] * a[k*stride+j]
				}
			}
		}
		return slices.Equal(target.Data, want)
	})
}

func TestSubColumns(t *testing.T) {
	forRandomShapes(t, func(rng *rand.Rand) bool {
		rows, weights := rng.IntN(80), wholeNumbers(rng, rng.IntN(9))
		a, want := poisonedColumns(rng, rows, len(weights)+1, rows+1), wholeNumbers(rng, rows+BlockRows)
		got := slices.Clone(want)
		SubColumns(got[:rows], a, rows+1, weights, 3)
		for i := range rows {
			for k, weight := range weights {
				want[i] -= weight * a[k*(rows+1)+i]
			}
			want[i] *= 3
		}
		return slices.Equal(got, want)
	})
}

func TestSubstitutions(t *testing.T) {
	forRandomShapes(t, func(rng *rand.Rand) bool {
		const first = 3
		width := 1 + rng.IntN(20)
		var rows []int32
		for j := range width {
			rows = append(rows, int32(first+j))
		}
		for _, i := range someOf(rng, 30)[1:] {
			rows = append(rows, int32(first+width)+i)
		}
		stride := len(rows) + rng.IntN(3)
		a, room, want := poisonedColumns(rng, len(rows), width, stride), poisonedColumns(rng, 0, 1, len(rows)), wholeNumbers(rng, 64)
		lower, upper := slices.Clone(want), slices.Clone(want)
		for j := range width {
			for i, row := range rows {
				if i <= j {
					a[j*stride+i] = math.NaN()
					continue
				}
				lower[row] += a[j*stride+i] * want[rows[j]]
				upper[rows[j]] += a[j*stride+i] * want[row]
			}
		}
		Forward(lower, rows, a, width, stride, room)
		Backward(upper, rows, a, width, stride, room)
		return slices.Equal(lower, want) && slices.Equal(upper, want)
	})
}
