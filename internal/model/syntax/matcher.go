package syntax

import (
	"iter"

	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

const (
	// batchTokens is how far the matcher reads ahead, to have work for all threads.
	batchTokens = 1 << 15
	// keptTokens bounds the memory of the matches that are kept for later batches.
	keptTokens = 1 << 16
	// workPerToken is set below a token's true cost, so that a short model wakes no threads.
	workPerToken = 1 << 8
)

type statementMatch = match[statementRule]

// A matcher runs the grammar over the statements of a text. Long models are written by programs and repeat a few
// shapes, so it matches each shape once.
type matcher struct {
	known map[shape]*statementMatch
	kept  int // the length of the known shapes

	// The batch, whose storage serves one after another.
	clauses []clause
	matches []*statementMatch // of each clause
	tokens  []token
	codes   []byte
	fresh   []shape // known, but not matched yet
}

// matchStatements yields each clause with its match. A clause lasts until the next is asked for.
func matchStatements(statements *splitter) iter.Seq2[*clause, *statementMatch] {
	return func(yield func(*clause, *statementMatch) bool) {
		m := matcher{known: map[shape]*statementMatch{}}
		for statements.more() {
			m.readBatch(statements)
			m.matchFresh()
			for i := range m.clauses {
				if !yield(&m.clauses[i], m.matches[i]) {
					return
				}
			}
		}
	}
}

func (m *matcher) readBatch(statements *splitter) {
	if m.kept > keptTokens {
		clear(m.known)
		m.kept = 0
	}
	m.clauses, m.matches, m.tokens, m.fresh = m.clauses[:0], m.matches[:0], m.tokens[:0], m.fresh[:0]
	for len(m.tokens) < batchTokens && statements.more() {
		c, start := *statements.next(), len(m.tokens)
		m.tokens = append(m.tokens, c.tokens...)
		c.tokens, c.levels = m.tokens[start:], nil
		m.clauses, m.matches = append(m.clauses, c), append(m.matches, m.reserve(&c))
	}
}

// reserve returns the place of a clause's match, or nil if the clause is beyond the limits.
func (m *matcher) reserve(c *clause) *statementMatch {
	if c.refusal != nil {
		return nil
	}
	m.codes = appendShape(m.codes[:0], c.tokens)
	place := m.known[shape(m.codes)]
	if place == nil {
		s := shape(m.codes)
		place = &statementMatch{}
		m.known[s], m.kept, m.fresh = place, m.kept+len(s), append(m.fresh, s)
	}
	return place
}

func (m *matcher) matchFresh() {
	var work int64
	for _, s := range m.fresh {
		work += int64(len(s)) * workPerToken
	}
	statement := loadGrammar().statement
	parallel.For(len(m.fresh), work, func(lo, hi int) {
		for _, s := range m.fresh[lo:hi] {
			*m.known[s] = matchShape(statement, s)
		}
	})
}
