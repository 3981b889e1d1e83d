package display

import (
	"fmt"
	"io"
	"math"
	"strings"
	"sync"
	"time"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/plain"
)

const (
	firstDrawing = 250 * time.Millisecond // a quick solve shows nothing
	redrawing    = 100 * time.Millisecond
	meterColumns = 12
)

// Meter keeps one line of a terminal up to date with a run. It uses no control code but the carriage return,
// so it works on every terminal. A nil Meter does nothing.
type Meter struct {
	terminal io.Writer
	columns  func() int
	label    string
	began    time.Time

	lock     sync.Mutex
	timer    *time.Timer
	stopped  bool
	drawn    int // columns
	solving  bool
	target   certify.Target
	entries  float64 // of a formula
	first    float64 // the first shortfall that was measured
	latest   host.Progress
	factored int    // percent
	task     string // that follows the solve
}

// NewMeter starts a meter for a run that is loading. The label, if any, tells it from other runs.
func NewMeter(terminal io.Writer, columns func() int, label string) *Meter {
	m := &Meter{terminal: terminal, columns: columns, label: plain.Text(label), began: time.Now()}
	m.lock.Lock()
	defer m.lock.Unlock()
	m.timer = time.AfterFunc(firstDrawing, m.tick)
	return m
}

// Solving ends the loading, and returns the function that hears of the solve's progress.
func (m *Meter) Solving(target certify.Target, formulaEntries float64) func(host.Progress) {
	if m == nil {
		return nil
	}
	m.lock.Lock()
	defer m.lock.Unlock()
	m.solving, m.target, m.entries, m.latest.Score, m.task = true, target, formulaEntries, certify.Nothing(), ""
	return func(p host.Progress) {
		m.lock.Lock()
		defer m.lock.Unlock()
		if m.latest = p; m.first == 0 && answer.Finite(p.Score.Shortfall()) {
			m.first = p.Score.Shortfall()
		}
	}
}

// Factoring hears of the percentage of a factorisation that is done, or of 0.
func (m *Meter) Factoring(percent int) {
	if m == nil {
		return
	}
	m.lock.Lock()
	defer m.lock.Unlock()
	m.factored = percent
}

// Working hears of a task that follows the solve.
func (m *Meter) Working(task string) {
	if m == nil {
		return
	}
	m.lock.Lock()
	defer m.lock.Unlock()
	m.task = task
}

// Stop wipes the line.
func (m *Meter) Stop() {
	if m == nil {
		return
	}
	m.lock.Lock()
	defer m.lock.Unlock()
	if m.timer.Stop(); m.drawn > 0 && !m.stopped {
		m.drawn = m.columns() // the terminal may have echoed a ^C anywhere
		m.draw("")
		_, _ = io.WriteString(m.terminal, "\r")
	}
	m.stopped = true
}

func (m *Meter) tick() {
	m.lock.Lock()
	defer m.lock.Unlock()
	if !m.stopped {
		m.draw(m.line(time.Since(m.began)))
		m.timer.Reset(redrawing)
	}
}

func (m *Meter) draw(line string) {
	room := m.columns() - 1 // a full line would wrap
	line = plain.Clip(line, room)
	padding := max(0, min(m.drawn, room)-plain.Width(line))
	_, _ = io.WriteString(m.terminal, "\r"+line+strings.Repeat(" ", padding)) // progress is not worth an error
	m.drawn = plain.Width(line)
}

// line holds as many facts as fit, the most telling first.
func (m *Meter) line(elapsed time.Duration) string {
	line := strings.TrimSpace(fmt.Sprintf("%s  %.1f s", m.label, elapsed.Seconds()))
	if !m.solving {
		return line + "  loading"
	}
	if m.task != "" {
		return line + "  " + m.task
	}
	s := m.latest.Score
	filled := bar(m.done(), meterColumns)
	line += "  " + filled + strings.Repeat("·", meterColumns-plain.Width(filled))
	var facts []string
	if answer.Finite(s.Residual) {
		facts = append(facts, fmt.Sprintf("error %.1e", s.Residual))
	} else if answer.Finite(s.Gap()) {
		facts = append(facts, fmt.Sprintf("gap %.1e", s.Gap()))
	}
	if m.factored > 0 {
		facts = append(facts, fmt.Sprintf("factoring %2d%%", m.factored))
	}
	if m.entries > 0 {
		facts = append(facts, share(m.latest.Entries, m.entries))
	}
	if answer.Finite(s.Value) {
		facts = append(facts, "value "+Number(s.Value, min(digits(s), 8)))
	}
	for _, fact := range append(facts, counted(m.latest.Iterations, "iteration", "iterations")) {
		if plain.Width(line)+2+len(fact) < m.columns() {
			line += "  " + fact
		}
	}
	return line
}

// done estimates the share of the way that lies behind, in digits gained.
func (m *Meter) done() float64 {
	s, goal := m.latest.Score, m.target.Gap
	switch {
	case goal > 0:
	case answer.Finite(s.Residual):
		goal = m.target.Tol
	case s.Unit > 0:
		goal = m.target.Tol * s.Unit
	default:
		goal = m.target.Tol * m.first
	}
	done := math.Log(m.first/s.Shortfall()) / math.Log(m.first/max(goal, 1e-16*m.first))
	if !(done > 0) {
		return 0
	}
	return done
}
