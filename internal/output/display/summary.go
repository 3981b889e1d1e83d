// Package display words answers, explanations and progress for a person at a terminal.
package display

import (
	"fmt"
	"strings"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/plain"
)

// Summary returns the short answer.
func Summary(a *answer.Answer) string {
	rows := append([][]string{{"status", string(a.Status)}}, headRows(a)...)
	if a.Geometry != "" {
		rows = append(rows, []string{"method", work(a)})
	}
	parts := []string{Table("", append(rows, LoadRows(a.Loads)...))}
	if sentence := strings.TrimSpace(meaning(a) + "\n" + strings.Join(a.Unmet, "\n")); sentence != "" {
		parts = append(parts, plain.Lines(sentence)+"\n")
	}
	if parts = append(parts, variables(a)...); a.Prices != nil {
		parts = append(parts, prices(a))
	}
	if len(a.Reports) > 0 {
		rows = nil
		for _, report := range a.Reports {
			rows = append(rows, []string{report.Name, Constant(report.Value, Exact(a.Score))})
		}
		parts = append(parts, "reports\n"+Table("  ", rows))
	}
	return strings.Join(parts, "\n")
}

// ScoreRows returns the labelled lines for a score: value, bounds and residual, as far as it has them.
func ScoreRows(problem string, s certify.Score) (rows [][]string) {
	if s.Proof != certify.NoProof {
		return nil
	}
	if answer.Finite(s.Value) {
		value := Value(s)
		if name := ValueName(problem); name != "" {
			value += "  (" + name + ")"
		}
		rows = append(rows, []string{"value", value})
	}
	bounds := Bounds(s)
	if answer.Finite(s.Residual) && !Exact(s) {
		bounds += "; relative error " + Number(s.Residual, 2)
	}
	return append(rows, []string{"bounds", bounds})
}

// LoadRows returns a labelled line for each file that was read.
func LoadRows(loads []compiler.Load) (rows [][]string) {
	for _, load := range loads {
		rows = append(rows, []string{"read", load.Path + ": " + load.Account})
	}
	return rows
}

// ValueName says what a problem's value is, if there is more to say than that.
func ValueName(problem string) string {
	switch problem {
	case compiler.Game:
		return "the row player's payoff"
	case compiler.MaxMargin:
		return "the margin"
	case compiler.EnclosingBall, compiler.InscribedBall:
		return "the radius"
	case compiler.LeastSquares:
		return "the residual's norm"
	}
	return ""
}

func work(a *answer.Answer) string {
	text := fmt.Sprintf("%s in %s, %s, %s", a.Method, a.Geometry, counted(a.Iterations, "iteration", "iterations"),
		seconds(a.Seconds.Load+a.Seconds.Solve+a.Seconds.Verify))
	if a.FormulaEntries > 0 {
		text += ", " + share(a.Entries, a.FormulaEntries)
	}
	return text
}

// meaning says in a sentence what is unusual about an answer, if anything is.
func meaning(a *answer.Answer) string {
	const soFar = "\nThis is the best answer so far, and its bounds hold."
	ending := map[host.Status]string{
		host.TimeLimit: "Time ran out", host.IterationLimit: "The iterations ran out", host.Interrupted: "The run was interrupted",
	}[a.Status]
	switch {
	case ending != "" && a.Geometry == "":
		return ending + " while the model was loading, so there is no answer."
	case a.Missing != nil && a.Status != host.PluginFailed:
		return unfinished(a, ending)
	case ending != "":
		return ending + " before the target was met." + soFar
	case a.Status == host.Stalled:
		return "The method stopped making progress before the target was met.\n" + paragraph(a.Hardship) + soFar
	case a.Status == host.PluginFailed:
		return "The plugin failed before the target was met." + soFar
	case a.Status == host.Infeasible && a.Problem == compiler.InscribedBall:
		return "No point satisfies all the inequalities.\nThe weights pick out some that contradict each other."
	case a.Conflict != nil:
		return conflict(a.Conflict)
	case len(a.Runaway) > 0:
		return runaway(a.Runaway)
	case a.Status == host.Infeasible:
		return "No point satisfies all the constraints.\nThe JSON answer holds the certificate, which has been checked."
	case a.Status == host.Unbounded && a.Problem == compiler.InscribedBall:
		return "Balls of any size fit.\nThe JSON answer holds a direction that leads away from every face."
	case a.Status == host.Unbounded:
		return "The objective improves without end.\nThe JSON answer holds a feasible point and a direction to go in."
	}
	return meaningOfZero(a)
}

// paragraph gives each sentence a line.
func paragraph(text string) string { return strings.ReplaceAll(text, ". ", ".\n") }

func meaningOfZero(a *answer.Answer) string {
	if Tidy(a.Value, a.Score) > 0 {
		return ""
	}
	switch {
	case a.Problem == compiler.MaxMargin && Exact(a.Score):
		return "No hyperplane through the origin separates the two classes, so the margin is 0."
	case a.Problem == compiler.MaxMargin:
		return fmt.Sprintf("No hyperplane through the origin separates the two classes by more than %s, so the margin counts as 0.",
			outward(a.Upper, 1, 2))
	case a.Problem == compiler.InscribedBall:
		return "The set is flat: it has no interior, so no ball of positive radius fits."
	}
	return ""
}

// shows leaves out the vectors that mean nothing once there is no optimum.
func shows(a *answer.Answer, v compiler.Variable) bool {
	return a.Proof == certify.NoProof || a.Proof == certify.Infeasible && a.Problem == compiler.InscribedBall && v.Name == "weights"
}

// role says what a template's vector is, where its name does not.
func role(problem, name string) string {
	return map[[2]string]string{
		{compiler.Game, "row"}:              "maximises",
		{compiler.Game, "column"}:           "minimises",
		{compiler.MaxMargin, "w"}:           "the hyperplane's normal",
		{compiler.MaxMargin, "weights"}:     "on the samples that fix it",
		{compiler.EnclosingBall, "weights"}: "on the points that fix the ball",
		{compiler.InscribedBall, "weights"}: "on the faces",
		{compiler.LinearProgram, "duals"}:   "the optimum's slope in each right-hand side",
	}[[2]string{problem, name}]
}
