package syntax

import (
	"strconv"
	"strings"
)

// Long literals are data rather than code. A run of plain items in a list is read here, straight from the text,
// and reaches the grammar as one token.

// readNumbers reads the plain items that start at an offset within a list: numbers, or rows of equally many
// numbers. It returns nil if the first item is anything else.
func readNumbers(text string, offset int) *Numbers {
	run := Numbers{Span: Span{offset, offset}}
	rows := text[offset] == '['
	for offset < len(text) {
		values, end := run.Values, 0
		if rows {
			values, end = appendRow(values, text, offset)
		} else {
			values, end = appendNumber(values, text, offset)
		}
		added, after := len(values)-len(run.Values), skipBlanks(text, end)
		if added == 0 || run.Width != 0 && added != run.Width || after == len(text) || text[after] != ',' && text[after] != ']' {
			break
		}
		if run.Values, run.End = values, end; rows {
			run.Width = added
		}
		if text[after] == ']' {
			break
		}
		offset = skipBlanks(text, after+1)
	}
	if len(run.Values) == 0 {
		return nil
	}
	return &Numbers{run.Span, run.Values, run.Width}
}

// appendRow appends the entries of the row of plain numbers at an offset, if there is one, and returns its end.
func appendRow(values []float64, text string, offset int) ([]float64, int) {
	if text[offset] != '[' {
		return values, offset
	}
	for row := values; ; {
		count := len(row)
		row, offset = appendNumber(row, text, skipBlanks(text, offset+1))
		offset = skipBlanks(text, offset)
		if len(row) == count || offset == len(text) || text[offset] != ',' && text[offset] != ']' {
			return values, offset
		}
		if text[offset] == ']' {
			return row, offset + 1
		}
	}
}

// appendNumber appends the signed number at an offset, if there is one, and returns its end.
func appendNumber(values []float64, text string, offset int) ([]float64, int) {
	digits := offset
	if digits < len(text) && (text[digits] == '-' || text[digits] == '+') {
		digits++
	}
	end := digits + numberLength(text[digits:])
	if end == digits {
		return values, offset
	}
	value, err := strconv.ParseFloat(text[offset:end], 64)
	if err != nil {
		return values, offset
	}
	return append(values, value), end
}

func skipBlanks(text string, offset int) int {
	for offset < len(text) && (text[offset] == ' ' || text[offset] == '\n' || text[offset] == '\t') {
		offset++
	}
	return offset
}

// parseNumber converts a number token. It fails only if the number is beyond float64.
func parseNumber(text string) (float64, error) {
	return strconv.ParseFloat(strings.ReplaceAll(text, "−", "-"), 64)
}
