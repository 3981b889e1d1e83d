package numpy

import (
	"errors"
	"fmt"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// field is one column of a record array.
type field struct {
	dtype
	name   string
	offset int
}

// parseFields reads a list such as [('x', '<i8'), (”, '|V4')], in which a field without a name is padding.
func parseFields(text string) (fields []field, size int, err error) {
	const widestPadding = 1 << 20
	for rest := text[1:]; !strings.HasPrefix(rest, "]"); rest = strings.TrimLeft(rest, ", ") {
		var name, code string
		var opened, named, closed bool
		rest, opened = strings.CutPrefix(rest, "('")
		name, rest, named = strings.Cut(rest, "', '")
		code, rest, _ = strings.Cut(rest, "'")
		if rest, closed = strings.CutPrefix(rest, ")"); !opened || !named || !closed || strings.Contains(name, "', [") {
			return nil, 0, errors.New("the array's structured type has a field that is not one number; save a plain array")
		}
		if padding, isPadding := number.Whole([]byte(strings.TrimPrefix(code, "|V"))); name == "" && isPadding && padding < widestPadding {
			size += padding
			continue
		}
		t, err := parseType(code)
		if err == nil && !t.numeric() {
			err = errors.New("it holds text; save the fields of numbers alone, or the table as CSV")
		}
		if err != nil {
			return nil, 0, fmt.Errorf("field %s: %w", source.Quote(name), err)
		}
		fields, size = append(fields, field{t, name, size}), size+t.size
	}
	if fields == nil {
		return nil, 0, errHeader
	}
	return fields, size, nil
}

// records returns a table with a row for each record.
func (a *array) records(src *source.Source) (*content.File, error) {
	if len(a.shape) > 1 {
		return nil, fmt.Errorf("the array of records has %d dimensions, and a table's has one", len(a.shape))
	}
	rows, cols := a.len(), len(a.fields)
	if err := source.CheckShape(rows, cols); err != nil {
		return nil, err
	}
	table, err := src.NewDense(rows, cols)
	if err != nil {
		return nil, err
	}
	err = src.Blocks(rows, func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			for j, f := range a.fields {
				cell := array{dtype: f.dtype, data: a.data[i*a.size+f.offset:]}
				if cell.convert(table.RowView(i)[j:j+1], 0); !number.Finite(table.At(i, j)) {
					return nonFiniteAt(0, i, j, false, table.At(i, j))
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	result := &content.Array{Matrix: table}
	for _, f := range a.fields {
		result.ColNames = append(result.ColNames, src.Name([]byte(f.name)))
	}
	result.MaxAbs, err = source.MaxAbs(src, table.Data)
	return &content.File{Content: result, Account: fmt.Sprintf("NumPy records, %d x %d, column names", rows, cols)}, err
}
