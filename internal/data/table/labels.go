package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// markWords makes the cells of the worded columns count as filled: a word is no flaw there, a dash may be a label,
// and in a long table anything is a name. A spreadsheet's errors remain flaws.
func (f *frame) markWords() {
	for j, words := range f.words {
		for i, word := range words {
			entry := f.at(i, j)
			switch h := holeIn(*entry); {
			case h == noHole, word == "", h == standIn && !f.options.Long:
			case sheetError([]byte(word)) == len(word):
				if bad := f.tallies[j].first[unread]; bad != nil && string(bad.text) != word {
					f.tallies[j].first[unread] = f.findWord(j, word, bad)
				}
			default:
				*entry = math.Inf(1)
			}
		}
	}
}

// findWord returns the first cell of a column that holds a word, or else the fallback.
func (f *frame) findWord(j int, word string, fallback *cellError) *cellError {
	for s := range f.spots() {
		if s.column == j && string(s.text) == word {
			return f.blame(s, "")
		}
	}
	return fallback
}

// class is one of a column's values. Numbers are told apart by their value, and words have an infinite one.
type class struct {
	value float64
	word  string
}

func (f *frame) classOf(i, j int) class {
	if value := *f.at(i, j); !math.IsInf(value, 1) {
		return class{value: value}
	}
	return class{math.Inf(1), f.words[j][i]}
}

func (c class) String() string {
	return cmp.Or(c.word, strconv.FormatFloat(c.value, 'g', -1, 64))
}

func compareClasses(a, b class) int {
	return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(strings.ToLower(a.word), strings.ToLower(b.word)), cmp.Compare(a.word, b.word))
}

// encode writes 1 where a column has the positive value, and other elsewhere.
func (f *frame) encode(j int, positive *string, other float64) error {
	if err := f.requireSound(j); err != nil {
		return err
	}
	written := map[class]string{}
	var classes []class
	var words []string
	for i, word := range f.words[j] {
		if c := f.classOf(i, j); written[c] == "" {
			written[c], classes, words = word, append(classes, c), append(words, word)
		}
	}
	chosen := slices.MaxFunc(classes, compareClasses)
	switch {
	case positive != nil:
		chosen = class{math.Inf(1), *positive}
		if value, _, ok := f.notation.parse([]byte(*positive)); ok {
			chosen = class{value: value}
		} else if value, ok := (notation{mark: '.'}).plain([]byte(*positive)); ok {
			chosen = class{value: value}
		}
		if written[chosen] == "" {
			return fmt.Errorf("no row has %s in column %s, whose values are %s", source.Quote(*positive), f.call(j), source.QuoteAll(words))
		}
	case len(classes) != 2 && f.labels >= 0:
		return fmt.Errorf("column %s has %s (%s), not two; say which is 1 with positive = %s",
			f.call(j), source.Plural(len(classes), "value"), source.QuoteAll(words), source.Quote(words[0]))
	case len(classes) != 2:
		return fmt.Errorf("column %s has %s (%s), and labels needs two", f.call(j), source.Plural(len(classes), "value"), source.QuoteAll(words))
	}
	if positive == nil {
		slices.SortFunc(classes, compareClasses)
		f.codes = append(f.codes, content.Code{Column: f.call(j), Values: [2]string{classes[0].String(), classes[1].String()}})
	}
	for i := range f.a.Rows {
		entry := other
		if f.classOf(i, j) == chosen {
			entry = 1
		}
		*f.at(i, j) = entry
	}
	f.src.Note(fmt.Sprintf("%s in column %s read as 1", source.Quote(written[chosen]), f.call(j)))
	return nil
}

// labelled returns the column of labels alone.
func (f *frame) labelled() (content.Content, error) {
	if err := f.encode(f.labels, f.options.Positive, -1); err != nil {
		return nil, err
	}
	f.kept = []int{f.labels}
	f.gather()
	return &content.Array{Matrix: &matrix.Dense{Rows: f.a.Rows, Cols: 1, Data: f.a.Data}, Vector: true, RowNames: f.rowNames, Labels: f.a.Data, Codes: f.codes, MaxAbs: 1}, nil
}
