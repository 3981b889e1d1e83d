package matrix

import (
	"math"
	"math/bits"

	"github.com/mgsolve/mgsolve/internal/linalg/draw"
)

// tieredTable draws from a large dense matrix whose mass lies in few of its entries. There a cell for
// every entry takes longer to build than the steps do, and each draw misses the cache twice. This table
// lists only the heavy entries, with the heaviest apart, where they stay in cache. The light ones are
// drawn by rejection, which keeps the chances exact.
type tieredTable struct {
	denseLayout
	square bool // whether the power is 2, and not 1
	rows   []tieredRow
	spots  []spot
	rounds rounds
}

// denseLayout is a dense matrix or its transpose: entry (i, j) is scale * data[i*down + j*across].
type denseLayout struct {
	data               []float64
	scale              float64
	cols, down, across int
}

// The tiers of a row. A try picks one by its mass, and the light tier counts as if every entry were at its ceiling.
const hot, warm, light = 0, 1, 2

type tieredRow struct {
	ceiling      float64   // of a light entry's stored magnitude
	cut          [2]uint32 // the chance of a tier up to hot and up to warm, in units of 2^-31
	first, count [3]uint32 // of each tier's spots; the light tier counts the columns
}

// spot is a listed entry, and its cell of its tier's alias table.
type spot struct {
	value      float64
	own        uint32
	col, alias uint16
}

// try is where 64 random bits lead in a row.
type try struct {
	tier, first uint32 // a tier, and its first spot
	place, coin uint64 // a place among its spots, or in the light tier a column
}

func (t *tieredTable) try(i int32, random uint64) try {
	row, pick := &t.rows[i], uint32(random>>33)
	tier := (row.cut[hot]-1-pick)>>31 + (row.cut[warm]-1-pick)>>31
	place, coin := bits.Mul64(draw.Mix(random), uint64(row.count[tier]))
	return try{tier, row.first[tier], place, coin}
}

// again returns the random bits of the try after a rejected one.
func again(random uint64) uint64 { return draw.Mix(random + draw.Stride) }

// chosen returns the spot that a try of a listed tier draws, given the cell at its place.
func (at try) chosen(cell uint64) uint64 {
	return uint64(at.first) + uint64(toss(at.place, cell, at.coin))
}

func (s *spot) cell() uint64 { return uint64(s.own)<<32 | uint64(s.alias) }

// keeps reports whether a try of the light tier keeps the stored value that it found.
func (t *tieredTable) keeps(i int32, value float64, coin uint64) bool {
	ceiling := t.rows[i].ceiling
	share := math.Abs(value) / ceiling
	if t.square {
		share *= share
	}
	return math.Abs(value) <= ceiling && float64(int64(coin>>11))*0x1p-53 < share || ceiling == 0
}

// mostRounds ends the tries on a matrix that holds a NaN. Any other try fails with a chance of at most a fifth.
const mostRounds = 64

func (t *tieredTable) draw(i int32, random uint64) (j int32, value float64, rejected int) {
	for ; rejected < mostRounds; rejected, random = rejected+1, again(random) {
		at := t.try(i, random)
		if at.tier != light {
			s := &t.spots[at.chosen(t.spots[uint64(at.first)+at.place].cell())]
			return int32(s.col), t.scale * s.value, rejected
		}
		if value = t.data[int(i)*t.down+int(at.place)*t.across]; t.keeps(i, value, at.coin) {
			return int32(at.place), t.scale * value, rejected
		}
	}
	return 0, 0, rejected
}

// rounds is drawEach's scratch space. A draw is known by its place in the batch.
type rounds struct {
	seeds                 [mostAtOnce]uint64
	tries                 [mostAtOnce]try
	open, listed, guessed [mostAtOnce]uint8
	at                    [mostAtOnce]uint64
	spots                 [mostAtOnce]spot
	found                 [mostAtOnce]float64
}

// drawEach is draw for up to mostAtOnce rows. It tries again in rounds, so that a round's cache misses overlap.
func (t *tieredTable) drawEach(rows []int32, random []uint64, cols []int32, values []float64) (rejected int) {
	r := &t.rounds
	copy(r.seeds[:], random)
	for k := range rows {
		r.open[k] = uint8(k)
	}
	left := len(rows)
	for round := 0; left > 0 && round < mostRounds; round++ {
		guesses := 0
		for turn, k := range r.open[:left] {
			r.tries[k] = t.try(rows[k], r.seeds[k])
			r.listed[uint8(turn-guesses)], r.guessed[uint8(guesses)] = k, k
			guesses += int(r.tries[k].tier / light)
		}
		t.drawListed(r.listed[:left-guesses], cols, values)
		left = t.drawLight(r.guessed[:guesses], rows, cols, values)
		rejected += left
	}
	return rejected
}

func (t *tieredTable) drawListed(listed []uint8, cols []int32, values []float64) {
	r := &t.rounds
	for turn, k := range listed {
		r.at[uint8(turn)] = uint64(r.tries[k].first) + r.tries[k].place
	}
	fetch(r.spots[:], t.spots, r.at[:len(listed)])
	for turn, k := range listed {
		r.at[uint8(turn)] = r.tries[k].chosen(r.spots[uint8(turn)].cell())
	}
	fetch(r.spots[:], t.spots, r.at[:len(listed)])
	for turn, k := range listed {
		s := &r.spots[uint8(turn)]
		cols[k], values[k] = int32(s.col), t.scale*s.value
	}
}

// drawLight returns how many draws it has left open for the next round.
func (t *tieredTable) drawLight(guessed []uint8, rows, cols []int32, values []float64) (left int) {
	r := &t.rounds
	for turn, k := range guessed {
		r.at[uint8(turn)] = uint64(int(rows[k])*t.down + int(r.tries[k].place)*t.across)
	}
	fetch(r.found[:], t.data, r.at[:len(guessed)])
	for turn, k := range guessed {
		value := r.found[uint8(turn)]
		cols[k], values[k] = int32(r.tries[k].place), t.scale*value
		if r.open[uint8(left)], r.seeds[k] = k, again(r.seeds[k]); !t.keeps(rows[k], value, r.tries[k].coin) {
			left++
		}
	}
	return left
}
