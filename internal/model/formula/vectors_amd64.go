package formula

import "github.com/mgsolve/mgsolve/internal/linalg/kernel"

//go:generate go run -C ../../../tools ./formulagen -out ../internal/model/formula/vectors_amd64.s

// lanes is the number of entries that a vector kernel takes in one round.
const lanes = 16

// applyVectors does as much of Apply as the vector kernels can, and returns the number of entries done.
func applyVectors(op Op, dst, a, b, c []float64) int {
	count := len(dst) &^ (lanes - 1)
	if count == 0 || op > opCopy || kernel.Current() == kernel.Plain {
		return 0
	}
	if op == Div && len(b) == 1 && b[0] > 0x1p-64 && b[0] < 0x1p64 {
		if inverse := [1]float64{1 / b[0]}; applyAVX2(divByInverse, dst[:count], a, b, inverse[:]) {
			return count
		}
	}
	if !applyAVX2(op, dst[:count], a, b, c) {
		return 0
	}
	return count
}

// applyAVX2 reports false if a kernel met an entry beyond its range. dst's length is a positive multiple of lanes.
//
//go:noescape
func applyAVX2(op Op, dst, a, b, c []float64) bool
