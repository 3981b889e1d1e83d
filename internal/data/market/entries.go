package market

import (
	"fmt"
	"math"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// body holds the entries in the file's order. The array layout has values alone.
type body struct {
	*header
	src      *source.Source
	row, col []int32
	value    []float64
}

// readBody sizes its arrays by the lines that the file has, not by what its header claims.
func readBody(src *source.Source, h *header) (*body, error) {
	chunks := src.Chunks(h.bodyAt)
	slots, err := src.Slots(chunks, src.CountLines)
	if err != nil {
		return nil, err
	}
	b := &body{header: h, src: src}
	if err := b.allocate(slots.Total()); err != nil {
		return nil, err
	}
	used, err := source.Each(src, chunks, func(c source.Chunk) (int, error) { return b.readChunk(c, slots[c.Index]) })
	if err != nil {
		return nil, err
	}
	if b.value = source.Pack(b.value, 1, slots, used); h.coordinate {
		b.row, b.col = source.Pack(b.row, 1, slots, used), source.Pack(b.col, 1, slots, used)
	}
	if len(b.value) != h.entries {
		return nil, src.Errorf(h.sizeAt, "the size line calls for %s, and the file has %d", source.Plural(h.entries, "entry"), len(b.value))
	}
	return b, nil
}

func (b *body) allocate(room int) error {
	size := 8.0
	if b.coordinate {
		size = 16
	}
	if b.coordinate && b.mirror != 0 {
		room *= 2
	}
	if err := b.src.Borrow(size*float64(room), "a matrix of "+source.Plural(room, "entry")); err != nil {
		return err
	}
	if b.value = memory.Make[float64](room); b.coordinate {
		b.row, b.col = memory.Make[int32](room), memory.Make[int32](room)
	}
	return nil
}

// readChunk stores entries from the given place on, and returns their count.
func (b *body) readChunk(c source.Chunk, first int) (int, error) {
	text, k := b.src.Bytes[:c.Hi], first
	for i := c.Lo; i < len(text); i++ {
		if i = source.SkipBlanks(text, i); i == len(text) || text[i] == '\n' {
			continue
		}
		if isComment(text[i]) {
			i = source.LineEnd(text, i)
			continue
		}
		end, err := b.readEntry(text, i, k)
		if err != nil {
			return 0, b.src.Errorf(i, "%w", err)
		}
		i, k = end, k+1
	}
	return k - first, nil
}

// readEntry stores the line at text[i] as entry k, and returns the line's end.
func (b *body) readEntry(text []byte, i, k int) (end int, err error) {
	if b.coordinate {
		if b.row[k], i, err = readIndex(text, i, b.rows, "row"); err != nil {
			return 0, err
		}
		if b.col[k], i, err = readIndex(text, i, b.cols, "column"); err != nil {
			return 0, err
		}
	}
	value := 1.0
	if !b.pattern {
		value, end = number.Float(text, i, '.')
		if end == i || !source.EndsWord(text, end) || !number.Finite(value) {
			var word []byte
			word, end = source.Word(text, i)
			if value, err = source.Number(word); err != nil {
				return 0, err
			}
		}
		if b.integer && value != math.Trunc(value) {
			return 0, fmt.Errorf("the banner says integer, and this entry is %v", value)
		}
		i = source.SkipBlanks(text, end)
	}
	if b.value[k] = value; b.mirror < 0 && b.coordinate && b.row[k] == b.col[k] && value != 0 {
		return 0, fmt.Errorf("a skew-symmetric matrix has zeros on its diagonal, and this entry is %v", value)
	}
	if i < len(text) && text[i] != '\n' {
		if word, _ := source.Word(text, i); !isComment(text[i]) {
			return 0, fmt.Errorf("%s follows the entry; each line holds one entry of the kind that the banner names", source.Quote(word))
		}
		i = source.LineEnd(text, i)
	}
	return i, nil
}

// readIndex reads an index that counts from 1, and returns it counted from 0, with the start of the next word.
func readIndex(text []byte, i, size int, what string) (int32, int, error) {
	index, end := number.Count(text, i)
	if index < 1 || index > size || !source.EndsWord(text, end) {
		return 0, 0, badIndex(text, i, size, what)
	}
	return int32(index - 1), source.SkipBlanks(text, end), nil
}

func badIndex(text []byte, i, size int, what string) error {
	word, _ := source.Word(text, i)
	if _, whole := number.Whole(word); whole {
		return fmt.Errorf("%s %.20s is outside the matrix, whose %ss run from 1 to %d", what, word, what, size)
	}
	if len(word) == 0 {
		return fmt.Errorf("the %s index is missing", what)
	}
	return fmt.Errorf("%s is not a %s index", source.Quote(word), what)
}
