package matrix

import (
	"math"
	"sync/atomic"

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
	// sampledRows is how many rows decide the tiers' sizes.
	sampledRows = 8
	// rejectionCost weighs a rejected try in every draw against listing every entry.
	rejectionCost = 0.75
)

// newTieredTable returns nil for a matrix that is small, or not numerically sparse. A table takes one pass, and
// besides is the number of entries that were read for anything else.
func newTieredTable(a denseLayout, power int, masses []float64) (_ *tieredTable, besides int) {
	if power == 0 || len(a.data) < leastTiered || a.cols < shortestTiered || a.cols > math.MaxUint16+1 || int64(len(a.data)) > math.MaxUint32 {
		return nil, 0
	}
	b := &tierBuilder{tieredTable: &tieredTable{denseLayout: a, square: power == 2, rows: make([]tieredRow, len(masses))},
		masses: masses, ceilings: make([]float64, len(masses)), hottest: make([]float64, len(masses))}
	slack, listed := b.bestSlack()
	if besides = sampledRows * a.cols; slack == 0 {
		return nil, besides
	}
	for i := range masses {
		b.rows[i].count[light] = uint32(a.cols)
		b.ceilings[i], b.hottest[i] = b.magnitude(i, slack/float64(a.cols)), b.magnitude(i, hotShare)
	}
	// Counting first would take a second pass. Fresh pages that stay empty take no memory.
	b.spots = draw.Records[spot](int(min(2*listed+0.05, mostListed) * float64(len(a.data))))
	if parallel.For(len(b.rows), int64(len(b.data)), b.list); b.overflows() {
		return nil, besides + len(a.data)
	}
	parallel.For(len(b.rows), 8*(b.taken[hot].Load()+b.taken[warm].Load()), b.link)
	return b.tieredTable, besides
}

type tierBuilder struct {
	*tieredTable
	masses            []float64
	ceilings, hottest []float64           // the stored magnitudes above which a row's entries are heavy, and hot
	taken             [light]atomic.Int64 // the hot spots fill the room from its start, and the warm ones from its end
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

func (b *tierBuilder) tier(i int, value float64) uint8 {
	if math.Abs(value) > b.hottest[i] {
		return hot
	}
	return warm
}

// bestSlack chooses, from a few rows, the mass of the light tier's ceilings over a row's own. That
// bounds the rejected tries of a draw. It returns 0 if too many entries would be heavy, and otherwise also their share.
func (b *tierBuilder) bestSlack() (best, share float64) {
	const slacks = 8 // a quarter, and its halves
	var listed [slacks]float64
	for turn := range sampledRows {
		i := (2*turn + 1) * len(b.rows) / (2 * sampledRows)
		var ceilings [slacks]float64
		for k := range ceilings {
			ceilings[k] = b.magnitude(i, math.Ldexp(0.25, -k)/float64(b.cols))
		}
		for j := range b.cols {
			size := math.Abs(b.data[i*b.down+j*b.across])
			for k := slacks - 1; k >= 0 && size > ceilings[k]; k-- {
				listed[k] += 1 / float64(sampledRows*b.cols)
			}
		}
	}
	least := math.Inf(1)
	for k, heavy := range listed {
		if slack := math.Ldexp(0.25, -k); heavy <= 0.8*mostListed && heavy+rejectionCost*slack < least {
			best, share, least = slack, heavy, heavy+rejectionCost*slack
		}
	}
	return best, share
}

func (b *tierBuilder) overflows() bool {
	return b.taken[hot].Load()+b.taken[warm].Load() > int64(len(b.spots))
}

// heavyEntry is an entry on its way to its spot.
type heavyEntry struct {
	value float64
	row   int32
	col   uint16
	tier  uint8
}

// list finds the heavy entries of some rows and gives them their spots, a band at a time, unless the room runs out.
func (b *tierBuilder) list(lo, hi int) {
	band := 8
	if b.across != 1 { // a transpose is read in runs of that length
		band = 256
	}
	var found []heavyEntry
	places := make([]int32, max(b.cols, band))
	for ; lo < hi; lo += band {
		rows := b.rows[lo:min(lo+band, hi)]
		found = b.findHeavy(found[:0], places, lo, lo+len(rows))
		var count [light]int64
		for _, e := range found {
			b.rows[e.row].count[e.tier]++
			count[e.tier]++
		}
		next := [light]int64{hot: b.taken[hot].Add(count[hot]) - count[hot], warm: int64(len(b.spots)) - b.taken[warm].Add(count[warm])}
		if b.overflows() {
			return
		}
		for i := range rows {
			for tier := range light {
				row := &rows[i]
				row.first[tier], row.count[tier], next[tier] = uint32(next[tier]), 0, next[tier]+int64(row.count[tier])
			}
		}
		for _, e := range found {
			row := &b.rows[e.row]
			b.spots[row.first[e.tier]+row.count[e.tier]] = spot{value: e.value, col: e.col}
			row.count[e.tier]++
		}
	}
}

// findHeavy appends the heavy entries of some rows, in the order of the storage.
func (b *tierBuilder) findHeavy(found []heavyEntry, places []int32, lo, hi int) []heavyEntry {
	if b.across == 1 {
		for i := lo; i < hi; i++ {
			values := b.data[i*b.down:][:b.cols]
			for _, j := range above(places, values, b.ceilings[i:], 0) {
				found = append(found, heavyEntry{values[j], int32(i), uint16(j), b.tier(i, values[j])})
			}
		}
		return found
	}
	for j := range b.cols {
		values := b.data[j*b.across+lo:][:hi-lo]
		for _, k := range above(places, values, b.ceilings[lo:], 1) {
			found = append(found, heavyEntry{values[k], int32(lo) + k, uint16(j), b.tier(lo+int(k), values[k])})
		}
	}
	return found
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
