package xlsx

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// workbook is what the sheets share.
type workbook struct {
	*excelize.File
	src *source.Source
	census
	hasDates, from1904 bool
	// decimalComma says that numbers which are stored as text have one, so the others must get it too.
	decimalComma bool
	// loaded says that the budget has been charged for holding sheets whole.
	loaded bool
}

// How many times its own size a part takes in memory: one that is streamed or never opened, and one that becomes a tree.
const streamed, parsed = 3, 24

func openWorkbook(src *source.Source) (*workbook, error) {
	archive, err := src.OpenArchive()
	if err != nil {
		return nil, err
	}
	unpacked, need := 0.0, 2*float64(len(src.Bytes))
	for _, member := range archive.Members {
		size, name := float64(member.UncompressedSize64), strings.ToLower(member.Name)
		if unpacked += size; strings.Contains(name, "worksheets/") || strings.Contains(name, "media/") || strings.Contains(name, "pivotcache/") {
			need += streamed * size
		} else {
			need += parsed * size
		}
	}
	if err := src.Borrow(need, "the expanded workbook"); err != nil {
		return nil, err
	}
	// With both limits alike, no part goes to a temporary file.
	limit := int64(unpacked) + 1
	file, err := excelize.OpenReader(bytes.NewReader(src.Bytes), excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit})
	if err != nil {
		return nil, damaged(err)
	}
	w := &workbook{File: file, src: src}
	if err := w.takeCensus(archive); err != nil {
		return nil, err
	}
	properties, err := w.GetWorkbookProps()
	if err != nil {
		return nil, damaged(err)
	}
	w.from1904 = properties.Date1904 != nil && *properties.Date1904
	w.markDates()
	return w, nil
}

func damaged(cause error) error { return fmt.Errorf("the workbook is damaged: %.200s", cause.Error()) }

// census is what excelize's stream of rows does not tell. That stream also ends without a word at a flaw in the XML.
type census struct {
	// cells is how many places excelize fills if it holds the sheets whole.
	cells float64
	// formulas counts them all, saved those with a value, and calculated those with a value other than 0.
	formulas, saved, calculated int
	// texts is how many shared texts there are, and textsUsed how many the cells call for.
	texts, textsUsed int
}

// takeCensus checks that the parts with cells are whole.
func (w *workbook) takeCensus(archive *source.Archive) error {
	const sharedStrings = "xl/sharedStrings.xml" // the only place where excelize looks for them
	for _, member := range archive.Members {
		stored, _ := w.Pkg.Load(strings.ReplaceAll(member.Name, `\`, "/"))
		if strings.EqualFold(member.Name, sharedStrings) {
			stored, _ = w.Pkg.Load(sharedStrings)
		}
		part, _ := stored.([]byte)
		decoder := xml.NewDecoder(bytes.NewReader(part))
		root := rootOf(decoder)
		if root == "sst" {
			w.Pkg.Store(sharedStrings, part)
		} else if root != "worksheet" {
			continue
		}
		if err := w.count(decoder); w.src.Err() != nil {
			return w.src.Err()
		} else if err != nil {
			return fmt.Errorf("the workbook's part %s is damaged: %.200s", source.Quote(member.Name), err.Error())
		}
	}
	if w.textsUsed > w.texts {
		return errors.New("the workbook is damaged: a cell refers to a text that it does not have")
	}
	return nil
}

func rootOf(decoder *xml.Decoder) string {
	for {
		token, err := decoder.Token()
		if start, ok := token.(xml.StartElement); ok || err != nil {
			return start.Name.Local
		}
	}
}

// count goes through the rest of a sheet, or of the shared texts.
func (w *workbook) count(decoder *xml.Decoder) error {
	var element, kind string
	var formula bool
	col := 0
	for w.src.Err() == nil {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			switch element = token.Name.Local; element {
			case "si":
				w.texts++
			case "row":
				col = 0
			case "c":
				next, _, _ := excelize.CellNameToCoordinates(attribute(token, "r"))
				next = max(next, col+1)
				w.cells, col, formula, kind = w.cells+float64(next-col), next, false, attribute(token, "t")
			case "f":
				w.formulas, formula = w.formulas+1, kind != "str"
				if !formula { // a text may be empty
					w.saved++
				}
			}
		case xml.CharData:
			switch value := bytes.TrimSpace(token); {
			case element != "v" || len(value) == 0:
			case kind == "s":
				index, _ := number.Whole(value)
				w.textsUsed = max(w.textsUsed, index+1)
			case formula:
				if w.saved, formula = w.saved+1, false; string(value) != "0" {
					w.calculated++
				}
			}
		case xml.EndElement:
			if element = ""; token.Name.Local == "sheetData" { // what follows has elements of the same names
				return decoder.Skip()
			}
		}
	}
	return nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// zerosAreBlank reports whether a program has written 0 for each formula, and asked the spreadsheet to calculate them.
func (w *workbook) zerosAreBlank() bool {
	calculation := w.WorkBook.CalcPr
	return w.saved > 0 && w.calculated == 0 && calculation != nil && calculation.FullCalcOnLoad != nil && *calculation.FullCalcOnLoad
}

// cellType is for the few cells whose text leaves a doubt. It makes excelize hold the sheet whole.
func (w *workbook) cellType(sheet string, row, col int) (kind excelize.CellType, formula bool, err error) {
	const perCell, perRow = 400, 100
	if !w.loaded {
		if err := w.src.Borrow(perCell*w.cells+perRow*float64(row), "the workbook"); err != nil {
			return 0, false, err
		}
		w.loaded = true
	}
	name, err := excelize.CoordinatesToCellName(col, row)
	if err != nil {
		return 0, false, damaged(err)
	}
	kind, typeErr := w.GetCellType(sheet, name)
	written, formulaErr := w.GetCellFormula(sheet, name)
	if err := errors.Join(typeErr, formulaErr); err != nil {
		return 0, false, damaged(err)
	}
	return kind, written != "", nil
}
