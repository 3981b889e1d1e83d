package table

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// body reads a table's rows, chunk by chunk on all threads.
type body struct {
	*layout
	*plan
	notation notation
	// strict makes a number in another notation stop the reading, if it lies in a column that decides.
	strict  bool
	decides []bool

	chunks []source.Chunk
	slots  source.Slots
	values []float64
	// texts has for each row its names, and then its cells in the worded columns.
	texts []string
	portion
	totalColumns int
}

// portion is what a chunk holds, or the whole body.
type portion struct {
	rows, comments int
	lastRow        int
	// rowLike is the start of the first comment that would be a whole row, or 0.
	rowLike int
	// checked is the start of the last row that checkRow has seen.
	checked int
	// tallies is nil if all cells are plain numbers.
	tallies []tally
}

var errSplitQuote = errors.New("a quoted cell spans two chunks")

func newBody(l *layout) (b *body, err error) {
	b = &body{layout: l, chunks: l.src.Chunks(l.body[0].at)}
	if b.plan, err = l.newPlan(); err != nil {
		return nil, err
	}
	b.decides = make([]bool, l.cols())
	for _, j := range b.kept {
		b.decides[j] = !l.isText(l.nameCells+j) && !slices.Contains(b.worded, j)
	}
	// A row takes a byte a cell at least, which keeps a run of empty lines from claiming room.
	b.slots, err = l.src.Slots(b.chunks, func(c source.Chunk) int { return min(l.src.CountLines(c), (c.Hi-c.Lo+1)/l.cols()+2) })
	if err != nil {
		return nil, err
	}
	rows := b.slots.Total()
	const textSize = 48
	size := float64(rows) * float64(8*l.cols()+textSize*b.textsPerRow())
	if err := l.src.Keep(size, fmt.Sprintf("a table of %d x %d", rows, l.cols())); err != nil {
		return nil, err
	}
	b.values, b.texts = memory.Make[float64](rows*l.cols()), make([]string, rows*b.textsPerRow())
	return b, nil
}

func (b *body) textsPerRow() int { return b.nameCells + len(b.worded) }

// read fills values and texts, and on success cuts them to the rows that there are.
func (b *body) read(n notation, strict bool) error {
	b.notation, b.strict = n, strict
	parts, err := source.Each(b.src, b.chunks, b.readChunk)
	if errors.Is(err, errSplitQuote) {
		b.chunks, b.slots = []source.Chunk{{Lo: b.chunks[0].Lo, Hi: len(b.src.Bytes)}}, source.Slots{0, b.slots.Total()}
		return b.read(n, strict)
	}
	if err != nil {
		return err
	}
	used := make([]int, len(parts))
	for k, part := range parts {
		used[k], b.comments, b.lastRow = part.rows, b.comments+part.comments, max(b.lastRow, part.lastRow)
		b.rowLike = cmp.Or(b.rowLike, part.rowLike)
		if b.tallies == nil {
			b.tallies = part.tallies
			continue
		}
		for j, t := range part.tallies {
			b.tallies[j].add(t)
		}
	}
	b.values, b.texts = source.Pack(b.values, b.cols(), b.slots, used), source.Pack(b.texts, b.textsPerRow(), b.slots, used)
	return nil
}

func (b *body) readChunk(chunk source.Chunk) (portion, error) {
	const rowsBetweenChecks = 256
	text, cols, part := b.src.Bytes, b.cols(), portion{checked: -1}
	for at := chunk.Lo; at < chunk.Hi; {
		c := cursor{text: text, at: at, sep: b.sep}
		switch line := c.kindOfLine(); {
		case line == commentLine:
			if part.comments++; part.rowLike == 0 && b.fitsAsRow(c) {
				part.rowLike = at
			}
		case line == record && (b.startsCell(text[at]) || !isBlankRow(c)):
			i := b.slots[chunk.Index] + part.rows
			if err := b.readRow(&c, i, b.values[i*cols:][:cols], &part); err != nil {
				return part, b.src.Errorf(at, "%w", err)
			}
			if c.at > chunk.Hi {
				return part, errSplitQuote
			}
			if part.rows, part.lastRow = part.rows+1, at; part.rows%rowsBetweenChecks == 0 && b.src.Err() != nil {
				return part, b.src.Err()
			}
		}
		at = source.NextLine(text, c.at)
	}
	return part, nil
}

// startsCell reports whether a row with this first byte is sure to hold something.
func (b *body) startsCell(c byte) bool { return '"' < c && c < 0x7f && c != b.sep }

// spots yields the cells of the body after the names, on one thread. It is for the rare look back.
func (b *body) spots() iter.Seq[spot] {
	return func(yield func(spot) bool) {
		for at := b.body[0].at; at < len(b.src.Bytes) && b.src.Err() == nil; {
			c := cursor{text: b.src.Bytes, at: at, sep: b.sep}
			whole, isRecord := c, c.kindOfLine() == record
			for j := -b.margin - b.nameCells; isRecord && !c.done; j++ {
				if next := c.next(); 0 <= j && j < b.cols() && !yield(spot{next, whole, j}) {
					return
				}
			}
			at = source.NextLine(c.text, c.at)
		}
	}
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
		if isAmount(c.next().text) {
			return true
		}
	}
	return false
}

func (b *body) readRow(c *cursor, i int, dst []float64, part *portion) error {
	whole := *c
	for k := 0; k < b.margin && !c.done; k++ {
		if len(c.next().text) > 0 {
			return fmt.Errorf("column %d is filled here and empty in the first rows", k+1)
		}
	}
	texts := b.texts[i*b.textsPerRow():]
	for k := 0; k < b.nameCells && !c.done; k++ {
		texts[k] = c.next().name(b.src)
	}
	fast := b.notation.mark != b.sep && len(b.worded) == 0
	for j := 0; j < len(dst); j++ {
		if !c.done && fast {
			if j += c.plainNumbers(dst[j:], b.notation.mark); j == len(dst) {
				break
			}
		}
		if c.done {
			return b.raggedAt(whole)
		}
		next := c.next()
		if k := slices.Index(b.worded, j); k >= 0 {
			texts[b.nameCells+k] = next.name(b.src)
		}
		var err error
		if dst[j], err = b.readOdd(spot{next, whole, j}, part); err != nil {
			return err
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
