package simplex

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

type scalar interface{ float64 | uint64 }

// sparse is the nonzeros of a column.
type sparse[T any] struct {
	index []int32
	value []T
}

func (s *sparse[T]) add(at int, v T) {
	s.index, s.value = append(s.index, int32(at)), append(s.value, v)
}

// filled lists the zeros too, if there are so few that a dense loop is quicker. every counts from 0 through the rows.
func (s sparse[T]) filled(every []int32) sparse[T] {
	if 3*len(s.index) < len(every) {
		return s
	}
	dense := make([]T, len(every))
	for k, i := range s.index {
		dense[i] = s.value[k]
	}
	return sparse[T]{every, dense}
}

func counting(n int) []int32 {
	every := make([]int32, n)
	for i := range every {
		every[i] = int32(i)
	}
	return every
}

// A field is the arithmetic of a factor. It works on whole columns, so that a call costs little beside its work.
type field[T scalar] interface {
	// subtract takes by times the column from z.
	subtract(z []T, column sparse[T], by T)
	// lessDot returns from, less the column's inner product with z.
	lessDot(from T, column sparse[T], z []T) T
	times(a, b T) T
	inverse(a T) T
	// size says how good a pivot is. It is 0 for one that is of no use.
	size(a T) float64
}

type reals struct{}

func (reals) subtract(z []float64, column sparse[float64], by float64) {
	if len(column.index) == len(z) {
		kernel.Axpy(z, -by, column.value)
	} else {
		kernel.SparseAxpy(z, -by, column.index, column.value)
	}
}

func (reals) lessDot(from float64, column sparse[float64], z []float64) float64 {
	if len(column.index) == len(z) {
		return from - kernel.Dot(column.value, z)
	}
	return from - kernel.SparseDot(column.index, column.value, z)
}

func (reals) times(a, b float64) float64 { return a * b }
func (reals) inverse(a float64) float64  { return 1 / a }

func (reals) size(a float64) float64 {
	if a = math.Abs(a); a > leastPivot {
		return a
	}
	return 0
}

// prime is the field of residues. It is below 2^62.
type prime uint64

func primeBelow(n prime) prime {
	for n--; !n.big().ProbablyPrime(0); n-- { // which is certain below 2^64
	}
	return n
}

func (p prime) big() *big.Int { return new(big.Int).SetUint64(uint64(p)) }

func (p prime) subtract(z []uint64, column sparse[uint64], by uint64) {
	// Shoup's multiplication: one division serves the whole column.
	quotient, _ := bits.Div64(by, 0, uint64(p))
	for k, i := range column.index {
		estimate, _ := bits.Mul64(quotient, column.value[k])
		product := by*column.value[k] - estimate*uint64(p)
		z[i] = p.minus(z[i], min(product, product-uint64(p)))
	}
}

func (p prime) lessDot(from uint64, column sparse[uint64], z []uint64) uint64 {
	top, high, low := wideDot(column, z)
	return p.minus(from, bits.Rem64(bits.Rem64(top, high, uint64(p)), low, uint64(p)))
}

func (p prime) minus(a, b uint64) uint64 { return min(a-b, a-b+uint64(p)) }

func (p prime) times(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return bits.Rem64(high, low, uint64(p))
}

// inverse is by Fermat's little theorem.
func (p prime) inverse(a uint64) uint64 {
	result := uint64(1)
	for power := uint64(p) - 2; power > 0; power, a = power/2, p.times(a, a) {
		if power%2 == 1 {
			result = p.times(result, a)
		}
	}
	return result
}

func (prime) size(a uint64) float64 { return float64(min(a, 1)) }

func (p prime) residue(n *big.Int) (r uint64) {
	words := n.Bits()
	for k := len(words) - 1; k >= 0; k-- {
		r = bits.Rem64(r>>(64-bits.UintSize), r<<(bits.UintSize-1)<<1|uint64(words[k]), uint64(p))
	}
	if n.Sign() < 0 {
		return p.minus(0, r)
	}
	return r
}
