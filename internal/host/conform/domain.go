package conform

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// tolerance is the relative error that a domain's operations may have. The host admits no point that is further outside.
const tolerance = 1e-9

// projection is a point and where the domain moved it.
type projection struct{ from, to []float64 }

// survey is what a domain's trials share.
type survey struct {
	Domain
	center      []float64
	projections []projection
	size        float64 // the largest norm of a point that was seen
}

// examine runs the trials of one domain. None takes the projection or the support function on trust: each is held to the other.
func (c *checker) examine(s specimen) {
	v := c.survey(s.domain)
	try := func(name string, trial func() (string, error)) bool {
		return c.try(s.name+": "+name, func() (string, error) {
			detail, err := trial()
			return detail, cmp.Or(v.Err(), err)
		})
	}
	if !try("projections land in the domain", func() (string, error) { return v.inside(c.directions(v.Dim())) }) {
		return
	}
	try("projections agree with the support function", v.nearest)
	try("the centre lies in the domain", func() (string, error) { return "", v.fixed("the centre", v.center) })
	try("mirror steps stay in the domain", v.mirrors)
	if constraints, ok := v.Listed(); ok || v.Err() != nil {
		try("projections keep the listed constraints", func() (string, error) { return v.keep(constraints) })
	}
}

// survey projects points near and far, and ones with ties.
func (c *checker) survey(d Domain) *survey {
	v := &survey{Domain: d, center: make([]float64, d.Dim())}
	d.Center(v.center)
	reach := max(1, floats.Norm(v.center, math.Inf(1)))
	for _, scale := range []float64{0.01, 0.1, 0.5, 1, 3, 10, 1000} {
		for round := range 8 {
			z := c.normal(d.Dim(), 1)
			for k := range z {
				if round%4 == 0 {
					z[k] = math.Round(z[k])
				}
				z[k] = float64(round%2)*v.center[k] + scale*reach*z[k]
			}
			v.projections = append(v.projections, projection{z, v.projected(z)})
			v.size = max(v.size, floats.Norm(v.projections[len(v.projections)-1].to, 2))
		}
	}
	return v
}

func (v *survey) projected(z []float64) []float64 {
	z = slices.Clone(z)
	v.Project(z)
	return z
}

// directions returns random ones, and with both signs the sum and the first axes.
func (c *checker) directions(n int) (directions [][]float64) {
	for _, sign := range []float64{1, -1} {
		directions = append(directions, slices.Repeat([]float64{sign}, n))
		for k := range min(n, 16) {
			axis := make([]float64, n)
			axis[k] = sign
			directions = append(directions, axis, c.normal(n, math.Pow(10, float64(k%5-2))))
		}
	}
	return directions
}

func (v *survey) inside(directions [][]float64) (string, error) {
	for _, g := range directions {
		support := v.Support(g)
		if math.IsInf(support, 0) {
			return "", fmt.Errorf("the support function is %v in the direction %s; a domain must be bounded", support, brief(g))
		}
		for _, p := range v.projections {
			if reached := floats.Dot(g, p.to); !(reached <= support+tolerance*floats.Norm(g, 2)*v.size) {
				return "", fmt.Errorf("the projection %s reaches %.9g in the direction %s, where the support function allows %.9g",
					brief(p.to), reached, brief(g), support)
			}
		}
	}
	for _, p := range v.projections {
		if err := v.fixed("the projection", p.to); err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("%d points, %d directions", len(v.projections), len(directions)), nil
}

func (v *survey) fixed(what string, z []float64) error {
	if moved := floats.Distance(z, v.projected(z), math.Inf(1)); !(moved <= tolerance*v.size) {
		return fmt.Errorf("%s %s is moved by %.3g when it is projected", what, brief(z), moved)
	}
	return nil
}

// nearest uses that a point of the domain is the nearest to z exactly if none goes further in the direction of z.
func (v *survey) nearest() (string, error) {
	worst := 0.0
	for _, p := range v.projections {
		g := floats.SubTo(make([]float64, len(p.to)), p.from, p.to)
		support, reached := v.Support(g), floats.Dot(g, p.to)
		scale := (floats.Norm(g, 2) + v.size) * v.size
		if !(math.Abs(support-reached) <= tolerance*scale) {
			return "", fmt.Errorf("%s is projected to %s, which reaches %.9g in the direction between them, but the support function is %.9g there",
				brief(p.from), brief(p.to), reached, support)
		}
		if scale > 0 {
			worst = max(worst, math.Abs(support-reached)/scale)
		}
	}
	return fmt.Sprintf("to a relative %.1g", worst), nil
}

func (v *survey) mirrors() (string, error) {
	for _, p := range v.projections {
		z, w := midway(v.center, p.to), make([]float64, len(p.to))
		v.Mirror(w, z)
		v.Unmirror(w)
		if moved := floats.Distance(w, z, math.Inf(1)); !(moved <= tolerance*v.size) {
			return "", fmt.Errorf("the setup's Mirror and Unmirror move %s by %.3g", brief(z), moved)
		}
		copy(w, p.from)
		v.Unmirror(w)
		if err := v.fixed("the result of Unmirror", w); err != nil {
			return "", err
		}
	}
	return "", nil
}

func midway(a, b []float64) []float64 {
	z := floats.AddTo(make([]float64, len(a)), a, b)
	floats.Scale(0.5, z)
	return z
}

func (v *survey) keep(c saddle.Constraints) (string, error) {
	if v.Err() != nil {
		return "", v.Err()
	}
	var buf matrix.Buffer
	for _, p := range v.projections {
		for k, entry := range p.to {
			if !(entry >= c.Lower[k]-tolerance*v.size && entry <= c.Upper[k]+tolerance*v.size) {
				return "", fmt.Errorf("entry %d of the projection %s is not between %g and %g", k+1, brief(p.to), c.Lower[k], c.Upper[k])
			}
		}
		for i, sum := range c.Sums {
			row := c.Equations.Row(i, &buf)
			if got := row.Dot(p.to); !(math.Abs(got-sum) <= tolerance*floats.Norm(row.Value, 2)*v.size) {
				return "", fmt.Errorf("equation %d gives %.9g, not %.9g, at the projection %s", i+1, got, sum, brief(p.to))
			}
		}
	}
	return fmt.Sprintf("the bounds, and equations: %d", len(c.Sums)), nil
}

func brief(z []float64) string {
	const most = 8
	if len(z) > most {
		return strings.TrimSuffix(brief(z[:most]), "]") + " ...]"
	}
	return fmt.Sprintf("%.4g", z)
}
