package pdhg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Large singular values make every step short. Let the scaled matrix have the values S on the vectors U and V, and the
// norm s elsewhere. With T = s^2 inv(S), C^2 = s^2 - T^2 and E = A - U (S - T) V', the engine solves instead, for free u and l,
//
//	min over x, u   max over y, l   y'E x + y'U C u + l'C V'x - l'T u
//
// Each value has become a reflection times s, so the norm is s. BenchmarkTactics/lowrank measures the gain.
const (
	// The search goes on, a stretch at a time, while what is left has its weight in less than this share of its rank. Noise has a quarter.
	searchStretch = 8
	crowdedShare  = 1.0 / 7
	// The step must grow by this factor, beyond what it then costs more.
	leastGain = 1.5
	// MostGain is all that it may grow by, or rounding error would be a large part of the rest.
	MostGain = 1e4
)

// lowRank is the operator of that problem. The rows of left and right are U's and V's columns, with the scales taken out.
type lowRank struct {
	Operator
	left, right *Single
	ofX, ofY    *mender
	// For each value: S - T, C, and T / C.
	removed, coupling, slope []float64

	gain float64

	small, long, ax, aty []float64
}

// Deflate takes out the large singular values that so many steps of Lanczos' process find, if that pays, given how many of them
// would double a step's cost. The step grows at most by the gain. It reports whether a longer search might find more.
// It is for a new, equilibrated engine.
func (e *Engine) Deflate(depth int, doubling, mostGain float64) (hopeful bool) {
	process, side := e.newLanczos(depth), float64(min(e.x.n, e.y.n))
	rest := stepShare / e.eta
	for hopeful = process.weightLeft() < crowdedShare*side*rest*rest; hopeful && len(process.diagonal) < depth; {
		found := process.extend(min(depth, len(process.diagonal)+searchStretch))
		rest = process.normLeft()
		hopeful = found && rest > stepShare/e.eta/mostGain && process.weightLeft() < crowdedShare*(side-float64(len(process.diagonal)))*rest*rest
	}
	if stepShare/e.eta < leastGain*rest {
		return hopeful
	}
	values, vectors := process.singular(true)
	rest = max(rest, values[0]/mostGain)
	rank, least := 0, values[0]/leastGain
	for r := 1; r <= len(values) && values[r-1] > rest; r++ {
		norm := rest
		if r < len(values) {
			norm = max(norm, values[r])
		}
		if cost := norm * (1 + float64(r)/doubling); cost < least {
			rank, least = r, cost
		}
	}
	if rank > 0 {
		e.lift(process, vectors, rank, values[0]/mostGain)
	}
	return hopeful
}

// lift restarts the engine on the larger problem, with the first Ritz vectors.
func (e *Engine) lift(process *lanczos, vectors []float64, rank int, leastRest float64) {
	left, right, depth := matrix.NewDense(rank, e.y.n), matrix.NewDense(rank, e.x.n), len(process.diagonal)
	l := &lowRank{Operator: e.op, removed: make([]float64, rank), coupling: make([]float64, rank), slope: make([]float64, rank),
		small: make([]float64, rank), long: make([]float64, max(e.x.n, e.y.n)), ax: make([]float64, e.y.n), aty: make([]float64, e.x.n)}
	for r := range rank {
		u, v := left.RowView(r), right.RowView(r)
		kernel.AddRows(v, process.basis, vectors[r*depth:][:depth])
		scaledProduct(u, v, process.x, process.y, e.op.Mul)
		l.removed[r] = unitize(u)
		floats.Div(u, process.y.roots)
		floats.Div(v, process.x.roots)
		e.entries += e.op.Stored() + int64(len(process.basis))
	}
	l.left, l.right, l.ofX, l.ofY = singleOf(left), singleOf(right), newMender(e.x, right), newMender(e.y, left)
	start := *e.answer()
	e.op, e.lowRank = l, l
	e.x.resize(e.x.n + rank)
	e.y.resize(e.y.n + rank)
	rest := max(e.norm(), leastRest) // without couplings, the operator has none of the values
	l.gain = l.removed[0] / rest
	for r, value := range l.removed {
		kept := min(rest*rest/value, 0.99*value)
		l.removed[r], l.coupling[r] = value-kept, math.Sqrt(kept*(value-kept))
		l.slope[r] = kept / l.coupling[r]
	}
	e.fitStep()
	e.startAt(l.extend(start.x.z, e.x, l.right, e.y.pull(start.y, -1, l.left), rest), l.extend(start.y.z, e.y, l.left, e.x.pull(start.x, 1, l.right), rest))
}

