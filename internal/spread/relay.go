package spread

import (
	"math/rand/v2"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Relay is a pass that the ranks make one after another, each changing a vector that it hands on to the next.
// It suits steps on single rows, which stall on sparse text if all ranks take them at once (CoCoA+). More ranks make it no sooner.
type Relay struct{ pass Pass }

// Report is what a rank tells of its turn.
type Report = [3]float64

// Leg is one of a rank's turns, in which it does that share of its work.
type Leg struct{ Number, Of int }

// Draw returns the leg's share of a list, which the first leg shuffles.
func (l Leg) Draw(list []int32, random *rand.Rand) []int32 {
	if l.Number == 0 {
		random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	}
	return list[len(list)*l.Number/l.Of : len(list)*(l.Number+1)/l.Of]
}

// NewRelay is for the declaration of a package's variable.
func NewRelay[T Part](f func(own T, v []float64, number float64, leg Leg) Report) Relay {
	return Relay{NewPass(func(own T, c *Call) {
		v, out := c.Whole[0], c.Sums[0]
		if clear(out); c.Rank == int(c.Numbers[1]) {
			report := f(own, out[:copy(out, v)], c.Numbers[0], Leg{int(c.Numbers[2]), int(c.Numbers[3])})
			copy(out[len(v):], report[:])
		}
	})}
}

// Round is a relay's room, on the parts of one matrix.
type Round struct {
	*Matrix
	pass    Pass
	random  *rand.Rand
	order   []int
	legs    int
	out     []float64
	reports []Report
}

// A rank that goes on for long fits the vector to its own rows, and the next undoes that: on sparse text, turns of
// 2,800 rows took over five times as long as turns of 1,400.
const leastTurns, longestTurn = 32, 2000

func turnsFor(rows int) int { return max(leastTurns, rows/longestTurn) }

// RelayPays reports whether steps on an operator's rows keep most of their lead over whole passes: the operator is not spread,
// or few ranks wait, and a turn reads more entries than it hands on.
func RelayPays(a matrix.Matrix) bool {
	const mostRanks = 4
	rows, cols := a.Dims()
	return !Holds(a) || Even(a) && Ranks(a) <= mostRanks && int64(turnsFor(rows))*int64(cols) <= a.Stored()
}

// Over prepares the relay for work on so many rows.
func (r Relay) Over(m *Matrix, rows int, random *rand.Rand) *Round {
	round := &Round{Matrix: m, pass: r.pass, random: random, out: make([]float64, m.cols+len(Report{}))}
	for rank := range m.world.Ranks() {
		if m.cuts[rank] < m.cuts[rank+1] {
			round.order = append(round.order, rank)
		}
	}
	round.legs = (turnsFor(rows)-1)/max(len(round.order), 1) + 1
	return round
}

// Run gives its turns to each rank that has rows, in a fresh order. The vector has an entry for each column.
func (r *Round) Run(v []float64, number float64) []Report {
	r.reports = r.reports[:0]
	r.random.Shuffle(len(r.order), func(i, j int) { r.order[i], r.order[j] = r.order[j], r.order[i] })
	for leg := range r.legs {
		for _, rank := range r.order {
			r.pass.Run(r.Matrix, Call{Numbers: [slots]float64{number, float64(rank), float64(leg), float64(r.legs)}, Whole: Vectors{v}, Sums: Vectors{r.out}})
			r.reports = append(r.reports, Report(r.out[copy(v, r.out):]))
		}
	}
	return r.reports
}
