package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/equilibrium"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/rational"
	"github.com/mgsolve/mgsolve/internal/simplex"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// exactData is the model in fractions: a game, or else a program.
type exactData struct {
	game    *equilibrium.Game
	program *rational.Program
	// table is the game's, until readTable. That takes time and cannot fail, so the float64 solve goes first.
	table matrix.Matrix
	// maximises says that the user's objective is the negative of the program's.
	maximises bool
}

// inFractions reads the model's numbers, and holds memory for them and their solver until release is called.
func (m *Model) inFractions(ctx context.Context) (d *exactData, release func(), err error) {
	rows, cols := m.Lowering.Stated.A.Dims()
	bytes := simplex.BytesPerEntry * (float64(m.Lowering.Stated.A.Stored()) + 4*float64(rows+cols))
	if err = m.session.budget.Reserve(bytes, "the exact answer"); err != nil {
		return nil, func() {}, err
	}
	d = new(exactData)
	switch tree := m.Origin.Tree; {
	case m.Origin.Program != nil:
		d.program, err = m.exactProgram(ctx)
		d.maximises = m.Origin.File != nil && m.Origin.File.Maximize
	case tree != nil:
		first, second := tree.Players[0], tree.Players[1]
		d.game = &equilibrium.Game{Row: equilibrium.Planning(first.Parents, first.Sizes), Column: equilibrium.Planning(second.Parents, second.Sizes)}
		d.game.Payoff, err = m.session.loader.ExactPayoff(ctx, tree)
	default:
		d.game = &equilibrium.Game{Row: equilibrium.Mixing(rows), Column: equilibrium.Mixing(cols)}
		d.table = m.Lowering.Stated.A
	}
	return d, func() { m.session.budget.Release(bytes) }, err
}

func (d *exactData) readTable(ctx context.Context) (err error) {
	if d.table != nil {
		d.game.Payoff, err = rational.MatrixOf(ctx, d.table)
	}
	return err
}

func (m *Model) exactProgram(ctx context.Context) (p *rational.Program, err error) {
	given, numbers := m.Origin.Program(), rational.Reader{}
	p = &rational.Program{Cost: numbers.All(given.Cost), Constant: numbers.Of(given.Offset)}
	for j, lower := range given.Lower {
		p.Bounds = append(p.Bounds, rational.Interval{Lower: numbers.Of(lower), Upper: numbers.Of(given.Upper[j])})
	}
	var table matrix.Matrix = given.A
	var summed map[int]rational.Interval
	if m.Origin.File == nil {
		table = m.Lowering.Stated.A
	} else if summed, err = m.session.loader.ExactRanges(ctx, m.Origin.File); err != nil {
		return p, err
	}
	for i, lower := range given.RowLower {
		limit, found := summed[i]
		if !found {
			limit = rational.Interval{Lower: numbers.Of(lower), Upper: numbers.Of(given.RowUpper[i])}
		}
		p.Limits = append(p.Limits, limit)
	}
	p.A, err = rational.MatrixOf(ctx, table)
	p.A.Rounded = max(p.A.Rounded, numbers.Rounded())
	return p, err
}

// signed turns the program's objective or prices into the user's, and back.
func (d *exactData) signed(numbers ...*big.Rat) []*big.Rat {
	if d.maximises {
		return rational.AllNegated(numbers)
	}
	return numbers
}

// check returns nil if the fractions prove their value.
func (d *exactData) check(ctx context.Context, e *answer.Exact) error {
	switch {
	case e.Value == nil:
		return errors.New("the value is missing")
	case len(e.Variables) > 2:
		return errors.New("the model has only two variables")
	case d.game != nil:
		return d.game.Check(ctx, equilibrium.Exact{Value: e.Value, Row: e.Variables["row"], Column: e.Variables["column"]})
	}
	if err := d.program.CheckOptimal(ctx, e.Variables["x"], d.signed(e.Variables["duals"]...)); err != nil {
		return err
	}
	if value := d.signed(d.program.Objective(e.Variables["x"]))[0]; value.Cmp(e.Value) != 0 {
		return fmt.Errorf("x gives the value %.60s, not %.60s", value.RatString(), e.Value.RatString())
	}
	return nil
}

