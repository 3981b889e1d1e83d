package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// sharpen makes a proof of a linear program's rough ray. A proof must meet each constraint to within a share of that
// constraint's own terms, which dust spoils. So each entry is multiplied by the factor nearest 1 under which
// the tight constraints hold exactly, and is dropped if that is about 0.
func (h *rayHunt) sharpen(ray []float64) {
	const rounds, dropped = 12, 1e-6
	a, opponent := matrix.Scale(h.step.A, -1), boxOf(h.step.Y)
	if h.point.RayOfY {
		a, opponent = matrix.Transpose(h.step.A), boxOf(h.step.X)
	}
	ray = slices.Clone(ray)
	var tight []int32
	for round := 0; round < rounds && h.found.Ray == nil && !h.Over(); round++ {
		used := supportOf(ray)
		if tight = union(tight, tightRows(a, ray, opponent)); used == nil || len(tight) == 0 {
			return
		}
		if size := float64(len(used)) * float64(len(tight)); 32*size > h.Budget.Left() || perFlop*size*float64(len(tight)) > 100*quick {
			return
		}
		terms := matrix.Block(matrix.Transpose(a), used, tight)
		for k, j := range used {
			floats.Scale(ray[j], terms.RowView(k))
		}
		for k, factor := range linalg.Residual(terms, slices.Repeat([]float64{1}, len(used))) {
			if ray[used[k]] *= factor; factor < dropped {
				ray[used[k]] = 0
			}
		}
		h.offer(ray)
	}
}

// boxOf returns the intervals of a player's boxes, and 0 to 0 for its other entries.
func boxOf(p problem.Player) problem.Box {
	p.Blocks = slices.Clone(p.Blocks)
	for k, b := range p.Blocks {
		if _, separable := b.Set.(problem.Separable); !separable {
			p.Blocks[k].Set = problem.BoxOf(b.Set.Dim(), 0, 0)
		}
	}
	return p.Bounds()
}

// tightRows returns the opponent's entries that would gain without end against the ray, or nearly would.
func tightRows(a matrix.Matrix, ray []float64, opponent problem.Box) (tight []int32) {
	const near = 1e-7
	var buf, room matrix.Buffer
	for i := range opponent.Dim() {
		row := a.Row(i, &buf)
		faced := room.Floats(len(row.Value))
		for k := range faced {
			faced[k] = ray[row.Position(k)]
		}
		price, doubt := kernel.Dot(row.Value, faced), near*kernel.AbsDot(row.Value, faced)
		if price < doubt && math.IsInf(opponent.Upper[i], 1) || price > -doubt && math.IsInf(opponent.Lower[i], -1) {
			tight = append(tight, int32(i))
		}
	}
	return tight
}
