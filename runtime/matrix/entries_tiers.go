package matrix

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/draw"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

const (
	// leastTiered is the number of entries up to which a cell for each stays in cache, and shortestTiered
	// the length of row below which there is little to leave out.
	leastTiered, shortestTiered = 1 << 18, 128
	// mostListed is the share of the entries that may be heavy. At a half the tiers would take the memory of a cell for each.
	mostListed = 0.4
	// hotShare is the least share of its row's mass that a hot entry has.
	hotShare = 1.0 / 256
	// rejectionCost weighs a rejected try in every draw against listing every entry.
	rejectionCost = 0.75
)

// newTieredTable returns nil for a matrix that is small, or not numerically sparse.
func newTieredTable(a denseLayout, power int, masses []float64) *tieredTable {
	if power == 0 || len(a.data) < leastTiered || a.cols < shortestTiered || a.cols > math.MaxUint16+1 || int64(len(a.data)) > math.MaxUint32 {
		return nil
	}
	b := tierBuilder{tieredTable: &tieredTable{denseLayout: a, square: power == 2, rows: make([]tieredRow, len(masses))},
		masses: masses, ceilings: make([]float64, len(masses)), hottest: make([]float64, len(masses))}
	slack := b.bestSlack()
	if slack == 0 {
		return nil
	}
	for i := range masses {
		b.rows[i].count[light] = uint32(a.cols)
		b.ceilings[i], b.hottest[i] = b.magnitude(i, slack/float64(a.cols)), b.magnitude(i, hotShare)
	}
	if !b.layOut() {
		return nil
	}
	b.eachHeavy(func(i, j int, value float64) {
		row, tier := &b.rows[i], b.tier(i, value)
		b.spots[row.first[tier]+row.count[tier]] = spot{value: value, col: uint16(j)}
		row.count[tier]++
	})
	parallel.For(len(b.rows), 8*int64(len(b.spots)), b.link)
	return b.tieredTable
}

type tierBuilder struct {
	*tieredTable
	masses            []float64
	ceilings, hottest []float64 // the stored magnitudes above which a row's entries are heavy, and hot
}

// magnitude returns the stored magnitude that has a share of row i's mass.
func (b *tierBuilder) magnitude(i int, share float64) float64 {
	if b.masses[i] == 0 {
		return math.Inf(1)
	}
	if b.square {
		return math.Sqrt(share) * math.Sqrt(b.masses[i]) / math.Abs(b.scale)
	}
	return share * b.masses[i] / math.Abs(b.scale)
}

// weight returns the share of a row's mass that a stored value has, given the magnitude that would have all of it.
func (b *tierBuilder) weight(value, whole float64) float64 {
	share := math.Abs(value) / whole
	if b.square {
		return share * share
	}
	return share
}

func (b *tierBuilder) tier(i int, value float64) int {
	if math.Abs(value) > b.hottest[i] {
		return hot
	}
	return warm
}

// bestSlack chooses, from a few rows, the mass of the light tier's ceilings over a row's own. That
// bounds the rejected tries of a draw. It returns 0 if too many entries would be heavy.
func (b *tierBuilder) bestSlack() (best float64) {
	const sampled = 8
	least := math.Inf(1)
	for slack := 0.25; slack > 1e-3; slack /= 2 {
		listed := 0.0
		for turn := range sampled {
			i := (2*turn + 1) * len(b.rows) / (2 * sampled)
			ceiling := b.magnitude(i, slack/float64(b.cols))
			for j := range b.cols {
				if math.Abs(b.data[i*b.down+j*b.across]) > ceiling {
					listed += 1 / float64(sampled*b.cols)
				}
			}
		}
		if cost := listed + rejectionCost*slack; listed <= 0.8*mostListed && cost < least {
			best, least = slack, cost
		}
	}
	return best
}

// layOut counts the heavy entries and makes room for them, unless they are too many.
func (b *tierBuilder) layOut() bool {
	b.eachHeavy(func(i, _ int, value float64) { b.rows[i].count[b.tier(i, value)]++ })
	listed := 0
	for tier := range light {
		for i := range b.rows {
			row := &b.rows[i]
			row.first[tier], row.count[tier], listed = uint32(listed), 0, listed+int(row.count[tier])
		}
	}
	if float64(listed) > mostListed*float64(len(b.data)) {
		return false
	}
	b.spots = draw.Records[spot](listed)
	return true
}

// eachHeavy visits the heavy entries in the order of the storage. One thread visits all of a row's.
func (b *tierBuilder) eachHeavy(visit func(i, j int, value float64)) {
	// A band of a transpose's rows is written to so few places that those stay in cache.
	const band = 1024
	parallel.For(len(b.rows), int64(len(b.data)), func(lo, hi int) {
		places := make([]int32, max(b.cols, band))
		if b.across == 1 {
			for i := lo; i < hi; i++ {
				values := b.data[i*b.down:][:b.cols]
				for _, j := range above(places, values, b.ceilings[i:], 0) {
					visit(i, int(j), values[j])
				}
			}
			return
		}
		for ; lo < hi; lo += band {
			for j := range b.cols {
				values := b.data[j*b.across+lo:][:min(band, hi-lo)]
				for _, k := range above(places, values, b.ceilings[lo:], 1) {
					visit(lo+int(k), j, values[k])
				}
			}
		}
	})
}

// above lists the places k at which a value's magnitude is above bounds[k*step]. It has no branch to mispredict.
func above(places []int32, values, bounds []float64, step int) []int32 {
	count := uint64(0)
	for k, v := range values {
		places[count] = int32(k)
		count += (math.Float64bits(bounds[k*step]) - math.Float64bits(v)&math.MaxInt64) >> 63
	}
	return places[:count]
}

// link builds the alias tables of some rows' tiers, and the chances of those.
func (b *tierBuilder) link(lo, hi int) {
	var builder aliasBuilder
	cells := make([]uint64, b.cols)
	for i := lo; i < hi; i++ {
		if b.masses[i] == 0 { // every try is light, and is kept as the 0 that it finds
			continue
		}
		row, whole := &b.rows[i], b.magnitude(i, 1)
		var mass [2]float64
		for tier := range light {
			spots := b.spots[row.first[tier]:][:row.count[tier]]
			if len(spots) == 0 {
				continue
			}
			weights := builder.weights(len(spots))
			for k := range spots {
				weights[k] = b.weight(spots[k].value, whole)
			}
			mass[tier] = builder.build(cells)
			for k := range spots {
				spots[k].own, spots[k].alias = uint32(cells[k]>>32), uint16(cells[k])
			}
		}
		row.ceiling = b.ceilings[i]
		unit := (1 << 31) / (mass[hot] + mass[warm] + float64(b.cols)*b.weight(row.ceiling, whole))
		row.cut = [2]uint32{uint32(unit * mass[hot]), uint32(unit * (mass[hot] + mass[warm]))}
	}
}
