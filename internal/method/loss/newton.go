package loss

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

// Newton is the proximal Newton method (Lee, Sun and Saunders), for smooth losses of the rows beside kinks and bounds of single entries.
type Newton struct {
	*Form
	Control
	kinks []kink
	// isPlain says that there are no kinks and no bounds.
	isPlain bool
	smooth  []smoothRows

	z, gradient, diagonal, way []float64
	// For each row: its gain at z, that gain's change along the way, the best reply, and the reply's slope.
	gains, change, reply, rate []float64
	scratch                    []float64
	going                      bool
}

type smoothRows struct {
	problem.Span
	problem.Replying
	set problem.Box
}

// NewNewton returns nil if some loss is not smooth, or none is.
func (f *Form) NewNewton() *Newton {
	n := &Newton{Form: f, isPlain: true}
	for span, b := range f.Y.All() {
		if b.Term != nil {
			n.smooth = append(n.smooth, smoothRows{span, b.Term.(problem.Replying), problem.Box{Lower: span.Of(f.y.Lower), Upper: span.Of(f.y.Upper)}})
		}
	}
	if n.smooth == nil {
		return nil
	}
	if n.kinks = f.kinks(); n.kinks == nil {
		return nil
	}
	for j, k := range n.kinks {
		n.isPlain = n.isPlain && k == kink{} && isFree(f.x, j)
	}
	if !n.isPlain && f.ranks != nil { // the steps on columns work on a copy
		return nil
	}
	return n
}

// Solve steps from a vector within X's sets, until it is told to stop or nothing improves.
func (n *Newton) Solve(start []float64, control Control) {
	n.Control, n.going, n.z = control, true, slices.Clone(start)
	for _, v := range []*[]float64{&n.gradient, &n.diagonal, &n.way} {
		*v = make([]float64, n.cols)
	}
	for _, v := range []*[]float64{&n.gains, &n.change, &n.reply, &n.rate} {
		*v = make([]float64, n.rows)
	}
	for j, k := range n.kinks {
		if start[j] == n.center(j) && k != (kink{}) || math.IsInf(k.value(start[j]), 0) {
			n.z[j] = min(max(k.level, n.x.Lower[j]), n.x.Upper[j])
		}
	}
	n.multiplyAll(n.gains, n.z)
	kernel.Axpy(n.gains, -1, n.limits)
	const patience = 4
	first, least, wanted := 0.0, math.Inf(1), 0.0
	for step, idle := 0, 0; ; step++ {
		left := n.linearize(step < 4 || step%4 == 0)
		if first = max(first, left); left < least/2 {
			least, idle = left, 0
		} else if left < 1e-20*first {
			idle++
		}
		done := !n.going || idle > patience || left == 0
		if done || left <= wanted || wanted == 0 && (left < 1e-4*first || step%8 == 7) {
			wanted = n.Offer(problem.Point{X: n.z, Y: n.duals()})
		}
		if done || !n.spend(1, 0, 0) {
			return
		}
		if n.isPlain {
			n.conjugateGradients(min(0.1, max(math.Pow(left/first, 0.25), 0.2*wanted/left)))
		} else {
			n.descendColumns()
		}
		n.going = n.search() && n.going
	}
}

// duals is the reply, in which each kink's row takes up as much of its entry's gradient as it can.
func (n *Newton) duals() []float64 {
	y := slices.Clone(n.reply)
	for j, k := range n.kinks {
		if k.entry != 0 {
			y[k.row] = -n.gradient[j] / k.entry
		}
	}
	n.y.Project(y)
	return y
}

func (n *Newton) center(j int) float64 {
	var middle [1]float64
	problem.Box{Lower: n.x.Lower[j : j+1], Upper: n.x.Upper[j : j+1]}.Center(middle[:])
	return middle[0]
}

func (n *Newton) spend(steps, entries int64, flops float64) bool {
	n.going = n.Spend(steps, entries, flops) && n.going
	return n.going
}

func (n *Newton) multiplyAll(dst, x []float64) {
	if clear(dst); kernel.MaxAbs(x) > 0 {
		n.product(dst, x)
		n.spend(0, n.stored, 0)
	}
}

// replyTo sets the reply and its rate on the smooth ones among some rows.
func (n *Newton) replyTo(gains []float64, lo int) {
	for _, rows := range n.smooth {
		if first, end := max(lo, rows.Lo), min(lo+len(gains), rows.Hi); first < end {
			rows.Reply(rows.set, n.reply[first:], n.rate[first:], gains[first-lo:end-lo], first-rows.Lo)
		}
	}
}

