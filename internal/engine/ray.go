package engine

import (
	"context"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// trimmed returns an unbounded model's point with a ray that moves fewer variables. An interior point method's moves
// all that are free to come along, which would hide the one that lacks a constraint. Each cut is checked as the ray was.
func (m *Model) trimmed(ctx context.Context, point problem.Point) problem.Point {
	const mostTrials, mostEntries = 400, 50_000_000
	p := m.Lowering.Stated
	judge, trials := certify.NewJudge(p), min(mostTrials, mostEntries/(p.A.Stored()+int64(len(point.X)+len(point.Y))))
	owner := p.X
	if point.RayOfY {
		owner = p.Y
	}
	var queue []problem.Span
	for span, b := range owner.All() {
		if !b.Auxiliary {
			queue = append(queue, span)
		}
	}
	for ; len(queue) > 0 && trials > 0 && ctx.Err() == nil; queue = queue[1:] {
		span := queue[0]
		if kernel.MaxAbs(span.Of(point.Ray)) == 0 {
			continue
		}
		cut := point
		cut.Ray, trials = slices.Clone(point.Ray), trials-1
		clear(span.Of(cut.Ray))
		if score, err := host.Verify(p, judge, cut); err == nil && score.Proof == certify.Unbounded {
			point = cut
		} else if middle := (span.Lo + span.Hi) / 2; middle > span.Lo {
			queue = append(queue, problem.Span{Lo: span.Lo, Hi: middle}, problem.Span{Lo: middle, Hi: span.Hi})
		}
	}
	return point
}
