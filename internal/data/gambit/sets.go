package gambit

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// set is an information set, as it first appeared.
type set struct {
	first, size int // its actions' sequences
	parent      int
	at          int
}

// sets gathers one player's information sets in the order in which they appear. A set appears
// after the action that leads to it, so its parent sequence is always an earlier one.
type sets struct {
	content.Player
	number  int
	known   numbered[set] // by the file's numbers
	ids     []int
	actions []string // of the last node
}

// read takes the information set of a node that the player reaches by the given sequence.
func (p *sets) read(s *scanner, parent int) set {
	at, id := s.at, s.whole("an information set's number")
	found, known := p.known.get(id)
	name, actions := s.optionalLabel(), p.actions[:0]
	listed := s.peek() == '{'
	if listed {
		p.actions = numberUnnamed(s.appendLabels(actions, "an action's name"))
		actions = p.actions
	}
	switch {
	case !known && len(actions) == 0:
		s.failAt(at, "player %d's information set %d has no actions", p.number, id)
	case !known:
		found = set{1 + len(p.ActionNames), len(actions), parent, at}
		p.known.set(id, found)
		p.ids = append(p.ids, id)
		p.Sizes, p.Parents = append(p.Sizes, found.size), append(p.Parents, parent)
		p.SetNames, p.ActionNames = append(p.SetNames, name), append(p.ActionNames, actions...)
	case listed && !slices.Equal(actions, p.ActionNames[found.first-1:][:found.size]):
		s.failAt(at, "player %d's information set %d has other actions here than on line %d, where they are %s",
			p.number, id, s.src.Line(found.at), source.QuoteAll(p.ActionNames[found.first-1:][:found.size]))
	case found.parent != parent:
		// By induction, equal last actions mean equal histories of the player's own sets and actions.
		s.failAt(at, "the game lacks perfect recall: player %d reaches information set %d by other actions of their own here than on line %d",
			p.number, id, s.src.Line(found.at))
	}
	return found
}

// finish gives a set without a name its number, and adds the number to a name that several share.
func (p *sets) finish() content.Player {
	uses := map[string]int{}
	for k, name := range p.SetNames {
		if name == "" {
			p.SetNames[k] = strconv.Itoa(p.ids[k])
		}
		uses[p.SetNames[k]]++
	}
	for k, name := range p.SetNames {
		if uses[name] > 1 {
			for uses[name] > 0 {
				name = fmt.Sprintf("%s (%d)", name, p.ids[k])
			}
			p.SetNames[k] = name
		}
	}
	return p.Player
}
