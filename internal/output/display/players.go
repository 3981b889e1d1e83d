package display

import (
	"cmp"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/problem"
)

// Part is the blocks of a player that have one name, one kind of set and one kind of term.
type Part struct {
	Player    string `json:"player"`
	Name      string `json:"name"`
	Set       string `json:"set"`
	Term      string `json:"term,omitempty"`
	Auxiliary bool   `json:"auxiliary"`
	Blocks    int    `json:"blocks"`
	Entries   int    `json:"entries"`
}

// Parts sums up the players' blocks. It returns nil for a problem that is just the user's two vectors.
func Parts(p *problem.Problem) (parts []Part) {
	if blocks := slices.Concat(p.X.Blocks[:1], p.Y.Blocks[:1]); len(p.X.Blocks)+len(p.Y.Blocks) == 2 && !blocks[0].Auxiliary && !blocks[1].Auxiliary {
		return nil
	}
	places := map[Part]int{}
	for seat, player := range p.Players() {
		for _, b := range player.Blocks {
			kind := Part{Player: [...]string{"min", "max"}[seat], Name: b.Name, Set: setName(b), Term: termName(b.Term), Auxiliary: b.Auxiliary}
			if _, seen := places[kind]; !seen {
				places[kind], parts = len(parts), append(parts, kind)
			}
			parts[places[kind]].Blocks++
			parts[places[kind]].Entries += b.Set.Dim()
		}
	}
	return parts
}

func setName(b problem.Block) string {
	if b.Call != nil {
		return b.Call.Name
	}
	if box, ok := b.Set.(problem.Separable); ok {
		return boxName(box)
	}
	if set, ok := b.Set.(problem.Spelt); ok {
		return set.Spelling().Name
	}
	return "set"
}

func boxName(box problem.Separable) (name string) {
	for k := range box.Dim() {
		own := "box"
		switch lower, upper := box.Interval(k); {
		case lower == 0 && upper == 0:
			own = "fixed at 0"
		case lower == 0 && math.IsInf(upper, 1):
			own = "nonneg"
		case math.IsInf(lower, -1) && math.IsInf(upper, 1):
			own = "reals"
		}
		if name = cmp.Or(name, own); name != own {
			return "box"
		}
	}
	return name
}

func termName(term problem.Term) string {
	switch term.(type) {
	case nil:
		return ""
	case problem.Quadratic:
		return "a square"
	case problem.Entropic:
		return "entropy"
	case problem.Logistic:
		return "binary entropy"
	}
	return "a term"
}

// partsOf lists one player's parts. The rest of very many are only counted.
func partsOf(parts []Part, player string) string {
	const most = 40
	var rows [][]string
	rest := 0
	for _, part := range parts {
		if part.Player != player {
			continue
		}
		if len(rows) == most {
			rest += part.Entries
			continue
		}
		set, origin := part.Set, "variable"
		if part.Blocks > 1 {
			set = Count(int64(part.Blocks)) + " x " + set
		}
		if part.Term != "" {
			set += ", with " + part.Term
		}
		if part.Auxiliary {
			origin = "added"
		}
		rows = append(rows, []string{origin, counted(int64(part.Entries), "entry", "entries"), set, part.Name})
	}
	if rest > 0 {
		rows = append(rows, []string{"others", counted(int64(rest), "entry", "entries")})
	}
	return Table("  ", rows)
}
