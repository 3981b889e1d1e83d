// Package conform tests a geometry from outside: its domains, its maintainers and estimators,
// and whether the methods converge on it. It sees the plugin only through a Subject.
package conform

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Declaration is what a plugin says of itself. Of the samplings, only names and WholeLines are read.
type Declaration struct {
	Name      string
	Domains   []saddle.DomainType
	Samplings []saddle.Sampling
}

// Subject is the plugin under test.
type Subject interface {
	// Domain has the plugin build a side's domain: its Call, or else a stock one.
	Domain(problem.Block) (Domain, error)
	Drive(context.Context, Drive) (Record, error)
	// Solve returns the steps taken, or an error if the host cannot verify that the tolerance was met.
	Solve(ctx context.Context, p *problem.Problem, options method.Options, tol float64) (steps int64, err error)
}

// Domain is a domain in the plugin, with its setup. After a failure its results mean nothing, and Err says why.
type Domain interface {
	saddle.Domain
	Mirror(dst, z []float64)
	Unmirror(w []float64)
	Divergence(from, to []float64) float64
	// Listed returns the constraints of a saddle.Polyhedron.
	Listed() (c saddle.Constraints, ok bool)
	Err() error
}

// Trial is one test.
type Trial struct {
	// Name says what was tried, and Detail what was seen.
	Name, Detail string
	// Err is nil if the plugin passed.
	Err error
}

// specimen is a domain to test, by the name that a model would give it.
type specimen struct {
	name   string
	block  problem.Block
	domain Domain
}

type checker struct {
	Declaration
	ctx     context.Context
	subject Subject
	rng     *rand.Rand
	report  func(Trial)
	failure error
}

// Run reports each trial as it ends, and returns the first failure. A stage builds on the earlier ones, so it is left out if they fail.
func Run(ctx context.Context, declared Declaration, subject Subject, report func(Trial)) error {
	c := &checker{Declaration: declared, ctx: ctx, subject: subject, rng: rand.New(rand.NewPCG(7, 7)), report: report}
	pairs := c.pairs()
	for _, stage := range []func(pair){c.sampleOn, c.solveOn} {
		if c.failure != nil {
			break
		}
		for _, p := range pairs {
			stage(p)
		}
	}
	return cmp.Or(ctx.Err(), c.failure)
}

// try runs one trial, and reports whether it passed.
func (c *checker) try(name string, trial func() (detail string, err error)) bool {
	if c.ctx.Err() != nil {
		return false
	}
	detail, err := trial()
	if c.ctx.Err() != nil {
		return false
	}
	c.report(Trial{name, detail, err})
	if err != nil && c.failure == nil {
		c.failure = fmt.Errorf("%s: %w", name, err)
	}
	return err == nil
}

// pair is a small problem between two specimens.
type pair struct {
	x, y    specimen
	problem *problem.Problem
}

func (p pair) String() string { return p.x.name + " against " + p.y.name }

// pairs tests the geometry's domains, and returns problems that seat each on both sides.
func (c *checker) pairs() (pairs []pair) {
	simplex, ball := c.stock("simplex(7)", saddle.Simplex{N: 7}), c.stock("ball(5)", saddle.Ball{N: 5, Radius: 1})
	for _, t := range c.Domains {
		for _, own := range c.examples(t) {
			c.examine(own)
			pairs = append(pairs, c.pair(own, simplex), c.pair(ball, own), c.pair(own, own))
		}
	}
	if len(c.Domains) > 0 || c.failure != nil {
		return pairs
	}
	switch c.Name { // a model without a declared domain comes to one of these by name
	case "l1l1":
		return []pair{c.pair(c.stock("simplex(5)", saddle.Simplex{N: 5}), simplex)}
	case "l2l1":
		return []pair{c.pair(ball, simplex)}
	case "l2l2":
		return []pair{c.pair(ball, c.stock("ball(7)", saddle.Ball{N: 7, Radius: 1}))}
	}
	c.try("declaration", func() (string, error) { return "", errors.New("it declares no domain, so no model can reach it") })
	return nil
}

func (c *checker) stock(name string, d saddle.Domain) specimen {
	s := specimen{name: name, block: problem.Block{Set: problem.SetOf(d)}}
	var err error
	if s.domain, err = c.subject.Domain(s.block); err != nil {
		c.try(name, func() (string, error) { return "", err })
	}
	return s
}

