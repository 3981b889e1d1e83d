package table

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// frame is a table that has been read, while the user's choices are applied to it.
type frame struct {
	codes []content.Code
	*body
	a        *matrix.Dense
	rowNames []string
	// words has the cells of the worded columns, by the columns' places.
	words map[int][]string
	// uneven says that some column has holes or signs.
	uneven bool
}

func newFrame(b *body) *frame {
	f := &frame{body: b, a: &matrix.Dense{Rows: len(b.values) / b.cols(), Cols: b.cols(), Data: b.values},
		words: map[int][]string{}, uneven: b.tallies != nil}
	if !f.uneven {
		b.tallies = make([]tally, b.cols())
	}
	texts := make([][]string, b.textsPerRow())
	for k := range texts {
		if texts[k] = b.texts; len(texts) > 1 {
			texts[k] = make([]string, f.a.Rows)
			for i := range texts[k] {
				texts[k][i] = b.texts[i*len(texts)+k]
			}
		}
	}
	if b.named() {
		f.rowNames = joinLevels(texts[:b.nameCells])
	}
	for k, j := range b.worded {
		f.words[j] = texts[b.nameCells+k]
	}
	return f
}

func (f *frame) at(i, j int) *float64 { return &f.a.Data[i*f.a.Cols+j] }

// shape applies the choices, and returns an array or a table with flaws.
func (f *frame) shape() (content.Content, error) {
	f.checkCurrencies()
	f.dropTotals()
	f.markWords()
	if f.options.Empty != nil {
		f.fillBlanks(*f.options.Empty)
	}
	if f.options.DropMissing {
		f.dropMissing()
	}
	if f.a.Rows == 0 {
		return nil, errors.New(`missing = "drop" leaves no row; choose the columns that are needed with columns or drop`)
	}
	switch {
	case f.labels >= 0:
		return f.labelled()
	case f.options.Long:
		return f.widened()
	}
	for _, j := range f.binary {
		if err := f.encode(j, nil, 0); err != nil {
			return nil, err
		}
	}
	return f.chosen()
}

// checkCurrencies spoils the columns in which a sign is not shared by all.
func (f *frame) checkCurrencies() {
	for j := range f.tallies {
		t := &f.tallies[j]
		if t.money == nil {
			continue
		}
		amounts := 0
		for i := range f.a.Rows {
			if v := *f.at(i, j); v != 0 && !math.IsNaN(v) {
				amounts++
			}
		}
		if amounts == t.signed {
			continue
		}
		for i := range f.a.Rows {
			if !math.IsNaN(*f.at(i, j)) {
				*f.at(i, j) = unread.entry()
			}
		}
		if t.first[unread] == nil {
			t.first[unread] = t.money
		}
	}
}

func (f *frame) fillBlanks(value float64) {
	filled := 0
	for i := 0; f.uneven && i < f.a.Rows; i++ {
		for _, j := range f.kept {
			if entry := f.at(i, j); holeIn(*entry) == blank && f.words[j] == nil {
				*entry = value
				filled++
			}
		}
	}
	f.src.NoteCount(filled, "empty cell", "filled")
}

func (f *frame) dropMissing() {
	rows := 0
	for i := range f.a.Rows {
		if slices.ContainsFunc(f.kept, func(j int) bool { h := holeIn(*f.at(i, j)); return h == blank || h == standIn }) {
			continue
		}
		copy(f.a.RowView(rows), f.a.RowView(i))
		for _, words := range f.words {
			words[rows] = words[i]
		}
		if f.rowNames != nil {
			f.rowNames[rows] = f.rowNames[i]
		}
		rows++
	}
	f.src.NoteCount(f.a.Rows-rows, "row", "with missing values left out")
	f.cut(rows)
}

// cut keeps the first rows.
func (f *frame) cut(rows int) {
	if f.a.Rows, f.a.Data = rows, f.a.Data[:rows*f.a.Cols]; f.rowNames != nil {
		f.rowNames = f.rowNames[:rows]
	}
	for j, words := range f.words {
		f.words[j] = words[:rows]
	}
}

