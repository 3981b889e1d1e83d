package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/plugin"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Verify checks that a point lies in the sets of a judge's problem, and returns what it proves.
func Verify(p *problem.Problem, judge *certify.Judge, point problem.Point) (certify.Score, error) {
	if err := affordable(p, point); err != nil {
		return certify.Nothing(), err
	}
	if _, err := roomToVerify(scoringBytes(p.A, 0)); err != nil {
		return certify.Nothing(), err
	}
	v := &verifier{problem: p, judge: judge}
	verified, err := plugin.Protect(func() (scored, error) { return v.score(point) })
	return verified.score, err
}

// affordable refuses a user's point whose bounds would take all but a whole pass over a formula.
func affordable(p *problem.Problem, point problem.Point) error {
	const mostEntries = 1e11
	if !matrix.IsImplicit(p.A) {
		return nil
	}
	entries := 0.0
	for range kernel.Nonzeros(point.X) {
		entries += float64(len(point.Y))
	}
	for range kernel.Nonzeros(point.Y) {
		entries += float64(len(point.X))
	}
	if entries > mostEntries {
		return fmt.Errorf("its bounds would take %.2g entries of a matrix that is given by a formula; use strategies with fewer nonzeros", entries)
	}
	return nil
}

// scored is a point with what the host has found that it proves.
type scored struct {
	point problem.Point
	score certify.Score
}

// outsideError is a point that the judge would not admit.
type outsideError struct{ error }

// verifier scores points of the stated problem.
type verifier struct {
	problem *problem.Problem
	judge   *certify.Judge
	// spent is the time that all its work took, and latest that of the last piece.
	spent, latest time.Duration
	// overtime, once the solve is cut short, is closed when no more waiting is allowed.
	overtime chan struct{}
}

func newVerifier(p *problem.Problem, target certify.Target) *verifier {
	judge := certify.NewJudge(p)
	judge.Thorough = target.Gap > 0
	return &verifier{problem: p, judge: judge}
}

func (v *verifier) score(point problem.Point) (scored, error) {
	if err := v.admit(point); err != nil {
		return scored{score: certify.Nothing()}, err
	}
	return v.scoreAdmitted(point)
}

func (v *verifier) admit(point problem.Point) error {
	if err := v.judge.Admit(point); err != nil {
		return cmp.Or[error](v.failure(), outsideError{err})
	}
	return nil
}

func (v *verifier) scoreAdmitted(point problem.Point) (scored, error) {
	score := v.judge.Score(point)
	if score.Proof == certify.NoProof {
		point.Ray, point.RayOfY = nil, false
	}
	return scored{point, score}, cmp.Or(v.failure(), v.contradiction(score))
}

// failure returns the error of a formula or a remote domain, whose results then mean nothing.
func (v *verifier) failure() error {
	err := matrix.Err(v.problem.A)
	for _, d := range remotes(v.problem) {
		err = cmp.Or(err, d.Err())
	}
	return err
}

// contradiction catches a support function that is too small, which would pass for a gap of 0.
func (v *verifier) contradiction(s certify.Score) error {
	domains := remotes(v.problem)
	if len(domains) == 0 || s.Lower-s.Upper <= 1e3*s.Rounding+1e-9*(math.Abs(s.Lower)+math.Abs(s.Upper)) {
		return nil
	}
	return domains[0].plugin.blame(fmt.Errorf("its support function is wrong: it gives the lower bound %g above the upper bound %g", s.Lower, s.Upper))
}

// How long after a solve is cut short the host still waits for a verification.
const (
	timeLimitOvertime = 750 * time.Millisecond
	interruptOvertime = 1500 * time.Millisecond
)

// timed runs a piece of a verifier's work. Once the solve is cut short and overtime has passed,
// it leaves the work to itself, and from then on returns the context's error.
func timed[T any](ctx context.Context, v *verifier, work func() (T, error)) (result T, err error) {
	if isClosed(v.overtime) {
		return result, ctx.Err()
	}
	began := time.Now()
	defer func() {
		v.latest = time.Since(began)
		v.spent += v.latest
	}()
	var outcome T
	var failure error
	done := make(chan struct{})
	go func() {
		defer close(done)
		outcome, failure = plugin.Protect(work)
	}()
	select {
	case <-done:
		return outcome, failure
	case <-ctx.Done():
	}
	v.beginOvertime(ctx)
	select {
	case <-done:
		return outcome, failure
	case <-v.overtime:
		return result, ctx.Err()
	}
}

func (v *verifier) beginOvertime(ctx context.Context) {
	if v.overtime != nil {
		return
	}
	left := interruptOvertime
	if deadline, ok := ctx.Deadline(); ok && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		left = max(time.Until(deadline.Add(timeLimitOvertime)), timeLimitOvertime/3)
	}
	overtime := make(chan struct{})
	v.overtime = overtime
	time.AfterFunc(left, func() { close(overtime) })
}

// merge returns the best of what verified points prove together. It copies only if there are several.
func (s *solve) merge(points ...scored) scored {
	if len(points) == 1 {
		return points[0]
	}
	best := certify.NewBest(s.judge, s.task.Target)
	for _, p := range points {
		best.Consider(p.point, nil, p.score)
	}
	if !isClosed(s.overtime) { // until then no abandoned work has the judge
		best.Confirm(s.task.Target)
	}
	return scored{best.Point, best.Score}
}

// resolve gives a tolerance on the value its floor and its cap. Only that needs a pass over the matrix.
func (v *verifier) resolve(ctx context.Context, target certify.Target) (certify.Target, error) {
	return timed(ctx, v, func() (certify.Target, error) { return v.judge.Resolve(target), v.failure() })
}
