package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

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
	return score, m.verifyRanges(ctx, saved)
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

// verifyRanges works the ranges out again, since a file holds no proof of them.
func (m *Model) verifyRanges(ctx context.Context, saved *answer.Saved) error {
	if saved.Ranges == nil && saved.Unique == nil {
		return nil
	}
	point, err := m.Start(&saved.Point)
	if err != nil {
		return err
	}
	q := equilibrium.Questions{Ranges: true, Literal: saved.RangesProved}
	row, column, err := equilibrium.Survey(ctx, m.Lowering.Stated.A, point.X, point.Y, q, m.work("the ranges", nil))
	if err != nil {
		return err
	}
	own := rangesOf(row, column)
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
