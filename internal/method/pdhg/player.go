package pdhg

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// vectorWork is how many multiply-adds of a product one entry of a vector operation is worth.
const vectorWork = 4

// shape says how a domain is projected on.
type shape int

const (
	round   shape = iota // by its own Project, which needs equal scales
	simplex              // by finding a level
	boxed                // entry by entry
)

// player is one side of the engine. Its vectors have the domain's n entries, and then any free ones of a low-rank part.
type player struct {
	minimax.Side
	n      int
	shape  shape
	bounds saddle.Constraints
	scale  []float64
	// level is the price at which a simplex's last projection balanced.
	level float64
	// anchor, if not nil, is a point at which the opponent's product is known. offset is this side's own there.
	anchor, offset []float64

	scratch, moved, damped []float64
	loop                   parallel.Loop[operands]
}

// operands are the arguments of a threaded vector operation.
type operands struct {
	dst, u, v, w, x []float64
	s, t            float64
}

func newPlayer(side minimax.Side) *player {
	p := &player{Side: side, n: side.Domain.Dim()}
	switch d := side.Domain.(type) {
	case saddle.Simplex:
		p.shape = simplex
	case saddle.Reals:
		p.shape = boxed
	case saddle.Polyhedron:
		if constraints := d.Constraints(); constraints.Equations == nil {
			p.shape, p.bounds = boxed, constraints
		}
	}
	p.resize(p.n)
	return p
}

func (p *player) resize(length int) {
	p.scale = append(p.scale, slices.Repeat([]float64{1}, length-len(p.scale))...)
	p.scratch, p.moved, p.anchor, p.offset = memory.Make[float64](length), memory.Make[float64](length), nil, nil
}

func (p *player) threaded(n int, o operands, body func(o *operands, lo, hi int) (first, second float64)) (first, second float64) {
	return p.loop.Sum(n, vectorWork*int64(n), o, body)
}

func (p *player) combine(dst []float64, a float64, x []float64, b float64, y []float64) []float64 {
	p.threaded(len(dst), operands{dst: dst, s: a, u: x, t: b, v: y}, func(o *operands, lo, hi int) (_, _ float64) {
		kernel.Combine(o.dst[lo:hi], o.s, o.u[lo:], o.t, o.v[lo:])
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
	return p.threaded(len(from.z), operands{dst: from.z, u: to.z, v: p.scale, w: from.product, x: to.product},
		func(o *operands, lo, hi int) (float64, float64) {
			return kernel.Move(o.dst[lo:hi], o.u[lo:], o.v[lo:], o.w[lo:], o.x[lo:])
		})
}
