// Package cdd reads polytopes in the H-representation of cddlib and lrs.
package cdd

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Recognise reports whether a text has the word "begin" and then a size line with a number type.
func Recognise(text []byte) bool {
	w := words{text: text}
	for word := w.next(); len(word) > 0; word = w.next() {
		if bytes.EqualFold(word, []byte("begin")) {
			w.next()
			w.next()
			return isNumberType(w.next())
		}
	}
	return false
}

func isNumberType(word []byte) bool {
	return slices.Contains([]string{"integer", "rational", "real"}, strings.ToLower(string(word)))
}

// words walks over a text's words. Rows may wrap, so line ends mean nothing, except to comments.
type words struct {
	text    []byte
	at, end int // of the last word
}

func (w *words) next() []byte {
	for w.at = w.end; w.at < len(w.text); w.at = source.NextLine(w.text, w.at) {
		word, end := source.Word(w.text, w.at)
		// A row count of asterisks is how lrs says that it did not know.
		if len(word) > 0 && word[0] != '#' && (word[0] != '*' || string(word) == "*****") {
			w.at, w.end = end-len(word), end
			return word
		}
	}
	w.end = w.at
	return nil
}

type reader struct {
	words
	src         *source.Source
	equalities  []int
	linearityAt int
}

// Read reads the rows b, a of the inequalities b + a x >= 0.
func Read(src *source.Source) (*content.File, error) {
	r := &reader{words: words{text: src.Bytes, end: src.Start}, src: src}
	if err := r.readOptions(true); err != nil {
		return nil, err
	}
	p, err := r.readRows()
	if err != nil {
		return nil, err
	}
	if err := r.readOptions(false); err != nil {
		return nil, err
	}
	slices.Sort(r.equalities)
	p.Equalities = slices.Compact(r.equalities)
	account := fmt.Sprintf("cdd, %s in %s", source.Plural(p.A.Rows, "row"), source.Plural(p.A.Cols, "dimension"))
	if n := len(p.Equalities); n > 0 {
		if last := p.Equalities[n-1]; last >= p.A.Rows {
			return nil, src.Errorf(r.linearityAt, "linearity names row %d, and there are %d", last+1, p.A.Rows)
		}
		account += fmt.Sprintf(", %d with equality", n)
	}
	return &content.File{Content: p, Account: account}, nil
}

// readOptions reads up to "begin", or from "end" on. As in cddlib, an option counts in either place,
// and may share a line with another. Those that leave the set as it is are for other programs.
func (r *reader) readOptions(opening bool) error {
	for {
		word := strings.ToLower(string(r.next()))
		following, _ := source.Word(r.text, r.end)
		switch {
		case word == "" && opening:
			return r.src.Errorf(r.at, `the file has no line "begin"`)
		case word == "", word == "begin":
			return nil
		case strings.HasSuffix(word, "-representation") && !opening && r.nextBlockFollows():
			return nil
		case word == "v-representation", word == "hull" && (len(following) == 0 || isOption(following)):
			return r.src.Errorf(r.at, "the file lists vertices (a V-representation); convert it to inequalities with cddlib or lrs")
		case word == "nonnegative":
			return r.src.Errorf(r.at, "the option nonnegative is not supported; write x >= 0 as rows")
		case word == "linearity", word == "equality", word == "partial_enum":
			if err := r.readLinearity(); err != nil {
				return err
			}
		case word != "h-representation" && word != "end" && !isOption(following):
			r.end = source.LineEnd(r.text, r.end) // a name or a remark
		}
	}
}

func isOption(word []byte) bool {
	return slices.Contains([]string{"begin", "linearity", "h-representation", "v-representation"}, strings.ToLower(string(word)))
}

// nextBlockFollows reports whether the rest of the file holds another list of rows, such as a program's output.
func (r *reader) nextBlockFollows() bool { return Recognise(r.text[r.end:]) }

func (r *reader) readLinearity() error {
	r.linearityAt = r.at
	count, ok := number.Whole(r.next())
	for k := 0; ok && k < count; k++ {
		var row int
		row, ok = number.Whole(r.next())
		ok, r.equalities = ok && row > 0, append(r.equalities, row-1)
	}
	if surplus, _ := source.Word(r.text, r.end); ok {
		_, tooMany := number.Whole(surplus)
		ok = !tooMany
	}
	if !ok {
		return r.src.Errorf(r.linearityAt, "linearity should be followed by a count and then that many row numbers, from 1")
	}
	return nil
}

func (r *reader) readRows() (*content.Polytope, error) {
	claim := string(r.next())
	sizeAt := r.at
	rows, known := number.Whole([]byte(claim))
	width, ok := number.Whole(r.next())
	if !ok || !known && claim != "*****" || !isNumberType(r.next()) {
		return nil, r.src.Errorf(sizeAt, `"begin" should be followed by the numbers of rows and columns, and by integer, rational or real`)
	}
	count, err := r.countEntries()
	switch {
	case err != nil:
		return nil, err
	case width < 2:
		return nil, r.src.Errorf(sizeAt, "a row needs a constant and at least one coefficient, and the size line gives it %s", source.Plural(width, "column"))
	case count%width != 0 || known && count/width != rows:
		return nil, r.src.Errorf(sizeAt, "the size line calls for %.20s rows of %d numbers, and the file has %s", claim, width, source.Plural(count, "number"))
	}
	if err := source.CheckShape(count/width, width-1); err != nil {
		return nil, r.src.Errorf(sizeAt, "%w", err)
	}
	if err := r.src.Keep(8*float64(count), "the polytope"); err != nil {
		return nil, err
	}
	return r.fill(&content.Polytope{A: matrix.NewDense(count/width, width-1), B: make([]float64, count/width)})
}

// countEntries looks ahead to "end", so that no room is made for a size that is only claimed.
func (r *reader) countEntries() (count int, err error) {
	for ahead := r.words; ; count++ {
		switch word := ahead.next(); {
		case len(word) == 0:
			return 0, r.src.Errorf(ahead.at, `the file is cut off: it has no line "end"`)
		case bytes.EqualFold(word, []byte("end")):
			return count, nil
		case count%source.Block == 0 && r.src.Err() != nil:
			return 0, r.src.Err()
		}
	}
}

func (r *reader) fill(p *content.Polytope) (*content.Polytope, error) {
	for i := range p.B {
		if err := r.src.Err(); err != nil {
			return nil, err
		}
		for j := -1; j < p.A.Cols; j++ {
			value, err := source.Number(r.next())
			switch {
			case err != nil:
				return nil, r.src.Errorf(r.at, "%w", err)
			case j < 0:
				p.B[i] = value
			default:
				p.A.RowView(i)[j] = 0 - value // unlike -value, this never gives -0
			}
		}
	}
	return p, nil
}
