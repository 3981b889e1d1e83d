package formula

import (
	"fmt"
	"math"
	"strconv"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// Site is the place in a model that an operation comes from. It travels with the program, so that the process
// that meets a failure can describe it.
type Site struct {
	File         string
	Line, Column int
	// Quote is the operation's text, and Excerpt shows it in its line.
	Quote, Excerpt string
}

// Failure is an entry that is not finite, or that indexes out of range.
type Failure struct {
	Site
	Message string
	// Row and Col count from 0.
	Row, Col int
}

func (f *Failure) Error() string { return f.Unwrap().Error() }

// Unwrap returns the failure as a *syntax.Diagnostic, since it is a mistake in the model.
func (f *Failure) Unwrap() error {
	return &syntax.Diagnostic{File: f.File, Line: f.Line, Column: f.Column, Message: f.Message, Excerpt: f.Excerpt}
}

// fail records a bad entry. Of all that were read it keeps the first by rows, whatever the threads' order.
func (m *Matrix) fail(mc *machine, i, j int) {
	for {
		known := m.failure.Load()
		if known != nil && (known.Row < i || known.Row == i && known.Col <= j) {
			return
		}
		failure := blame(m.nodes, mc.entry(m.nodes, i, j))
		if failure.Row, failure.Col = i, j; m.failure.CompareAndSwap(known, failure) {
			return
		}
	}
}

// blame follows a bad result down to the operation that made it from good operands.
func blame(nodes []node, results []float64) *Failure {
	failure, where := new(Failure), ""
	for at := Ref(len(nodes) - 1); ; {
		n := &nodes[at]
		if n.site != nil {
			failure.Site = *n.site
		}
		if n.op == opScope {
			where = n.describeLoops(results)
		}
		next, found := n.badOperand(results[at], results)
		if !found {
			failure.Message = where + n.describe(failure.Quote, results[at], results)
			return failure
		}
		at = next
	}
}

func (n *node) badOperand(result float64, results []float64) (Ref, bool) {
	switch test := results[n.operands[0]]; {
	case n.op == opScope:
		return n.operands[0], true
	case n.op == If && test == 0:
		return n.operands[2], true
	case n.op == If && !math.IsNaN(test):
		return n.operands[1], true
	}
	for _, operand := range n.operands[:n.op.Arity()] {
		if v := results[operand]; math.IsNaN(v) || math.IsInf(v, 0) && math.IsInf(result, 0) {
			return operand, true
		}
	}
	return 0, false
}

func (n *node) describeLoops(results []float64) string {
	text := fmt.Sprintf("at %s = %s", n.loops[0], Format(results[n.operands[1]]))
	if n.loops[1] != "" {
		text += fmt.Sprintf(", %s = %s", n.loops[1], Format(results[n.operands[2]]))
	}
	return text + ": "
}

func (n *node) describe(quote string, result float64, results []float64) string {
	var sizes []int
	switch n.op {
	case opWithin:
		sizes = []int{int(n.number)}
	case opItem, opEntry:
		rows, cols := n.table.Dims()
		sizes = []int{rows, cols}[:n.op.Arity()]
	}
	for k, size := range sizes {
		index := results[n.operands[k]]
		if index != math.Floor(index) {
			return fmt.Sprintf("%s has the index %s, which is not a whole number", quote, Format(index))
		} else if _, ok := position(index, size); !ok {
			return fmt.Sprintf("%s has the index %s, which is out of the range 1..%d", quote, Format(index), size)
		}
	}
	return fmt.Sprintf("%s is %s, but every entry must be finite", quote, Format(result))
}

// Format writes a number as a model would.
func Format(v float64) string {
	switch {
	case math.IsInf(v, 1):
		return "inf"
	case math.IsInf(v, -1):
		return "-inf"
	case v == math.Floor(v) && math.Abs(v) < 1e15:
		return strconv.FormatFloat(v+0, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}
