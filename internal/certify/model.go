package certify

import (
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// Model is the goal of an objective against which some reply may gain without end: one with constraints, or with a
// free variable. It is judged as a program is, with the terms and sets of the value.
type Model struct {
	// Defines has, for each seat, an entry for each of its opponent's. That is the place of the seat's own stand-in t for a term,
	// if the line says t >= term or t == term, and otherwise -1. A cone defines a square by its first line, and a norm by its first two.
	Defines [2][]int32
	// Depth is how deeply the stand-ins nest.
	Depth int
}

// GoalFor returns the goal of an objective: nil if every reply is finite, and otherwise a Model.
func GoalFor(p *problem.Problem, defines [2][]int32, depth int) problem.Goal {
	for _, player := range p.Players() {
		if slices.ContainsFunc(player.Blocks, func(b problem.Block) bool { return b.Term == nil && !problem.IsBounded(b.Set) }) {
			return Model{defines, depth}
		}
	}
	return nil
}

// HasLines reports whether a problem's bounds rest on lines that must hold, so that it may have rays.
func HasLines(p *problem.Problem) bool {
	switch p.Goal.(type) {
	case Model, Program:
		return true
	}
	return false
}

// Renumbered returns the goal after a seat's entries, of which there were so many, have been replaced by those of some sources.
func (g Model) Renumbered(seat int, sources []int32, before int) Model {
	places := make([]int32, before)
	for k, source := range sources {
		places[source] = int32(k)
	}
	own, other := slices.Clone(g.Defines[seat]), g.Defines[1-seat]
	for line, t := range own {
		if t >= 0 {
			own[line] = places[t]
		}
	}
	if g.Defines[seat] = own; len(other) > 0 {
		g.Defines[1-seat] = make([]int32, len(sources))
		for k, source := range sources {
			g.Defines[1-seat][k] = other[source]
		}
	}
	return g
}

// OnRows implements problem.Goal.
func (g Model) OnRows([]int32) problem.Goal { return g }

func (Model) traits() traits { return traits{attained: true} }

// recomputed returns z with each stand-in set to its term, rounded up, so that no bound rests on a method's value for it.
func (g Model) recomputed(j *Judge, z []float64, doubt float64, ofY bool) []float64 {
	const underflown = 0x1p-990 // what a product allows for underflow is no term, and would break a line of zeros
	defines, player, other := g.Defines[0], j.problem.X, j.problem.Y
	if ofY {
		defines, player, other = g.Defines[1], other, player
	}
	if len(defines) == 0 {
		return z
	}
	each := func(change func(t int32)) {
		for _, t := range defines {
			if t >= 0 {
				change(t)
			}
		}
	}
	z, needed := slices.Clone(z), make([]float64, len(z))
	each(func(t int32) { z[t] = 0 })
	for range g.Depth {
		each(func(t int32) { needed[t] = math.Inf(-1) })
		l := j.linesOf(z, doubt, ofY, false)
		for span, b := range other.All() {
			if _, conic := b.Set.(problem.Conic); conic && defines[span.Lo] >= 0 {
				needed[defines[span.Lo]] = heightOf(l.Slice(span.Lo, span.Hi), defines[span.Lo+1] >= 0)
				continue
			}
			for k := span.Lo; k < span.Hi; k++ {
				if t := defines[k]; t >= 0 && l.within.Lower[k] < 0 {
					needed[t] = z[t] + l.Middle[k]
				} else if t >= 0 {
					needed[t] = max(needed[t], outward.AddUp(z[t], l.Above(k)))
				}
			}
		}
		each(func(t int32) {
			if z[t] = needed[t]; math.Abs(z[t]) < underflown {
				z[t] = 0
			}
		})
		for span, b := range player.All() {
			if _, separable := b.Set.(problem.Separable); separable && b.Auxiliary {
				b.Set.Project(span.Of(z))
			}
		}
	}
	return z
}

// heightOf returns at least the norm of a cone's lines, or else its square over twice the second line's.
func heightOf(gains outward.Vector, isNorm bool) float64 {
	_, length := outward.Norm(gains.Middle[2:])
	_, blur := outward.Norm(gains.Radius[2:])
	if length = outward.AddUp(length, blur); isNorm {
		return length
	}
	return outward.DivUp(outward.MulUp(length, length), -2*gains.Above(1))
}

func (Model) score(j *Judge, point problem.Point) Score {
	p := j.problem
	first := j.firstGap()
	ofX, ofY := j.sidesOf(point)
	value := p.Constant + (ofX.paid.Value()-ofY.paid.Value())/2
	if p.Y.Chosen() == 0 {
		value = p.Constant + ofX.paid.Value()
	} else if p.X.Chosen() == 0 {
		value = p.Constant - ofY.paid.Value()
	}
	s := j.weigh(ofX, ofY, value, func(float64) float64 {
		if first == 0 || math.IsInf(first, 1) {
			return max(j.usersTerms(point, value), unboundedFloor)
		}
		return min(first, max(j.usersTerms(point, value), 1))
	})
	if !math.IsInf(s.Gap(), 1) {
		s.Lower, s.Upper = min(s.Lower, value), max(s.Upper, value)
	}
	if point.Ray == nil || !j.gainsWithoutEnd(point) {
		return s
	}
	owner, own := p.X, ofX
	if point.RayOfY {
		owner, own = p.Y, ofY
	}
	if kernel.MaxAbs(point.Ray[:owner.Chosen()]) == 0 { // multipliers alone
		s.Proof = Infeasible
	} else if own.ownBreach <= j.Allowed {
		s.Proof = Unbounded
	}
	return s
}

// gapAtCenters is infinite unless the centres meet all lines.
func (j *Judge) gapAtCenters() float64 {
	center := j.Center()
	ofX := j.sideOf(center.X, center.Y, false)
	if ofX.breach > j.Allowed {
		return math.Inf(1)
	}
	if ofY := j.sideOf(center.Y, center.X, true); ofY.breach <= j.Allowed {
		return positiveOr(ofX.paid.Value()+ofY.paid.Value(), 0)
	}
	return math.Inf(1)
}

// usersTerms returns at most the size of the objective's terms as the user wrote them. What the compiler has made of a
// convex term may be far larger, and cancel, so only the value and the products of the user's own variables count.
func (j *Judge) usersTerms(point problem.Point, value float64) float64 {
	p := j.problem
	terms := min(math.Abs(value), math.Abs(value-p.Constant))
	if cols, rows := p.X.Chosen(), p.Y.Chosen(); min(cols, rows) > 0 {
		x, users := j.colScratch(0), problem.GridOf(p.A)
		users.Parts = slices.DeleteFunc(users.Parts, func(t problem.Tile) bool { return t.Top >= rows || t.Left >= cols })
		clear(x[copy(x, point.X[:cols]):])
		terms = max(terms, kernel.AbsDot(point.Y[:rows], j.product.Multiply(users, x, 0).Size))
	}
	return terms
}

func (Model) hardship(j *Judge, point problem.Point) string {
	worst, ofY := j.sidesOf(point)
	owner, seat := j.problem.Y, 1
	if ofY.breach > worst.breach {
		worst, owner, seat = ofY, j.problem.X, 0
	}
	for span, b := range owner.All() {
		if worst.breach <= j.Allowed || worst.worst >= span.Hi {
			continue
		}
		where := b.Name
		if j.Describe != nil {
			where = j.Describe(seat, worst.worst)
		} else if span.Hi-span.Lo > 1 {
			where = fmt.Sprintf("entry %d of %s", worst.worst-span.Lo+1, where)
		}
		if b.Auxiliary {
			return fmt.Sprintf("The condition for %s still fails by %.0e of its own terms.", where, worst.breach)
		}
		return fmt.Sprintf("The reduced cost of %s is still wrong by %.0e of its own terms. Perhaps no value of it is best, and it gains ever less without end.", where, worst.breach)
	}
	return ""
}
