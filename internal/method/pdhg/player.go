package pdhg

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

const vectorWork = problem.VectorWork

// player is one side of the engine. Its vectors have the domain's n entries, and then any free ones of a low-rank part.
type player struct {
	problem.Player
	n      int
	proxes []*problem.Prox // one for each block
	scale  []float64
	// anchor, if not nil, is a point at which the opponent's product is known. offset is this side's own there.
	anchor, offset []float64

	scratch, moved []float64
	loop           problem.Threads
}

type operands = problem.Operands

func newPlayer(side problem.Player) *player {
	p := &player{Player: side, n: side.Dim()}
	for _, b := range side.Blocks {
		p.proxes = append(p.proxes, problem.NewProx(b))
	}
	p.resize(p.n)
	return p
}

func (p *player) resize(length int) {
	p.scale = append(p.scale, slices.Repeat([]float64{1}, length-len(p.scale))...)
	p.scratch, p.moved, p.anchor, p.offset = memory.Make[float64](length), memory.Make[float64](length), nil, nil
}

// prox sets dst to the minimiser over the sets of price'v + terms(v) + sum (v - z)^2 / (2 step scale).
func (p *player) prox(dst, z, price []float64, step float64) {
	lo := 0
	for _, prox := range p.proxes {
		hi := lo + prox.Set.Dim()
		prox.Step(dst[lo:hi], z[lo:hi], p.scale[lo:hi], price[lo:hi], step)
		lo = hi
	}
	kernel.Descend(dst[lo:], z[lo:], p.scale[lo:], price[lo:], 0, step)
}

func (p *player) threaded(n int, o operands, body func(o *operands, lo, hi int) (first, second float64)) (first, second float64) {
	return p.loop.Sum(n, vectorWork*int64(n), o, body)
}

func (p *player) combine(dst []float64, a float64, x []float64, b float64, y []float64) []float64 {
	p.threaded(len(dst), operands{Dst: dst, S: a, U: x, T: b, V: y}, func(o *operands, lo, hi int) (_, _ float64) {
		kernel.Combine(o.Dst[lo:hi], o.S, o.U[lo:], o.T, o.V[lo:])
		return
	})
	return dst
}

// price returns a u + b v plus the linear term. A nil v stands for a = 1 and b = 0.
func (p *player) price(a float64, u []float64, b float64, v []float64) []float64 {
	if v != nil {
		u = p.combine(p.scratch, a, u, b, v)
	}
	if p.Linear == nil {
		return u
	}
	copy(p.scratch[p.n:], u[p.n:])
	p.combine(p.scratch[:p.n], 1, u, 1, p.Linear)
	return p.scratch
}

func (p *player) fromAnchor(z []float64) []float64 {
	if p.anchor == nil {
		return z
	}
	return p.combine(p.scratch, 1, z, -1, p.anchor)
}

func (p *player) addOffset(product []float64) {
	if p.offset != nil {
		p.combine(product, 1, product, 1, p.offset)
	}
}

func (p *player) anchorAt(h half) {
	p.anchor, p.offset = append(p.anchor[:0], h.z...), append(p.offset[:0], h.product...)
}

// move returns a step's squared length in the scaled norm, and its inner product with the change of the product.
func (p *player) move(from, to half) (square, coupling float64) {
	return p.threaded(len(from.z), operands{Dst: from.z, U: to.z, V: p.scale, W: from.product, X: to.product},
		func(o *operands, lo, hi int) (float64, float64) {
			return kernel.Move(o.Dst[lo:hi], o.U[lo:], o.V[lo:], o.W[lo:], o.X[lo:])
		})
}