// pull returns the scaled gradient's parts along some vectors. The sign is 1 for X and -1 for Y.
func (p *player) pull(h half, sign float64, vectors *Single) []float64 {
	gradient, along := slices.Clone(h.product), make([]float64, vectors.rows)
	kernel.Axpy(gradient, sign, p.Linear)
	floats.Mul(gradient, p.scale[:p.n])
	vectors.Mul(along, gradient)
	return along
}

// extend appends the free entries. Those that are optimal for z would hand the opponent the large values' whole pull, and are
// far from their end unless z is very near its own. So they start where they cancel what the rest of the matrix could not.
func (l *lowRank) extend(z []float64, p *player, vectors *Single, pull []float64, rest float64) []float64 {
	square := 0.0
	for k, v := range z {
		square += v * v / p.scale[k]
	}
	excess := max(0, 1-2*rest*math.Sqrt(square)/(kernel.Norm(pull)+1e-300))
	vectors.Mul(l.small, z)
	for r, along := range l.small {
		l.small[r] = (l.removed[r]*along - excess*pull[r]) / l.coupling[r]
	}
	return slices.Concat(z, l.small)
}

func (l *lowRank) Stored() int64 { return l.Operator.Stored() + l.left.Stored() + l.right.Stored() }

func (l *lowRank) Mul(dst, x []float64)  { l.product(dst, x, l.right, l.left, l.Operator.Mul) }
func (l *lowRank) MulT(dst, y []float64) { l.product(dst, y, l.left, l.right, l.Operator.MulT) }

// product adds U (C u - (S - T) V'x) to A x. The free entries' own products are multiples of that bracket.
func (l *lowRank) product(dst, z []float64, from, to *Single, multiply func(dst, z []float64)) {
	multiply(dst[:to.cols], z[:from.cols])
	from.Mul(l.small, z[:from.cols])
	for r, along := range l.small {
		l.small[r] = l.coupling[r]*z[from.cols+r] - l.removed[r]*along
		dst[to.cols+r] = -l.slope[r] * l.small[r]
	}
	to.MulT(l.long[:to.cols], l.small)
	kernel.Axpy(dst, 1, l.long[:to.cols])
}

// proposedProducts are those of the last Proposal, as the engine believes them to be.
func (l *lowRank) proposedProducts(s *state) (ax, aty []float64) {
	l.ofX.addProduct(l.plain(l.ax, s.y.product, l.left), l.Operator.Mul)
	l.ofY.addProduct(l.plain(l.aty, s.x.product, l.right), l.Operator.MulT)
	return l.ax, l.aty
}

// hopedProducts are those that a Proposal would have. A move also shifts all the opponent's payoffs, by what its free entries earn.
func (l *lowRank) hopedProducts(s *state) (ax, aty []float64) {
	hoped := func(dst []float64, h half, vectors *Single, m *mender) []float64 {
		if !m.works() {
			return l.plain(dst, h.product, vectors)
		}
		kernel.Affine(dst, h.product, -kernel.Dot(h.z[len(dst):], h.product[len(dst):]), 1)
		return dst
	}
	return hoped(l.ax, s.y, l.left, l.ofX), hoped(l.aty, s.x, l.right, l.ofY)
}

// plain takes the bracket out of a product again.
func (l *lowRank) plain(dst, product []float64, vectors *Single) []float64 {
	vectors.MulT(dst, floats.DivTo(l.small, product[len(dst):], l.slope))
	kernel.Axpy(dst, 1, product[:len(dst)])
	return dst
}
