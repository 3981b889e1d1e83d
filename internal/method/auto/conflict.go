package auto

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// narrow makes a model's conflict one that can do without none of its constraints, by Chinneck's deletion filter on halves.
// Then it does the same for their members, while that is quick.
func (h *rayHunt) narrow(seat int) {
	model, ok := h.Problem.Goal.(certify.Model)
	if !ok {
		return
	}
	n := narrowing{rayHunt: h, seat: seat, dropped: make([]bool, len(h.formRay)), chosen: h.step.Players()[seat].Chosen()}
	inner := make([]bool, len(n.dropped)) // the entries that a term has brought
	for k, t := range model.Defines[1-seat] {
		inner[k] = t >= 0
	}
	for _, t := range model.Defines[seat] {
		if t >= 0 {
			inner[t] = true
		}
	}
	for span, b := range h.step.Players()[seat].All() {
		if _, separable := b.Set.(problem.Separable); b.Auxiliary && separable && !inner[span.Lo] {
			n.parts = append(n.parts, span)
		}
	}
	n.filter(-1)
	var members []problem.Span
	for _, span := range n.parts {
		for k := range kernel.Nonzeros(span.Of(h.formRay)) {
			if span.Hi-span.Lo > 1 {
				members = append(members, problem.Span{Lo: span.Lo + k, Hi: span.Lo + k + 1})
			}
		}
	}
	const perEntry, perSearch = 3000, 1e6
	n.parts = members
	n.filter(int(10 * quick / (perSearch + perEntry*float64(h.step.A.Stored()))))
}

// narrowing takes parts from a conflict.
type narrowing struct {
	*rayHunt
	seat, chosen int
	parts        []problem.Span
	dropped      []bool
}

// filter makes at most so many searches, or for -1 as many as it needs.
func (n *narrowing) filter(searches int) {
	for pending := [][]problem.Span{n.parts[len(n.parts)/2:], n.parts[:len(n.parts)/2]}; len(pending) > 0 && searches != 0 && !n.Over(); {
		for _, span := range n.parts {
			if kernel.MaxAbs(span.Of(n.formRay)) == 0 {
				n.mark([]problem.Span{span}, true)
			}
		}
		parts := slices.DeleteFunc(slices.Clone(pending[len(pending)-1]), func(span problem.Span) bool { return n.dropped[span.Lo] })
		if pending = pending[:len(pending)-1]; len(parts) == 0 {
			continue
		}
		if searches--; !n.doesWithout(parts) && len(parts) > 1 {
			pending = append(pending, parts[len(parts)/2:], parts[:len(parts)/2])
		}
	}
}

func (n *narrowing) mark(parts []problem.Span, dropped bool) {
	for _, span := range parts {
		for k := span.Lo; k < span.Hi; k++ {
			n.dropped[k] = dropped
		}
	}
}

func (n *narrowing) doesWithout(parts []problem.Span) bool {
	found := n.found
	if n.mark(parts, true); n.search(n.seat, func(k int) bool { return k >= n.chosen && !n.dropped[k] }) {
		return true
	}
	n.found = found
	n.mark(parts, false)
	return false
}
