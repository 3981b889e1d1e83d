package table

import (
	"bytes"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// body reads a table's rows, chunk by chunk on all threads.
type body struct {
	*layout
	notation notation
	chunks   []source.Chunk
	slots    source.Slots
	values   []float64
	names    []string
	comments atomic.Int64
}

// cellError is a cell that should be a number and is not.
type cellError struct {
	cell
	column int
	// amongWords says that the rest of the row has no number either.
	amongWords bool
}

func (e *cellError) Error() string {
	switch {
	case len(e.text) == 0:
		return fmt.Sprintf("column %d is empty", e.column)
	case string(e.text) == Uncalculated:
		return fmt.Sprintf("column %d is a formula with no stored value; open the workbook in a spreadsheet program and save it", e.column)
	}
	if _, err := source.Number(e.text); err == nil {
		return fmt.Sprintf("column %d: %s has a decimal point in a table of decimal commas", e.column, source.Quote(e.text))
	}
	return fmt.Sprintf("column %d: %v", e.column, source.NotNumber(e.text))
}

var errSplitQuote = errors.New("a quoted cell spans two chunks")

func newBody(l *layout) (b *body, err error) {
	b = &body{layout: l, chunks: l.src.Chunks(l.body[0].at)}
	// A row takes two bytes a cell at least, which keeps a run of empty lines from claiming room.
	b.slots, err = l.src.Slots(b.chunks, func(c source.Chunk) int { return min(l.src.CountLines(c), (c.Hi-c.Lo+1)/(2*l.cols())+2) })
	if err != nil {
		return nil, err
	}
	rows := b.slots.Total()
	const nameSize = 48
	size := float64(rows) * float64(8*l.cols()+nameSize*l.firstColumn())
	if err := l.src.Keep(size, fmt.Sprintf("a table of %d x %d", rows, l.cols())); err != nil {
		return nil, err
	}
	b.values, b.names = memory.Make[float64](rows*l.cols()), make([]string, rows*l.firstColumn())
	return b, nil
}

// read fills values and names, and on success cuts them to the rows that there are.
func (b *body) read(n notation) error {
	b.notation = n
	b.comments.Store(0)
	used, err := source.Each(b.src, b.chunks, b.readChunk)
	if errors.Is(err, errSplitQuote) {
		b.chunks, b.slots = []source.Chunk{{Lo: b.chunks[0].Lo, Hi: len(b.src.Bytes)}}, source.Slots{0, b.slots.Total()}
		return b.read(n)
	}
	if err == nil {
		b.values, b.names = source.Pack(b.values, b.cols(), b.slots, used), source.Pack(b.names, b.firstColumn(), b.slots, used)
	}
	return err
}

func (b *body) readChunk(chunk source.Chunk) (rows int, err error) {
	const rowsBetweenChecks = 256
	text, cols := b.src.Bytes, b.cols()
	for at := chunk.Lo; at < chunk.Hi; {
		c := cursor{text: text, at: at, sep: b.sep}
		switch c.kindOfLine() {
		case commentLine:
			b.comments.Add(1)
		case record:
			i := b.slots[chunk.Index] + rows
			if err := b.readRow(&c, i, b.values[i*cols:][:cols]); err != nil {
				if isBlankRow(cursor{text: text, at: at, sep: b.sep}) {
					break
				}
				return 0, b.src.Errorf(at, "%w", err)
			}
			if c.at > chunk.Hi {
				return 0, errSplitQuote
			}
			if rows++; rows%rowsBetweenChecks == 0 && b.src.Err() != nil {
				return 0, b.src.Err()
			}
		}
		at = source.NextLine(text, c.at)
	}
	return rows, nil
}

// isBlankRow reports whether a record has nothing but unusual padding.
func isBlankRow(c cursor) bool {
	for !c.done {
		if len(c.next().text) > 0 {
			return false
		}
	}
	return true
}

func hasNumber(c cursor) bool {
	for !c.done {
		if isNumber(c.next().text) {
			return true
		}
	}
	return false
}

func (b *body) readRow(c *cursor, i int, dst []float64) error {
	whole := *c
	for k := 0; k < b.margin && !c.done; k++ {
		if len(c.next().text) > 0 {
			return fmt.Errorf("column %d is filled here and empty in the first rows", k+1)
		}
	}
	if b.named && !c.done {
		b.names[i] = c.next().name(b.src)
	}
	for j := 0; j < len(dst); j++ {
		if !c.done && b.notation.mark != b.sep {
			if j += c.plainNumbers(dst[j:], b.notation.mark); j == len(dst) {
				break
			}
		}
		if c.done {
			return b.raggedAt(whole)
		}
		next := c.next()
		value, ok := b.notation.parse(next.text)
		if dst[j] = value; !ok || !number.Finite(value) {
			next.text = bytes.Clone(next.text[:min(len(next.text), longestQuote)]) // the error outlives the mapping
			return &cellError{next, b.margin + b.firstColumn() + j + 1, j == 0 && !hasNumber(*c)}
		}
	}
	for !c.done {
		if len(c.next().text) > 0 {
			return b.raggedAt(whole)
		}
	}
	return nil
}

func (l *layout) raggedAt(c cursor) error {
	width := 0
	for k := 1; !c.done; k++ {
		if len(c.next().text) > 0 {
			width = k
		}
	}
	return l.ragged(width - l.margin)
}

func (l *layout) ragged(width int) error {
	return fmt.Errorf("the row has %s, and line %d has %d", source.Plural(width, "cell"), l.src.Line(l.model.at), l.width)
}
