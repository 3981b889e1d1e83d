package paper_test

import (
	"errors"
	"math"
	"testing"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// counted is a square matrix.Implicit that counts the entries it computes.
type counted struct {
	n     int
	entry func(i, j int) float64
	reads int64
	err   error
}

func duel(n int) *counted {
	return &counted{n: n, entry: func(i, j int) float64 {
		s, t := float64(i+1)/float64(n), float64(j+1)/float64(n)
		return s - t + float64(min(max(j-i, -1), 1))*s*t
	}}
}

func (c *counted) Dims() (rows, cols int) { return c.n, c.n }
func (c *counted) Stored() int64          { return int64(c.n) * int64(c.n) }
func (c *counted) Err() error             { return c.err }

func (c *counted) At(i, j int) float64 {
	c.reads++
	return c.entry(i, j)
}

func (c *counted) line(buf *matrix.Buffer, at func(k int) float64) matrix.Line {
	line := matrix.Line{Value: buf.Floats(c.n)}
	for k := range line.Value {
		line.Value[k] = at(k)
	}
	return line
}

func (c *counted) Row(i int, buf *matrix.Buffer) matrix.Line {
	return c.line(buf, func(j int) float64 { return c.At(i, j) })
}

func (c *counted) Col(j int, buf *matrix.Buffer) matrix.Line {
	return c.line(buf, func(i int) float64 { return c.At(i, j) })
}

func (c *counted) Mul(dst, x []float64)  { combine(dst, x, c.Col) }
func (c *counted) MulT(dst, y []float64) { combine(dst, y, c.Row) }

func combine(dst, z []float64, line func(int, *matrix.Buffer) matrix.Line) {
	clear(dst)
	var buf matrix.Buffer
	for k, v := range kernel.Nonzeros(z) {
		line(k, &buf).AddTo(dst, v)
	}
}

func TestRowColumnSolvesAFormulaFromAFewLines(t *testing.T) {
	const n = 5000
	for _, scale := range []float64{1, -1e-170, 1e150} {
		a := duel(n)
		p := gameOn("l1l1", matrix.Scale(a, scale))
		if scale != 1 {
			withLinear(p, 0.01*scale, newRand(1)).Constant = scale
		}
		run, score := solve(t, "l1l1", p, method.Options{Method: paper.RowColumn, MaxIterations: n / 4}, certify.Target{Gap: 0.1 * math.Abs(scale)})
		_, claimed := run.Best()
		if steps, entries := run.Work(); !run.Met() || entries != 2*n*steps || a.reads > a.Stored()/4 {
			t.Errorf("scale %g: %d steps claim %d entries, read %d, and leave the gap %g", scale, steps, entries, a.reads, score.Gap())
		}
		if off := math.Abs(claimed.Lower-score.Lower) + math.Abs(claimed.Upper-score.Upper); !(off <= 1e-12*math.Abs(scale)) {
			t.Errorf("scale %g: the sums claim %+v, and the vectors prove %+v", scale, claimed, score)
		}
	}
}

func TestSampleGameStopsAtItsStepsAndAtAnError(t *testing.T) {
	a := duel(300)
	run := method.NewRun(gameOn("l1l1", a), method.Options{Method: "auto"}, certify.Target{})
	err := paper.SampleGame(run, 50)
	if steps, _ := run.Work(); err != nil || steps != 50 {
		t.Errorf("took %d steps: %v", steps, err)
	}
	a.err = errors.New("entry 1, 2 is NaN")
	if err := paper.SampleGame(run, 0); !errors.Is(err, a.err) {
		t.Errorf("got %v", err)
	}
}
