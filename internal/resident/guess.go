package resident

import (
	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/method/auto"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/resident/pivot"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// guess starts a small game at its equilibrium. If the host can verify that, no plugin is called, which
// would take most of the time. The function that it returns gives the pivots their credit in the answer.
func guess(model *engine.Model, task *engine.Request) (credit func(*answer.Answer)) {
	none, p := func(*answer.Answer) {}, model.Lowering.Stated
	rows, cols := p.A.Dims()
	if model.Template != compiler.Game || !isMixer(p.X) || !isMixer(p.Y) || matrix.IsImplicit(p.A) || rows*cols > pivot.MostEntries ||
		task.Settings.Method != auto.Name || task.Settings.MaxIterations > 0 || task.Trace || task.Start.X != nil {
		return none
	}
	found, ok := pivot.Solve(matrix.ToDense(p.A))
	if !ok {
		return none
	}
	task.Start = problem.Point{X: found.Column, Y: found.Row}
	return func(a *answer.Answer) {
		if a.Iterations += int64(found.Pivots); a.Method == auto.Name {
			a.Method = "simplex"
		} else {
			a.Method = "simplex+" + a.Method
		}
	}
}

// isMixer reports whether a player only chooses a mixed strategy.
func isMixer(p problem.Player) bool {
	if len(p.Blocks) != 1 || p.Blocks[0].Term != nil {
		return false
	}
	_, ok := p.Blocks[0].Set.(problem.Simplex)
	return ok
}
