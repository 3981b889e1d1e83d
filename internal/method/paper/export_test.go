package paper

import (
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Stepper returns a function that takes tuned sampled steps and nothing else: no product and no
// offer. It repeats one inner loop, or one epoch of 2^22 steps, so resetting the maintainers is included.
func Stepper(run *method.Run, parts Parts) (func(steps int64), error) {
	e, _, err := setUp(run, parts)
	if err != nil {
		return nil, err
	}
	var begin func()
	period := int64(1 << 22)
	if sublinear(e.Method) {
		x, y := newDescender(run, e.x, e.y, matrix.Transpose(e.a)), newDescender(run, e.y, e.x, e.a)
		begin = func() {
			x.begin(x.center, x.reference, x.dense, x.tunedStep(period), 0)
			y.begin(y.center, y.reference, y.dense, y.tunedStep(period), 0)
		}
	} else {
		o := e.newOuterLoop(run)
		period, begin = o.schedule.steps, o.beginInner
	}
	begin()
	left := period
	return func(steps int64) {
		for ; steps > left; steps, left = steps-left, period {
			e.steps(left)
			begin()
		}
		e.steps(steps)
		left -= steps
	}, nil
}

// SetUp does all that a method does before its first step, but for the tables, which it books.
func SetUp(run *method.Run, parts Parts) error {
	_, _, err := setUp(run, parts)
	return err
}

// BatchSize returns how many of a run's sampled steps go together.
func BatchSize(run *method.Run, parts Parts) (int64, error) {
	e, _, err := setUp(run, parts)
	if err != nil {
		return 0, err
	}
	e.newOuterLoop(run)
	return e.batch, nil
}
