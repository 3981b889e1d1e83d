package resident

import (
	"slices"
	"strings"
	"time"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/auto"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/plugin"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/resident/pivot"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// lead is an equilibrium that is not yet verified, and the work that found it.
type lead struct {
	point               problem.Point
	method              string
	iterations, entries int64
}

// guess starts a small game at its equilibrium. If the host can verify that, no plugin is called, which
// would take most of the time. The function that it returns gives the work its credit in the answer.
func guess(model *engine.Model, task *engine.Request, budget *memory.Budget) (credit func(*answer.Answer)) {
	none, p := func(*answer.Answer) {}, model.Lowering.Stated
	rows, cols := p.A.Dims()
	if model.Template != compiler.Game || !isMixer(p.X) || !isMixer(p.Y) || matrix.IsImplicit(p.A) || rows*cols > pivot.MostEntries ||
		task.Settings.Method != auto.Name || task.Settings.MaxIterations > 0 || task.Trace || task.Start.X != nil {
		return none
	}
	began := time.Now()
	found := byPivots(p)
	if found == nil {
		found = byInterior(p, task.Settings, budget)
	}
	if found == nil {
		return none
	}
	task.Start = found.point
	spent := time.Since(began)
	return func(a *answer.Answer) {
		a.Seconds.Solve += spent.Seconds()
		a.Iterations, a.Entries = a.Iterations+found.iterations, a.Entries+found.entries
		if a.Method == auto.Name {
			a.Method = found.method
		} else if !strings.HasPrefix(a.Method, found.method) {
			a.Method = found.method + "+" + a.Method
		}
	}
}

func byPivots(p *problem.Problem) *lead {
	found, ok := pivot.Solve(matrix.ToDense(p.A))
	if !ok {
		return nil
	}
	return &lead{point: problem.Point{X: found.Column, Y: found.Row}, method: "simplex", iterations: int64(found.Pivots)}
}

// byInterior runs auto in this process. Among many equilibria it picks the command's, where pivots would end in a corner.
// It returns nil if auto needs more than its first part: long work belongs in the plugin, which can be stopped.
func byInterior(p *problem.Problem, settings engine.Settings, budget *memory.Budget) *lead {
	const part, mostIterations = "interior_point", 100
	settings.MaxIterations = mostIterations
	run := method.NewRun(p, settings.Options, settings.Target)
	run.Budget = memory.NewBudget(max(1, int64(budget.Left())))
	isAlone := func() bool { return slices.Equal(run.Parts(), []string{part}) }
	run.OnOffer = func(problem.Point, method.Progress) {
		if !isAlone() {
			run.Stop()
		}
	}
	met, err := plugin.Protect(func() (bool, error) {
		err := auto.Solve(run, paper.Parts{})
		return run.Met(), err
	})
	if err != nil || !met || run.CutShort() || !isAlone() {
		return nil
	}
	found := &lead{method: part}
	found.point, _ = run.Best()
	found.iterations, found.entries = run.Work()
	return found
}

// isMixer reports whether a player only chooses a mixed strategy.
func isMixer(p problem.Player) bool {
	if len(p.Blocks) != 1 || p.Blocks[0].Term != nil {
		return false
	}
	_, ok := p.Blocks[0].Set.(problem.Simplex)
	return ok
}
