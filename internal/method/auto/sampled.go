package auto

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Between two balls no line can be scaled or left out. On a large, numerically sparse matrix, coordinate_vr then needs
// a few dozen passes where the steps may need thousands. A split gains still more from the same entries, so
// this waits while one lasts. BenchmarkTactics/sampled measures the gain.
const (
	sampledEntries    = 1 << 22 // from this size on
	perCoordinateStep = 70
	// An outer loop takes two passes and about so many steps, and at least hopefulLoops are needed.
	loopSteps, hopefulLoops = 5 << 17, 10
)

func maySample(p *problem.Problem) bool {
	isRound := func(player problem.Player) bool {
		_, round := player.Blocks[0].Set.(problem.Round)
		return round
	}
	return asksValue(p) && !isGeneral(p) && isRound(p.X) && isRound(p.Y) && p.A.Stored() >= sampledEntries
}

var sampledEntry = entry{paper.CoordinateVR, "if the steps are slow, and a few entries of each row hold its weight",
	func(s *solver, _ *contest) contender {
		options, a := method.Options{Method: paper.CoordinateVR}, s.Problem.A
		if !s.uses(sampling) || paper.Check(s.Problem, options, s.geometry) != nil || !isNumericallySparse(a) {
			return absent{}
		}
		usual := copyCost(a, a.Stored()) + hopefulLoops*(2*exactCost(a)+loopSteps*perCoordinateStep)
		return &sampler{solver: s, usual: usual}
	}}

// isNumericallySparse reports whether most of a few rows have a 1-norm that a small share of equal entries would give.
func isNumericallySparse(a matrix.Matrix) bool {
	const samples, share = 16, 1.0 / 16
	rows, _ := a.Dims()
	var buf matrix.Buffer
	even := slices.DeleteFunc(sampleBelow(rows, samples), func(i int32) bool {
		row := a.Row(int(i), &buf).Value
		return floats.Norm(row, 1) <= math.Sqrt(share*float64(len(row)))*kernel.Norm(row)
	})
	return 2*len(even) < min(rows, samples)
}

// sampler runs the method as a coroutine, which pauses at each offer.
type sampler struct {
	*solver
	pace
	usual, spent float64
	resume       func() (gap float64, more bool)
	stop         func()
	ended        bool
}

func (v *sampler) ahead() float64 {
	if v.ended || v.isSplit {
		return math.Inf(1)
	}
	return max(v.usual-v.spent, v.pace.ahead)
}

func (v *sampler) iterates() bool { return v.resume != nil }

func (v *sampler) turn() {
	a, cost := v.Problem.A, 0.0
	if v.resume == nil {
		v.Enter(paper.CoordinateVR)
		v.resume, v.stop = iter.Pull(v.gaps)
		cost = copyCost(a, a.Stored())
	}
	steps, entries := v.Work()
	gap, more := v.resume()
	stepsNow, entriesNow := v.Work()
	cost += perCoordinateStep*float64(stepsNow-steps) + exactCost(a)*float64(entriesNow-entries)/float64(2*a.Stored())
	v.spent, v.ended = v.spent+cost, !more
	v.Charge(cost)
	v.mark(milestone{v.spent, gap}, v.goal(), v.spent, 1)
}

// gaps goes on from the best point so far.
func (v *sampler) gaps(yield func(float64) bool) {
	run := v.Nested(v.Problem, v.Target)
	run.Method = paper.CoordinateVR
	if best, _ := v.Best(); best.X != nil && best.Y != nil {
		run.Start = best.Clone()
	}
	stopped := false
	run.OnOffer = func(problem.Point, method.Progress) {
		best, score := run.Best()
		if v.OfferScored(best, score); !stopped && !yield(score.Gap()) {
			stopped = true
			run.Stop()
		}
	}
	_ = paper.Solve(run, v.geometry) // if its tables do not fit, the others go on
}

func (v *sampler) leave() {
	if v.stop != nil {
		v.stop()
	}
}
