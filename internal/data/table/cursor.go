package table

import (
	"bytes"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// blanks stands for the separator of text whose cells are parted by runs of spaces and tabs.
const blanks = ' '

// longestQuote bounds the search for a closing quote, so that a stray one cannot swallow the file.
const longestQuote = 4096

// cell is the text between two separators, without padding and quotes.
type cell struct {
	text   []byte
	quoted bool
}

// cursor walks over the cells of one record. A record is a line, or more if a quote spans a line end.
type cursor struct {
	text []byte
	at   int
	sep  byte
	done bool // at is on the record's line feed, or at the end of the text
}

func (c *cursor) skipPadding(i int) int {
	for i < len(c.text) && (c.text[i] == ' ' || c.text[i] == '\r' || c.text[i] == '\t' && c.sep != '\t') {
		i++
	}
	return i
}

func (c *cursor) endsCell(i int) bool {
	return i == len(c.text) || c.text[i] == '\n' || c.text[i] == c.sep || c.sep == blanks && source.IsBlank(c.text[i])
}

// next returns the next cell of a record that is not done.
func (c *cursor) next() cell {
	start := c.skipPadding(c.at)
	if closing := c.closingQuote(start); closing > 0 {
		c.leave(closing + 1)
		return cell{trim(c.text[start+1 : closing]), true}
	}
	end := start
	for !c.endsCell(end) {
		if c.text[end] == '#' && end > start && source.IsBlank(c.text[end-1]) && isNumber(trim(c.text[start:end])) {
			c.at, c.done = source.LineEnd(c.text, end), true
			return cell{text: trim(c.text[start:end])}
		}
		end++
	}
	c.leave(end)
	if c.sep == blanks && !c.done && c.text[c.at] == '#' && isNumber(c.text[start:end]) && isComment(c.text[c.at:], c.sep) {
		c.at, c.done = source.LineEnd(c.text, c.at), true
	}
	return cell{text: trim(c.text[start:end])}
}

// leave moves on from the end of a cell, past its separator.
func (c *cursor) leave(end int) {
	c.at = c.skipPadding(end)
	if c.done = c.at == len(c.text) || c.text[c.at] == '\n'; !c.done && c.sep != blanks {
		c.at++
	}
}

// closingQuote returns the quote that ends a cell which starts with one, or 0 if the cell is not quoted.
// A quote within the cell is doubled or, as R writes it, follows a backslash.
func (c *cursor) closingQuote(start int) int {
	if start == len(c.text) || c.text[start] != '"' {
		return 0
	}
	for i := start + 1; i < min(len(c.text), start+longestQuote); i++ {
		escaped := c.text[i-1] == '\\'
		switch {
		case c.text[i] != '"':
		case c.endsCell(i+1) && (!escaped || c.sep != blanks), c.sep != blanks && c.endsCell(c.skipPadding(i+1)):
			return i
		case escaped:
		case c.text[i+1] == '"':
			i++
		default:
			return 0
		}
	}
	return 0
}

// trim drops white space, and the no-break spaces and zero bytes that exports pad with.
func trim(text []byte) []byte {
	if n := len(text); n > 0 && text[0]-'!' < 0x7f-'!' && text[n-1]-'!' < 0x7f-'!' {
		return text
	}
	return bytes.Trim(text, " \t\r\n\x00\u00a0\ufeff")
}

func (c cell) name(src *source.Source) string {
	text := c.text
	if c.quoted && bytes.IndexByte(text, '"') >= 0 {
		text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte(`\"`), []byte(`""`)), []byte(`""`), []byte(`"`))
	}
	return src.Name(text)
}

// lineKind is what a line is before its cells are looked at.
type lineKind int

const (
	record lineKind = iota
	emptyLine
	commentLine
)

// kindOfLine judges the line that the cursor is at the start of. Rules and code fences count as empty.
func (c *cursor) kindOfLine() lineKind {
	i := source.SkipBlanks(c.text, c.at)
	if _, end := number.Count(c.text, i); end > i {
		return record
	}
	if isComment(c.text[i:], c.sep) && !c.isCornerBefore(i) {
		return commentLine
	}
	run, longestRun := 0, 0
	for ; i < len(c.text) && c.text[i] != '\n'; i++ {
		switch b := c.text[i]; b {
		case '-', '=', '`':
			if run++; b == '`' && run == 3 {
				return emptyLine
			}
			longestRun = max(longestRun, run)
		case c.sep, '\t', '\r', '"', ':', '+':
			run = 0
		default:
			if run = 0; b != ' ' {
				return record
			}
		}
	}
	if longestRun == 0 && !bytes.ContainsAny(c.text[c.at:i], ":+") || longestRun >= 3 {
		return emptyLine
	}
	return record
}

// isCornerBefore reports whether the tab before text[i] ends a header's empty corner cell, and is no indent.
func (c *cursor) isCornerBefore(i int) bool {
	return c.sep == '\t' && i > c.at && c.text[i-1] == '\t' && bytes.IndexByte(trim(c.text[i:source.LineEnd(c.text, i)]), '\t') >= 0
}
