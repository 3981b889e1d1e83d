// Package repair moves a rough vector of a model a little, so that its lines hold and it proves a bound. It is
// for methods that do not factor the whole, and may fail: the judge has the last word.
package repair

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Kit repairs the points of one problem.
type Kit struct{ seats [2]*seat }

// seat is one player's part. The opponent gains lines times the player's vector, less limits.
type seat struct {
	problem.Player
	lines  matrix.Matrix
	limits []float64
	// within has the opponent's intervals. A line needs a sign for each end that is missing.
	within problem.Box
	// absorbers has, by its line, each entry that has no other line and no term.
	absorbers map[int]absorber
	// inner marks the lines that the judge mends itself.
	inner []int32
}

type absorber struct {
	entry                int
	factor, lower, upper float64
}

// New reads only the rows that may be an absorber's.
func New(p *problem.Problem) *Kit {
	var kit Kit
	model, _ := p.Goal.(certify.Model)
	for k, lines := range [2]matrix.Matrix{p.A, matrix.Scale(matrix.Transpose(p.A), -1)} {
		other := *p.Players()[1-k]
		s := &seat{Player: *p.Players()[k], lines: problem.GridOf(lines), limits: other.Linear, within: certify.LinedIntervals(other), inner: model.Defines[k]}
		if !problem.IsBounded(s.within) {
			s.findAbsorbers()
			kit.seats[k] = s
		}
	}
	return &kit
}

func (s *seat) findAbsorbers() {
	s.absorbers = map[int]absorber{}
	entries := s.lines.(*problem.Grid).Times(1, true)
	for span, b := range s.All() {
		set, separable := b.Set.(problem.Separable)
		for k := span.Lo; k < span.Hi && separable && b.Term == nil && b.Auxiliary; k++ {
			line, factor, count := soleEntry(entries, k)
			if count > 1 {
				break
			}
			if lower, upper := set.Interval(k - span.Lo); count == 1 && s.matters(line) {
				s.absorbers[line] = absorber{k, factor, lower, upper}
			}
		}
	}
}

// soleEntry counts a row's nonzeros up to two, and returns the first.
func soleEntry(g *problem.Grid, i int) (place int, value float64, count int) {
	var buf matrix.Buffer
	for _, t := range g.Parts {
		view := matrix.Unview(t.Matrix)
		if rows, _ := t.Dims(); i < t.Top || i >= t.Top+rows {
			continue
		}
		row := view.Base.Row
		if view.Transposed {
			row = view.Base.Col
		}
		line := row(i-t.Top, &buf)
		for k, v := range kernel.Nonzeros(line.Value) {
			if place, value, count = t.Left+line.Position(k), view.Scale*v, count+1; count > 1 {
				return place, value, count
			}
		}
	}
	return place, value, count
}

func (s *seat) matters(line int) bool {
	return math.IsInf(s.within.Upper[line]-s.within.Lower[line], 1) && (len(s.inner) == 0 || s.inner[line] < 0)
}

// Repaired returns a point with vectors of its own, and about how many entries that has read.
func (k *Kit) Repaired(z problem.Point) (repaired problem.Point, entries int64) {
	repaired = z.Clone()
	for n, s := range k.seats {
		if s != nil {
			entries += s.repair(*repaired.Vector(n), *z.Vector(1 - n))
		}
	}
	return repaired, entries
}

func (s *seat) gains(z []float64) []float64 {
	gains := make([]float64, s.within.Dim())
	s.lines.Mul(gains, z)
	kernel.Axpy(gains, -1, s.limits)
	return gains
}

func (s *seat) isBroken(line int, gain float64) bool {
	return gain > 0 && math.IsInf(s.within.Upper[line], 1) || gain < 0 && math.IsInf(s.within.Lower[line], -1)
}

// repair first makes equations of the lines that have no absorber, if they are broken or the opponent uses them.
func (s *seat) repair(z, opponent []float64) (entries int64) {
	const rounds = 3
	var tight []int
	gains := s.gains(z)
	for range rounds {
		before := len(tight)
		for line, gain := range gains {
			if _, absorbed := s.absorbers[line]; absorbed || !s.matters(line) || slices.Contains(tight[:before], line) {
				continue
			}
			if used := s.within.Lower[line] < opponent[line] && opponent[line] < s.within.Upper[line]; used || s.isBroken(line, gain) {
				tight = append(tight, line)
			}
		}
		if len(tight) == before || !s.project(z, tight) {
			break
		}
		gains, entries = s.gains(z), entries+s.lines.Stored()+int64(len(tight)*len(z))
	}
	s.absorb(z, gains)
	return entries + s.lines.Stored()
}

// absorb lets each absorber take up its line's gain. If that would leave its interval, the whole
// vector shrinks until it does not, as one scales the residual of a lasso to bound it.
func (s *seat) absorb(z, gains []float64) {
	share := 1.0
	wanted := func(line int, a absorber) (moving, fixed float64) {
		if s.limits != nil {
			fixed = s.limits[line] / a.factor
		}
		return z[a.entry] - gains[line]/a.factor - fixed, fixed
	}
	for line, a := range s.absorbers {
		moving, fixed := wanted(line, a)
		v := moving + fixed
		if end := min(max(v, a.lower), a.upper); s.isBroken(line, a.factor*(end-v)) {
			share = min(share, (end-fixed)/moving)
		}
	}
	if !(share > 0) || slices.ContainsFunc(s.Blocks, func(b problem.Block) bool { _, totalled := b.Set.(problem.Totalled); return totalled }) {
		share = 1
	}
	values := make(map[int]float64, len(s.absorbers))
	for line, a := range s.absorbers {
		moving, fixed := wanted(line, a)
		values[a.entry] = share*moving + fixed
	}
	floats.Scale(share, z)
	for entry, v := range values {
		z[entry] = v
	}
	s.Settle(z)
}
