// Package exact solves small problems in rational arithmetic, on the exact values of their float64 data.
// It is the judge of tests, so it shares no code with what it judges. Data must be finite, apart from missing bounds.
package exact

import (
	"math"
	"math/big"
)

// Rat returns the exact value of a finite number.
func Rat(v float64) *big.Rat {
	r := new(big.Rat).SetFloat64(v)
	if r == nil {
		panic("exact: a number is not finite")
	}
	return r
}

// Float returns the float64 nearest to r.
func Float(r *big.Rat) float64 {
	v, _ := r.Float64()
	return v
}

// Compare returns the sign of v - r. v may be infinite.
func Compare(v float64, r *big.Rat) int {
	if math.IsInf(v, 0) {
		return int(math.Copysign(1, v))
	}
	return Rat(v).Cmp(r)
}

// CompareRoot returns the sign of v - sqrt(square). v may be infinite.
func CompareRoot(v float64, square *big.Rat) int {
	switch {
	case v < 0:
		return -1
	case math.IsInf(v, 1):
		return 1
	}
	return product(Rat(v), Rat(v)).Cmp(square)
}

// Encloses reports whether lower <= r <= upper.
func Encloses(lower, upper float64, r *big.Rat) bool {
	return Compare(lower, r) <= 0 && Compare(upper, r) >= 0
}

// EnclosesRoot reports whether lower <= sqrt(square) <= upper.
func EnclosesRoot(lower, upper float64, square *big.Rat) bool {
	return CompareRoot(lower, square) <= 0 && CompareRoot(upper, square) >= 0
}

// vector's entries are replaced and never changed in place, so vectors may share them.
type vector []*big.Rat

func rats(values []float64) vector {
	v := make(vector, len(values))
	for k, value := range values {
		v[k] = Rat(value)
	}
	return v
}

func zeros(n int) vector { return rats(make([]float64, n)) }

func product(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }

func negated(a *big.Rat) *big.Rat { return new(big.Rat).Neg(a) }

func (v vector) dot(w vector) *big.Rat {
	sum := new(big.Rat)
	for k := range v {
		sum.Add(sum, product(v[k], w[k]))
	}
	return sum
}

func (v vector) scale(s *big.Rat) {
	for k := range v {
		v[k] = product(s, v[k])
	}
}

// subtract takes s times w from v.
func (v vector) subtract(s *big.Rat, w vector) {
	for k := range v {
		if s.Sign() != 0 && w[k].Sign() != 0 {
			v[k] = new(big.Rat).Sub(v[k], product(s, w[k]))
		}
	}
}

// eliminate turns column j into the unit vector of row i, by row operations.
func eliminate(rows []vector, i, j int) {
	rows[i].scale(new(big.Rat).Inv(rows[i][j]))
	for k, row := range rows {
		if k != i {
			row.subtract(row[j], rows[i])
		}
	}
}
