// Package source gives the readers of files what they share: the bytes, a hold on the memory
// budget, cancellation, errors that know their line, and loops over large texts on all threads.
package source

import (
	"bytes"
	"context"
	"fmt"
	"strings"
	"sync/atomic"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// Source is one file while it is being read. Only Err, Errorf, Line and Name may be called concurrently.
type Source struct {
	// Bytes is the content. After DecodeText, every line ends in "\n" or "\r\n", except perhaps the last.
	Bytes []byte
	// Start is where reading begins, after any skipped lines.
	Start int

	ctx            context.Context
	budget         *memory.Budget
	kept, borrowed float64
	mapping        []byte
	retained       bool
	notes          []string
	legacyNames    atomic.Bool
}

// New returns a source of bytes in memory.
func New(ctx context.Context, budget *memory.Budget, content []byte) *Source {
	return &Source{Bytes: content, ctx: ctx, budget: budget}
}

// SetMapping makes a file's mapping the content.
func (s *Source) SetMapping(mapped []byte) { s.Bytes, s.mapping = mapped, mapped }

// Err returns the reason to stop reading, if there is one.
func (s *Source) Err() error { return s.ctx.Err() }

// Keep reserves memory for the result.
func (s *Source) Keep(size float64, what string) error { return s.reserve(&s.kept, size, what) }

// Borrow reserves memory until the reading ends.
func (s *Source) Borrow(size float64, what string) error { return s.reserve(&s.borrowed, size, what) }

func (s *Source) reserve(total *float64, size float64, what string) error {
	if err := s.budget.Reserve(size, what); err != nil {
		return err
	}
	*total += size
	return nil
}

// Return gives borrowed memory back early.
func (s *Source) Return(size float64) {
	s.budget.Release(size)
	s.borrowed -= size
}

// Left returns the bytes that can still be reserved.
func (s *Source) Left() float64 { return s.budget.Left() }

// Retain says that the result points into b, which is part of the mapping or else borrowed memory.
func (s *Source) Retain(b []byte) {
	if s.Mapped(b) {
		s.retained = true
		return
	}
	moved := min(float64(len(b)), s.borrowed)
	s.borrowed, s.kept = s.borrowed-moved, s.kept+moved
}

// Finish gives back borrowed memory, and after a failure all of it. It returns how much stays
// reserved, and whether the result needs the mapping.
func (s *Source) Finish(failed bool) (kept float64, mapped bool) {
	s.Return(s.borrowed)
	if failed {
		s.budget.Release(s.kept)
		return 0, false
	}
	return s.kept, s.retained
}

// Note adds a phrase to the account of what was read.
func (s *Source) Note(phrase string) { s.notes = append(s.notes, phrase) }

// NoteCount adds a phrase such as "2 title lines skipped", unless the count is 0.
func (s *Source) NoteCount(count int, noun, fate string) {
	if count > 0 {
		s.Note(Plural(count, noun) + " " + fate)
	}
}

// Account joins a reader's summary with the notes.
func (s *Source) Account(summary string) string {
	phrases := append([]string{summary}, s.notes...)
	if s.legacyNames.Load() {
		phrases = append(phrases, "names read as Windows-1252 (encoding sets another)")
	}
	return strings.Join(phrases, ", ")
}

// LineError is a mistake on one line of a text.
type LineError struct {
	Line int
	Err  error
}

// Error leaves the line to the caller, who writes it beside the path.
func (e *LineError) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e *LineError) Unwrap() error { return e.Err }

// Line returns the number of the line that holds a byte. The end of the text is on the last line.
func (s *Source) Line(offset int) int {
	return 1 + bytes.Count(s.Bytes[:max(0, min(offset, len(s.Bytes)-1))], []byte{'\n'})
}

// Errorf returns a mistake on the line that holds a byte.
func (s *Source) Errorf(offset int, format string, args ...any) error {
	return &LineError{s.Line(offset), fmt.Errorf(format, args...)}
}

// Plural writes a count with its noun.
func Plural(count int, noun string) string {
	switch {
	case count == 1:
		return "1 " + noun
	case strings.HasSuffix(noun, "ry"):
		return fmt.Sprintf("%d %sies", count, noun[:len(noun)-1])
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
