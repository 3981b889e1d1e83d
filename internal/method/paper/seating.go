package paper

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/estimator"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// arrange takes the matrix, and books the memory and the passes for what the method draws from: a table for each
// player, or for whole lines a dense matrix's transpose.
func (e *engine) arrange(v *survey, s *surveyor) error {
	e.a = v.a
	stored := float64(e.a.Stored())
	switch view := matrix.Unview(e.a); {
	case byEntries(e.Method):
		e.stepEntries = 2
		s.entries += 2 * e.a.Stored()
		return s.budget.Reserve(16*stored, "the sampling table of "+e.Method)
	case s.draws():
		e.stepEntries = stored/float64(len(e.x.center)) + stored/float64(len(e.y.center))
		if _, dense := view.Base.(*matrix.Dense); dense && s.budget.Reserve(8*stored, "") == nil { // otherwise columns are gathered, slowly
			gathered := &v.across
			if view.Transposed {
				gathered = &v.down
			}
			*gathered = matrix.ToDense(*gathered)
			s.entries += e.a.Stored()
		}
	}
	return nil
}

// seats returns both players' views of a game on the surveyed matrix.
func (v survey) seats(game *problem.Problem) (x, y saddle.Seat) {
	return saddle.Seat{Domain: game.X.Domain(), Opponent: game.Y.Domain(), Lines: v.across, Rows: v.cols, Cols: v.rows},
		saddle.Seat{Domain: game.Y.Domain(), Opponent: game.X.Domain(), Lines: v.down, Rows: v.rows, Cols: v.cols}
}

// choose returns the sampling of that name, or without one, the first with the smallest bounds.
func choose(samplings []saddle.Sampling, name string, seats ...saddle.Seat) saddle.Sampling {
	if named := slices.IndexFunc(samplings, func(s saddle.Sampling) bool { return s.Name == name }); named >= 0 || len(samplings) == 1 {
		return samplings[max(named, 0)]
	}
	bounds := make([]float64, len(samplings))
	for k, s := range samplings {
		for _, seat := range seats {
			bounds[k] = math.Hypot(bounds[k], s.New(seat).Estimator.Bound())
		}
	}
	return samplings[floats.MinIdx(bounds)]
}

// seat gives the player its maintainer and estimators.
func (p *player) seat(sampling saddle.Sampling, seat saddle.Seat) {
	if p.equip(sampling.New(seat)); p.smooth == 0 {
		return
	}
	// The penalty's gradient is a product with the identity, whose lines have one entry each.
	own := saddle.Seat{Domain: seat.Domain, Opponent: seat.Domain, Lines: diagonal(slices.Repeat([]float64{1}, len(p.center)))}
	own.Rows, own.Cols = matrix.Norms(own.Lines)
	if z, ok := p.Maintainer.(saddle.Sampler); ok && p.mixes {
		p.own = estimator.FromIterate(own, estimator.Whole, z).Estimator
	} else {
		p.own = estimator.Oblivious(own, estimator.Whole, p.Maintainer).Estimator
	}
}

// equip takes a maintainer and its estimator, and makes room for pushes.
func (p *player) equip(parts saddle.Player) {
	p.Player, p.bound = parts, parts.Estimator.Bound()
	p.push.Value, p.single = make([]float64, len(p.center)), matrix.Line{Index: []int32{0}, Value: []float64{0}}
	if p.smooth > 0 {
		p.places = make([]int32, len(p.center))
	}
}

func diagonal(values []float64) *matrix.Sparse {
	places := make([]int32, len(values))
	for k := range places {
		places[k] = int32(k)
	}
	return matrix.FromTriplets(len(values), len(values), places, places, values)
}

// ownBound is the bound of the estimate of a smooth penalty's gradient.
func (p *player) ownBound() float64 {
	if p.own == nil {
		return p.smooth
	}
	return p.smooth * p.own.Bound()
}

// rejected returns the entries that a stock estimator has read and not used, since the last call.
func (p *player) rejected() int64 {
	if e, ok := p.Estimator.(interface{ Rejected() int }); ok {
		return int64(e.Rejected())
	}
	return 0
}

// foresee lets an estimator that draws ahead warm the cache for both maintainers. The stock
// parts can, beyond the public interfaces; it pays once their entries outgrow the nearest caches.
func (p *player) foresee(opponent *player) {
	const cached = 4096
	type warmer interface{ Warm(entries []int32) float64 }
	ahead, ok := p.Estimator.(interface {
		Foresee(func(lines, entries []int32))
	})
	if !ok || len(p.center)+len(opponent.center) < cached {
		return
	}
	own, _ := p.Maintainer.(warmer)
	other, _ := opponent.Maintainer.(warmer)
	ahead.Foresee(func(lines, entries []int32) {
		if own != nil {
			own.Warm(lines)
		}
		if other != nil {
			other.Warm(entries)
		}
	})
}
