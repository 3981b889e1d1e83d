package engine

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Request is one solve of a model.
type Request struct {
	Settings Settings
	// Began is when the time limit's clock started.
	Began time.Time
	// Start is an earlier answer, from the model's Point. It may be left out.
	Start problem.Point
	// Trace keeps every measurement of the gap in the answer, and Progress hears of each.
	Trace     bool
	Progress  func(host.Progress)
	Factoring func(percent int)
	// Working, if set, hears of each task on the way to an exact answer, the ranges or a selected equilibrium.
	Working func(task string)
	// Keep, if set, is given the best verified answer so far, about once in KeepEvery. It has no reports.
	Keep      func(*answer.Answer)
	KeepEvery time.Duration
}

// Resolve returns the model's settings under the session's choices, and then under some more.
func (m *Model) Resolve(more Choices) (Settings, error) {
	return Resolve(m.written, m.session.Choices, more)
}

func (m *Model) task(settings Settings) host.Task {
	return host.Task{Lowering: &m.Lowering, Options: settings.Options, Target: settings.Target,
		Budget: m.session.budget, Files: &m.session.files, Describe: m.Describe}
}

// CheckMethod says why the settings' method cannot take the model, or returns nil.
func (m *Model) CheckMethod(ctx context.Context, settings Settings) error {
	return m.place(settings, m.session.Host.CheckMethod(ctx, &m.Lowering, settings.Options))
}

// place points a method's refusal at the solve statement, if that is where the method was chosen.
func (m *Model) place(settings Settings, refusal error) error {
	if _, failed := errors.AsType[*host.PluginError](refusal); refusal == nil || failed {
		return refusal
	}
	for _, setting := range m.Settings {
		if setting.Name == "method" && setting.Value.Text == settings.Method {
			return setting.Errorf("%v", refusal)
		}
	}
	return refusal
}

// Explain describes the lowered problem without solving it.
func (m *Model) Explain(ctx context.Context, settings Settings) (host.Explanation, error) {
	return m.session.Host.Explain(ctx, m.task(settings))
}

// Problem names the model's template, or is "objective".
func (m *Model) Problem() string { return cmp.Or(m.Template, "objective") }

// Replaced returns the params that set replaced, with their values. A matrix, or a number that
// JSON cannot hold, is given by its expression, from which a later run can make it again.
func (m *Model) Replaced(set map[string]string) (params []compiler.Named) {
	const longest = 1000
	for _, param := range m.Params {
		text, replaced := set[param.Name]
		v := param.Value
		if v.Kind == compiler.Matrix || len(v.Vector) > longest || !answer.Finite(v.Number+kernel.MaxAbs(v.Vector)) {
			param.Value = Text(text)
		}
		if replaced {
			params = append(params, param)
		}
	}
	return params
}

// FormulaEntries counts the entries of a matrix that is a formula, and is 0 for a stored one.
func (m *Model) FormulaEntries() float64 {
	if !matrix.IsImplicit(m.Lowering.A) {
		return 0
	}
	rows, cols := m.Lowering.A.Dims()
	return float64(rows) * float64(cols)
}

// Solve returns the best answer that the request's limits allow. An error is bad input.
func (m *Model) Solve(ctx context.Context, r Request) (*answer.Answer, error) {
	if limit := r.Settings.TimeLimit; limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, r.Began.Add(limit))
		defer cancel()
	}
	if err := m.CheckFit(r.Settings); err != nil {
		return nil, err
	}
	var fractions *exactData
	if r.Settings.Exact {
		given, release, err := m.inFractions(ctx)
		defer release()
		if err != nil && ctx.Err() == nil {
			return nil, err
		}
		fractions = given
	}
	a := &answer.Answer{Problem: m.Problem(), Geometry: m.Lowering.Geometry, Seed: r.Settings.Seed,
		Loads: m.Loads, FormulaEntries: m.FormulaEntries()}
	task := m.task(r.Settings)
	task.Start, task.Progress, task.Factoring = r.Start, r.listener(a), r.Factoring
	task.Keep, task.KeepEvery = m.keeper(*a, r.Keep), r.KeepEvery
	result, err := m.session.Host.Solve(ctx, task)
	if err != nil {
		return nil, m.blame(ctx, r.Settings, err)
	}
	if result.Score.Proof == certify.Unbounded && m.Template == "" {
		result.Point = m.trimmed(ctx, result.Point)
	}
	m.fill(a, result)
	result.Point = m.goFurther(ctx, r, fractions, a, result.Point)
	a.Unmet = m.unmet(a, result.Point)
	if r.Trace {
		endTrace(a)
	}
	if len(a.Variables) > 0 && a.Proof == certify.NoProof {
		m.report(ctx, a, result.Point)
	}
	return a, nil
}

