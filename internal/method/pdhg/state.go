package pdhg

import "github.com/mgsolve/mgsolve/internal/system/memory"

// half is one player's vector, with the product of the opponent's: A'y beside x, and A x beside y.
type half struct{ z, product []float64 }

// state is a point with its products, in one array so that one kernel combines it all.
type state struct {
	all  []float64
	x, y half
}

func newState(cols, rows int) state {
	all := memory.Make[float64](2 * (cols + rows))
	return state{all, half{all[:cols], all[cols : 2*cols]}, half{all[2*cols:][:rows], all[2*cols+rows:]}}
}
