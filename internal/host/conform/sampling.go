package conform

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Drive asks one player of a sampling to follow a course, and then to draw estimates.
type Drive struct {
	Problem  *problem.Problem
	Sampling int
	SeatY    bool
	Course   saddle.Course
	Pushes   [][]float64
	Draws    int
	// At are points of the opponent, at which the estimates' local squares are taken.
	At [][]float64
}

// Record is what the player did.
type Record struct {
	// Offsets follow each push.
	Offsets [][]float64
	Mean    []float64
	// Entries are the estimates', and Squares their local squares at each of the points.
	Entries, Squares Moments
	Bound            float64
}

// Moments are the means of some quantities over the draws, and of their squares.
type Moments struct{ First, Second []float64 }

const (
	pushes = 24
	draws  = 100_000
	// deviations is how many standard errors a mean may be off; chance alone gets there once in 500 million times.
	deviations = 6
	// maintained is the relative error that a maintainer may have: the paper's are approximate.
	maintained = 1e-6
)

func (m Moments) margin(k int) float64 {
	return deviations * math.Sqrt(max(0, m.Second[k]-m.First[k]*m.First[k])/draws)
}

// ride is a Drive with what the naive twin makes of it.
type ride struct {
	Drive
	own      specimen
	iterates [][]float64
	record   Record
}

func (c *checker) sampleOn(p pair) {
	if len(c.Samplings) == 0 {
		return
	}
	rides := slices.Concat(c.plan(p, false), c.plan(p, true))
	for k, sampling := range c.Samplings {
		name := fmt.Sprintf("%s, sampling %s: ", p, sampling.Name)
		followed := c.try(name+"maintainers follow a naive twin", func() (string, error) {
			return worstOf(rides, "to a relative %.1g", func(r *ride) (_ float64, err error) {
				r.Sampling = k
				if r.record, err = c.subject.Drive(c.ctx, r.Drive); err != nil {
					return 0, err
				}
				return r.followed()
			})
		})
		if followed {
			c.try(name+"estimators are unbiased", func() (string, error) { return worstOf(rides, "within %.1f standard errors", (*ride).unbiased) })
			c.try(name+"estimators keep their constant", func() (string, error) {
				return worstOf(rides, "the draws' mean is at most %.2f of the bound", (*ride).bounded)
			})
		}
	}
}

func worstOf(rides []*ride, format string, measure func(*ride) (float64, error)) (string, error) {
	worst := 0.0
	for _, r := range rides {
		figure, err := measure(r)
		if err = cmp.Or(r.own.domain.Err(), err); err != nil {
			return "", fmt.Errorf("for %s, %s: %w", r.own.name, r.course(), err)
		}
		worst = max(worst, figure)
	}
	return fmt.Sprintf(format, worst), nil
}

func (r *ride) course() string {
	if r.Course.Drift == nil {
		return "on a steady course"
	}
	return "with decay and drift"
}

// plan returns the two kinds of course that the methods set one player: the sublinear methods', and the variance-reduced ones'.
func (c *checker) plan(p pair, seatY bool) []*ride {
	own, opponent := p.x, p.y
	if seatY {
		own, opponent = opponent, own
	}
	n := own.domain.Dim()
	start := c.interior(own.domain)
	steady, drifting := saddle.Course{Start: start}, saddle.Course{Start: start, Reference: start, Decay: 0.05, Drift: c.normal(n, 0.03)}
	if _, simplex := own.block.Set.(problem.Simplex); !simplex {
		steady.Reference = c.interior(own.domain)
	}
	corner := c.normal(opponent.domain.Dim(), 1000)
	opponent.domain.Project(corner)
	var rides []*ride
	for _, course := range []saddle.Course{steady, drifting} {
		drive := Drive{Problem: p.problem, SeatY: seatY, Course: course, Pushes: c.pushes(n), Draws: draws, At: [][]float64{corner, c.interior(opponent.domain)}}
		rides = append(rides, &ride{Drive: drive, own: own, iterates: twin(own.domain, course, drive.Pushes)})
	}
	return rides
}

