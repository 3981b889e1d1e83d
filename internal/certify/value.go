package certify

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// value is the goal of a game or an objective: the form's own value. Each bound is one vector's payoff against the best reply to it.
type value struct{}

func (value) OnRows([]int32) problem.Goal { return nil }
func (value) traits() traits              { return traits{apart: true} }

// score first tries rough products on a large sparse matrix, and keeps their bounds if the gap dwarfs their error.
func (v value) score(j *Judge, point problem.Point) Score {
	const leastRough, dwarfs = 1 << 18, 1e3
	if a := j.problem.A; a.Stored() >= leastRough && !j.Precise && point.X != nil && point.Y != nil && problem.IsMostlyEmpty(a) {
		j.product.Rough = true
		s := v.bounds(j, point)
		if j.product.Rough = false; s.Gap() > dwarfs*s.Rounding {
			return s
		}
	}
	return v.bounds(j, point)
}

func (value) bounds(j *Judge, point problem.Point) Score {
	p, s := j.problem, Nothing()
	var ofX, ofY exposure
	if point.X != nil {
		ofX = j.worstCase(p.Constant, p.A, p.X, p.Y, point.X, point.Y)
		s.Upper = ofX.most
	}
	if point.Y != nil {
		ofY = j.worstCase(-p.Constant, matrix.Scale(matrix.Transpose(p.A), -1), p.Y, p.X, point.Y, point.X)
		s.Lower = 0 - ofY.most
	}
	if s.Value = s.Lower/2 + s.Upper/2; point.X != nil && point.Y != nil {
		s.Unit = ofX.bilinear + ofX.own + ofY.own
		// A line with little weight may still decide a bound, and have larger terms than the whole.
		const mostLonger = 1e3
		terms := max(s.Unit, min(ofX.longest+ofY.longest, mostLonger*s.Unit))
		s.Rounding = (roundoff(j.rows+j.cols) + 4*p.Doubt) * (terms + math.Abs(p.Constant) + logarithms(p.X) + logarithms(p.Y))
		if p.Doubt > 0 { // terms that the compiler has multiplied out may dwarf those that the user wrote
			s.Rounding = min(s.Rounding, unsettled*max(math.Abs(s.Value), 1))
		}
		if p.X.Chosen() < j.cols || p.Y.Chosen() < j.rows {
			s.Unit = j.usersTerms(point, s.Value)
		}
	}
	return s
}

// exposure is the most that a vector can be made to pay, with the magnitudes of its own terms, of its bilinear ones,
// and of those of the longest line that the reply uses.
type exposure struct{ most, own, bilinear, longest float64 }

// worstCase takes the matrix that turns a player's vector into its opponent's gains. The reply only sizes the terms, and may be nil.
func (j *Judge) worstCase(constant float64, a matrix.Matrix, player, opponent problem.Player, z, reply []float64) (e exposure) {
	z, doubt := member(player, z)
	doubt += j.problem.Doubt
	paid := j.costOf(player, z, doubt)
	paid.Blur(j.problem.Doubt * math.Abs(constant))
	gains := j.product.Multiply(a, z, doubt)
	e.own, e.bilinear = paid.Size(), kernel.AbsDot(reply, gains.Size)
	weight := kernel.MaxAbs(reply)
	for k := range kernel.Nonzeros(reply) {
		e.longest = max(e.longest, gains.Size[k]*weight)
	}
	gains.Subtract(opponent.Linear)
	gains.Blur(j.problem.Doubt, opponent.Linear)
	for span, b := range opponent.All() {
		paid.Add(j.replyAbove(b, gains.Slice(span.Lo, span.Hi)))
	}
	paid.Add(constant)
	e.most = paid.Above()
	return e
}

// costOf encloses what a player pays alone.
func (j *Judge) costOf(player problem.Player, z []float64, doubt float64) (paid outward.Sum) {
	paid.AddDot(player.Linear, z)
	paid.Blur(doubt * paid.Size())
	for span, b := range player.All() {
		if b.Term != nil {
			b.Term.Enclose(&paid, span.Of(z), doubt)
		}
	}
	paid.Blur(j.problem.Doubt * paid.Size()) // for the terms' weights
	return paid
}

// replyAbove returns at least what a block can make of some gains, which it may overwrite.
func (j *Judge) replyAbove(b problem.Block, gains outward.Vector) float64 {
	if b.Term == nil {
		return b.Set.SupportAbove(gains)
	}
	most := b.Term.ConjugateAbove(b.Set, gains)
	if j.problem.Doubt == 0 {
		return most
	}
	return outward.AddUp(most, j.problem.Doubt*math.Abs(most)) // a doubtful weight is a factor on the gains and on this
}

// member is problem.Set's Member for all of a player's blocks.
func member(p problem.Player, z []float64) (near []float64, doubt float64) {
	if len(p.Blocks) == 1 {
		return p.Blocks[0].Set.Member(z)
	}
	near = slices.Clone(z)
	for span, b := range p.All() {
		part, own := b.Set.Member(span.Of(z))
		copy(span.Of(near), part)
		doubt = max(doubt, own)
	}
	return near, doubt
}

// logarithms adds up the weights of the terms that have one, since a logarithm's error is absolute.
func logarithms(p problem.Player) (weight float64) {
	for _, b := range p.Blocks {
		if b.Term != nil && !b.Term.Pull().Smooth {
			weight += 8 * b.Term.Pull().Weight
		}
	}
	return weight
}

// FromProducts estimates the value's bounds for a method that already has A x and A'y. Either vector may be nil.
func (j *Judge) FromProducts(point problem.Point, ax, aty []float64) Score {
	p, lower, upper := j.problem, math.Inf(-1), math.Inf(1)
	if point.X != nil {
		upper = p.Constant + p.X.Cost(point.X) - p.Y.BestReply(-1, ax, j.rowScratch(1))
	}
	if point.Y != nil {
		lower = p.Constant - p.Y.Cost(point.Y) + p.X.BestReply(1, aty, j.colScratch(1))
	}
	return Between(lower, upper).withoutOverflow()
}

// Estimate is FromProducts for a method that does not have them.
func (j *Judge) Estimate(point problem.Point) Score {
	ax, aty := j.rowScratch(0), j.colScratch(0)
	j.pass.Both(j.problem.A, ax, point.X, aty, point.Y)
	return j.FromProducts(point, ax, aty)
}

// unboundedFloor is the least unit of a gap where that at the centres is infinite.
const unboundedFloor = 0.001

// Resolve gives a tolerance on the value its floor and its cap, by the gap G at the centres: with terms
// of size S at the answer, it then allows Tol min(G, max(S, 1)). Other targets stay as they are.
func (j *Judge) Resolve(t Target) Target {
	if j.problem.Goal != nil || t.Tol == 0 || t.Cap > 0 {
		return t
	}
	switch first := j.Estimate(j.Center()).Gap(); {
	case t.Tol*first == 0:
		return Target{}
	case math.IsInf(first, 1):
		return Target{Tol: t.Tol, Gap: t.Tol * unboundedFloor, Cap: first}
	default:
		return Target{Tol: t.Tol, Gap: t.Tol * min(first, 1), Cap: t.Tol * first}
	}
}
