package mps

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/bits"

	"github.com/mgsolve/mgsolve/internal/data/source"
)

// mostFields is one more than any line needs.
const mostFields = 7

// freeFields parts a line at blanks, in the room of buf. Most of a file is padding, so a line
// that fits is turned into a bit for each byte, eight at a time, and the fields are read off the bits.
func freeFields(buf [][]byte, line []byte) [][]byte {
	const width = 64
	if len(line) >= width || cap(line) < width {
		return source.Words(buf, line, mostFields)
	}
	const ones, gather = 0x0101010101010101, 0x0002040810204081
	var filled uint64
	for k, padded := 0, line[:width]; k < len(line); k += 8 {
		word := binary.LittleEndian.Uint64(padded[k:])
		aboveSpace := (word&(0x7f*ones) + (0x7f-' ')*ones | word) & (0x80 * ones)
		filled |= aboveSpace * gather >> 56 << (k & 63)
	}
	filled &= 1<<len(line) - 1
	buf = buf[:0]
	for edges := filled ^ filled<<1; edges != 0; edges &= edges - 1 {
		start := bits.TrailingZeros64(edges)
		edges &= edges - 1
		buf = append(buf, line[start:bits.TrailingZeros64(edges)])
	}
	return buf
}

// fixedFields returns those fields of the fixed format that are not blank. Columns from the 72nd on number the cards.
func fixedFields(buf [][]byte, line []byte) ([][]byte, error) {
	buf = buf[:0]
	end := 0
	for _, span := range [...][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {71, 71}} {
		lo, hi := min(span[0], len(line)), min(span[1], len(line))
		if gap := bytes.TrimSpace(line[end:lo]); len(gap) > 0 {
			if remark := bytes.LastIndex(line[:lo], []byte(" $")); remark >= 0 {
				return fixedFields(buf, line[:remark])
			}
			return nil, fmt.Errorf("%s lies outside the fields of the fixed format", source.Quote(gap))
		}
		if field := bytes.TrimSpace(line[lo:hi]); len(field) > 0 {
			buf = append(buf, field)
		}
		end = hi
	}
	return buf, nil
}

// fields parts a data line, and cuts off its remark.
func (p *parser) fields(buf [][]byte, line []byte) (fields [][]byte, err error) {
	if !p.fixed {
		fields = freeFields(buf, line)
	} else if fields, err = fixedFields(buf, line); err != nil {
		return nil, err
	}
	for k, field := range fields {
		// The first two fields may declare a name.
		if field[0] == '$' && p.startsRemark(field) && (k >= 2 || k == 0 && len(field) == 1) {
			return fields[:k], nil
		}
	}
	return fields, nil
}

// startsRemark reports whether a word starts with a dollar sign and is not a name.
func (p *parser) startsRemark(word []byte) bool {
	return word[0] == '$' && !p.rowNames.Has(word) && (p.section != bounds || !p.Columns.Has(word))
}
