package engine

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/equilibrium"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// CheckFit says why the model cannot have the exact answer, the ranges or the selected equilibrium that is asked of it, or returns nil.
func (m *Model) CheckFit(s Settings) error {
	misfit := func(key string) string {
		switch tables := key != "exact"; {
		case m.Template != compiler.Game && tables:
			return "needs a game, and this model is " + m.kind()
		case m.Template != compiler.Game && m.Template != compiler.LinearProgram:
			return "needs a game or a linear_program, and this model is " + m.kind()
		case m.Origin.Constrained:
			return "needs a game without constraints"
		case matrix.IsImplicit(m.Lowering.Stated.A):
			return "needs a stored table, and this one is a formula that is too large to store"
		case spread.Holds(m.Lowering.Stated.A):
			return "cannot be spread over ranks: it needs the whole table on one, so use mgsolve"
		case m.Origin.Tree != nil && tables:
			return "needs a game in a table, and this one is a tree"
		case key == "exact" && m.Origin.Select != "":
			return "cannot go with select, since the equilibrium of greatest entropy is seldom made of fractions"
		}
		return ""
	}
	var mistakes []error
	for key, asked := range []bool{s.Exact, s.Ranges, m.Origin.Select != ""} {
		if name := [...]string{"exact", "ranges", "select"}[key]; asked && misfit(name) != "" {
			mistakes = append(mistakes, m.refusal(name, misfit(name)))
		}
	}
	return errors.Join(mistakes...)
}

func (m *Model) kind() string {
	if m.Template == "" {
		return "written with an objective"
	}
	return m.Template
}

// refusal points at the place in the model that asked, if one did.
func (m *Model) refusal(key, reason string) error {
	if key == "select" {
		return m.SelectErrorf("select %s", reason)
	}
	for _, setting := range m.Settings {
		if setting.Name == key && setting.Value.Number != 0 {
			return setting.Errorf("%s %s", key, reason)
		}
	}
	return &ChoiceError{key, errors.New(reason)}
}

// further is the work that follows the float64 solve. Each step leaves the answer whole.
type further struct {
	*Model
	request Request
	answer  *answer.Answer
	point   problem.Point
}

// goFurther adds what the request asks for beyond the answer, and returns the point that the answer then shows.
func (m *Model) goFurther(ctx context.Context, r Request, given *exactData, a *answer.Answer, point problem.Point) problem.Point {
	f, began := &further{m, r, a, point}, time.Now()
	if given != nil {
		f.attempt(ctx, "the exact answer", func(work equilibrium.Work) error { return f.exact(ctx, given, work) })
	}
	if r.Settings.Ranges || m.Origin.Select != "" {
		what := "the ranges"
		if m.Origin.Select != "" {
			what = map[bool]string{false: "", true: "the ranges and "}[r.Settings.Ranges] + "the equilibrium of greatest entropy"
		}
		f.attempt(ctx, what, func(work equilibrium.Work) error { return f.survey(ctx, work) })
	}
	if given != nil || r.Settings.Ranges || m.Origin.Select != "" {
		a.Seconds.Solve += time.Since(began).Seconds()
	}
	return f.point
}

// attempt runs a step unless the run has been cut short, and says in the answer if the step was not finished.
func (f *further) attempt(ctx context.Context, what string, step func(equilibrium.Work) error) {
	a := f.answer
	switch a.Status {
	case host.Optimal, host.Infeasible, host.Unbounded, host.Stalled:
	default:
		a.Missing = append(a.Missing, what)
		return
	}
	err := ctx.Err()
	if err == nil {
		err = step(f.work(what, f.request.Working))
	}
	switch {
	case err == nil:
		return
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		a.Status, a.Hardship = host.TimeLimit, ""
	case ctx.Err() != nil:
		a.Status, a.Hardship = host.Interrupted, ""
	default:
		a.Status, a.Hardship = host.Stalled, fmt.Sprintf("The search for %s failed: %v.", what, err)
	}
	a.Missing = append(a.Missing, what)
}

func (m *Model) work(what string, tell func(task string)) equilibrium.Work {
	work := equilibrium.Work{Room: m.session.budget.Left(), Pivoted: func() {}, Doing: func(string) {}}
	if tell == nil {
		return work
	}
	task, pivots := "finding "+what, 0
	tell(task)
	work.Doing = func(next string) {
		task, pivots = "finding "+what+"; "+next, 0
		tell(task)
	}
	work.Pivoted = func() {
		pivots++
		tell(fmt.Sprintf("%s; exact pivot %d", task, pivots))
	}
	return work
}

// adopt puts other vectors into the answer, with the bounds that the host finds for them.
func (f *further) adopt(vectors map[string][]float64) error {
	point, err := f.Point(vectors)
	if err != nil {
		return err
	}
	score, err := host.Verify(f.Lowering.Stated, certify.NewJudge(f.Lowering.Stated), point)
	if err != nil {
		return err
	}
	a := f.answer
	a.Status, a.Score, a.Hardship, a.Certificate, a.Conflict, f.point = host.Optimal, inOrder(score), "", nil, nil, point
	f.show(a, point)
	return nil
}

func (f *further) survey(ctx context.Context, work equilibrium.Work) error {
	a := f.answer
	q := equilibrium.Questions{Ranges: f.request.Settings.Ranges, Entropy: f.Origin.Select != "", Literal: f.request.Settings.Exact}
	row, column, err := equilibrium.Survey(ctx, f.Lowering.Stated.A, f.point.X, f.point.Y, q, work)
	if err != nil {
		return err
	}
	// A rough answer may lie outside the ranges, so it gives way too.
	if a.Exact == nil && (q.Entropy || a.Gap() > a.Rounding || !within(f.point.Y, row) || !within(f.point.X, column)) {
		if err := f.adopt(map[string][]float64{"row": row.Chosen, "column": column.Chosen}); err != nil {
			return err
		}
	}
	if a.Selected = f.Origin.Select; q.Ranges {
		a.Ranges = rangesOf(row, column)
	}
	return nil
}

// rangeError is how far a range's end may be from the true one.
const rangeError = 1e-9

func within(strategy []float64, o equilibrium.Optimal) bool {
	for k, weight := range strategy {
		if weight < o.Least[k]-rangeError || weight > o.Most[k]+rangeError {
			return false
		}
	}
	return true
}

func rangesOf(row, column equilibrium.Optimal) *answer.Ranges {
	r := &answer.Ranges{Of: map[string][][2]float64{}, Unique: row.Single && column.Single, Proved: row.Proved && column.Proved}
	for name, player := range map[string]equilibrium.Optimal{"row": row, "column": column} {
		for k, least := range player.Least {
			r.Of[name] = append(r.Of[name], [2]float64{least, player.Most[k]})
		}
	}
	return r
}
