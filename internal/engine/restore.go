package engine

import (
	"github.com/mgsolve/mgsolve/internal/output/answer"
)

// Restored returns a saved answer as its solve did, as far as a picture needs it. It is an error if that does not verify.
func (m *Model) Restored(saved *answer.Saved) (*answer.Answer, error) {
	score, err := m.Verify(saved)
	if err != nil {
		return nil, err
	}
	point, err := m.Start(&saved.Point)
	if c := saved.Certificate; c != nil {
		point.Ray, point.RayOfY = c.Ray, c.Over == answer.OverRows
	}
	a := &answer.Answer{Status: saved.Status, Score: score, Problem: m.Problem(), Geometry: m.Lowering.Geometry, Certificate: saved.Certificate}
	if err == nil {
		m.show(a, point)
	}
	return a, err
}