func (c *checker) interior(d Domain) []float64 {
	center, z := make([]float64, d.Dim()), c.normal(d.Dim(), 0.3)
	d.Center(center)
	floats.Add(z, center)
	d.Project(z)
	return midway(center, z)
}

// pushes are mostly of one entry, with some empty and some dense. They are large enough to reach a boundary.
func (c *checker) pushes(n int) [][]float64 {
	all := make([][]float64, pushes)
	for step := range all {
		switch all[step] = make([]float64, n); step % 8 {
		case 3:
		case 5:
			all[step] = c.normal(n, 0.1)
		default:
			all[step][c.rng.IntN(n)] = 1.8*c.rng.Float64() - 0.9
		}
	}
	return all
}

// twin writes out every iterate, by the formula in saddle.Course.
func twin(d Domain, course saddle.Course, pushes [][]float64) (iterates [][]float64) {
	z, first := course.Start, make([]float64, d.Dim())
	d.Mirror(first, z)
	for _, push := range pushes {
		w := make([]float64, len(z))
		d.Mirror(w, z)
		for k := range w {
			w[k] += course.Decay*(first[k]-w[k]) + push[k]
		}
		if course.Drift != nil {
			floats.Add(w, course.Drift)
		}
		d.Unmirror(w)
		z, iterates = w, append(iterates, w)
	}
	return iterates
}

func (r *ride) offset(step int) []float64 {
	offset := slices.Clone(r.iterates[step])
	if r.Course.Reference != nil {
		floats.Sub(offset, r.Course.Reference)
	}
	return offset
}

func (r *ride) followed() (worst float64, err error) {
	mean, size := make([]float64, len(r.Course.Start)), math.SmallestNonzeroFloat64
	for _, z := range r.iterates {
		floats.AddScaled(mean, 1.0/pushes, z)
		size = max(size, floats.Norm(z, 2))
	}
	for step, got := range r.record.Offsets {
		if worst = max(worst, floats.Distance(got, r.offset(step), 2)/size); !(worst <= maintained) {
			return 0, fmt.Errorf("after step %d the offsets are %s, and the twin's %s", step+1, brief(got), brief(r.offset(step)))
		}
	}
	if worst = max(worst, floats.Distance(r.record.Mean, mean, 2)/size); !(worst <= maintained) {
		return 0, fmt.Errorf("the mean is %s, and the twin's %s", brief(r.record.Mean), brief(mean))
	}
	return worst, nil
}

func (r *ride) unbiased() (worst float64, err error) {
	a, got := r.Problem.A, r.record.Entries
	if r.SeatY {
		a = matrix.Transpose(a)
	}
	want := make([]float64, len(got.First))
	a.Mul(want, r.offset(pushes-1))
	slack := math.SmallestNonzeroFloat64 + maintained*floats.Norm(r.iterates[pushes-1], 1)
	for k := range want {
		if worst = max(worst, math.Abs(got.First[k]-want[k])/(got.margin(k)+slack)); !(worst <= 1) {
			return 0, fmt.Errorf("entry %d has the mean %.5g over %d draws, and should have %.5g, within %.2g", k+1, got.First[k], draws, want[k], got.margin(k))
		}
	}
	return deviations * worst, nil
}

func (r *ride) bounded() (worst float64, err error) {
	got, allowed := r.record.Squares, r.record.Bound*r.record.Bound
	if r.Course.Reference != nil {
		allowed *= 2 * r.own.domain.Divergence(r.Course.Reference, r.iterates[pushes-1])
	}
	for k, mean := range got.First {
		if !(mean-got.margin(k) <= allowed*(1+maintained)+maintained*maintained) || math.IsInf(allowed, 1) {
			return 0, fmt.Errorf("the mean local square is %.5g, and Bound %.5g allows %.5g", mean, r.record.Bound, allowed)
		}
		if allowed > 0 {
			worst = max(worst, mean/allowed)
		}
	}
	return worst, nil
}
