package host

import (
	"context"

	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// How many vectors over the rows and the columns the host holds at once, beside those of a product.
const (
	// Resolving a target takes the centres, their products and the best replies.
	resolvingVectors = 3
	// Scoring takes a scaled copy of the point, and a copy inside its sets.
	scoringVectors = 2
	// A solve keeps a firm point and a snapshot, and merges a third with them.
	keptVectors = 4
)

// scoringBytes bounds what the verifier allocates to score a point, with so many other vectors beside it.
func scoringBytes(a matrix.Matrix, others int) float64 {
	const productVectors, supportVectors = 4, 2
	vectors := scoringVectors + others
	if !matrix.IsImplicit(a) { // on a formula, points have few nonzeros to list
		vectors += supportVectors
	}
	rows, cols := a.Dims()
	return vectorBytes(a, vectors) + 8*productVectors*float64(max(rows, cols))
}

func vectorBytes(a matrix.Matrix, vectors int) float64 {
	rows, cols := a.Dims()
	return 8 * float64(vectors) * (float64(rows) + float64(cols))
}

// roomToVerify returns the address space that the verifier's vectors will leave, or a *memory.LimitError. They are not
// held against the memory limit, since this is their worst case and a sparse point touches few of their pages.
func roomToVerify(bytes float64) (left float64, err error) {
	return memory.HeapLeftAfter(bytes, "the verification")
}

// claimRoom refuses a solve before it starts, if its points could not be verified.
func (s *solve) claimRoom(ctx context.Context) error {
	bytes := scoringBytes(s.problem.A, resolvingVectors-1+keptVectors) // the centres are dropped
	left, err := roomToVerify(bytes)
	if err != nil && s.host.moveMatrix(context.WithoutCancel(ctx), s.task) == nil {
		left, err = roomToVerify(bytes)
	}
	s.heapLeft = left
	return err
}
