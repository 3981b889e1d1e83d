package certify

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Dusted returns a constrained problem's point without dust. A line whose terms should all be 0 is wrong by all
// of itself for as long as one is not, so where a broken line is under that share of the usual size, its entries are made 0.
func (j *Judge) Dusted(point problem.Point, share float64) problem.Point {
	if !HasLines(j.problem) {
		return point
	}
	point.X, point.Y = j.dusted(point.X, false, false, share), j.dusted(point.Y, true, false, share)
	j.problem.X.Settle(point.X)
	j.problem.Y.Settle(point.Y)
	if point.Ray != nil {
		point.Ray = j.dusted(point.Ray, point.RayOfY, true, share)
	}
	return point
}

// Forgive makes the judge take an answer of the first release, whose vectors met their rows only to the rounding
// error of all rows together. It returns the point without dust.
func (j *Judge) Forgive(point problem.Point) problem.Point {
	j.Allowed = unsettled
	return j.Dusted(point, unsettled)
}

func (j *Judge) dusted(z []float64, ofY, ray bool, share float64) []float64 {
	const rounds = 8
	within, withinY := j.intervals(ray)
	if ofY {
		within = withinY
	}
	var buf matrix.Buffer
	z = slices.Clone(z)
	for round, changed := 0, true; round < rounds && changed; round++ {
		l := j.linesOf(z, 0, ofY, ray)
		dust := share * l.usualSize()
		changed = false
		for k, size := range l.Size {
			if size > dust || l.breach(k) <= j.Allowed {
				continue
			}
			line := l.a.Row(k, &buf)
			for n, v := range line.Value {
				at := line.Position(n)
				if v != 0 && z[at] != 0 && (ray || math.Abs(min(max(0, within.Lower[at]), within.Upper[at])) == 0) {
					z[at], changed = 0, true
				}
			}
		}
	}
	return z
}
