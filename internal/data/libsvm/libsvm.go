// Package libsvm reads the sparse format of LIBSVM and SVMlight: on each line a label, then pairs index:value.
package libsvm

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Recognise reports whether most of a text's first lines with several words are a label and pairs.
func Recognise(text []byte) bool {
	votes := 0
	for _, line := range source.Lines(text, 0) {
		line, _, _ = bytes.Cut(line, []byte{'#'})
		words := source.Words(nil, line, 3)
		if len(words) < 2 {
			continue
		}
		if _, end := number.Float(words[0], 0, '.'); end > 0 && isPair(words[1]) && isPair(words[len(words)-1]) {
			votes++
		} else {
			votes--
		}
	}
	return votes > 0
}

func isPair(word []byte) bool {
	index, value, found := bytes.Cut(word, []byte{':'})
	_, whole := number.Whole(index)
	return found && (whole || string(index) == "qid") && !bytes.ContainsAny(value, ":;,")
}

// samples holds the rows, with their indices as the file gives them.
type samples struct {
	src                  *source.Source
	rowSlots, entrySlots source.Slots
	labels               []float64
	lengths              []int
	index                []int32
	value                []float64
}

// Read reads the features and the labels. Indices count from 1, unless one of them is 0. The largest sets the width, unless cols does.
func Read(src *source.Source, cols int) (*content.File, error) {
	chunks := src.Chunks(src.Start)
	s, err := allocate(src, chunks)
	if err != nil {
		return nil, err
	}
	tallies, err := source.Each(src, chunks, s.readChunk)
	if err != nil {
		return nil, err
	}
	a, base, err := s.assemble(tallies, cols)
	if err != nil {
		return nil, err
	}
	peak, err := source.MaxAbs(src, a.Value)
	account := fmt.Sprintf("LIBSVM, %d x %d, %s, indices from %d", a.Rows, a.Cols, source.Plural(len(a.Value), "entry"), base)
	return &content.File{Content: &content.Array{Matrix: a, Labels: s.labels, FromZero: base == 0, MaxAbs: peak}, Account: account}, err
}

func allocate(src *source.Source, chunks []source.Chunk) (*samples, error) {
	colons := make([]int, len(chunks))
	rowSlots, err := src.Slots(chunks, func(c source.Chunk) int {
		colons[c.Index] = bytes.Count(src.Bytes[c.Lo:c.Hi], []byte{':'})
		return src.CountLines(c)
	})
	if err != nil {
		return nil, err
	}
	s := &samples{src: src, rowSlots: rowSlots, entrySlots: source.NewSlots(colons)}
	rows, entries := s.rowSlots.Total(), s.entrySlots.Total()
	what := "a matrix of " + source.Plural(rows, "row") + " and " + source.Plural(entries, "entry")
	if err := src.Keep(16*float64(rows)+12*float64(entries), what); err != nil {
		return nil, err
	}
	s.labels, s.lengths = make([]float64, rows), make([]int, rows)
	s.index, s.value = memory.Make[int32](entries), memory.Make[float64](entries)
	return s, nil
}

// assemble joins the chunks' rows, and returns the matrix with the file's first index.
func (s *samples) assemble(tallies []tally, cols int) (a *matrix.Sparse, base int, err error) {
	rows, entries := make([]int, len(tallies)), make([]int, len(tallies))
	base, largest := 1, -1
	for k, t := range tallies {
		rows[k], entries[k] = t.rows, t.entries
		base, largest = min(base, t.least), max(largest, t.largest)
	}
	if s.labels = source.Pack(s.labels, 1, s.rowSlots, rows); largest < 0 && cols == 0 {
		return nil, 0, errors.New("the file has no features: a LIBSVM line is a label and then pairs such as 3:0.5")
	}
	a = &matrix.Sparse{Rows: len(s.labels), Cols: cmp.Or(cols, largest+1-base)}
	if largest+1-base > a.Cols {
		return nil, 0, fmt.Errorf("cols = %d is too few: the file has feature %d, and counts from %d", cols, largest, base)
	}
	if err := s.src.KeepSparseShape(a.Rows, a.Cols); err != nil {
		return nil, 0, err
	}
	a.Start = source.NewSlots(source.Pack(s.lengths, 1, s.rowSlots, rows))
	a.Index, a.Value = source.Pack(s.index, 1, s.entrySlots, entries), source.Pack(s.value, 1, s.entrySlots, entries)
	return a, base, s.src.Blocks(base*len(a.Index), func(lo, hi int) error {
		for k := lo; k < hi; k++ {
			a.Index[k]--
		}
		return nil
	})
}
