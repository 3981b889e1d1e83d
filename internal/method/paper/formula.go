package paper

import (
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/draw"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// SampleGame is row_column for a game between two simplices without penalties, whose matrix is too large
// for a pass (Grigoriadis and Khachiyan's method). It offers the frequencies of the drawn rows and columns:
// they are sparse, and the sums that steer the draws give their bounds. It returns when the run
// is over, or after that many steps, unless that is 0.
func SampleGame(run *method.Run, steps int64) error {
	p := run.Problem
	if !isGame(p) {
		return errors.New("row-column sampling of a formula needs two simplices without regularisers")
	}
	rows, cols := p.A.Dims()
	bytes := 8 * 4 * float64(rows+cols)
	if err := run.Budget.Reserve(bytes, "the state of "+RowColumn); err != nil {
		return err
	}
	defer run.Budget.Release(bytes)
	x, y, rng := newSampler(p.X, 1), newSampler(p.Y, -1), newRand(run.Seed)
	for taken, offerAt := int64(1), int64(1); !run.Over() && (steps == 0 || taken <= steps); taken++ {
		spread := max(x.spread, y.spread)
		j, i := x.draw(run, spread, rng), y.draw(run, spread, rng)
		row, col := p.A.Row(i, &x.buf), p.A.Col(j, &y.buf)
		if err := matrix.Err(p.A); err != nil {
			return err
		}
		x.suffer(row)
		y.suffer(col)
		run.Spend(1, int64(len(row.Value)+len(col.Value)))
		score := certify.Between(p.Constant+(x.least-y.paid)/x.steps, p.Constant+(x.paid-y.least)/x.steps)
		_, best := run.Best()
		met := run.Target.Met(certify.Between(max(score.Lower, best.Lower), min(score.Upper, best.Upper)))
		if met || taken >= offerAt || taken == steps || run.Over() {
			run.OfferScored(problem.Point{X: x.frequencies(), Y: y.frequencies()}, score)
			offerAt = taken + 1 + taken/8
		}
	}
	return nil
}

// sampler is one player of SampleGame.
type sampler struct {
	linear        []float64
	sign          float64
	losses        []float64 // what each entry would have paid against the opponent's draws
	least, spread float64   // of the losses, and half the widest range of one draw's
	scratch       []float64
	drawn         []int32
	paid, steps   float64 // the linear term at the player's own draws, and their number
	buf           matrix.Buffer
}

func newSampler(side problem.Player, sign float64) *sampler {
	n := side.Dim()
	return &sampler{linear: side.Linear, sign: sign, losses: memory.Make[float64](n), scratch: memory.Make[float64](n)}
}

// draw plays exponential weights. The range of the entries seen so far stands in for the largest entry.
func (s *sampler) draw(run *method.Run, spread float64, rng *rand.Rand) int {
	k := 0
	if spread == 0 {
		k = rng.IntN(len(s.losses))
	} else {
		rate := 2 * math.Sqrt(math.Log(float64(len(s.losses)))/s.steps)
		if run.Theory {
			rate = min(run.WantedGap()/spread/18, 1)
		}
		kernel.Affine(s.scratch, s.losses, s.least, -rate/spread)
		kernel.Exp(s.scratch, s.scratch)
		k, _ = draw.Once(s.scratch, rng)
	}
	if s.drawn = append(s.drawn, int32(k)); s.linear != nil {
		s.paid += s.linear[k]
	}
	return k
}

func (s *sampler) suffer(line matrix.Line) {
	line.AddTo(s.losses, s.sign)
	kernel.Axpy(s.losses, 1, s.linear)
	s.steps++
	s.least = floats.Min(s.losses)
	s.spread = max(s.spread, floats.Max(line.Value)/2-floats.Min(line.Value)/2)
	if s.spread == 0 { // the linear term is all there is so far
		s.spread = (floats.Max(s.losses)/2 - s.least/2) / s.steps
	}
}

// frequencies is valid until the next draw.
func (s *sampler) frequencies() []float64 {
	clear(s.scratch)
	for _, k := range s.drawn {
		s.scratch[k] += 1 / s.steps
	}
	return s.scratch
}
