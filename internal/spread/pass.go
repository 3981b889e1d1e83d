package spread

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// slots is how many vectors of each kind a Call has room for.
const slots = 4

// Call is what a pass takes and gives. Any vector may be nil.
type Call struct {
	// Every rank reads Numbers and the Whole vectors, and its own rows' entries of those ByRow.
	Numbers      [slots]float64
	Whole, ByRow [slots][]float64
	// Each rank sets its own rows' entries of Rows, and all of Sums and Peaks. The caller gets the ranks' sums, and their maxima.
	Rows, Sums, Peaks [slots][]float64
	// If the caller Asks, a rank may set a Reply of any length.
	Asks  bool
	Reply Packet

	// First is the number of the rank's first row. These three are set for the pass.
	First, Rank, Ranks int
}

// Part is what one rank keeps of a Matrix: some rows, or something made of them that multiplies as they do.
type Part interface {
	Dims() (rows, cols int)
	Stored() int64
	Mul(dst, x []float64)
	MulT(dst, y []float64)
}

// routines are numbered alike on every rank, since all run one program.
var routines []func(own Part, c *Call) Part

func register(routine func(Part, *Call) Part) int {
	routines = append(routines, routine)
	return len(routines) - 1
}

// Pass is a function that can run where the rows are.
type Pass struct{ routine int }

// NewPass is for the declaration of a package's variable. The function is not called on a rank that has no row.
func NewPass[T Part](f func(own T, c *Call)) Pass {
	return Pass{register(func(own Part, c *Call) Part {
		if own != nil {
			f(own.(T), c)
		}
		return nil
	})}
}

// Run makes the pass over any operator, and returns the replies in the order of their rows. If the operator's rows are not
// Along the ranks, this rank makes it alone.
func (p Pass) Run(a matrix.Matrix, c Call) []Packet {
	if m, plain := a.(*Matrix); plain {
		return m.world.run(task{routine: p.routine, cuts: m.cuts, on: m}, c).replies
	}
	l, ok := layOut(a)
	if !ok {
		return runHere(p.routine, a, c)
	}
	var replies []Packet
	for k, b := range l.bands {
		own := c.between(b.cuts[0], b.cuts[len(b.cuts)-1])
		for n := 0; n < slots && k > 0; n++ {
			own.Sums[n], own.Peaks[n] = slices.Clone(c.Sums[n]), slices.Clone(c.Peaks[n])
		}
		if b.world == nil {
			replies = append(replies, runHere(p.routine, l.window(b.cuts[0], b.cuts[1]), own)...)
		} else {
			replies = append(replies, b.world.run(l.task(p.routine, b), own).replies...)
		}
		for n := 0; n < slots && k > 0; n++ {
			kernel.Axpy(c.Sums[n], 1, own.Sums[n])
			raise(c.Peaks[n], own.Peaks[n])
		}
	}
	return replies
}

func runHere(routine int, a Part, c Call) []Packet {
	c.Ranks = 1
	if routines[routine](a, &c); !c.Asks {
		return nil
	}
	return []Packet{c.Reply}
}

func raise(peaks, others []float64) {
	for k, v := range others {
		peaks[k] = max(peaks[k], v)
	}
}

// Share returns the rank's even share of 0..n.
func (c *Call) Share(n int) (lo, hi int) { return parallel.Span(n, c.Rank, c.Ranks) }

// between returns the call on some of its rows.
func (c Call) between(lo, hi int) Call {
	for n := range slots {
		if c.ByRow[n] != nil {
			c.ByRow[n] = c.ByRow[n][lo:hi]
		}
		if c.Rows[n] != nil {
			c.Rows[n] = c.Rows[n][lo:hi]
		}
	}
	c.First += lo
	return c
}

// Maker is a pass that leaves a new Part on each rank.
type Maker struct{ routine int }

// NewMaker is for the declaration of a package's variable. The function returns nil on a rank that is to have no row.
func NewMaker(f func(own matrix.Matrix, c *Call) Part) Maker {
	return Maker{register(func(own Part, c *Call) Part {
		if own == nil {
			return nil
		}
		return f(own.(matrix.Matrix), c)
	})}
}

// NewSource is NewMaker for a function that starts from no matrix.
func NewSource(f func(c *Call) Part) Maker {
	return Maker{register(func(_ Part, c *Call) Part { return f(c) })}
}

// From runs a maker on an operator that is Even.
func (m Maker) From(a matrix.Matrix, c Call) (*Matrix, []Packet) {
	l, _ := layOut(a)
	t := l.task(m.routine, l.bands[0])
	t.makes = true
	done := l.bands[0].world.run(t, c)
	return done.made, done.replies
}

// On runs a source.
func (m Maker) On(w *World, c Call) (*Matrix, []Packet) {
	done := w.run(task{routine: m.routine, cuts: make([]int, w.Ranks()+1), makes: true}, c)
	return done.made, done.replies
}
