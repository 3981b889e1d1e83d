// Package xlsx reads a table from an Excel workbook. It turns the sheet into text for package table,
// so that titles, headers and names are judged as in a CSV file.
package xlsx

import (
	"archive/zip"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/data/table"
)

// Recognise reports whether a zip archive is a workbook.
func Recognise(archive *source.Archive) bool {
	return slices.ContainsFunc(archive.Members, func(member *zip.File) bool {
		return strings.EqualFold(strings.ReplaceAll(member.Name, `\`, "/"), "xl/workbook.xml")
	})
}

// Read reads the named sheet or, without a name, the only visible one that holds numbers.
func Read(src *source.Source, name string, skip int, options table.Options) (*content.File, error) {
	t, err := readSheet(src, name, options.Decimal == ',')
	if err != nil {
		return nil, err
	}
	src.Bytes = t.text
	if err := src.Skip(skip); err != nil {
		return nil, err
	}
	src.NoteCount(t.hidden, "hidden row", "read")
	options.Separator, options.Workbook, options.Kind = '\t', true, "xlsx sheet "+source.Quote(t.sheet)
	return table.Read(src, options)
}

func readSheet(src *source.Source, name string, decimalComma bool) (t *transcript, err error) {
	// The library trusts some of a file's indices.
	defer func() {
		if thrown := recover(); thrown != nil {
			err = damaged(fmt.Errorf("%v", thrown))
		}
	}()
	w, err := openWorkbook(src)
	if err != nil {
		return nil, err
	}
	defer func() { _ = w.Close() }() // it has no temporary file to remove
	if w.decimalComma = decimalComma; name == "" {
		return w.onlyTable()
	}
	names := w.GetSheetList()
	k := slices.IndexFunc(names, func(sheet string) bool { return strings.EqualFold(sheet, name) })
	if k < 0 {
		return nil, fmt.Errorf("there is no sheet %s; the workbook has %s", source.Quote(name), source.QuoteAll(names))
	}
	return w.transcribe(names[k])
}

// onlyTable passes over sheets of notes. If no sheet holds numbers, the first one's mistakes are reported.
func (w *workbook) onlyTable() (chosen *transcript, err error) {
	var tables []string
	for _, sheet := range w.GetSheetList() {
		if visible, err := w.GetSheetVisible(sheet); err == nil && !visible {
			continue
		}
		t, err := w.transcribe(sheet)
		if err != nil {
			return nil, err
		}
		if t.numbers > 0 {
			tables = append(tables, sheet)
		}
		if t.numbers > 0 || chosen == nil && len(t.text) > 0 {
			chosen = t
		}
	}
	switch {
	case len(tables) > 1:
		return nil, fmt.Errorf("the sheets %s all hold numbers; choose one with sheet = %s", source.QuoteAll(tables), source.Quote(tables[0]))
	case chosen == nil:
		return nil, errors.New("the workbook is empty")
	}
	return chosen, nil
}
