package answer

import (
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/model/compiler"
)

// Conflict is a compiler.Conflict as a file holds it.
type Conflict struct {
	Constraints []party  `json:"constraints"`
	Domains     []string `json:"domains"`
}

// A party is a constraint of a conflict, with the entries that take part, counted from 1.
type party struct {
	Name    string `json:"name"`
	Line    int    `json:"line"`
	Text    string `json:"text"`
	Entries Vector `json:"entries"`
}

// ConflictOf returns what a file holds of a conflict.
func ConflictOf(conflict *compiler.Conflict) *Conflict {
	saved := &Conflict{Domains: conflict.Domains}
	for _, c := range conflict.Constraints {
		p := party{Name: c.Name, Line: c.Line, Text: c.Text}
		for _, k := range c.Nonzeros() {
			p.Entries = append(p.Entries, float64(k+1))
		}
		saved.Constraints = append(saved.Constraints, p)
	}
	return saved
}

// Equal overlooks lines and spaces, which a comment or fmt may have moved since the answer was written.
func (c *Conflict) Equal(other *Conflict) bool {
	bare := func(text string) string { return strings.Join(strings.Fields(text), "") }
	return slices.Equal(c.Domains, other.Domains) && slices.EqualFunc(c.Constraints, other.Constraints, func(a, b party) bool {
		return a.Name == b.Name && bare(a.Text) == bare(b.Text) && slices.Equal(a.Entries, b.Entries)
	})
}

func (e *encoder) conflict(c *Conflict) {
	e.open('{')
	e.key("constraints").open('[')
	for _, p := range c.Constraints {
		e.item().open('{')
		e.key("name").text(p.Name)
		e.key("line").integer(uint64(p.Line))
		e.key("text").text(p.Text)
		e.key("entries").vector(p.Entries)
		e.close('}')
	}
	e.close(']')
	e.key("domains").texts(c.Domains)
	e.close('}')
}
