package rational

import (
	"context"
	"errors"
	"fmt"
	"math/big"
)

// Interval has nil for an end that is missing.
type Interval struct{ Lower, Upper *big.Rat }

// Holds reports whether v lies in the interval.
func (b Interval) Holds(v *big.Rat) bool {
	return (b.Lower == nil || b.Lower.Cmp(v) <= 0) && (b.Upper == nil || v.Cmp(b.Upper) <= 0)
}

// Program is to minimise Cost'x + Constant, with x within Bounds and A x within Limits.
type Program struct {
	A              Matrix
	Cost           []*big.Rat
	Constant       *big.Rat
	Bounds, Limits []Interval
}

// Objective returns the objective at x.
func (p *Program) Objective(x []*big.Rat) *big.Rat {
	sum := dot(p.Cost, x)
	return sum.Add(sum, p.Constant)
}

func dot(a, b []*big.Rat) *big.Rat {
	aTops, aBottom := OverOne(a)
	bTops, bBottom := OverOne(b)
	var sum, term big.Int
	for k := range aTops {
		sum.Add(&sum, term.Mul(&aTops[k], &bTops[k]))
	}
	return new(big.Rat).SetFrac(&sum, term.Mul(aBottom, bBottom))
}

// CheckOptimal returns nil if x is feasible, and the rows' prices y prove by weak duality that nothing feasible costs less.
func (p *Program) CheckOptimal(ctx context.Context, x, y []*big.Rat) error {
	if err := p.within(ctx, x, func(b Interval) Interval { return b }); err != nil {
		return err
	}
	floor, err := p.floor(ctx, p.Cost, y)
	if err == nil && floor.Cmp(dot(p.Cost, x)) != 0 {
		return errors.New("the duals do not prove that x is optimal")
	}
	return err
}

// CheckInfeasible returns nil if the rows' weights y add up to a contradiction, as in Farkas's lemma.
func (p *Program) CheckInfeasible(ctx context.Context, y []*big.Rat) error {
	floor, err := p.floor(ctx, Zeros(p.A.Cols), y)
	if err == nil && floor.Sign() <= 0 {
		return errors.New("the weighted rows do not contradict each other")
	}
	return err
}

// CheckUnbounded returns nil if x is feasible, and stays so along a ray on which the cost falls.
func (p *Program) CheckUnbounded(ctx context.Context, x, ray []*big.Rat) error {
	if err := p.within(ctx, x, func(b Interval) Interval { return b }); err != nil {
		return err
	}
	if err := p.within(ctx, ray, Interval.directions); err != nil {
		return fmt.Errorf("along the ray, %w", err)
	}
	if dot(p.Cost, ray).Sign() >= 0 {
		return errors.New("the objective does not improve along the ray")
	}
	return nil
}

// directions returns those in which one can go on for ever.
func (b Interval) directions() (cone Interval) {
	if b.Lower != nil {
		cone.Lower = new(big.Rat)
	}
	if b.Upper != nil {
		cone.Upper = new(big.Rat)
	}
	return cone
}

func (p *Program) within(ctx context.Context, x []*big.Rat, allowed func(Interval) Interval) error {
	if len(x) != p.A.Cols {
		return fmt.Errorf("there are %d fractions for %d columns", len(x), p.A.Cols)
	}
	for j, b := range p.Bounds {
		if !allowed(b).Holds(x[j]) {
			return fmt.Errorf("column %d leaves its bounds", j+1)
		}
	}
	activity, err := p.A.Times(ctx, x)
	for i := 0; i < len(p.Limits) && err == nil; i++ {
		if !allowed(p.Limits[i]).Holds(activity[i]) {
			return fmt.Errorf("row %d leaves its limits", i+1)
		}
	}
	return err
}

// floor bounds cost'x = y'(A x) + (cost - A'y)'x from below, each term at the worse end of its interval.
func (p *Program) floor(ctx context.Context, cost, y []*big.Rat) (*big.Rat, error) {
	if len(y) != len(p.Limits) {
		return nil, fmt.Errorf("there are %d fractions for %d rows", len(y), len(p.Limits))
	}
	reduced, err := p.A.Transposed().Times(ctx, y)
	if err != nil {
		return nil, err
	}
	for j, charge := range reduced {
		charge.Sub(cost[j], charge)
	}
	ofRows, rowErr := least(y, p.Limits, "the dual of row")
	ofColumns, columnErr := least(reduced, p.Bounds, "the reduced cost of column")
	if err = errors.Join(rowErr, columnErr); err != nil {
		return nil, err
	}
	return ofRows.Add(ofRows, ofColumns), nil
}

func least(slopes []*big.Rat, intervals []Interval, what string) (*big.Rat, error) {
	ends := make([]*big.Rat, len(slopes))
	for k, slope := range slopes {
		if ends[k] = [...]*big.Rat{intervals[k].Upper, slope, intervals[k].Lower}[slope.Sign()+1]; ends[k] == nil {
			return nil, fmt.Errorf("%s %d has the wrong sign", what, k+1)
		}
	}
	return dot(slopes, ends), nil
}
