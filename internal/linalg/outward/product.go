package outward

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Vector encloses a vector: each true entry lies within Radius of Middle. Size has the sum of the magnitudes of each entry's terms.
type Vector struct{ Middle, Radius, Size []float64 }

// Above returns at least entry k.
func (v Vector) Above(k int) float64 { return AddUp(v.Middle[k], v.Radius[k]) }

// Below returns at most entry k.
func (v Vector) Below(k int) float64 { return AddDown(v.Middle[k], -v.Radius[k]) }

// Magnitude returns at least entry k's magnitude.
func (v Vector) Magnitude(k int) float64 { return AddUp(math.Abs(v.Middle[k]), v.Radius[k]) }

// Slice returns the entries from lo up to hi.
func (v Vector) Slice(lo, hi int) Vector {
	return Vector{v.Middle[lo:hi], v.Radius[lo:hi], v.Size[lo:hi]}
}

// Subtract takes exact numbers from the entries, in place, and leaves Size as it is. Nil is zero.
func (v Vector) Subtract(exact []float64) {
	for k, b := range kernel.Nonzeros(exact) {
		middle, lost := kernel.TwoSum(v.Middle[k], -b)
		v.Middle[k], v.Radius[k] = middle, AddUp(v.Radius[k], math.Abs(lost))
	}
}

// Blur widens each entry by a share of a number's magnitude. Nil is zero.
func (v Vector) Blur(share float64, numbers []float64) {
	if share == 0 {
		return
	}
	for k, b := range kernel.Nonzeros(numbers) {
		v.Radius[k] = AddUp(v.Radius[k], MulUp(share, math.Abs(b)))
	}
}

// Product encloses products with a matrix. The zero value is ready, and serves one goroutine.
type Product struct {
	// Rough allows a wider enclosure for a sparse matrix.
	Rough bool
	sums  kernel.Tallies
	share float64 // of its slop by which a sum may be off
	doubt float64 // relative, in every term
	// mayUnderflow is set unless every product is known to be far from doing so.
	mayUnderflow bool
}

// Multiply encloses A v for every v within doubt abs(z) of z. Like A's own product, it reads only the lines that
// a mostly zero z picks, where the storage allows. The result is valid until the next call.
func (p *Product) Multiply(a matrix.Matrix, z []float64, doubt float64) Vector {
	rows, cols := a.Dims()
	for _, part := range []*[]float64{&p.sums.High, &p.sums.Low, &p.sums.Slop, &p.sums.Size} {
		if cap(*part) < rows {
			*part = memory.Make[float64](rows)
		} else {
			*part = (*part)[:rows]
			clear(*part)
		}
	}
	p.doubt, p.mayUnderflow, p.share = 0, false, slopShare(cols)
	p.add(&p.sums, a, false, z)
	floor, share := 0.0, p.share
	if doubt += p.doubt * (1 + doubt); p.mayUnderflow {
		floor = underflow
	}
	s := &p.sums
	parallel.For(rows, 8*int64(rows), func(lo, hi int) {
		for k := lo; k < hi; k++ {
			middle, lost := kernel.TwoSum(s.High[k], s.Low[k])
			s.High[k], s.Low[k] = middle, (math.Abs(lost)+share*s.Slop[k]+doubt*s.Size[k])*cushion+floor
		}
	})
	return Vector{s.High, s.Low, s.Size}
}

// add adds A z, or A'z, to the sums.
func (p *Product) add(sums *kernel.Tallies, a matrix.Matrix, transposed bool, z []float64) {
	switch a := a.(type) {
	case *matrix.View:
		p.add(sums, a.Base, transposed != a.Transposed, p.scaled(z, a.Scale))
	case *matrix.Mirror:
		if _, half := a.Base.Dims(); transposed {
			p.add(sums, a.Base, true, z)
			p.add(sums.From(half), a.Base, true, p.scaled(z, -1))
		} else {
			p.add(sums, a.Base, false, z[:half])
			p.add(sums, a.Base, false, p.scaled(z[half:], -1))
		}
	case spread.Tiled:
		for t := range a.Tiles() {
			if rows, cols := t.Dims(); transposed {
				p.add(sums.From(t.Left), t.Matrix, true, z[t.Top:][:rows])
			} else {
				p.add(sums.From(t.Top), t.Matrix, false, z[t.Left:][:cols])
			}
		}
	default:
		if spread.Along(a) || spread.Across(a) {
			p.addSpread(sums, a, transposed, z)
			return
		}
		if formula, ok := a.(dealt); ok && formula.Dealt(transposed) != nil {
			p.addSpread(sums, formula.Dealt(transposed), false, z)
			return
		}
		p.mayUnderflow = p.mayUnderflow || !staysInRange(a, z)
		switch sparse, rough := a.(*matrix.Sparse); {
		case rough && p.Rough && transposed:
			addRoughRows(sums, sparse, z, p.share)
		case rough && p.Rough:
			addRoughColumns(sums, sparse, z, p.share)
		case transposed:
			addRows(sums, a, z)
		default:
			addColumns(sums, a, z)
		}
	}
}

// scaled moves a view's scale into the vector. The doubt covers that rounding, and the one of the view's own entries.
func (p *Product) scaled(z []float64, scale float64) []float64 {
	if scale == 1 {
		return z
	}
	if fraction, _ := math.Frexp(math.Abs(scale)); fraction != 0.5 {
		p.doubt += 2 * Unit
	}
	if least := leastMagnitude(z) * math.Abs(scale); least < 0x1p-1022 && scale != 0 && scale != -1 {
		p.doubt += 0x1p-1073 / least // it loses digits by underflowing
	}
	return floats.ScaleTo(make([]float64, len(z)), scale, z)
}

// staysInRange reports whether no product can underflow. It looks only at a small matrix, where an exact bound is a pleasure to read.
func staysInRange(a matrix.Matrix, z []float64) bool {
	if a.Stored() > 1<<12 {
		return false
	}
	var buf matrix.Buffer
	rows, _ := a.Dims()
	least := math.Inf(1)
	for i := range rows {
		least = min(least, leastMagnitude(a.Row(i, &buf).Value))
	}
	return least*leastMagnitude(z) >= 0x1p-800
}

func leastMagnitude(z []float64) float64 {
	least := math.Inf(1)
	for _, v := range kernel.Nonzeros(z) {
		least = min(least, math.Abs(v))
	}
	return least
}