// flawIn returns a cell that keeps a column from being used, or nil. A word goes before a gap, which an option can mend.
func (f *frame) flawIn(j int) (flaw *cellError) {
	first := f.tallies[j].first
	if first == [holes]*cellError{} {
		return nil
	}
	for i := range f.a.Rows {
		switch h := holeIn(*f.at(i, j)); {
		case h == unread:
			return first[h]
		case flaw == nil:
			flaw = first[h]
		}
	}
	return flaw
}

// requireSound fails if a column has a flaw.
func (f *frame) requireSound(j int) error { return f.locate([]*cellError{f.flawIn(j)}, []int{j})[0] }

// chosen returns the columns that are kept.
func (f *frame) chosen() (content.Content, error) {
	result := &content.Array{Matrix: f.a, RowNames: f.rowNames, Codes: f.codes}
	flaws, flawed := make([]*cellError, len(f.kept)), 0
	for k, j := range f.kept {
		if flaws[k] = f.flawIn(j); flaws[k] != nil {
			flawed++
		}
		if f.headings != nil {
			result.ColNames = append(result.ColNames, f.headings[j])
		}
	}
	f.src.NoteCount(f.a.Cols-len(f.kept)-f.totalColumns, "column", "left out")
	f.gather()
	if flawed > 0 {
		f.src.NoteCount(flawed, "column", "with words or gaps")
		return &content.Mixed{Array: *result, Flaws: f.locate(flaws, f.kept)}, nil
	}
	var err error
	result.MaxAbs, err = source.MaxAbs(f.src, f.a.Data)
	return result, err
}

// gather moves the kept columns together, in place.
func (f *frame) gather() {
	cols := len(f.kept)
	if cols == f.a.Cols && slices.IsSorted(f.kept) {
		return
	}
	row := make([]float64, cols)
	for i := range f.a.Rows {
		for k, j := range f.kept {
			row[k] = *f.at(i, j)
		}
		copy(f.a.Data[i*cols:], row)
	}
	f.a.Cols, f.a.Data = cols, f.a.Data[:f.a.Rows*cols]
}

// widened turns rows of two names and an entry into a matrix.
func (f *frame) widened() (content.Content, error) {
	var names [2][]string
	places := [2]map[string]int{{}, {}}
	for _, j := range f.kept {
		if err := f.requireSound(j); err != nil {
			return nil, err
		}
	}
	for side, j := range f.worded {
		for _, name := range f.words[j] {
			if _, known := places[side][name]; !known {
				places[side][name], names[side] = len(names[side]), append(names[side], name)
			}
		}
	}
	a, err := f.src.NewDense(len(names[0]), len(names[1]))
	if err != nil {
		return nil, err
	}
	for k := range a.Data {
		a.Data[k] = math.NaN()
	}
	for i := range f.a.Rows {
		row, col := f.words[f.kept[0]][i], f.words[f.kept[1]][i]
		entry := &a.RowView(places[0][row])[places[1][col]]
		if !math.IsNaN(*entry) {
			return nil, fmt.Errorf("row %s and column %s have more than one value", source.Quote(row), source.Quote(col))
		}
		*entry = *f.at(i, f.kept[2])
	}
	for k, entry := range a.Data {
		if math.IsNaN(entry) && f.options.Empty == nil {
			return nil, fmt.Errorf("row %s and column %s have no value; to fill such places, load with empty = 0",
				source.Quote(names[0][k/a.Cols]), source.Quote(names[1][k%a.Cols]))
		} else if math.IsNaN(entry) {
			a.Data[k] = *f.options.Empty
		}
	}
	f.src.Note("from " + source.Plural(f.a.Rows, "line") + " of row, column and value")
	f.src.NoteCount(len(a.Data)-f.a.Rows, "place", "filled")
	peak, err := source.MaxAbs(f.src, a.Data)
	return &content.Array{Matrix: a, RowNames: names[0], ColNames: names[1], MaxAbs: peak}, err
}
