package mps

import (
	"fmt"
	"math"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

func (p *parser) result() (*content.File, error) {
	switch {
	case p.objective < 0 && p.objectiveName != "":
		return nil, fmt.Errorf("OBJNAME names %s, which is not an N row", source.Quote(p.objectiveName))
	case p.objective >= 0:
		p.setConstant(p.rows[p.objective].rhs)
		p.src.NoteCount(len(p.rows)-len(p.RowNames)-1, "further N row", "ignored")
	default:
		p.src.Note("no objective")
	}
	p.finishBounds()
	p.src.NoteCount(p.lateColumns, "column", "in BOUNDS alone")
	p.src.NoteCount(p.ignoredLines, "line", "of further RHS, RANGES or BOUNDS sets ignored")
	return p.Finish("MPS")
}

// setConstant takes the objective's right-hand side. The constant stands on the other side, but for GLPK on this one.
func (p *parser) setConstant(side float64) {
	if p.Offset = 0 - side; side != 0 && p.glpkLines == len(glpkHeader) {
		p.Offset = side
		p.src.Note(fmt.Sprintf("the objective's constant %v read with GLPK's sign", side))
	}
}

func (p *parser) finishBounds() {
	p.RowLower, p.RowUpper = make([]float64, len(p.RowNames)), make([]float64, len(p.RowNames))
	for _, r := range p.rows {
		if r.sense != 'N' {
			p.RowLower[r.index], p.RowUpper[r.index] = r.bounds()
		}
	}
	// By the format's custom, a negative upper bound lifts the default lower bound of 0.
	freed := 0
	for j, upper := range p.Upper {
		if upper < 0 && !p.lowerGiven[j] {
			p.Lower[j] = math.Inf(-1)
			freed++
		}
	}
	p.src.NoteCount(freed, "column", "with a negative upper bound left unbounded below")
}

// bounds applies a range: it extends the row from its right-hand side, and only an E row heeds its sign.
func (r row) bounds() (lower, upper float64) {
	reach := math.Abs(r.span)
	if !r.hasSpan && r.sense != 'E' {
		reach = math.Inf(1)
	}
	switch {
	case math.IsInf(r.rhs, 0):
		return math.Inf(-1), math.Inf(1)
	case r.sense == 'L', r.sense == 'E' && r.span < 0:
		return r.rhs - reach, r.rhs
	}
	return r.rhs, r.rhs + reach
}
