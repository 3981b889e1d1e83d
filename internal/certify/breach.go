package certify

import "github.com/mgsolve/mgsolve/internal/problem"

// Breach is a line that does not hold: that of an entry of a seat's vector, which is 0 for X's.
type Breach struct {
	Seat, Entry int
	// Share is how far it fails, relative to its own terms.
	Share float64
}

// Breaches returns the worst line that each of a point's vectors breaks, if it breaks any.
func (j *Judge) Breaches(point problem.Point) (breaches []Breach) {
	if !HasLines(j.problem) {
		return nil
	}
	ofX, ofY := j.sidesOf(point)
	for own, s := range []side{ofX, ofY} {
		if s.breach > j.Allowed {
			breaches = append(breaches, Breach{1 - own, s.worst, s.breach})
		}
	}
	return breaches
}
