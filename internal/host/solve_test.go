//go:build unix

package host

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/mapping"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// mapped returns a copy of a that lies in a file, after a header.
func mapped(t *testing.T, a *matrix.Dense, files *mapping.Set) (*matrix.Dense, string) {
	t.Helper()
	const header = 128
	path := filepath.Join(t.TempDir(), "a.bin")
	if err := os.WriteFile(path, append(make([]byte, header), memory.Bytes(a.Data)...), 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	b, err := files.Map(file)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = files.Close() })
	return &matrix.Dense{Rows: a.Rows, Cols: a.Cols, Data: memory.View[float64](b[header:])}, path
}

func TestEveryWayOfSharingGivesTheSameAnswer(t *testing.T) {
	var files mapping.Set
	a := sloped(200, 150)
	inFile, _ := mapped(t, a, &files)
	child, inside := newHost(t, true), newHost(t, false)
	want := solved(t.Context(), t, inside, game(a, "mirror_prox", 1e-2), Optimal)
	process := child.session("")
	for name, shared := range map[string]*matrix.Dense{"memory": a, "mapped": inFile, "disk": a} {
		task := game(shared, "mirror_prox", 1e-2)
		task.Files, task.Budget = &files, memory.NewBudget(1<<30)
		if name == "disk" {
			task.Budget = memory.NewBudget(7 * a.Stored())
		}
		before := task.Budget.Left()
		got := solved(t.Context(), t, child, task, Optimal)
		if shortfall(t, task, got) > 1e-2 || !slices.Equal(got.Point.X, want.Point.X) || got.Entries != want.Entries || got.Entries == 0 {
			t.Errorf("%s: got %+v, want %+v", name, got.Score, want.Score)
		}
		if task.Budget.Left() != before {
			t.Errorf("%s: %v bytes stay charged", name, before-task.Budget.Left())
		}
	}
	if child.current != process || process.process == nil {
		t.Error("one child did not serve every solve")
	}
}

func TestSnapshotsDoNotChangeAFinishedRun(t *testing.T) {
	t.Parallel()
	slow := endless()
	slow.Options.MaxIterations = 60
	quick := game(slow.Lowering.Stated.A, "mirror_prox", 1e-14)
	quick.Options.MaxIterations = 60
	h := newHost(t, true)
	got, want := solved(t.Context(), t, h, slow, IterationLimit), solved(t.Context(), t, h, quick, IterationLimit)
	if got.Iterations != 60 || !slices.Equal(got.Point.X, want.Point.X) || !slices.Equal(got.Point.Y, want.Point.Y) {
		t.Errorf("after %d steps got %+v, want %+v", got.Iterations, got.Score, want.Score)
	}
}

func TestAnswersAreRaisedToTheStatedProblem(t *testing.T) {
	a := sloped(20, 10)
	task := game(a, "mirror_prox", 1e-3)
	// The plugin gets the columns in the opposite order.
	mirrored := matrix.Block(a, nil, nil)
	for i := range mirrored.Rows {
		slices.Reverse(mirrored.RowView(i))
	}
	reverse := func(z problem.Point) problem.Point {
		z = z.Clone()
		slices.Reverse(z.X)
		return z
	}
	task.Lowering.Step = problem.Step{Problem: game(mirrored, "", 0).Lowering.Stated, Raise: reverse, Lower: reverse, Unit: 1}
	var last Progress
	task.Progress = func(p Progress) { last = p }
	h := newHost(t, false)
	cold := solved(t.Context(), t, h, task, Optimal)
	if shortfall(t, task, cold) > 1e-3 || math.Abs(last.Score.Lower-cold.Score.Lower) > 1e-9 || last.Iterations != cold.Iterations {
		t.Errorf("the last progress is %+v, and the result %+v", last, cold)
	}

	task.Start = cold.Point
	if warm := solved(t.Context(), t, h, task, Optimal); warm.Iterations != 0 || warm.Score.Gap() != cold.Score.Gap() {
		t.Errorf("a start that was good enough took %d steps", warm.Iterations)
	}
	task.Start.X = slices.Repeat([]float64{3}, 10)
	if warm := solved(t.Context(), t, h, task, Optimal); warm.Iterations == 0 || task.Start.X[0] != 3 {
		t.Error("a start outside the domain took no step, or was changed")
	}
	task.Start.X = []float64{1}
	_, err := h.Solve(t.Context(), task)
	mentions(t, err, "start", "1 entries, not 10")
}

func TestAMissedTargetIsTightened(t *testing.T) {
	a, h := sloped(20, 10), newHost(t, false)
	task := game(a, "mirror_prox", 1e-2)
	task.Lowering.Problem = game(matrix.Scale(a, 0.2), "", 0).Lowering.Stated // so the plugin's gaps are too small
	if result := solved(t.Context(), t, h, task, Optimal); shortfall(t, task, result) > 1e-2 {
		t.Error("the target is not met")
	}
	task.Lowering.Problem = game(matrix.Scale(a, 0), "", 0).Lowering.Stated
	solved(t.Context(), t, h, task, Stalled)
}

