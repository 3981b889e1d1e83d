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
	"github.com/mgsolve/mgsolve/internal/output/answer"
)

// Verify returns what a saved answer's vectors prove. It is an error if that is less than the answer claims.
func (m *Model) Verify(saved *answer.Saved) (certify.Score, error) {
	return m.VerifyWithin(context.Background(), saved)
}

// VerifyWithin is Verify with a context for the fractions and the ranges, which may take long.
func (m *Model) VerifyWithin(ctx context.Context, saved *answer.Saved) (certify.Score, error) {
	score := certify.Nothing()
	err := m.CheckFit(Settings{Exact: saved.Exact != nil || saved.ExactCertificate != nil, Ranges: saved.Ranges != nil || saved.Unique != nil})
	if err == nil {
		score.Proof, err = m.verifyFractions(ctx, saved)
	}
	if err != nil || score.Proof != certify.NoProof && saved.Certificate == nil {
		return score, err
	}
	if score, err = m.verifyPoint(saved); err != nil {
		return score, err
	}
	return score, m.verifySurvey(ctx, saved)
}

func (m *Model) verifyFractions(ctx context.Context, saved *answer.Saved) (proof certify.Proof, err error) {
	if saved.Exact == nil && saved.ExactCertificate == nil {
		return proof, nil
	}
	d, release, err := m.inFractions(ctx)
	defer release()
	if err == nil {
		err = d.readTable(ctx)
	}
	if err != nil {
		return proof, err
	}
	if e := saved.Exact; e != nil {
		claimed := &answer.Exact{Value: e.Value.Rat, Variables: map[string][]*big.Rat{}}
		for name, numbers := range e.Variables {
			claimed.Variables[name] = numbers
		}
		if err := d.check(ctx, claimed); err != nil {
			return proof, fmt.Errorf(`in "exact", %w`, err)
		}
	}
	c := saved.ExactCertificate
	if c == nil {
		return proof, nil
	}
	switch proof, err = d.proof(ctx, &answer.ExactCertificate{Ray: c.Ray, X: c.X}); {
	case err != nil:
		return certify.NoProof, fmt.Errorf(`in "exact_certificate", %w`, err)
	case saved.Status != statusOf[proof] || saved.Value != nil:
		return proof, fmt.Errorf("the exact certificate proves the status %s, and so no value", statusOf[proof])
	}
	return proof, nil
}

// verifySurvey works the ranges and the selected equilibrium out again, since a file holds no proof of them.
func (m *Model) verifySurvey(ctx context.Context, saved *answer.Saved) error {
	q := equilibrium.Questions{Ranges: saved.Ranges != nil || saved.Unique != nil, Entropy: saved.Select != ""}
	if !q.Ranges && !q.Entropy {
		return nil
	} else if q.Entropy && saved.Select != m.Origin.Select {
		return fmt.Errorf(`the file has "select": %.40q, which the model does not ask for`, saved.Select)
	}
	point, err := m.Start(&saved.Point)
	if err != nil {
		return err
	}
	q.Literal = saved.RangesProved && !q.Entropy // only --exact takes rounded entries at their word, and it never goes with select
	row, column, err := equilibrium.Survey(ctx, m.Lowering.Stated.A, point.X, point.Y, q, m.work("the ranges", nil))
	if err != nil {
		return err
	}
	// An entropy within 1e-9 of the greatest puts a strategy within 4.5e-5 of the right one, by Pinsker's inequality.
	const apart = 1e-4
	if q.Entropy && !(max(floats.Distance(point.Y, row.Chosen, 1), floats.Distance(point.X, column.Chosen, 1)) <= apart) {
		return errors.New(`the file has "select", but its strategies are not those of greatest entropy`)
	}
	if !q.Ranges {
		return nil
	}
	return sameRanges(saved, rangesOf(row, column))
}

func sameRanges(saved *answer.Saved, own *answer.Ranges) error {
	if saved.RangesProved && !own.Proved {
		return errors.New(`the file has "ranges_proved": true, but the game's ranges rest on ties within rounding error`)
	}
	if saved.Unique != nil && *saved.Unique != own.Unique {
		return fmt.Errorf(`the file has "unique": %t, but the game's is %t`, *saved.Unique, own.Unique)
	}
	for _, name := range []string{"row", "column"} {
		if len(saved.Ranges) != len(own.Of) || len(saved.Ranges[name]) != len(own.Of[name]) {
			return errors.New(`"ranges" must have one range for each strategy of row and of column`)
		}
		for k, ends := range own.Of[name] {
			if given := saved.Ranges[name][k]; len(given) != 2 || max(math.Abs(given[0]-ends[0]), math.Abs(given[1]-ends[1])) > 2*rangeError {
				return fmt.Errorf("the file has the range %v for strategy %d of %s, but the game's is %v", given, k+1, name, ends)
			}
		}
	}
	return nil
}
