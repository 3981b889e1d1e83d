package outward

import (
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// dealt is a formula that the ranks compute together. Dealt returns it, or its transpose, with its rows spread, or nil.
type dealt interface {
	Dealt(transposed bool) *spread.Matrix
}

// addSpread is add for an operator whose rows or columns are spread. The ranks send their sums with their errors, which are joined here as those of threads are.
// MPI's own sum would lose them.
func (p *Product) addSpread(sums *kernel.Tallies, a matrix.Matrix, transposed bool, z []float64) {
	if spread.Across(a) {
		a, transposed = matrix.Transpose(a), !transposed
	}
	rows, cols := a.Dims()
	c := spread.Call{Numbers: [4]float64{p.share}, Asks: true}
	if p.Rough {
		c.Numbers[1] = 1
	}
	if p.mayUnderflow = true; transposed {
		c.ByRow[0] = z[:rows]
	} else {
		c.Whole[0] = z[:cols]
	}
	for _, reply := range tallying.Run(a, c) {
		first := reply.Int()
		p.doubt += reply.Number()
		own := talliesIn(reply)
		for k := range own.High {
			sums.Set(first+k, sums.At(first+k).Join(own.At(k)))
		}
	}
}

func talliesIn(room []float64) *kernel.Tallies {
	n := len(room) / 4
	return &kernel.Tallies{High: room[:n], Low: room[n : 2*n], Slop: room[2*n : 3*n], Size: room[3*n:]}
}

var tallying spread.Pass

// The pass calls add, which may call the pass.
func init() {
	tallying = spread.NewPass(func(a matrix.Matrix, c *spread.Call) {
		count, cols := a.Dims()
		first, z, transposed := c.First, c.Whole[0], c.ByRow[0] != nil
		if transposed {
			first, count, z = 0, cols, c.ByRow[0]
		}
		c.Reply = make(spread.Packet, 2+4*count)
		p := Product{share: c.Numbers[0], Rough: c.Numbers[1] == 1}
		p.add(talliesIn(c.Reply[2:]), a, transposed, z)
		c.Reply[0], c.Reply[1] = float64(first), p.doubt
	})
}
