//go:build unix

package host

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
	l1l1 "github.com/mgsolve/mgsolve/plugins/geometry-l1l1"
	"github.com/mgsolve/mgsolve/runtime/geometry"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// The test binary also plays every other process, by the name under which it is started.
func TestMain(m *testing.M) {
	ServeChild(builtIn())
	name := filepath.Base(os.Args[0])
	if lie, ok := strings.CutPrefix(name, programPrefix+"lies-"); ok {
		serveLiar(lie)
	} else if plugin, ok := strings.CutPrefix(name, programPrefix); ok {
		geometry.Serve(cubes(plugin))
	} else if name == "endless-host" {
		_, _ = New(Config{BuiltIn: builtIn(), Respawn: true}).Solve(context.Background(), announced(endless(), func() { println("solving") }))
	}
	os.Exit(m.Run())
}

func builtIn() []geometry.Geometry { return []geometry.Geometry{l1l1.Geometry(), cubes("inside")} }

// cube is [0, 1]^n. Its fault, the name of its plugin, strikes once a method has been at work for a while.
type cube struct {
	n     int
	fault string
	born  time.Time
}

func cubes(name string) geometry.Geometry {
	slow := func(d saddle.Domain) saddle.Setup { return crawl{saddle.StockSetup(d)} }
	return geometry.Geometry{Name: name, Setup: slow, Domains: []saddle.DomainType{{
		Name: name + "_cube", Params: []saddle.Param{{Name: "n", Kind: saddle.Size}},
		New: func(args saddle.Args) (saddle.Domain, error) {
			if args.Size("n") == 13 {
				return nil, errors.New("not thirteen")
			}
			return cube{args.Size("n"), name, time.Now()}, nil
		},
	}}}
}

func (c cube) Dim() int { return c.n }

func (c cube) Center(dst []float64) { copy(dst, slices.Repeat([]float64{0.5}, c.n)) }

func (c cube) Project(z []float64) {
	for k, v := range z {
		z[k] = min(max(v, 0), 1)
	}
	if time.Since(c.born) < 2*tick {
		return
	}
	switch c.fault {
	case "panics":
		panic("the cube\x1b[2J broke")
	case "crashes":
		go panic("a goroutine broke")
		time.Sleep(time.Hour)
	case "exits":
		println("farewell")
		os.Exit(7)
	case "hangs":
		time.Sleep(time.Hour)
	}
}

func (c cube) Support(g []float64) (sum float64) {
	for _, v := range g {
		sum += max(v, 0)
	}
	switch c.fault {
	case "understates":
		return sum - 100
	case "nan":
		return math.NaN()
	}
	return sum
}

// crawl is a geometry's Setup whose steps are slow, so that a run lasts without using the processor.
type crawl struct{ saddle.Setup }

func (c crawl) Unmirror(w []float64) {
	time.Sleep(5 * time.Millisecond)
	c.Setup.Unmirror(w)
}

// sloped returns a matrix on which the centres are a poor answer.
func sloped(rows, cols int) *matrix.Dense {
	r, a := rand.New(rand.NewPCG(1, 2)), matrix.NewDense(rows, cols)
	for k := range a.Data {
		a.Data[k] = 2*r.Float64() - 1 + float64(k/cols)/float64(rows) - float64(k%cols)/float64(cols)
	}
	return a
}

func game(a matrix.Matrix, name string, tol float64) Task {
	rows, cols := a.Dims()
	p := &problem.Problem{A: a, X: problem.In(problem.Simplex{N: cols}), Y: problem.In(problem.Simplex{N: rows})}
	return Task{Lowering: &problem.Lowering{Stated: p, Step: problem.Same(p), Geometry: "l1l1"},
		Options: method.Options{Method: name, Seed: 1}, Target: certify.Target{Tol: tol}}
}

// endless returns a task that goes on for hours.
func endless() Task {
	task := game(sloped(60, 60), "mirror_prox", 1e-14)
	task.Lowering.Geometry = "inside"
	return task
}

// announced calls that function once a poll that asked for a snapshot has been answered.
func announced(task Task, underWay func()) Task {
	var first, due time.Time
	task.Progress = func(Progress) {
		switch {
		case first.IsZero():
			first = time.Now()
		case due.IsZero() && time.Since(first) > firstSnapshot:
			due = time.Now()
		case !due.IsZero() && underWay != nil && time.Since(due) > snapshotInterval:
			underWay()
			underWay = nil
		}
	}
	return task
}

func newHost(t *testing.T, respawn bool, folders ...string) *Host {
	h := New(Config{BuiltIn: builtIn(), Respawn: respawn, Folders: folders})
	t.Cleanup(h.Wait)
	return h
}

// install returns a folder in which the test binary has those names.
func install(t *testing.T, names ...string) string {
	t.Helper()
	self, err := os.Executable()
	folder := t.TempDir()
	for _, name := range names {
		err = errors.Join(err, os.Symlink(self, filepath.Join(folder, name)))
	}
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

// onCube returns a host with that plugin, and a task in which X plays on its cube.
func onCube(t *testing.T, plugin string, tol float64) (*Host, Task) {
	t.Helper()
	h, task := newHost(t, true, install(t, programPrefix+plugin)), game(sloped(40, 30), "mirror_prox", tol)
	declared, ok := h.Domain(t.Context(), plugin+"_cube")
	if !ok {
		t.Fatalf("no domain among %+v", h.Plugins(t.Context()))
	}
	call := &problem.Call{Name: declared.Name, Args: saddle.Args{"n": {30}}}
	domain, err := declared.New(call.Args)
	if err != nil {
		t.Fatal(err)
	}
	task.Lowering.Stated.X, task.Lowering.Geometry = problem.Player{Blocks: []problem.Block{{Set: problem.SetOf(domain), Call: call}}}, declared.Geometry
	return h, task
}

func solved(ctx context.Context, t *testing.T, h *Host, task Task, want Status) Result {
	t.Helper()
	result, err := h.Solve(ctx, task)
	if err != nil || result.Status != want {
		t.Fatalf("got %q, %v, %v; want %s", result.Status, result.Failure, err, want)
	}
	return result
}

// shortfall recomputes a game's bounds from the vectors, and returns the gap as a share of that at the centres.
func shortfall(t *testing.T, task Task, result Result) float64 {
	t.Helper()
	p := task.Lowering.Stated
	bounds := func(point problem.Point) (lower, upper float64) {
		ax, aty := make([]float64, len(point.Y)), make([]float64, len(point.X))
		for i, y := range point.Y {
			for j, x := range point.X {
				ax[i] += p.A.At(i, j) * x
				aty[j] -= p.A.At(i, j) * y
			}
		}
		if p.X.Blocks[0].Call != nil {
			return -cube{}.Support(aty), floats.Max(ax)
		}
		return -floats.Max(aty), floats.Max(ax)
	}
	lower, upper := bounds(result.Point)
	if !(math.Abs(lower-result.Score.Lower) < 1e-12 && math.Abs(upper-result.Score.Upper) < 1e-12) {
		t.Fatalf("the vectors prove [%v, %v], not [%v, %v]", lower, upper, result.Score.Lower, result.Score.Upper)
	}
	firstLower, firstUpper := bounds(certify.NewJudge(p).Center())
	return (upper - lower) / (firstUpper - firstLower)
}

func mentions(t *testing.T, err error, needles ...string) {
	t.Helper()
	for _, needle := range needles {
		if err == nil || !strings.Contains(err.Error(), needle) {
			t.Errorf("the error lacks %q: %v", needle, err)
		}
	}
}
