package value

import (
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// Arguments are the evaluated arguments of a call, in the order of its params.
type Arguments struct {
	Name string
	At   syntax.Span
	// Given is nil for an argument that was left out.
	Given  []syntax.Expr
	Values []Value
}

// Has reports whether the call gives an argument.
func (a Arguments) Has(k int) bool { return a.Given[k] != nil }

// A Selection is the places that one index picks, from 0.
type Selection struct {
	Places []int32 // nil for all
	Count  int
	Single bool // by a number or a name, which drops the dimension
	Names  []string
}

// At returns the k-th place.
func (s *Selection) At(k int) int {
	if s.Places == nil {
		return k
	}
	return int(s.Places[k])
}

// IsRun reports whether the places follow one another.
func (s *Selection) IsRun() bool {
	for k, place := range s.Places {
		if place != s.Places[0]+int32(k) {
			return false
		}
	}
	return true
}

// A Sequence is the values of a loop. A range is not stored, so that its size can be judged before it costs anything.
type Sequence struct {
	Count   int
	First   float64
	Entries []float64 // nil for a range
	Names   []string  // in place of numbers, if it is not nil
}

// Listed returns the sequence of a vector's entries.
func Listed(entries []float64) Sequence { return Sequence{Count: len(entries), Entries: entries} }

// Item returns the k-th value.
func (s Sequence) Item(k int) Value {
	if s.Names != nil {
		return OfText(s.Names[k])
	}
	return OfNumber(s.At(k))
}

// At returns the k-th number.
func (s Sequence) At(k int) float64 {
	if s.Entries == nil {
		return s.First + float64(k)
	}
	return s.Entries[k]
}