func TestASolveCutShortAtOnceHasTheCentres(t *testing.T) {
	interrupted, interrupt := context.WithCancel(t.Context())
	interrupt()
	late, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	for status, ctx := range map[Status]context.Context{Interrupted: interrupted, TimeLimit: late} {
		task := endless()
		if share := shortfall(t, task, solved(ctx, t, newHost(t, true), task, status)); share != 1 {
			t.Errorf("%s: the gap is %v of the centres'", status, share)
		}
	}
}

func TestBadInputIsAnError(t *testing.T) {
	h := newHost(t, true)
	_, err := h.Solve(t.Context(), game(sloped(3, 3), "guess", 1e-6))
	mentions(t, err, `no method "guess"`, "mirror_prox")

	task := endless()
	task.Options.Method = "coordinate"
	_, err = h.Solve(t.Context(), task)
	mentions(t, err, "coordinate cannot take", "no estimators")

	task = game(sloped(100, 100), "coordinate", 1e-6)
	task.Budget = memory.NewBudget(1000)
	_, err = h.Solve(t.Context(), task)
	if limit, ok := errors.AsType[*memory.LimitError](err); !ok || limit.Limit != 1000 {
		t.Errorf("got %v, want a memory limit of 1000", err)
	}
}

func TestAFormulaFailsWithItsPlace(t *testing.T) {
	// The root of 1 + (1 - i)(j - 1) is real only in the first row and column, which are all that the host reads.
	var b formula.Builder
	site := &formula.Site{File: "m.mg", Line: 3, Column: 7, Quote: "the root"}
	one := b.Constant(1, nil)
	product := b.Apply(formula.Mul, nil, b.Apply(formula.Sub, nil, one, b.Row()), b.Apply(formula.Sub, nil, b.Col(), one))
	entry := b.Apply(formula.Add, nil, b.Row(), b.Apply(formula.Sqrt, site, b.Apply(formula.Add, nil, one, product)))
	a, err := b.Finish(20_000, 20_000, entry, site)
	if err != nil {
		t.Fatal(err)
	}
	_, err = newHost(t, true).Solve(t.Context(), game(a, "row_column", 1e-9))
	mentions(t, err, "m.mg:3:7", "the root")
	if d, ok := errors.AsType[*syntax.Diagnostic](err); !ok || d.Line != 3 || d.Column != 7 {
		t.Errorf("the place has not come through as one: %v", err)
	}
	if _, failed := errors.AsType[*PluginError](err); failed {
		t.Errorf("the plugin is blamed: %v", err)
	}
}

func TestAFormulaHasBoundsWhenNoTimeIsLeft(t *testing.T) {
	var b formula.Builder
	a, err := b.Finish(100, 100, b.Apply(formula.Sub, nil, b.Row(), b.Col()), nil)
	if err != nil {
		t.Fatal(err)
	}
	h, task := newHost(t, true), game(a, "row_column", 1e-9)
	s := &solve{host: h, plugin: h.builtIn()[0], task: task, verifier: newVerifier(task.Lowering.Stated, task.Target)}
	if err := s.prepare(t.Context()); err != nil {
		t.Fatal(err)
	}
	if len(s.snapshots) != 1 || math.Abs(s.snapshots[0].score.Gap()-198) > 1e-12 {
		t.Errorf("before the method starts, the host holds %d answers, want the first row and column", len(s.snapshots))
	}
}

func TestAFileThatShrinksIsAnError(t *testing.T) {
	t.Parallel()
	var files mapping.Set
	a, path := mapped(t, sloped(200, 150), &files)
	task := announced(game(a, "mirror_prox", 1e-14), func() { _ = os.Truncate(path, 0) })
	task.Files, task.Lowering.Geometry = &files, "inside"
	_, err := newHost(t, true).Solve(t.Context(), task)
	mentions(t, err, "cut short")
}

func TestVerify(t *testing.T) {
	p := game(&matrix.Dense{Rows: 2, Cols: 2, Data: []float64{3, -1, -2, 1}}, "", 0).Lowering.Stated
	score, err := Verify(p, certify.NewJudge(p), problem.Point{X: []float64{0.5, 0.5}, Y: []float64{1, 0}})
	if err != nil || score.Lower != -1 || score.Upper != 1 {
		t.Errorf("got %+v, %v", score, err)
	}
	_, err = Verify(p, certify.NewJudge(p), problem.Point{X: []float64{1, 1}, Y: []float64{1, 0}})
	mentions(t, err, "adds up to 2")
}

func TestExplain(t *testing.T) {
	task := game(&matrix.Dense{Rows: 2, Cols: 2, Data: []float64{3, 0, -2, 1}}, "auto", 1e-3)
	explanation, err := newHost(t, true).Explain(t.Context(), task)
	if err != nil || explanation.NNZ != 3 || explanation.Lmv != 3 {
		t.Errorf("got %+v, %v", explanation, err)
	}
	h, task := onCube(t, "sound", 1e-3)
	if explanation, err = h.Explain(t.Context(), task); err != nil || explanation.Geometry != "sound" || explanation.NNZ != 1200 {
		t.Errorf("got %+v, %v", explanation, err)
	}
}
