package certify

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// slack is how far outside its domain, relatively, a vector may lie and still be moved in.
const slack = 1e-9

var errNotFinite = errors.New("has an entry that is not finite")

// Admit checks a point that nobody vouches for. A vector that is barely outside its domain is
// moved in, in place: under a common offset of 1e9, a sum that is short by 1e-9 would fake a bound by 1.
func (j *Judge) Admit(point minimax.Point) error {
	x, y := j.domains()
	if err := admit(x, point.X); err != nil {
		return fmt.Errorf("the vector over the columns %w", err)
	}
	if y != nil {
		if err := admit(y, point.Y); err != nil {
			return fmt.Errorf("the vector over the rows %w", err)
		}
	}
	if point.Ray == nil {
		return nil
	}
	space := saddle.Reals{N: j.cols}
	if point.RayOfY {
		space.N = j.rows
	}
	if err := admit(space, point.Ray); err != nil {
		return fmt.Errorf("the certificate %w", err)
	}
	return nil
}

func admit(d saddle.Domain, z []float64) error {
	if len(z) != d.Dim() {
		return fmt.Errorf("has %d entries, not %d", len(z), d.Dim())
	}
	if _, ok := d.(saddle.Simplex); ok {
		return admitDistribution(z)
	}
	size := kernel.MaxAbs(z)
	if math.IsNaN(size) || math.IsInf(size, 0) {
		return errNotFinite
	}
	if _, ok := d.(saddle.Reals); ok {
		return nil
	}
	nearest := slices.Clone(z)
	d.Project(nearest)
	distance := floats.Distance(nearest, z, math.Inf(1))
	if !(distance <= slack*size) {
		return fmt.Errorf("lies outside its domain, by %.3g", distance)
	}
	if distance > 8*epsilon*size {
		copy(z, nearest)
	}
	return nil
}

// admitDistribution rescales where a projection would shift, so that zeros stay zeros.
func admitDistribution(z []float64) error {
	sum, lost := 0.0, 0.0
	for k, v := range kernel.Nonzeros(z) {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return errNotFinite
		}
		if v < 0 {
			return fmt.Errorf("lies outside its domain: entry %d is negative", k+1)
		}
		next := sum + (v - lost)
		sum, lost = next, (next-sum)-(v-lost)
	}
	if !(math.Abs(sum-1) <= slack) {
		return fmt.Errorf("lies outside its domain: it adds up to %.12g, not 1", sum)
	}
	if math.Abs(sum-1) > 4*epsilon {
		for k, v := range kernel.Nonzeros(z) {
			z[k] = v / sum
		}
	}
	return nil
}