// linearize finds the gradient, and if asked the diagonal of the losses' Hessian. It estimates the gap, which
// for a plain problem with a square of every entry is exact.
func (n *Newton) linearize(withDiagonal bool) (left float64) {
	n.differentiate(withDiagonal)
	n.spend(0, n.stored, 0)
	for j, weight := range n.weights {
		if n.gradient[j] += n.prices[j] + weight*(n.z[j]-n.anchors[j]); weight == 0 {
			weight = n.curvature(j)
		}
		move := n.best(j, n.z[j], n.gradient[j], weight) - n.z[j]
		left += weight * move * move / 2
	}
	return left
}

func (n *Newton) curvature(j int) float64 { return max(n.diagonal[j]+n.weights[j], 0x1p-500) }

func (n *Newton) best(j int, from, slope, curvature float64) float64 {
	return min(max(n.kinks[j].least(from, slope, curvature), n.x.Lower[j]), n.x.Upper[j])
}

// conjugateGradients finds the way, until the residual's energy has fallen to a share. Each product reads the matrix once.
func (n *Newton) conjugateGradients(share float64) {
	residual, z, direction, bent := floats.ScaleTo(make([]float64, n.cols), -1, n.gradient), make([]float64, n.cols), make([]float64, n.cols), make([]float64, n.cols)
	product := make([]float64, n.rows)
	clear(n.way)
	clear(n.change)
	for step, energy, goal := 0, 0.0, 0.0; step < 10+2*n.cols; step++ {
		for j, r := range residual {
			z[j] = r / n.curvature(j)
		}
		last := energy
		if energy = kernel.Dot(residual, z); step == 0 {
			last, goal = math.Inf(1), share*share*energy
		}
		if energy <= goal || !n.going {
			return
		}
		kernel.Combine(direction, 1, z, energy/last, direction)
		n.bend(bent, product, direction)
		n.spend(0, n.stored, 0)
		floats.Add(bent, floats.MulTo(z, n.weights, direction))
		length := energy / kernel.Dot(direction, bent)
		if !(length > 0 && length < math.MaxFloat64) {
			return
		}
		kernel.Axpy(n.way, length, direction)
		kernel.Axpy(n.change, length, product)
		kernel.Axpy(residual, -length, bent)
	}
}

// search moves to about the least point along the way, where the kinks are taken at their chord. It reports whether it moved.
func (n *Newton) search() bool {
	const tries, flat = 20, 0.05
	var own, bend, first float64
	for j, move := range kernel.Nonzeros(n.way) {
		chord := n.kinks[j].rise(n.z[j], move)
		own += chord + move*(n.prices[j]+n.weights[j]*(n.z[j]-n.anchors[j]))
		bend, first = bend+n.weights[j]*move*move, first+chord+move*n.gradient[j]
	}
	if !(first < 0) {
		return false
	}
	length, low, high := 1.0, 0.0, math.Inf(1)
	for range tries {
		slope, curvature := n.along(length)
		slope, curvature = slope+own+length*bend, curvature+bend
		if math.Abs(slope) <= -flat*first || slope < 0 && length == 1 && !n.isPlain {
			break
		}
		if slope < 0 {
			low = length
		} else {
			high = length
		}
		if length = min(length-slope/curvature, 4*length); !(low < length && length < high) {
			length = (low + min(high, 4*low+1)) / 2
		}
	}
	for j, move := range kernel.Nonzeros(n.way) {
		if k := n.kinks[j]; length == 1 && move == k.level-n.z[j] {
			n.z[j] = k.level
		} else {
			n.z[j] = min(max(n.z[j]+length*move, n.x.Lower[j]), n.x.Upper[j])
		}
	}
	kernel.Axpy(n.gains, length, n.change)
	return true
}

// along returns the losses' first two derivatives, that far along the way.
func (n *Newton) along(length float64) (slope, curvature float64) {
	for _, part := range parallel.Map(n.rows, 16*int64(n.rows), func(lo, hi int) (sums [2]float64) {
		var room [stretch]float64
		for ; lo < hi; lo += stretch {
			change := n.change[lo:min(lo+stretch, hi)]
			gains := room[:len(change)]
			kernel.Combine(gains, 1, n.gains[lo:], length, change)
			n.replyTo(gains, lo)
			sums[0] += kernel.Dot(change, n.reply[lo:])
			sums[1] += kernel.Dot(floats.MulTo(gains, change, change), n.rate[lo:])
		}
		return sums
	}) {
		slope, curvature = slope+part[0], curvature+part[1]
	}
	return slope, curvature
}
