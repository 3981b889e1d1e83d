package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/problem"
	l1l1 "github.com/mgsolve/mgsolve/plugins/geometry-l1l1"
	l2l1 "github.com/mgsolve/mgsolve/plugins/geometry-l2l1"
	l2l2 "github.com/mgsolve/mgsolve/plugins/geometry-l2l2"
	"github.com/mgsolve/mgsolve/runtime/geometry"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// instance is a member of the family A_ij = (1 + n |p_i - q_j|^2)^-decay, for uniform points of the
// unit square. Every entry is nonzero, and the faster they decay, the sparser the matrix is numerically.
// A skew multiplies row i by (n/i)^skew, and column j likewise, as Zipf's law does to counts of words.
type instance struct {
	geometry string
	n        int
	decay    float64
	tol      float64
	skew     float64
}

func (in instance) validate() error {
	const largest = 1 << 15
	switch {
	case !slices.Contains([]string{"l1l1", "l2l1", "l2l2"}, in.geometry):
		return fmt.Errorf("there is no geometry %q; use l1l1, l2l1 or l2l2", in.geometry)
	case in.n < 2 || in.n > largest:
		return fmt.Errorf("-n must be from 2 to %d", largest)
	case !(in.decay > 0 && in.tol > 0):
		return errors.New("-decay and -tol must be positive")
	case !(0 <= in.skew && in.skew <= 4):
		return errors.New("-skew must be from 0 to 4")
	}
	return nil
}

func (in instance) problem(seed uint64) *problem.Problem {
	n, rng := in.n, rand.New(rand.NewPCG(seed, 0))
	p, q, scales := make([][2]float64, n), make([][2]float64, n), make([]float64, n)
	for k := range n {
		scales[k] = math.Pow(float64(n)/float64(k+1), in.skew)
		p[k], q[k] = [2]float64{rng.Float64(), rng.Float64()}, [2]float64{rng.Float64(), rng.Float64()}
	}
	a := matrix.NewDense(n, n)
	for i, from := range p {
		row := a.RowView(i)
		for j, to := range q {
			across, up := from[0]-to[0], from[1]-to[1]
			row[j] = 1 + float64(n)*(across*across+up*up)
		}
		if raise(row, in.decay); in.skew > 0 {
			floats.Mul(row, scales)
			floats.Scale(scales[i], row)
		}
	}
	ball, simplex := problem.In(problem.Ball{N: n, Radius: 1}), problem.In(problem.Simplex{N: n})
	switch in.geometry {
	case "l1l1":
		return &problem.Problem{A: a, X: simplex, Y: simplex}
	case "l2l1":
		return &problem.Problem{A: a, X: ball, Y: simplex}
	}
	priced := ball // without a linear term, two balls start at the saddle point
	for range n {
		priced.Linear = append(priced.Linear, rng.NormFloat64()/math.Sqrt(float64(n)))
	}
	return &problem.Problem{A: a, X: ball, Y: priced}
}

// raise replaces each value by its power -decay.
func raise(values []float64, decay float64) {
	if decay == 1.5 { // the largest instances, which would otherwise take longer to make than to solve
		for k, v := range values {
			values[k] = 1 / (v * math.Sqrt(v))
		}
		return
	}
	for k, v := range values {
		values[k] = -decay * math.Log(v)
	}
	kernel.Exp(values, values)
}

func (in instance) parts() paper.Parts {
	g := map[string]func() geometry.Geometry{"l1l1": l1l1.Geometry, "l2l1": l2l1.Geometry, "l2l2": l2l2.Geometry}[in.geometry]()
	return paper.Parts{Name: g.Name, Setup: g.Setup, Samplings: g.Samplings}
}
