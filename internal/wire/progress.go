package wire

import (
	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
)

// EncodeProgress encodes what a display needs of a run's state.
func EncodeProgress(p method.Progress, seconds float64) *pb.Progress {
	s := p.Score
	return &pb.Progress{Iterations: p.Iterations, Entries: p.Entries, Seconds: seconds,
		Lower: s.Lower, Upper: s.Upper, Value: s.Value, Residual: s.Residual, Unit: s.Unit}
}

// DecodeProgress undoes EncodeProgress.
func DecodeProgress(m *pb.Progress) method.Progress {
	return method.Progress{Iterations: m.Iterations, Entries: m.Entries,
		Score: certify.Score{Lower: m.Lower, Upper: m.Upper, Value: m.Value, Residual: m.Residual, Distance: m.Residual, Unit: m.Unit}}
}
