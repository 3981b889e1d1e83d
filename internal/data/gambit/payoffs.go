package gambit

import (
	"fmt"
	"math"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// rounding is the relative error allowed in a sum of payoffs, enough for decimals that a program wrote with 15 digits.
const rounding = 1e-14

// payoffs is what the two players get.
type payoffs [2]float64

// payoffs reads an outcome's payoffs, and the brace that closes them.
func (s *scanner) payoffs() (p payoffs) {
	p = payoffs{s.number("player 1's payoff"), s.number("player 2's payoff")}
	if !s.accept('}') {
		s.expected(`"}" after two payoffs`)
	}
	return p
}

// doubt is how far the sum of a result's payoffs may lie from the game's constant.
type doubt struct {
	size   float64 // of the terms that were added up
	digits float64 // what rounding them to six digits may have changed
}

func (d doubt) with(p payoffs) doubt {
	first := sixDigitError(p[0])
	second := first
	if p[1] != -p[0] {
		second = sixDigitError(p[1])
	}
	return doubt{d.size + p.size(), d.digits + first + second}
}

// sixDigitError returns how far a number may be from one that was rounded to it, by %g or by %f.
// One with more digits was not rounded so, and a round number such as a million is taken at its word.
func sixDigitError(x float64) float64 {
	if x = math.Abs(x); x < 1e-300 {
		return 0
	}
	if x < 1e4 && x == math.Floor(x) { // what the rest comes to, without a logarithm
		if x < 10 {
			return 5e-6
		}
		return 5e-5
	}
	isMultiple := func(unit float64) bool { return math.Abs(x/unit-math.Round(x/unit)) <= 1e-15*x/unit }
	const decimal = 1e-6
	slack := 0.0
	if unit := math.Pow10(int(math.Floor(math.Log10(x))) - 5); x == math.Floor(x) && isMultiple(100*unit) {
		slack = min(unit/2, 5e-5)
	} else if isMultiple(unit) {
		slack = unit / 2
	}
	if 1e-3 <= x && x < 1e6 && isMultiple(decimal) {
		return max(slack, decimal/2)
	}
	return slack
}

// constantSum holds that there is one sum from which every result's may have been rounded.
type constantSum struct {
	seen      bool
	sum, size float64 // of the first result
	// The constant is at least floor, and at most ceiling.
	floor, ceiling limit
	least, most    float64
	rounded        bool
}

// limit is a bound on the constant, and the sum and place of the result that sets it.
type limit struct {
	bound, sum float64
	at         int
}

func (c *constantSum) check(s *scanner, at int, p payoffs, d doubt) {
	sum := p[0] + p[1]
	slack := rounding*d.size + d.digits
	floor, ceiling := limit{sum - slack, sum, at}, limit{sum + slack, sum, at}
	switch {
	case !number.Finite(d.size):
		s.failAt(at, "the payoffs are too large to add up to a finite number")
	case !c.seen:
		*c = constantSum{true, sum, d.size, floor, ceiling, sum, sum, false}
	case floor.bound > c.ceiling.bound:
		c.fail(s, at, sum, c.ceiling)
	case ceiling.bound < c.floor.bound:
		c.fail(s, at, sum, c.floor)
	}
	if floor.bound > c.floor.bound {
		c.floor = floor
	}
	if ceiling.bound < c.ceiling.bound {
		c.ceiling = ceiling
	}
	c.least, c.most = min(c.least, sum), max(c.most, sum)
	c.rounded = c.rounded || math.Abs(sum-c.sum) > rounding*(d.size+c.size)
}

func (c *constantSum) fail(s *scanner, at int, sum float64, other limit) {
	s.failAt(at, "the game is not constant-sum: the payoffs sum to %.15g here, and to %.15g on line %d", sum, other.sum, s.src.Line(other.at))
}

func (c *constantSum) note(src *source.Source) {
	if math.Abs(c.sum) > rounding*c.size {
		src.Note(fmt.Sprintf("payoffs sum to %.12g", c.sum))
	}
	if c.rounded {
		src.Note(fmt.Sprintf("sums differ by up to %.2g from rounding, so player 1's payoffs are used", c.most-c.least))
	}
}

func (p payoffs) size() float64 { return math.Abs(p[0]) + math.Abs(p[1]) }
