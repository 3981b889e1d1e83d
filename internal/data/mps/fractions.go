package mps

import (
	"errors"
	"math"
	"math/big"

	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/rational"
)

// ExactRanges returns the limits of each row that has a range, with the range added to the right-hand side in fractions.
// Read must have accepted the text.
func ExactRanges(src *source.Source) (map[int]rational.Interval, error) {
	p, err := parse(src, false)
	if _, misread := errors.AsType[*source.LineError](err); misread {
		p.Abandon()
		p, err = parse(src, true)
	}
	if err != nil {
		return nil, err
	}
	limits := map[int]rational.Interval{}
	for _, r := range p.rows {
		if r.sense == 'N' || !r.hasSpan || math.IsInf(r.rhs, 0) || math.IsInf(r.span, 0) {
			continue
		}
		side, reach := rational.Of(r.rhs), rational.Of(math.Abs(r.span))
		if r.sense == 'L' || r.sense == 'E' && r.span < 0 {
			limits[int(r.index)] = rational.Interval{Lower: new(big.Rat).Sub(side, reach), Upper: side}
		} else {
			limits[int(r.index)] = rational.Interval{Lower: side, Upper: new(big.Rat).Add(side, reach)}
		}
	}
	return limits, nil
}
