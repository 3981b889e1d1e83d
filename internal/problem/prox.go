package problem

import (
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

// VectorWork is how many multiply-adds of a product one entry of a vector operation is worth.
const VectorWork = 4

// Operands are the arguments of a threaded vector operation.
type Operands struct {
	Dst, U, V, W, X []float64
	S, T            float64
}

// Threads runs vector operations without allocating.
type Threads = parallel.Loop[Operands]

// Prox takes a block's proximal steps. It does not allocate after its first.
type Prox struct {
	Block
	// level is the price at which a Totalled set's last projection balanced.
	level         float64
	moved, damped []float64
	threads       Threads
}

// NewProx returns a block's Prox.
func NewProx(b Block) *Prox {
	p := &Prox{Block: b}
	if _, ok := b.Set.(Totalled); ok {
		p.moved = memory.Make[float64](b.Set.Dim())
	}
	return p
}

// Step sets dst to the minimiser over the set of price'v + term(v) + sum (v - z)^2 / (2 step scale).
// Unless the set is Scalable, the scales must be equal.
func (p *Prox) Step(dst, z, scale, price []float64, step float64) {
	moved := p.moved
	if moved == nil {
		moved = dst
	}
	p.threads.Sum(len(dst), VectorWork*int64(len(dst)), Operands{Dst: moved, U: z, V: scale, W: price, S: p.level, T: step},
		func(o *Operands, lo, hi int) (_, _ float64) {
			kernel.Descend(o.Dst[lo:hi], o.U[lo:], o.V[lo:], o.W[lo:], o.S, o.T)
			return
		})
	if p.Term == nil {
		p.level -= p.project(dst, moved, scale) / step
	} else {
		p.level -= p.Term.prox(p, dst, moved, scale, step) / step
	}
}

func (p *Prox) project(dst, v, scale []float64) (level float64) {
	if set, ok := p.Set.(Scalable); ok {
		return set.ProjectScaled(dst, v, scale, &p.threads)
	}
	copy(dst, v)
	p.Set.Project(dst)
	return 0
}