// blame gives a solve's error its place in the model, where it is the method's refusal.
func (m *Model) blame(ctx context.Context, settings Settings, err error) error {
	if _, written := m.written["method"]; written && ctx.Err() == nil {
		return cmp.Or(m.CheckMethod(ctx, settings), err)
	}
	return err
}

func (r Request) listener(a *answer.Answer) func(host.Progress) {
	if !r.Trace {
		return r.Progress
	}
	return func(p host.Progress) {
		p.Score = inOrder(p.Score)
		a.Trace = append(a.Trace, p)
		if r.Progress != nil {
			r.Progress(p)
		}
	}
}

func (m *Model) fill(a *answer.Answer, result host.Result) {
	a.Status, a.Score, a.Method, a.Hardship = result.Status, inOrder(result.Score), result.Method, result.Hardship
	a.Iterations, a.Entries = result.Iterations, result.Entries
	a.Seconds = answer.Seconds{Load: m.loading.Seconds(), Solve: result.SolveSeconds, Verify: result.VerifySeconds}
	m.show(a, result.Point)
	if result.Failure != nil {
		a.Failure = result.Failure
	}
	if point := result.Point; point.Ray != nil && a.Proof != certify.NoProof {
		a.Certificate = &answer.Certificate{Over: answer.OverColumns, Ray: point.Ray}
		if point.RayOfY {
			a.Certificate.Over = answer.OverRows
		}
	}
}

// inOrder swaps bounds that rounding has crossed, as it may a method's estimates and a plugin's support function.
// That weakens both, and leaves the value between them.
func inOrder(s certify.Score) certify.Score {
	if s.Lower > s.Upper && s.Proof == certify.NoProof {
		s.Lower, s.Upper = s.Upper, s.Lower
		s.Rounding = max(s.Rounding, s.Gap())
	}
	return s
}

// endTrace adds the host's own measurement, so that a trace ends at the answer's bounds.
func endTrace(a *answer.Answer) {
	last := host.Progress{Seconds: a.Seconds.Solve + a.Seconds.Verify}
	last.Iterations, last.Entries, last.Score = a.Iterations, a.Entries, a.Score
	if n := len(a.Trace); n > 0 {
		last.Seconds = max(last.Seconds, a.Trace[n-1].Seconds)
	}
	a.Trace = append(a.Trace, last)
}

// report evaluates the reports. They get a moment beyond the limit, so that a run that is cut short has them too.
func (m *Model) report(ctx context.Context, a *answer.Answer, point problem.Point) {
	extended, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(patience, cancel) })()
	a.Reports, a.ReportMistakes = m.Reports(extended, point, a.Value)
	if a.ReportMistakes != nil && extended.Err() != nil {
		a.ReportMistakes = errors.New("the run ended before all reports were evaluated")
	}
}

// Unsolved returns the answer of a run that ended before its model had loaded.
func Unsolved(status host.Status, choices Choices, began time.Time) *answer.Answer {
	settings, _ := Resolve(choices) // whatever is wrong in them has been reported
	return &answer.Answer{Status: status, Score: certify.Nothing(), Seed: settings.Seed,
		Seconds: answer.Seconds{Load: time.Since(began).Seconds()}}
}
