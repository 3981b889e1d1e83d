package lp

import "math"

const (
	// rounding is the relative error granted to each term: eight units, since rescaled data have been rounded several times.
	rounding = 0x1p-50
	// mostDoubt caps the relative doubt that a number hands on, which would otherwise grow exponentially along a chain of rows.
	mostDoubt = 0x1p-36
	// far is the ratio beyond which adding two numbers costs the smaller too many digits.
	far = 0x1p20
)

var inf = math.Inf(1)

// number is a bound, a side or a cost, with a running error analysis. It may be infinite.
type number struct {
	value float64
	tail  float64 // what rounding took from value, so that long sums stay accurate
	doubt float64 // the rounding error of the terms that it was computed from
}

func finite(v float64) bool { return v*0 == 0 }

func (n number) finite() bool { return finite(n.value) }

// margin is how far a finite n may be from what its data meant.
func (n number) margin() float64 { return larger(n.doubt, rounding*math.Abs(n.value)) }

func (n number) times(a float64) number {
	return number{value: n.value * a, doubt: n.doubt * math.Abs(a)}
}

func (n number) over(a float64) number {
	return number{value: n.value / a, doubt: n.doubt / math.Abs(a)}
}

// plus returns n + a m.
func (n number) plus(a float64, m number) number {
	term := float64(a * m.value)
	switch {
	case term == 0:
		return n
	case !n.finite() || !m.finite():
		return number{value: n.value + term}
	}
	sum, lost := twoSum(n.value, term)
	sum, lost = twoSum(sum, lost+n.tail)
	return number{sum, lost, n.margin() + m.doubtOfTerm(a)}
}

// doubtOfTerm is what a times n adds to the doubt of a sum.
func (n number) doubtOfTerm(a float64) float64 {
	size := math.Abs(n.value)
	return math.Abs(a) * clamp(n.doubt, rounding*size, mostDoubt*size)
}

// cleaned returns 0 in place of what cancellation has left of it.
func (n number) cleaned() number {
	if math.Abs(n.value) <= n.doubt {
		return number{doubt: n.doubt}
	}
	return n
}

// exceeds reports whether n > m beyond doubt.
func (n number) exceeds(m number) bool {
	if !n.finite() || !m.finite() {
		return n.value > m.value
	}
	return n.value-m.value > n.margin()+m.margin()
}

// surerThan reports whether n is clearly the better of two numbers that may be equal.
func (n number) surerThan(m number) bool { return math.Pi*n.doubt < m.doubt }

// interval is the bounds of a column or the sides of a row.
type interval struct{ lower, upper number }

func (v interval) single() bool { return v.lower.value == v.upper.value }

func (v interval) free() bool { return !v.lower.finite() && !v.upper.finite() }

// end returns the upper end for a positive direction, and otherwise the lower.
func (v interval) end(direction float64) number {
	if direction > 0 {
		return v.upper
	}
	return v.lower
}

func (v interval) over(a float64) interval { return interval{v.end(-a).over(a), v.end(a).over(a)} }

// plus returns the range of the sums of a point of v and a times a point of u.
func (v interval) plus(a float64, u interval) interval {
	return interval{v.lower.plus(a, u.end(-a)), v.upper.plus(a, u.end(a))}
}

// cleaned also closes an interval whose ends may be equal, at the surer of them.
func (v interval) cleaned() interval {
	lower, upper := v.lower.cleaned(), v.upper.cleaned()
	switch {
	case upper.exceeds(lower):
		return interval{lower, upper}
	case upper.surerThan(lower):
		return interval{upper, upper}
	}
	return interval{lower, lower}
}

// misses reports whether v lies above u (1), below it (-1), or meets it (0).
func (v interval) misses(u interval) float64 {
	switch {
	case v.lower.exceeds(u.upper):
		return 1
	case u.lower.exceeds(v.upper):
		return -1
	}
	return 0
}

// ends names some of an interval's ends.
type ends struct{ lower, upper bool }

// heldBy reports whether a multiplier of this sign presses on one of the ends.
func (e ends) heldBy(multiplier float64) bool {
	return multiplier > 0 && e.lower || multiplier < 0 && e.upper
}

// narrowed returns the intersection of v with an interval that meets it, and which ends come from that one.
// Of two ends that may be equal, the surer stays.
func (v interval) narrowed(u interval) (interval, ends) {
	taken := ends{
		u.lower.exceeds(v.lower) || u.lower.surerThan(v.lower) && !v.lower.exceeds(u.lower),
		v.upper.exceeds(u.upper) || u.upper.surerThan(v.upper) && !u.upper.exceeds(v.upper),
	}
	if taken.lower {
		v.lower = u.lower
	}
	if taken.upper {
		v.upper = u.upper
	}
	return v.cleaned(), taken
}

// twoSum is Knuth's: a + b = sum + lost exactly.
func twoSum(a, b float64) (sum, lost float64) {
	sum = a + b
	part := sum - a
	return sum, (a - (sum - part)) + (b - part)
}

// apart reports whether adding a and b would cost one of them many digits.
func apart(a, b float64) bool {
	a, b = math.Abs(a), math.Abs(b)
	return a != 0 && b != 0 && (a > far*b || b > far*a)
}

// larger is max without its care for NaN and signed zeros, which is slow.
func larger(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

func clamp(v, lower, upper float64) float64 {
	switch {
	case v <= lower:
		return lower
	case v >= upper:
		return upper
	}
	return v
}
