package convex

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// A note is a line of explain, about a place in the text.
type note struct {
	at   syntax.Span
	text string
}

func (s *side) noteOwnTerm(at syntax.Span, variable, term string) {
	n := note{at, fmt.Sprintf("the %s of %s stays a term of its own domain", term, variable)}
	if len(s.notes) == 0 || s.notes[len(s.notes)-1] != n {
		s.notes = append(s.notes, n)
	}
}

func (s *side) String() string {
	if s.maximises {
		return "the max player"
	}
	return "the min player"
}

// explain returns a line for each term and constraint, in the order of the text.
func (w *lowering) explain() (explained []string) {
	type subject struct {
		at   syntax.Span
		name string
	}
	most := 0
	for _, s := range w.sides {
		most += len(s.own) + len(s.given)
	}
	notes, noted := slices.Grow(w.notes, most), make(map[subject]int, most)
	add := func(player *side, additions []*addition) {
		for _, a := range additions {
			about := subject{a.at, a.name}
			if k, known := noted[about]; known {
				notes[k].text += ", and " + player.String() + " " + a.words()
			} else {
				noted[about], notes = len(notes), append(notes, note{a.at, a.name + " gives " + player.String() + " " + a.words()})
			}
		}
	}
	for _, s := range w.sides {
		add(s, s.own)
		add(s.opponent(), s.given)
	}
	slices.SortStableFunc(notes, func(a, b note) int { return a.at.Start - b.at.Start })
	explained = slices.Grow(explained, len(notes))
	for _, n := range notes {
		explained = append(explained, n.text)
	}
	return explained
}

var singular = strings.NewReplacer("as multipliers", "as a multiplier", "stay", "stays", "help", "helps", "copy", "copies", "carry", "carries")

// words describe an addition's entries.
func (a *addition) words() string {
	words := syntax.Plural(a.size(), "entry", "entries") + " " + string(a.role)
	if a.size() == 1 {
		words = singular.Replace(words)
	}
	if len(a.blocks) > 1 {
		words += fmt.Sprintf(" (%d such sets)", len(a.blocks))
	}
	return words
}
