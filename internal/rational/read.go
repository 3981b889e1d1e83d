// Package rational says which fraction a float64 stands for, and checks claims about linear programs in fractions.
// It shares no code with package simplex, whose results it judges.
package rational

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Of returns the number that v stands for: its shortest decimal, unless a fraction that rounds to v takes at least
// four digits fewer. It returns nil for an infinity.
func Of(v float64) *big.Rat {
	switch {
	case math.IsInf(v, 0):
		return nil
	case isWhole(v):
		return new(big.Rat).SetInt64(int64(v))
	}
	if top, bottom, found := shortFraction(v); found {
		return big.NewRat(top, bottom)
	}
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(v, 'e', -1, 64))
	return r
}

// LooksRounded reports whether v needs all of float64's digits, as a result of arithmetic does and a typed number does not.
func LooksRounded(v float64) bool {
	if isWhole(v) || significantDigits(v) < 16 {
		return false
	}
	_, _, found := shortFraction(v)
	return !found
}

func isWhole(v float64) bool { return v == math.Trunc(v) && math.Abs(v) <= 1<<53 }

func significantDigits(v float64) int {
	var room [32]byte
	text := strconv.AppendFloat(room[:0], math.Abs(v), 'e', -1, 64)
	return max(bytes.IndexByte(text, 'e')-1, 1)
}

// shortFraction walks v's continued fraction. By Legendre's theorem, a fraction so short and so near is a convergent.
func shortFraction(v float64) (top, bottom int64, found bool) {
	const saving = 4
	size, allowed := math.Abs(v), significantDigits(v)-saving
	p, q, lastP, lastQ := math.Floor(size), 1.0, 1.0, 0.0
	for digits(p)+digits(q) <= allowed {
		if p/q == size {
			return int64(math.Copysign(p, v)), int64(q), true
		}
		term := max(1, math.Floor(-math.FMA(lastQ, size, -lastP)/math.FMA(q, size, -p)))
		p, lastP = term*p+lastP, p
		q, lastQ = term*q+lastQ, q
	}
	return 0, 0, false
}

func digits(whole float64) int {
	count := 1
	for power := 10.0; power <= whole && count < 20; power *= 10 {
		count++
	}
	return count
}

// Reader is Of with a memory, so that equal entries share one number. Its results must not be changed.
type Reader map[float64]*big.Rat

// Of is the package's Of.
func (r Reader) Of(v float64) *big.Rat {
	const mostKept = 1 << 16
	number, known := r[v]
	if !known {
		if number = Of(v); len(r) < mostKept {
			r[v] = number
		}
	}
	return number
}

// Rounded returns the greatest in size of the remembered numbers that look rounded, or 0.
func (r Reader) Rounded() (example float64) {
	for v := range r {
		if size := math.Abs(v); size > example && !math.IsInf(v, 0) && LooksRounded(v) {
			example = size
		}
	}
	return example
}

// All reads each entry.
func (r Reader) All(values []float64) []*big.Rat {
	numbers := make([]*big.Rat, len(values))
	for k, v := range values {
		numbers[k] = r.Of(v)
	}
	return numbers
}

// Parse reads a whole number or a ratio of two, in decimal digits. Unlike big.Rat's SetString it takes no exponent,
// by which a few characters could ask for any amount of memory.
func Parse(text string) (*big.Rat, error) {
	above, below, isRatio := strings.Cut(text, "/")
	if !isRatio {
		below = "1"
	}
	top, topOK := new(big.Int).SetString(above, 10)
	bottom, bottomOK := new(big.Int).SetString(below, 10)
	if !topOK || !bottomOK || bottom.Sign() <= 0 {
		return nil, fmt.Errorf("%.40q is not a fraction such as -3/5", text)
	}
	return new(big.Rat).SetFrac(top, bottom), nil
}

// Float returns the float64 nearest to r.
func Float(r *big.Rat) float64 {
	if top, bottom := r.Num(), r.Denom(); top.BitLen() <= 53 && bottom.BitLen() <= 53 {
		return float64(top.Int64()) / float64(bottom.Int64())
	}
	v, _ := r.Float64()
	return v
}

// Floats rounds each entry.
func Floats(numbers []*big.Rat) []float64 {
	values := make([]float64, len(numbers))
	for k, r := range numbers {
		values[k] = Float(r)
	}
	return values
}

// Negated returns -r, and nil for nil.
func Negated(r *big.Rat) *big.Rat {
	if r == nil {
		return nil
	}
	return new(big.Rat).Neg(r)
}

// AllNegated negates each entry.
func AllNegated(numbers []*big.Rat) []*big.Rat {
	negated := make([]*big.Rat, len(numbers))
	for k, r := range numbers {
		negated[k] = Negated(r)
	}
	return negated
}

// Zeros returns n numbers, each with storage of its own.
func Zeros(n int) []*big.Rat {
	numbers := make([]*big.Rat, n)
	for k := range numbers {
		numbers[k] = new(big.Rat)
	}
	return numbers
}

// OverOne returns the numbers' numerators over their least common denominator.
func OverOne(numbers []*big.Rat) (tops []big.Int, bottom *big.Int) {
	bottom, tops = big.NewInt(1), make([]big.Int, len(numbers))
	var part big.Int
	for _, r := range numbers {
		if !r.IsInt() && part.Rem(bottom, r.Denom()).Sign() != 0 {
			bottom.Mul(bottom, part.Quo(r.Denom(), part.GCD(nil, nil, bottom, r.Denom())))
		}
	}
	for k, r := range numbers {
		if tops[k].Mul(r.Num(), bottom); !r.IsInt() {
			tops[k].Quo(&tops[k], r.Denom())
		}
	}
	return tops, bottom
}
