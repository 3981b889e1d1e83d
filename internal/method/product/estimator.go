package product

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/draw"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/estimator"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Seat is a game's matrix as one player sees it.
type Seat struct {
	// Lines has a row for each of the player's entries, with the norms Rows.
	Lines    matrix.Matrix
	Rows     matrix.LineNorms
	Opponent *Space
	// Whole says that an estimate is a whole line, and not one entry drawn by its magnitude.
	Whole bool
}

// moments bounds the mean squared local norm of each line's estimate. A simplex's local norm is at most the
// largest entry, and any other is taken to be Euclidean.
func (seat Seat) moments() []float64 {
	moments := make([]float64, len(seat.Rows.Peak))
	for k, peak := range seat.Rows.Peak {
		if mass := seat.Rows.Mass[1][k]; seat.Whole {
			moments[k] = min(seat.Rows.Mass[2][k], seat.Opponent.peaks*peak*peak)
		} else {
			moments[k] = mass * min(mass, seat.Opponent.peaks*peak)
		}
	}
	return moments
}

// masses returns each line's share of the squared bound. A large simplex, which draws from its iterate, has one
// share for all its lines, at the first. In a small one the squared offsets add up to the divergence at most, not twice that.
func (s *Space) masses(seat Seat) []float64 {
	masses := seat.moments()
	for _, b := range s.blocks {
		if own := b.Of(masses); b.kind == mixed {
			most := slices.Max(own)
			clear(own)
			own[0] = most
		} else if b.entropic {
			floats.Scale(0.5, own)
		}
	}
	return masses
}

// Bound returns that of a seat's Estimator, if a plugin's lines too are drawn obliviously.
func (s *Space) Bound(seat Seat) float64 { return math.Sqrt(floats.Sum(s.masses(seat))) }

// Estimator is the saddle.Estimator of a Maintainer. It draws a block by its share of the squared bound. Within a large
// simplex it then samples from the sum, within a plugin's domain as the plugin does, and elsewhere obliviously.
type Estimator struct {
	stock  saddle.Estimator
	guests []*kept
	shares []float64 // of the squared bound: each guest's, and last the rest
	total  float64
}

// NewEstimator returns the estimator of a seat. Invite returns a plugin's parts for one of its domains, whose maintainer
// m then uses. If it is nil, m has those already, and their lines are drawn obliviously.
func NewEstimator(m *Maintainer, seat Seat, invite func(saddle.Seat) saddle.Player) *Estimator {
	e, masses := new(Estimator), m.space.masses(seat)
	if invite != nil {
		for _, own := range m.guests {
			own.Player = invite(seat.of(own.block))
			e.guests, e.shares = append(e.guests, own), append(e.shares, square(own.Estimator.Bound()))
			clear(own.Of(masses))
		}
	}
	lines, rest := newLineSampler(m, masses)
	e.shares = append(e.shares, rest)
	e.total = floats.Sum(e.shares)
	reading, whole := estimator.ByMagnitude, problem.Reals{N: len(masses)}
	if seat.Whole {
		reading = estimator.Whole
	}
	// Dynamic divides by the chance that its sampler reports, so it is unbiased under any.
	e.stock = estimator.Dynamic(saddle.Seat{Domain: whole, Lines: seat.Lines, Rows: seat.Rows}, reading,
		func([]float64) saddle.Sampler { return lines }).Estimator
	return e
}

// of returns the seat of a plugin's domain. Its opponent is a unit ball, whose local norm is at least any product's.
func (seat Seat) of(b *block) saddle.Seat {
	_, n := seat.Lines.Dims()
	own := saddle.Seat{Domain: problem.DomainOf(b.set), Opponent: saddle.Ball{N: n, Radius: 1}}
	if matrix.IsSparse(seat.Lines) {
		all := matrix.ToSparse(seat.Lines)
		lo, hi := all.Start[b.Lo], all.Start[b.Hi]
		part := &matrix.Sparse{Rows: b.size(), Cols: n, Start: slices.Clone(all.Start[b.Lo : b.Hi+1]), Index: all.Index[lo:hi], Value: all.Value[lo:hi]}
		for k := range part.Start {
			part.Start[k] -= lo
		}
		own.Lines = part
	} else {
		rows := make([]int32, b.size())
		for k := range rows {
			rows[k] = int32(b.Lo + k)
		}
		own.Lines = matrix.Block(seat.Lines, rows, nil)
	}
	own.Rows, own.Cols = matrix.Norms(own.Lines)
	return own
}

// Reset implements saddle.Estimator.
func (e *Estimator) Reset(reference []float64) {
	e.stock.Reset(reference)
	for _, own := range e.guests {
		own.Estimator.Reset(own.course.Reference)
	}
}

// Draw implements saddle.Estimator.
func (e *Estimator) Draw(rng *rand.Rand) (*matrix.Line, float64) {
	if len(e.guests) == 0 || e.total == 0 {
		return e.stock.Draw(rng)
	}
	target := rng.Float64() * e.total
	for k, own := range e.guests {
		if target -= e.shares[k]; target < 0 {
			line, scale := own.Estimator.Draw(rng)
			return line, scale / own.unit * e.total / e.shares[k]
		}
	}
	line, scale := e.stock.Draw(rng)
	if scale == 0 {
		return line, 0
	}
	return line, scale * e.total / e.shares[len(e.guests)]
}

// Bound implements saddle.Estimator.
func (e *Estimator) Bound() float64 { return math.Sqrt(e.total) }

// Rejected returns how many entries the draws since its last call have read beside those that they returned.
func (e *Estimator) Rejected() int {
	count := rejected(e.stock)
	for _, own := range e.guests {
		count += rejected(own.Estimator)
	}
	return count
}

func rejected(e saddle.Estimator) int {
	if counting, ok := e.(interface{ Rejected() int }); ok {
		return counting.Rejected()
	}
	return 0
}

// lineSampler draws the lines that are no plugin's. It draws a batch ahead, so that the cache misses overlap.
type lineSampler struct {
	*Maintainer
	table  matrix.Alias
	lines  []drawnLine // those that have a chance
	ahead  [32]drawnLine
	unused int
}

// drawnLine is a line, or the first of a large simplex.
type drawnLine struct {
	chance   float64
	k, block int32
}

func newLineSampler(m *Maintainer, masses []float64) (_ *lineSampler, total float64) {
	l, total := &lineSampler{Maintainer: m}, floats.Sum(masses)
	var weights []float64
	for k, mass := range masses {
		if mass > 0 {
			l.lines, weights = append(l.lines, drawnLine{chance: mass / total, k: int32(k)}), append(weights, mass)
		}
	}
	l.table.Reset(weights)
	return l, total
}

func (l *lineSampler) Sample(rng *rand.Rand) (int, float64) {
	if l.lines == nil {
		return 0, 0
	}
	if l.unused == 0 {
		l.refill(rng.Uint64())
	}
	l.unused--
	line := l.ahead[l.unused]
	if own := l.kept[line.block]; own != nil && own.simplex != nil {
		place, chance := own.sample(l.Maintainer, rng)
		return int(line.k) + place, line.chance * chance
	}
	return int(line.k), line.chance
}

func (l *lineSampler) refill(state uint64) {
	for at := range l.ahead {
		state += draw.Stride
		l.ahead[at].k = int32(l.table.Draw(draw.Mix(state)))
	}
	for at, line := range l.ahead {
		l.ahead[at] = l.lines[line.k]
	}
	for at, line := range l.ahead {
		l.ahead[at].block = l.entries[line.k].block
	}
	l.unused = len(l.ahead)
}
