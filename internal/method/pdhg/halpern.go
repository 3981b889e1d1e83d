package pdhg

import "math"

// restarts decides when Halpern's scheme drops its anchor.
type restarts struct{ first, last float64 }

// UseHalpern leaves averaging for Halpern's scheme with restarts, which starts
// slower and ends with linear convergence on polyhedra.
func (e *Engine) UseHalpern() {
	if e.halpern == nil {
		copy(e.next.all, e.held.all)
		e.restart()
		e.halpern = new(restarts)
	}
}

func (r *restarts) due(residual float64, age, steps int) bool {
	rising := residual > r.last
	if r.last = residual; age == 0 {
		r.first = residual
		return false
	}
	return residual <= 0.2*r.first || residual <= 0.8*r.first && rising || float64(age) >= 0.36*float64(steps)
}

// rebalance moves the primal weight halfway, in logarithms, to the ratio of the players' moves since the last restart.
func (e *Engine) rebalance() {
	const fastest, farthest = 4, 1e8
	moveX, _ := e.x.move(e.held.x, e.next.x)
	moveY, _ := e.y.move(e.held.y, e.next.y)
	if noise := 1e-28; max(moveX, moveY) > noise {
		change := math.Sqrt(math.Sqrt((moveY+noise)/(moveX+noise)) / e.weight)
		e.weight = min(max(e.weight*min(max(change, 1.0/fastest), fastest), 1/farthest), farthest)
	}
}
