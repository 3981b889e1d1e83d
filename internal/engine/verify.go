package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// verifyPoint is the part of Verify that works in float64.
func (m *Model) verifyPoint(saved *answer.Saved) (certify.Score, error) {
	point, err := m.Start(&saved.Point)
	if err = cmp.Or(err, m.fits(saved, point)); err != nil {
		return certify.Nothing(), err
	}
	if c := saved.Certificate; c != nil {
		point.Ray, point.RayOfY = c.Ray, c.Over == answer.OverRows
	}
	score, err := m.score(saved, point)
	if err != nil {
		return score, m.stray(point, err)
	}
	c := claims{saved, score, leeway(score)}
	if err = errors.Join(c.status(), c.bounds()); err != nil {
		err = errors.Join(err, m.shortfall(saved, point, score))
	}
	return inOrder(score), errors.Join(err, c.value(m.Lowering.Stated), c.residual(), m.sameAccount(saved, point, score.Proof))
}

// score tries harder, or for a file of the first release more leniently, if a saved bound or status is not proved at once.
func (m *Model) score(saved *answer.Saved, point problem.Point) (certify.Score, error) {
	stated := m.Lowering.Stated
	score, err := host.Verify(stated, certify.NewJudge(stated), point)
	if c := (claims{saved, score, leeway(score)}); err != nil || c.bounds() == nil && c.status() == nil {
		return score, err
	}
	judge := certify.NewJudge(stated)
	if judge.Thorough, judge.Precise = true, true; saved.Measure == "" {
		point = judge.Forgive(point)
	}
	return host.Verify(stated, judge, point)
}

// leeway is how far a bound may move when another machine, or the first release, adds up the same terms.
func leeway(s certify.Score) float64 {
	size := 0.0
	for _, bound := range []float64{s.Lower, s.Upper} {
		if answer.Finite(bound) {
			size = max(size, math.Abs(bound))
		}
	}
	return s.Rounding + 0x1p-49*size
}

// claims holds a file's numbers against those that its vectors prove.
type claims struct {
	*answer.Saved
	proved certify.Score
	leeway float64
}

func (c claims) status() error {
	want := map[host.Status]certify.Proof{host.Infeasible: certify.Infeasible, host.Unbounded: certify.Unbounded}[c.Status]
	switch {
	case want != certify.NoProof && want != c.proved.Proof:
		return fmt.Errorf("the vectors do not prove the status %s", c.Status)
	case c.Status == host.Optimal && c.Residual == nil && c.proved.Proof == certify.NoProof && math.IsInf(c.proved.Gap(), 1) && c.proved.Residual > 0.1:
		return fmt.Errorf("the status is optimal, but the vectors prove no gap, and have a relative error of %.2g", c.proved.Residual)
	case c.Status == host.Optimal && c.proved.Proof != certify.NoProof:
		return errors.New("the status is optimal, but the vectors prove that there is no optimum")
	}
	return nil
}

func (c claims) bounds() error {
	var mistakes []error
	if c.Lower != nil && !(*c.Lower <= c.proved.Lower+c.leeway) {
		mistakes = append(mistakes, unsupported("lower bound", *c.Lower, c.proved.Lower))
	}
	if c.Upper != nil && !(*c.Upper >= c.proved.Upper-c.leeway) {
		mistakes = append(mistakes, unsupported("upper bound", *c.Upper, c.proved.Upper))
	}
	if mistakes == nil && c.Gap != nil && !(*c.Gap >= c.proved.Gap()-2*c.leeway) {
		return unsupported("gap", *c.Gap, c.proved.Gap())
	}
	return errors.Join(mistakes...)
}

func unsupported(what string, claimed, proved float64) error {
	if !answer.Finite(proved) {
		return fmt.Errorf("the file's %s is %v, but its vectors prove none", what, claimed)
	}
	return fmt.Errorf("the file's %s is %v, but its vectors prove only %v", what, claimed, proved)
}

// value lets a saddle problem's value lie anywhere between the file's bounds. The others' is what a vector attains.
func (c claims) value(p *problem.Problem) error {
	if c.Value == nil || c.proved.Proof != certify.NoProof {
		return nil
	}
	if certify.Attains(p) {
		if !(math.Abs(*c.Value-c.proved.Value) <= c.leeway+1e-12*math.Abs(*c.Value)) {
			return fmt.Errorf("the file's value is %v, but its vectors give %v", *c.Value, c.proved.Value)
		}
		return nil
	}
	lower, upper := c.proved.Lower, c.proved.Upper
	if c.Lower != nil {
		lower = min(lower, *c.Lower)
	}
	if c.Upper != nil {
		upper = max(upper, *c.Upper)
	}
	if *c.Value < lower-c.leeway || *c.Value > upper+c.leeway {
		return fmt.Errorf("the file's value, %v, lies outside its bounds", *c.Value)
	}
	return nil
}

// residual has no say on a file of the first release, which measured against norms over all rows.
func (c claims) residual() error {
	const noise = 1e-12 // a residual is relative already
	if c.Residual != nil && c.Measure != "" && !(c.proved.Residual <= *c.Residual*(1+1e-3)+noise) {
		return unsupported("residual", *c.Residual, c.proved.Residual)
	}
	return nil
}
