package loss

import (
	"math/rand/v2"

	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// decks has a deck on each rank. They are swept in turn.
type decks struct{ *spread.Round }

// deal gives each rank a deck of its own rows in play.
func (s *Sweeps) deal() {
	s.dealt.Close()
	limits, duals := make([]float64, s.rows), s.gains[:len(s.rowsInPlay)]
	for k, i := range s.rowsInPlay {
		limits[i], duals[k] = s.coordinate(int(i)).limit, s.duals[i]
	}
	call := spread.Call{Whole: spread.Vectors{spread.PacketOf(append([]int32{}, s.rowsInPlay...))}, ByRow: spread.Vectors{limits, s.curves, s.y.Lower, s.y.Upper}}
	call.Numbers[0], call.Numbers[1] = s.weight, float64(s.random.Uint32())
	s.dealt, _ = dealing.From(s.ranks, call)
	starting.Run(s.dealt, spread.Call{ByRow: spread.Vectors{duals}})
}

var (
	dealing = spread.NewMaker(func(own matrix.Matrix, c *spread.Call) spread.Part {
		rows := c.Listed(c.Whole[0], own)
		if len(rows) == 0 {
			return nil
		}
		d := &deck{weight: c.Numbers[0], random: rand.New(rand.NewPCG(uint64(c.Numbers[1]), uint64(c.Rank)))}
		view := matrix.Unview(own)
		if whole, stored := view.Base.(*matrix.Sparse); stored && !view.Transposed && whole.Rows == len(rows) {
			d.Sparse, d.scale = whole, view.Scale
		} else {
			d.Sparse, d.scale = spread.SparseRows(own, rows), 1
		}
		d.prepare(func(k int) coordinate {
			i := rows[k]
			return coordinate{limit: c.ByRow[0][i], curve: c.ByRow[1][i], lower: c.ByRow[2][i], upper: c.ByRow[3][i]}
		})
		return d
	})
	starting = spread.NewPass(func(d *deck, c *spread.Call) {
		for k, dual := range c.ByRow[0] {
			d.coordinates[k].dual, d.coordinates[k].last = dual, dual
		}
	})
	sweeping = spread.NewRelay(func(d *deck, z []float64, share float64, leg spread.Leg) spread.Report {
		return spread.Report{d.sweepLeg(z, share, leg)}
	})
	reading = spread.NewPass(func(d *deck, c *spread.Call) { d.read(c.Rows[0]) })
)

func (d decks) sweep(z []float64, share float64) (turn float64) {
	for _, report := range d.Run(z, share) {
		turn += report[0]
	}
	return turn
}

func (d decks) read(duals []float64) { reading.Run(d.Matrix, spread.Call{Rows: spread.Vectors{duals}}) }
