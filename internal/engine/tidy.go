package engine

import (
	"context"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/dust"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Tidied returns an answer for a person: with 0 for the entries that only stand for it. Its vectors may no longer prove its bounds.
func (m *Model) Tidied(ctx context.Context, a *answer.Answer) *answer.Answer {
	if table := m.Lowering.Stated.A; m.Template != "" && a.Prices == nil || !a.HasValue() || matrix.IsImplicit(table) || spread.Holds(table) {
		return a
	}
	point, err := m.Start(a.Point())
	if err != nil {
		return a
	}
	share := dustShare(m.Lowering.Stated, a)
	slight := max(share*max(math.Abs(a.Value), a.Unit), a.Rounding)
	if answer.Finite(a.Gap()) {
		slight = max(slight, a.Gap())
	}
	point, found := dust.Removed(m.Lowering.Stated, point, share, slight)
	if !found {
		return a
	}
	tidied := *a
	m.show(&tidied, point)
	m.report(ctx, &tidied, point)
	tidied.Reports, tidied.ReportMistakes = withZerosOf(a.Reports, tidied.Reports), a.ReportMistakes
	return &tidied
}

// dustShare grows with the answer's own error, but stays under the digits that are shown. Where
// the problem is curved, the value settles the entries only to the root of its error.
func dustShare(p *problem.Problem, a *answer.Answer) float64 {
	const least, most, margin = 1e-11, 1e-6, 100
	relative := a.Residual
	if a.Gap() <= a.Rounding {
		relative = 0
	} else if !answer.Finite(relative) && a.Unit > 0 {
		relative = a.Gap() / a.Unit
	}
	if slices.ContainsFunc(p.X.Blocks, isCurved) || slices.ContainsFunc(p.Y.Blocks, isCurved) {
		return min(math.Sqrt(max(relative, outward.Unit)), most)
	}
	return min(max(margin*relative, least), most)
}

func isCurved(b problem.Block) bool {
	_, round := b.Set.(problem.Round)
	_, conic := b.Set.(problem.Conic)
	return round || conic || b.Term != nil
}

// withZerosOf changes only the small entries that were dust, so that a report which counts nonzeros still agrees with the JSON.
func withZerosOf(reports, tidied []compiler.Named) []compiler.Named {
	if len(tidied) != len(reports) {
		return reports
	}
	reports = slices.Clone(reports)
	tidy := func(v *float64, without float64) {
		if without == 0 && math.Abs(*v) <= dust.Largest {
			*v = 0
		}
	}
	for k := range reports {
		v, without := &reports[k].Value, tidied[k].Value
		if tidy(&v.Number, without.Number); len(v.Vector) == len(without.Vector) {
			v.Vector = slices.Clone(v.Vector)
			for n := range v.Vector {
				tidy(&v.Vector[n], without.Vector[n])
			}
		}
	}
	return reports
}
