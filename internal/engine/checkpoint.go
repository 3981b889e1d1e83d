package engine

import (
	"fmt"
	"math"

	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/output/answer"
)

// Owns returns nil if a saved answer is one to this model: its vectors fit, and prove here just what they proved
// then. That depends on the data and the problem alone, not on their spelling, the solve's options or the machine.
func (m *Model) Owns(saved *answer.Saved) error {
	score, err := m.verifyPoint(saved)
	if err != nil {
		return err
	}
	// Two verifications may work to different precisions, but only within a small share of the gap.
	allowed := 1e3*leeway(score) + 1e-6*score.Gap()
	if math.IsInf(score.Gap(), 1) {
		allowed = 1e6 * leeway(score)
	}
	for _, bound := range []struct {
		name   string
		saved  *float64
		proved float64
	}{{"lower", saved.Lower, score.Lower}, {"upper", saved.Upper, score.Upper}} {
		if bound.saved != nil && math.Abs(*bound.saved-bound.proved) > allowed {
			return fmt.Errorf("the file's %s bound is %v, but here its vectors give %v", bound.name, *bound.saved, bound.proved)
		}
	}
	return nil
}

// keeper turns the host's results on the way into answers like the blank one.
func (m *Model) keeper(blank answer.Answer, keep func(*answer.Answer)) func(host.Result) {
	if keep == nil {
		return nil
	}
	return func(result host.Result) {
		a := blank
		m.fill(&a, result)
		keep(&a)
	}
}
