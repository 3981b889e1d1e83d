// Package maintainer holds the data structures of Carmon, Jin, Sidford and Tian, "Coordinate
// Methods for Matrix Games". Each follows a saddle.Course and its running mean without writing
// out the iterates. They take O(n) memory, and their steps do not allocate.
package maintainer

import (
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// ForSimplex returns the cheapest maintainer for a seat whose domain is a Simplex.
func ForSimplex(seat saddle.Seat) saddle.Sampler {
	if seat.Steady {
		return NewSimplex(seat.Domain.Dim())
	}
	return NewExp(seat.Domain.Dim())
}

// Crowded reports whether whole lines push so many of a seat's entries that NewPlain is the faster maintainer.
func Crowded(seat saddle.Seat) bool {
	rows, cols := seat.Lines.Dims()
	return 8*float64(seat.Lines.Stored()) >= float64(rows)*float64(cols)
}

// at returns entry k of a vector for which nil stands for zero.
func at(v []float64, k int) float64 {
	if v == nil {
		return 0
	}
	return v[k]
}

// position is Line.Position without its copy of the line.
func position(line *matrix.Line, place int) int {
	if line.Index == nil {
		return place
	}
	return int(line.Index[place])
}

// refreshPeriod is the number of steps after which O(n) work may wash out rounding errors.
func refreshPeriod(n int) int { return max(8*n, 1024) }

// mostTries bounds every loop that draws again, which a NaN would otherwise keep going for ever.
const mostTries = 1 << 14

// TakesBatches marks the maintainers whose pushes may list an entry twice, and in any order.
func (*ball) TakesBatches()      {}
func (*approxExp) TakesBatches() {}
