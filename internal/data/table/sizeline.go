package table

import (
	"bytes"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// sizeLine is a line of two integers above blank-separated text, which may give the size of the rest.
type sizeLine struct {
	at, rows, cols int
	// certain says that it cannot be a row, since the rows are of another width.
	certain bool
}

func parseSizeLine(text []byte, at int) *sizeLine {
	line, _, _ := bytes.Cut(text[at:source.LineEnd(text, at)], []byte{'#'})
	words := source.Words(nil, line, 3)
	if len(words) != 2 {
		return nil
	}
	rows, wholeRows := number.Whole(words[0])
	cols, wholeCols := number.Whole(words[1])
	if !wholeRows || !wholeCols {
		return nil
	}
	return &sizeLine{at: at, rows: rows, cols: cols}
}

// layoutUnderSizeLine finds the layout, and the size line if the first numbers may be one.
func (r *reader) layoutUnderSizeLine(rows []row) (*layout, *sizeLine, error) {
	var size *sizeLine
	k := 0
	for k < len(rows) && !rows[k].isData() {
		k++
	}
	if k+1 < len(rows) && rows[k].indent() == 0 && (r.sep == blanks || r.sep == '\t' && r.options.Separator == 0) && !r.skippedSizeLine() {
		size = parseSizeLine(r.src.Bytes, rows[k].at)
	}
	if size != nil {
		if l, err := r.findLayout(rows[k+1:]); err == nil && l.width != 2 && l.cols() == size.cols && !size.mayNumberColumns(l) {
			size.certain, l.titles = true, append(rows[:k:k], l.titles...)
			return l, size, nil
		}
	}
	l, err := r.findLayout(rows)
	if err != nil || size == nil || l.header != nil || l.cols() != 2 || size.cols != 2 || r.options.Header != HeaderAuto {
		return l, nil, err
	}
	return l, size, nil
}

// mayNumberColumns reports whether the line is rather the header "1 2", over several rows with names.
func (s *sizeLine) mayNumberColumns(l *layout) bool {
	return s.rows == 1 && s.cols == 2 && l.named() && l.header == nil && len(l.body) > 1
}

// skippedSizeLine reports whether the user has dropped a size line already, so that the next line is data whatever it holds.
func (r *reader) skippedSizeLine() bool {
	skipped := bytes.TrimSpace(r.src.Bytes[:r.src.Start])
	return parseSizeLine(skipped, bytes.LastIndexByte(skipped, '\n')+1) != nil
}

// check holds the size line against the number of rows that were read.
func (s *sizeLine) check(src *source.Source, rows int) error {
	switch {
	case s == nil:
	case s.certain && s.rows != rows:
		return src.Errorf(s.at, "the size line calls for %s, and the file has %d; to ignore it, load with skip = %d",
			source.Plural(s.rows, "row"), rows, src.Line(s.at))
	case s.certain:
		src.Note("size line skipped")
	case s.rows == rows-1:
		return src.Errorf(s.at, `"%d %d" is ambiguous: load with skip = %d if it gives the size of the rest, or with header = false if it is the first row`,
			s.rows, s.cols, src.Line(s.at))
	}
	return nil
}
