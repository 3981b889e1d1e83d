package conform

import (
	"fmt"

	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/auto"
	"github.com/mgsolve/mgsolve/internal/method/paper"
)

// solveOn runs every method that the geometry can serve, each to a tolerance that suits its rate.
func (c *checker) solveOn(p pair) {
	c.converge(p, method.Options{Method: auto.Name}, 1e-6)
	c.converge(p, method.Options{Method: paper.MirrorProx}, 1e-3)
	for _, sampling := range c.Samplings {
		if sampling.WholeLines {
			c.converge(p, method.Options{Method: paper.RowColumn}, 1e-1)
			c.converge(p, method.Options{Method: paper.RowColumnVR}, 1e-2)
		} else {
			c.converge(p, method.Options{Method: paper.Coordinate, Sampling: sampling.Name}, 1e-1)
			c.converge(p, method.Options{Method: paper.CoordinateVR, Sampling: sampling.Name}, 1e-2)
		}
	}
}

func (c *checker) converge(p pair, options method.Options, tol float64) {
	options.Seed, options.MaxIterations = 1, 20_000_000
	name := options.Method
	if options.Sampling != "" {
		name += " with sampling " + options.Sampling
	}
	c.try(fmt.Sprintf("%s: %s converges", p, name), func() (string, error) {
		steps, err := c.subject.Solve(c.ctx, p.problem, options, tol)
		return fmt.Sprintf("to %g in %d steps", tol, steps), err
	})
}
