package simplex

import (
	"context"
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

// run is the primal simplex method in float64, with Devex pricing and the ratio test of Harris (Mathematical Programming 5, 1973).
// It leaves a basis whatever happens, and reports whether that looks optimal.
func (r *rough) run(ctx context.Context) (optimal bool, err error) {
	const mostUpdates, patience = 64, 40
	copy(r.bounds, r.given)
	for j := range r.weight {
		r.weight[j] = 1
	}
	widening, widened, settled, idle := 1e-6, false, false, 0
	for range 1000 + 20*(r.m+r.n) {
		if r.lu == nil || len(r.lu.updates) >= mostUpdates {
			err = r.refactor(ctx)
		} else {
			err = ctx.Err()
		}
		if err != nil {
			return false, err
		}
		feasible := r.price()
		entering, heading := r.entering(feasible)
		if entering < 0 && settled {
			return feasible, nil
		} else if entering < 0 {
			if copy(r.bounds, r.given); widened {
				widening, widened = widening/30, false
			}
			r.settle()
			settled, idle = true, 0
			continue
		}
		distance := r.move(entering, heading)
		if settled = false; !(distance < math.Inf(1)) {
			break
		}
		if idle++; distance > feasibility {
			idle = 0
		} else if idle > patience && widening > feasibility {
			r.widen(widening)
			widened, idle = true, 0
		} else if idle > 10*patience+r.m {
			break
		}
	}
	r.lu = nil
	return false, nil
}

// widen moves the basic variables' bounds apart at random, so that pivots at a degenerate vertex make progress.
func (r *rough) widen(by float64) {
	for _, j := range r.head {
		if b := &r.bounds[j]; *b == r.given[j] {
			b.lower -= by * (1 + r.random.Float64()) * (1 + math.Abs(b.lower))
			b.upper += by * (1 + r.random.Float64()) * (1 + math.Abs(b.upper))
		}
	}
}

func (r *rough) breach(j int) float64 {
	switch v, b := r.value[j], r.bounds[j]; {
	case v < b.lower-2*feasibility*(1-min(v, 0)):
		return -1
	case v > b.upper+2*feasibility*(1+max(v, 0)):
		return 1
	}
	return 0
}

func (r *rough) canMove(j int) bool {
	return r.state[j] != basic && r.given[j].lower < r.given[j].upper
}

// price sets the slopes of the cost, or of the sum of the breaches if there are any.
func (r *rough) price() (feasible bool) {
	feasible = true
	for i, j := range r.head {
		r.prices[i] = r.breach(j)
		feasible = feasible && r.prices[i] == 0
	}
	for i := 0; i < r.m && feasible; i++ {
		r.prices[i] = r.cost[r.head[i]]
	}
	r.lu.solveTransposed(r.prices)
	for j := range r.slopes {
		if r.slopes[j] = 0; r.canMove(j) {
			if r.slopes[j] = (reals{}).lessDot(0, r.quick[j], r.prices); feasible {
				r.slopes[j] += r.cost[j]
			}
		}
	}
	return feasible
}

// entering returns a variable to move and its direction, or -1. Once none gains, those adrift go to their nearer bounds.
func (r *rough) entering(feasible bool) (best int, heading float64) {
	best, most := -1, 0.0
	least := optimality + dust*kernel.MaxAbs(r.prices)
	for j, slope := range r.slopes {
		if at := r.state[j]; slope < -least && at != atUpper || slope > least && at != atLower {
			if gain := slope * slope / r.weight[j]; gain > most {
				best, most, heading = j, gain, -math.Copysign(1, slope)
			}
		}
	}
	for j := 0; j < len(r.state) && best < 0 && feasible; j++ {
		if r.state[j] != adrift {
			continue
		}
		if below, above := r.value[j]-r.bounds[j].lower, r.bounds[j].upper-r.value[j]; !math.IsInf(min(below, above), 1) {
			return j, math.Copysign(1, below-above)
		} else if r.value[j] != 0 {
			return j, -math.Copysign(1, r.value[j])
		}
	}
	return best, heading
}

// stop returns the bound that a variable meets next at that speed, and which end it is.
func (r *rough) stop(j int, speed float64) (float64, state) {
	switch breach := r.breach(j); {
	case breach*speed > 0:
		return math.Copysign(math.Inf(1), speed), adrift
	case breach > 0 || breach == 0 && speed > 0:
		return r.bounds[j].upper, atUpper
	}
	return r.bounds[j].lower, atLower
}

// move takes a variable as far as it can go, and returns that distance.
func (r *rough) move(entering int, heading float64) float64 {
	clear(r.column)
	reals{}.subtract(r.column, r.columns[entering], -1)
	r.lu.solve(r.column)
	goal, end := r.stop(entering, heading)
	if math.IsInf(goal, 0) && r.state[entering] == adrift && r.value[entering]*heading < 0 {
		goal, end = 0, adrift
	}
	distance := math.Abs(goal - r.value[entering])
	row, reach := r.blocker(heading, distance)
	if row >= 0 {
		distance = reach
	}
	if !(distance < math.Inf(1)) {
		return distance
	}
	if row < 0 {
		r.state[entering], r.value[entering] = end, goal
	} else {
		_, r.state[r.head[row]] = r.stop(r.head[row], -heading*r.column[row])
		r.value[entering] += heading * distance
	}
	for i, j := range r.head {
		r.value[j] -= heading * distance * r.column[i]
	}
	if row >= 0 {
		r.state[entering] = basic
		r.reweigh(entering, row)
		r.head[row] = entering
		r.lu.replace(row, r.column)
	}
	return distance
}

// blocker takes the largest pivot among the variables that meet a bound almost first. Its row is -1 if none does within the limit.
func (r *rough) blocker(heading, limit float64) (row int, distance float64) {
	loose := limit
	for i, j := range r.head {
		if speed := -heading * r.column[i]; math.Abs(speed) > leastPivot {
			bound, _ := r.stop(j, speed)
			loose = min(loose, max((bound-r.value[j])/speed+feasibility/math.Abs(speed), 0))
		}
	}
	row, largest := -1, leastPivot
	for i := 0; i < r.m && loose < limit; i++ {
		if speed := -heading * r.column[i]; math.Abs(speed) > largest {
			bound, _ := r.stop(r.head[i], speed)
			if reach := (bound - r.value[r.head[i]]) / speed; reach <= loose {
				row, largest, distance = i, math.Abs(speed), max(reach, 0)
			}
		}
	}
	return row, distance
}

func (r *rough) reweigh(entering, row int) {
	const heaviest = 1e12
	clear(r.row)
	r.row[row] = 1 / r.column[row]
	r.lu.solveTransposed(r.row)
	weight := r.weight[entering]
	if weight >= heaviest {
		weight = 1
		clear(r.weight)
	}
	for j := range r.weight {
		if r.weight[j] = max(r.weight[j], 1); r.canMove(j) {
			ratio := reals{}.lessDot(0, r.quick[j], r.row)
			r.weight[j] = min(max(r.weight[j], ratio*ratio*weight), heaviest)
		}
	}
}
