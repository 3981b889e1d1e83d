package lp

import (
	"bytes"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

type kind byte

const (
	endOfText kind = iota
	name
	label // a name and its colon
	numeral
	sign
	relation
	mark // any other single character
)

type token struct {
	kind kind
	// sense is '<', '>' or '=' for a relation.
	sense      byte
	startsLine bool
	start, end int
	// value is a numeral's value, or 1 or -1 for a sign.
	value float64
}

// scanner holds the current token. A copy of it looks ahead.
type scanner struct {
	token
	text []byte
	at   int
}

func newScanner(text []byte, from int) scanner {
	s := scanner{text: text, at: from}
	s.next()
	s.startsLine = true
	return s
}

func (s *scanner) word() []byte { return s.text[s.start:s.end] }

func (s *scanner) is(word string) bool {
	return s.kind == name && strings.EqualFold(string(s.word()), word)
}

func (s *scanner) isMark(c byte) bool { return s.kind == mark && s.text[s.start] == c }

// endsLine reports whether the token before this one was the last on its line.
func (s *scanner) endsLine() bool { return s.startsLine || s.kind == endOfText }

func (s *scanner) peek() scanner {
	ahead := *s
	ahead.next()
	return ahead
}

func (s *scanner) next() {
	text, i := s.text, s.at
	s.startsLine = false
	for ; i < len(text) && (text[i] <= ' ' || text[i] == '\\'); i++ {
		switch text[i] {
		case '\\':
			i = source.LineEnd(text, i) - 1
		case '\n':
			s.startsLine = true
		}
	}
	s.start, s.end = i, i+1
	if i == len(text) {
		s.kind, s.end, s.at = endOfText, i, i
		return
	}
	switch c := text[i]; {
	case c == '+' || c == '-':
		s.kind, s.value = sign, float64(','-int(c)) // the comma lies between the two signs
	case c == '<' || c == '>' || c == '=':
		s.scanRelation()
	case c == '[' || c == ']' || endsName(c):
		s.kind = mark
	default:
		s.scanWord()
		return
	}
	s.at = s.end
}

func (s *scanner) scanRelation() {
	s.kind, s.sense = relation, s.text[s.start]
	if s.end == len(s.text) {
		return
	}
	if second := s.text[s.end]; second == '=' {
		s.end++
	} else if s.sense == '=' && (second == '<' || second == '>') {
		s.sense = second
		s.end++
	}
}

// scanWord reads a label, a number or a name. A name may follow its coefficient without a blank.
func (s *scanner) scanWord() {
	text, i := s.text, s.start
	digitsEnd := i
	if text[i]-'0' <= 9 || text[i] == '.' {
		s.value, digitsEnd = number.Float(text, i, '.')
		// Here a d starts a name, and not Fortran's exponent.
		if k := indexD(text[i:digitsEnd]); k >= 0 {
			s.value, digitsEnd = number.Float(text[:i+k], i, '.')
		}
	}
	end := digitsEnd
	for end < len(text) && !endsName(text[end]) {
		end++
	}
	switch colon := source.SkipBlanks(text, end); {
	case colon < len(text) && text[colon] == ':':
		s.kind, s.end, s.at = label, end, colon+1
	case digitsEnd > i:
		s.kind, s.end, s.at = numeral, digitsEnd, digitsEnd
	default:
		s.kind, s.end, s.at = name, end, end
	}
}

// takeAsName makes the current number the start of a name.
func (s *scanner) takeAsName() {
	for s.kind = name; s.end < len(s.text) && !endsName(s.text[s.end]); {
		s.end++
	}
	s.at = s.end
}

func indexD(digits []byte) int {
	for k, c := range digits {
		if c|0x20 == 'd' {
			return k
		}
	}
	return -1
}

func endsName(c byte) bool {
	const stops = 1<<(' '+1) - 1 | 1<<'+' | 1<<'-' | 1<<'*' | 1<<':' | 1<<'<' | 1<<'=' | 1<<'>'
	return c < 64 && uint64(stops)>>c&1 != 0 || c == '^' || c == '\\'
}

type section byte

const (
	noSection section = iota
	minimise
	maximise
	constraints
	bounds
	integers
	semiContinuous
	orderedSets
	foreign
	end
)

// heading returns the section that the current name would open, and how many tokens its heading has.
func (s *scanner) heading() (opened section, tokens int) {
	var room [len("constraints")]byte
	if s.kind != name || s.end-s.start > len(room) {
		return noSection, 0
	}
	lower := room[:copy(room[:], s.word())]
	for k, c := range lower {
		if 'A' <= c && c <= 'Z' {
			lower[k] += 'a' - 'A'
		}
	}
	before := func(word string) bool {
		ahead := s.peek()
		return !ahead.startsLine && (ahead.is(word) || ahead.kind == label && bytes.EqualFold(ahead.word(), []byte(word)))
	}
	switch string(lower) {
	case "min", "minimize", "minimise", "minimum":
		return minimise, 1
	case "max", "maximize", "maximise", "maximum":
		return maximise, 1
	case "st", "s.t.", "st.":
		return constraints, 1
	case "subject", "such", "lazy": // lazy constraints bind like any others
		if before("to") || before("that") || before("constraints") {
			return constraints, 2
		}
	case "bound", "bounds":
		return bounds, 1
	case "gen", "general", "generals", "int", "integer", "integers", "bin", "binary", "binaries":
		if before("constraints") {
			return foreign, 2
		}
		return integers, 1
	case "semi", "semis":
		if rest := s.text[s.end:]; len(rest) > 1 && bytes.EqualFold(rest[:2], []byte("-c")) {
			return semiContinuous, 3
		}
		return semiContinuous, 1
	case "sos":
		return orderedSets, 1
	case "user":
		if before("cuts") {
			return foreign, 2
		}
	case "pwl", "pwlobj", "scenario":
		return foreign, 1
	case "end":
		return end, 1
	}
	return noSection, 0
}