// proof returns what a certificate proves. It is an error if that is nothing.
func (d *exactData) proof(ctx context.Context, c *answer.ExactCertificate) (certify.Proof, error) {
	switch {
	case d.program == nil:
		return certify.NoProof, errors.New("a game always has a value")
	case c.X == nil:
		return certify.Infeasible, d.program.CheckInfeasible(ctx, c.Ray)
	}
	return certify.Unbounded, d.program.CheckUnbounded(ctx, c.X, c.Ray)
}

var statusOf = map[certify.Proof]host.Status{certify.NoProof: host.Optimal, certify.Infeasible: host.Infeasible, certify.Unbounded: host.Unbounded}

func (f *further) exact(ctx context.Context, d *exactData, work equilibrium.Work) error {
	if err := d.readTable(ctx); err != nil {
		return err
	}
	if d.game != nil {
		f.answer.Rounded = d.game.Payoff.Rounded
		e, err := d.game.Solve(ctx, f.point.X, f.point.Y, work)
		if err != nil {
			return err
		}
		return f.adoptExact(ctx, d, &answer.Exact{Value: e.Value, Variables: map[string][]*big.Rat{"row": e.Row, "column": e.Column}})
	}
	f.answer.Rounded = d.program.A.Rounded
	s, err := simplex.New(ctx, d.program, work.Room)
	if err != nil {
		return err
	}
	if s.Pivoted = work.Pivoted; f.answer.Proof == certify.NoProof && f.point.X != nil && f.point.Y != nil {
		rows := len(d.program.Limits)
		s.StartAt(f.point.X[:d.program.A.Cols], floats.ScaleTo(make([]float64, rows), -1, f.point.Y[:rows]))
	}
	switch outcome, err := s.Solve(ctx); {
	case err != nil:
		return err
	case outcome == simplex.Infeasible:
		return f.adoptCertificate(ctx, d, &answer.ExactCertificate{Ray: s.Prices()})
	case outcome == simplex.Unbounded:
		return f.adoptCertificate(ctx, d, &answer.ExactCertificate{Ray: s.Ray(), X: s.Point()})
	}
	x := s.Point()
	return f.adoptExact(ctx, d, &answer.Exact{Value: d.signed(d.program.Objective(x))[0], Variables: map[string][]*big.Rat{"x": x, "duals": d.signed(s.Prices()...)}})
}

// adoptExact checks the fractions, and shows them rounded as the answer's vectors.
func (f *further) adoptExact(ctx context.Context, d *exactData, e *answer.Exact) error {
	if err := d.check(ctx, e); err != nil {
		return err
	}
	vectors := map[string][]float64{}
	for name, numbers := range e.Variables {
		vectors[name] = rational.Floats(numbers)
	}
	if err := f.adopt(vectors); err != nil {
		return err
	}
	// The bounds are those of the float64 data, whose value may differ in its last digits from that of the fractions.
	a, value := f.answer, rational.Float(e.Value)
	a.Exact, a.Lower, a.Upper = e, min(a.Lower, math.Nextafter(value, math.Inf(-1))), max(a.Upper, math.Nextafter(value, math.Inf(1)))
	if d.game != nil || math.Abs(value-a.Value) <= 1e-13*math.Abs(value)+leeway(a.Score)/2 {
		a.Value = value
	}
	return nil
}

// adoptCertificate overrules the float64 answer, if its tolerance had hidden that there is no optimum.
func (f *further) adoptCertificate(ctx context.Context, d *exactData, c *answer.ExactCertificate) error {
	proof, err := d.proof(ctx, c)
	if err != nil {
		return err
	}
	a := f.answer
	if a.ExactCertificate = c; a.Proof != proof {
		a.Score, a.Certificate, a.Conflict, a.Prices = certify.Nothing(), nil, nil, nil
	}
	a.Status, a.Proof, a.Hardship = statusOf[proof], proof, ""
	return nil
}