// pair draws a matrix with no small entries, so that no draw of an estimator is rare.
func (c *checker) pair(x, y specimen) pair {
	a := matrix.NewDense(y.block.Set.Dim(), x.block.Set.Dim())
	for k := range a.Data {
		a.Data[k] = (0.3 + 0.7*c.rng.Float64()) * float64(1-2*c.rng.IntN(2))
	}
	p := &problem.Problem{A: a, X: problem.Player{Blocks: []problem.Block{x.block}}, Y: problem.Player{Blocks: []problem.Block{y.block}}}
	p.X.Linear, p.Y.Linear = c.normal(a.Cols, 0.3), c.normal(a.Rows, 0.3)
	return pair{x, y, p}
}

func (c *checker) normal(n int, scale float64) []float64 {
	z := make([]float64, n)
	for k := range z {
		z[k] = scale * c.rng.NormFloat64()
	}
	return z
}

// examples builds a declared domain from each of its examples, or from the first guess that it accepts.
func (c *checker) examples(t saddle.DomainType) (specimens []specimen) {
	examples := t.Examples
	if len(examples) == 0 {
		guesses := []saddle.Args{guess(t, 0.5), guess(t, 2), guess(t, 1), guess(t, 0)}
		k := slices.IndexFunc(guesses, func(args saddle.Args) bool {
			_, err := c.build(t, args)
			return err == nil
		})
		examples = guesses[max(k, 0):][:1]
	}
	for _, args := range examples {
		c.try(callText(t, args)+": arguments", func() (string, error) {
			s, err := c.build(t, args)
			if err != nil && len(t.Examples) == 0 {
				err = fmt.Errorf("%w (these arguments are a guess; the DomainType's Examples can give others)", err)
			}
			if err != nil {
				return "", err
			}
			specimens = append(specimens, s)
			return fmt.Sprintf("a domain of %d entries", s.domain.Dim()), nil
		})
	}
	return specimens
}

// build completes an example as the compiler would a call: with defaults, and numbers repeated for each entry.
func (c *checker) build(t saddle.DomainType, example saddle.Args) (specimen, error) {
	const largest = 500
	args, size := saddle.Args{}, 0
	for _, p := range t.Params {
		values, given := example[p.Name]
		if !given && p.Optional {
			values, given = []float64{p.Default}, true
		}
		if !given || len(values) != 1 && (p.Kind == saddle.Size || p.Kind == saddle.Number) {
			return specimen{}, fmt.Errorf("the example has no fitting value for %s", p.Name)
		}
		if args[p.Name] = values; p.Kind == saddle.Size {
			size = int(min(max(values[0], 0), largest+1))
		}
	}
	for _, p := range t.Params {
		if p.Kind == saddle.PerEntry && len(args[p.Name]) == 1 {
			args[p.Name] = slices.Repeat(args[p.Name], size)
		}
	}
	block := problem.Block{Call: &problem.Call{Name: t.Name, Args: args}}
	d, err := c.subject.Domain(block)
	if err != nil {
		return specimen{}, err
	}
	if d.Dim() > largest {
		return specimen{}, fmt.Errorf("the example has %d entries; keep it to %d", d.Dim(), largest)
	}
	block.Set = problem.SetOf(d)
	return specimen{callText(t, example), block, d}, nil
}

func guess(t saddle.DomainType, number float64) saddle.Args {
	const size = 6
	args := saddle.Args{}
	for _, p := range t.Params {
		switch {
		case p.Kind == saddle.Size:
			args[p.Name] = []float64{size}
		case p.Optional:
		case p.Kind == saddle.List:
			args[p.Name] = slices.Repeat([]float64{number}, size)
		default:
			args[p.Name] = []float64{number}
		}
	}
	return args
}

func callText(t saddle.DomainType, args saddle.Args) string {
	var given []string
	for _, p := range t.Params {
		switch values, ok := args[p.Name]; {
		case len(values) == 1:
			given = append(given, fmt.Sprintf("%g", values[0]))
		case ok:
			given = append(given, "[...]")
		}
	}
	return t.Name + "(" + strings.Join(given, ", ") + ")"
}
