// Package program holds what the readers of MPS and LP files share: the names, the entries and the rule for infinite limits.
package program

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// The refusals of what is not a linear program.
var (
	ErrInteger        = errors.New("integer variables are not supported: mgsolve solves continuous linear programs")
	ErrSemiContinuous = errors.New("semi-continuous variables are not supported: mgsolve solves continuous linear programs")
	ErrQuadratic      = errors.New("quadratic terms are not supported: the file must hold a linear program")
	ErrSOS            = errors.New("special ordered sets (SOS) are not supported: mgsolve solves continuous linear programs")
)

// Builder collects a program. Its reader fills in the rows' names and limits.
type Builder struct {
	content.Program
	Columns *Names
	// Row, Col and Value list the entries of A. Those that share a place add up.
	Row, Col []int32
	Value    []float64

	src        *source.Source
	borrowed   float64
	steps      int
	hugeLimits int
}

// What a name and an entry take while their arrays grow, and a name in the result, in bytes.
const (
	growingName  = 320
	growingEntry = 40
	keptName     = 80
)

// NewBuilder returns an empty program.
func NewBuilder(src *source.Source) *Builder {
	b := &Builder{Columns: NewNames(), src: src}
	const textPerEntry, most = 24, 1 << 22
	room := int(min(float64(len(src.Bytes)/textPerEntry), most, src.Left()/(4*growingEntry)))
	b.Row, b.Col, b.Value = memory.Make[int32](room)[:0], memory.Make[int32](room)[:0], memory.Make[float64](room)[:0]
	return b
}

// Column returns the number of a column, and whether it was known. A new one costs nothing and is at least 0.
func (b *Builder) Column(name []byte) (j int, known bool) {
	if j, known = b.Columns.Add(name); !known {
		b.Cost, b.Lower, b.Upper = append(b.Cost, 0), append(b.Lower, 0), append(b.Upper, math.Inf(1))
	}
	return j, known
}

// Add adds an entry to A.
func (b *Builder) Add(i, j int, value float64) {
	if value != 0 {
		b.Row, b.Col, b.Value = append(b.Row, int32(i)), append(b.Col, int32(j)), append(b.Value, value)
	}
}

// Step must be called for each line or term. Now and then it charges the budget and heeds cancellation.
func (b *Builder) Step() error {
	if b.steps++; b.steps%1024 != 0 {
		return nil
	}
	return b.charge()
}

func (b *Builder) charge() error {
	need := growingName*float64(len(b.RowNames)+len(b.Cost)) + growingEntry*float64(len(b.Value))
	b.Abandon()
	if err := b.src.Borrow(need, "the linear program"); err != nil {
		return err
	}
	b.borrowed = need
	return b.src.Err()
}

// Abandon gives back the memory of a program that will not be finished.
func (b *Builder) Abandon() {
	b.src.Return(b.borrowed)
	b.borrowed = 0
}

// Limit reads a bound, a right-hand side or a range. As in other solvers, it is infinite from 1e20 on.
func (b *Builder) Limit(word []byte) (float64, error) {
	value, isNumber := number.Parse(word, '.')
	switch {
	case isNumber && !math.IsNaN(value):
		return b.Widen(value), nil
	case !NamesInfinity(word):
		return 0, source.NotNumber(word)
	case word[0] == '-':
		return math.Inf(-1), nil
	}
	return math.Inf(1), nil
}

// Widen makes a limit of 1e20 or more infinite.
func (b *Builder) Widen(limit float64) float64 {
	if math.Abs(limit) < 1e20 {
		return limit
	}
	if number.Finite(limit) {
		b.hugeLimits++
	}
	return limit * math.Inf(1)
}

// NamesInfinity reports whether a word is a usual spelling of infinity.
func NamesInfinity(word []byte) bool {
	return source.NamesNonFinite(word) && !bytes.ContainsAny(word, "aA")
}

// CheckBounds refuses a column that must be infinite.
func (b *Builder) CheckBounds(j int) error {
	switch {
	case math.IsInf(b.Lower[j], 1):
		return fmt.Errorf("the lower bound of column %s cannot be +Inf, as 1e20 or more is", source.Quote(b.Columns.At(j)))
	case math.IsInf(b.Upper[j], -1):
		return fmt.Errorf("the upper bound of column %s cannot be -Inf, as -1e20 or less is", source.Quote(b.Columns.At(j)))
	}
	return nil
}

// Finish returns the program, with an account that starts with the format's name.
func (b *Builder) Finish(format string) (*content.File, error) {
	rows, cols := len(b.RowNames), len(b.Cost)
	if cols == 0 {
		return nil, errors.New("the program has no columns")
	}
	if err := b.charge(); err != nil {
		return nil, err
	}
	if err := b.src.Keep(keptName*float64(rows+cols), "the linear program"); err != nil {
		return nil, err
	}
	p := b.Program // lets the builder's tables go
	p.ColNames = make([]string, cols)
	for j := range cols {
		p.ColNames[j] = b.src.Name(b.Columns.At(j))
	}
	var err error
	if p.A, err = b.src.FromTriplets(rows, cols, b.Row, b.Col, b.Value); err != nil {
		return nil, err
	}
	overflows := func(v float64) bool { return !number.Finite(v) }
	if overflows(p.Offset) || slices.ContainsFunc(p.Cost, overflows) || len(p.A.Value) < len(b.Value) && slices.ContainsFunc(p.A.Value, overflows) {
		return nil, errors.New("repeated terms add up to more than a number can hold")
	}
	b.src.NoteCount(b.hugeLimits, "limit", "of 1e20 or more taken as infinite")
	sense := "minimise"
	if p.Maximize {
		sense = "maximise"
	}
	return &content.File{Content: &p, Account: fmt.Sprintf("%s, %s, %s, %s, %s",
		format, sense, source.Plural(rows, "row"), source.Plural(cols, "column"), source.Plural(len(p.A.Value), "entry"))}, nil
}
