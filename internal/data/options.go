package data

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/data/table"
)

// Options are the named arguments of load. The zero value leaves everything to the file.
type Options struct {
	Format    string // a format's name or usual extension
	Skip      int    // lines to drop from the top
	Header    Header
	RowNames  Header // whether the first column holds names
	Sheet     string // a workbook's sheet, an array of a .npz file, or a variable of Octave's
	Separator string // a character, "tab" or "blank"
	Decimal   string // "." or ","
	Encoding  string // of a text that has no byte-order mark
	Cols      int    // the width of a LIBSVM file, or 0
	Choice
}

// Choice says what to take from a table.
type Choice = table.Choice

// Column picks a column of a table.
type Column = table.Column

// key tells options apart by their values.
func (o Options) key() string {
	key, _ := json.Marshal(o) // it fails only for options that check refuses
	return string(key)
}

// Header says whether a table's first row, or its first column, holds names.
type Header = table.Header

// The values of Header.
const (
	HeaderAuto    = table.HeaderAuto
	HeaderPresent = table.HeaderPresent
	HeaderAbsent  = table.HeaderAbsent
)

func (o Options) forTable() (table.Options, error) {
	t := table.Options{Header: o.Header, RowNames: o.RowNames, Choice: o.Choice}
	switch sep := strings.ToLower(o.Separator); {
	case sep == "":
	case sep == "tab" || sep == `\t`:
		t.Separator = '\t'
	case sep == "blank" || sep == "space":
		t.Separator = ' '
	case len(sep) == 1 && table.IsSeparator(sep[0]):
		t.Separator = sep[0]
	default:
		return t, fmt.Errorf(`separator = %s should be a mark such as "," or ";", or "tab" or "blank"`, source.Quote(o.Separator))
	}
	switch o.Decimal {
	case "":
	case ".", ",":
		t.Decimal = o.Decimal[0]
	default:
		return t, fmt.Errorf(`decimal = %s should be "." or ","`, source.Quote(o.Decimal))
	}
	return t, nil
}

// check refuses options that suit no file.
func (o Options) check() error {
	switch {
	case formatNamed(o.Format) == "" && o.Format != "":
		return fmt.Errorf("format = %s is unknown; the formats are %s", source.Quote(o.Format), formatNames)
	case o.Skip < 0:
		return fmt.Errorf("skip = %d is negative", o.Skip)
	case o.Cols < 0:
		return fmt.Errorf("cols = %d is negative", o.Cols)
	case o.Empty != nil && !number.Finite(*o.Empty):
		return fmt.Errorf("empty = %v is not a finite number", *o.Empty)
	case o.Long && (o.Labels != nil || o.Binary != nil):
		return errors.New("a long table has no labels")
	}
	return nil
}

// checkUse refuses an option that a format would ignore.
func (o Options) checkUse(f format) error {
	tabular := f == formatTable || f == formatXLSX
	for _, option := range []struct {
		name         string
		given, taken bool
	}{
		{"skip", o.Skip != 0, f != formatNPY && f != formatNPZ},
		{"header", o.Header != HeaderAuto, tabular},
		{"row_names", o.RowNames != HeaderAuto, tabular},
		{"encoding", o.Encoding != "", !f.binary()},
		{"sheet", o.Sheet != "", f == formatXLSX || f == formatNPZ || f == formatOctave},
		{"separator", o.Separator != "", f == formatTable},
		{"decimal", o.Decimal != "", tabular},
		{"cols", o.Cols != 0, f == formatLIBSVM},
		{"columns", o.Columns != nil, tabular},
		{"drop", o.Drop != nil, tabular},
		{"labels", o.Binary != nil, tabular},
		{"column", o.Labels != nil, tabular},
		{"positive", o.Positive != nil, tabular},
		{"empty", o.Empty != nil, tabular},
		{"missing", o.DropMissing, tabular},
		{"long", o.Long, tabular},
	} {
		if option.given && !option.taken {
			return fmt.Errorf("%s does not apply to this file, whose format is %s", option.name, f)
		}
	}
	return nil
}
