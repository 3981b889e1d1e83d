package kernel

import "math"

// Tally is a sum of products that keeps its own rounding errors, by Ogita, Rump and Oishi's Dot2. Unless a product
// underflows, the true sum of n terms lies within (n + 1) 2^-53 Slop of High + Low, to first order.
type Tally struct {
	High, Low float64
	// Slop adds up the magnitudes of Low's terms, and Size those of the products.
	Slop, Size float64
}

// TwoSum returns a + b, rounded, and exactly what that lost (Knuth).
func TwoSum(a, b float64) (sum, lost float64) {
	sum = a + b
	taken := sum - a
	return sum, (a - (sum - taken)) + (b - taken)
}

// Plus returns the tally with a b added.
func (t Tally) Plus(a, b float64) Tally {
	product := float64(a * b) // the conversion forbids a fused operation
	sum, lost := TwoSum(t.High, product)
	lost += math.FMA(a, b, -product)
	return Tally{sum, t.Low + lost, t.Slop + math.Abs(lost), t.Size + math.Abs(product)}
}

// Join returns the tally of both sums' terms.
func (t Tally) Join(other Tally) Tally {
	sum, lost := TwoSum(t.High, other.High)
	return Tally{sum, t.Low + (other.Low + lost), t.Slop + other.Slop + math.Abs(lost), t.Size + other.Size}
}

// TallyDot returns a'b.
func TallyDot(a, b []float64) (t Tally) {
	const shortest = 24 // to repay joining the lanes
	n := 0
	if len(a) >= shortest {
		n = whole(len(a))
	}
	if n > 0 {
		var lanes [4][8]float64
		tallyDotVector(a[:n], b[:n], &lanes)
		for k := range 2 << level {
			t = t.Join(Tally{lanes[0][k], lanes[1][k], lanes[2][k], lanes[3][k]})
		}
	}
	for k := n; k < len(a); k++ {
		t = t.Plus(a[k], b[k])
	}
	return t
}

// TallySparseDot returns the inner product of a sparse vector with x.
func TallySparseDot(index []int32, value, x []float64) (t Tally) {
	for k, j := range index {
		t = t.Plus(value[k], x[j])
	}
	return t
}

// Tallies is a vector of tallies, stored part by part.
type Tallies struct{ High, Low, Slop, Size []float64 }

// At returns entry k.
func (t *Tallies) At(k int) Tally { return Tally{t.High[k], t.Low[k], t.Slop[k], t.Size[k]} }

// Set changes entry k.
func (t *Tallies) Set(k int, v Tally) {
	t.High[k], t.Low[k], t.Slop[k], t.Size[k] = v.High, v.Low, v.Slop, v.Size
}

// From returns the entries from k on.
func (t *Tallies) From(k int) *Tallies {
	return &Tallies{t.High[k:], t.Low[k:], t.Slop[k:], t.Size[k:]}
}

// Axpy adds s times a. The length is a's.
func (t *Tallies) Axpy(s float64, a []float64) {
	n := whole(len(a))
	if n > 0 {
		tallyAxpyVector(a[:n], t.High[:n], t.Low[:n], t.Slop[:n], t.Size[:n], s)
	}
	for k := n; k < len(a); k++ {
		t.Set(k, t.At(k).Plus(s, a[k]))
	}
}

// SparseAxpy adds s times a sparse vector.
func (t *Tallies) SparseAxpy(s float64, index []int32, value []float64) {
	for k, j := range index {
		t.Set(int(j), t.At(int(j)).Plus(s, value[k]))
	}
}
