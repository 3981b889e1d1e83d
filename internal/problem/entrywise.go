package problem

import "math"

// Entrywise is a term whose proximal step can be taken in one entry alone. Clamping the result gives the step on a box.
type Entrywise interface {
	// ProxEntry returns the z with the least (z - v)^2 / 2, plus a positive step times entry k's share of the term.
	ProxEntry(k int, v, step float64) float64
}

// ProxEntry implements Entrywise.
func (e Entropic) ProxEntry(k int, v, step float64) float64 {
	a := step * e.Weight
	return a * omega(v/a-1+e.logAnchor(k)-math.Log(a))
}

// ProxEntry implements Entrywise.
func (l Logistic) ProxEntry(k int, v, step float64) float64 {
	c, a := l.Caps[k], step*l.Weight
	if v > c/2 {
		return c - c*lowerLogistic(1-v/c, a/c)
	}
	return c * lowerLogistic(v/c, a/c)
}
