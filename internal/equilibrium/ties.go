package equilibrium

import (
	"context"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/rational"
)

// amplified is how much solving for the weights may enlarge the entries' noise.
const amplified = 256

// margins is what each pure strategy gets against a mixed one, less the value, and how much of that may be rounding error.
type margins struct{ excess, blur []float64 }

func marginsOf(lines rational.Matrix, weights []float64, value float64) margins {
	m := margins{make([]float64, len(lines.Rows)), make([]float64, len(lines.Rows))}
	for i, line := range lines.Rows {
		left := 1.0 // the weight on the zeros
		for k, j := range line.Index {
			if weight := weights[j]; weight > 0 {
				entry := rational.Float(line.Value[k])
				m.excess[i] += weight * (entry - value)
				m.blur[i] += weight * noise * (math.Abs(entry) + amplified*math.Abs(entry-value))
				left -= weight
			}
		}
		if len(line.Index) < len(weights) {
			m.excess[i] -= left * value
			m.blur[i] += noise * (1 + amplified*math.Abs(left)) * math.Abs(value)
		}
	}
	return m
}

// exceeded reports whether sign times some excess is more than rounding error.
func (m margins) exceeded(sign float64) bool {
	for k, excess := range m.excess {
		if !(sign*excess <= m.blur[k]) {
			return true
		}
	}
	return false
}

// finishLeniently stops at a basis that is optimal but for the entries' rounding errors, since the last steps from there are
// many and mean nothing. isTie tells of a column, or after the columns of a row, whether its reduced cost is such an error.
func (s *solver) finishLeniently(ctx context.Context, payoff rational.Matrix) (isTie func(variable int) bool, optimal bool, err error) {
	if optimal, err = s.Approach(ctx); err != nil {
		return nil, false, err
	}
	n, transposed := payoff.Cols, payoff.Transposed()
	var y []float64
	var value float64
	var regrets margins
	for {
		x := rational.Floats(s.Point()[:n])
		y, value = rational.Floats(rational.AllNegated(s.Prices()[:len(payoff.Rows)])), rational.Float(s.value())
		regrets = marginsOf(transposed, y, value)
		if optimal || min(slices.Min(x), slices.Min(y)) >= -amplified*noise && !regrets.exceeded(-1) && !marginsOf(payoff, x, value).exceeded(1) {
			break
		}
		if optimal, err = true, s.finish(ctx); err != nil {
			return nil, false, err
		}
	}
	return func(variable int) bool {
		if variable < n {
			return regrets.excess[variable] <= regrets.blur[variable]
		}
		i := variable - n - 1
		for k, j := range payoff.Rows[i].Index {
			if y[i]*math.Abs(rational.Float(payoff.Rows[i].Value[k])-value) > regrets.blur[j] {
				return false
			}
		}
		return y[i] <= amplified*noise
	}, optimal, nil
}
