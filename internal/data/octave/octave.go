// Package octave reads a variable from the text that Octave's save writes by default. Each variable
// is a run of lines "# key: value", from its name on, and then its numbers in an order that depends on its type.
package octave

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// keyed splits a line "# key: value".
func keyed(line []byte) (key, value string) {
	if len(line) == 0 || line[0] != '#' && line[0] != '%' {
		return "", ""
	}
	key, value, _ = strings.Cut(string(line[1:]), ":")
	return strings.TrimSpace(key), strings.TrimSpace(value)
}

// Recognise reports whether a text's opening comments give a variable's name and then one of Octave's types.
func Recognise(text []byte) bool {
	previous, signed := "", false
	for _, line := range source.Lines(text, 0) {
		key, value := keyed(line)
		if len(line) > 0 && key == "" {
			break
		}
		if signed = signed || strings.HasPrefix(key, "Created by Octave"); previous == "name" && key == "type" {
			return signed || strings.HasSuffix(value, "matrix") ||
				slices.Contains([]string{"scalar", "range", "double_range", "cell", "struct", "scalar struct"}, value)
		}
		previous = key
	}
	return false
}

type variable struct {
	src        *source.Source
	name, kind string
	keys       map[string]string
	// at is the line of its name, and its numbers lie from body to end.
	at, body, end int
}

func list(src *source.Source) (variables []*variable) {
	var v *variable
	for at, line := range source.Lines(src.Bytes, src.Start) {
		switch key, value := keyed(line); {
		case key == "name":
			v = &variable{src: src, name: value, keys: map[string]string{}, at: at}
			variables = append(variables, v)
		case v == nil:
			continue
		case key == "type":
			v.kind = strings.TrimPrefix(value, "global ")
		case key != "":
			v.keys[key] = value
		case v.body == 0:
			v.body = at
		}
		v.end = at + len(line)
	}
	return variables
}

// Read reads the named variable, which needs no name if it is the only one.
func Read(src *source.Source, name string) (*content.File, error) {
	const perVariable = 400
	if err := src.Borrow(perVariable*float64(bytes.Count(src.Bytes, []byte{':'})), "the list of variables"); err != nil {
		return nil, err
	}
	variables := list(src)
	names := make([]string, len(variables))
	for k, v := range variables {
		names[k] = v.name
	}
	k := slices.Index(names, name)
	switch {
	case len(variables) == 0:
		return nil, errors.New(`the file has no line "# name:", with which Octave starts a variable`)
	case name == "" && len(variables) == 1:
		k = 0
	case name == "":
		return nil, fmt.Errorf("the file holds the variables %s; choose one with sheet = %s", source.QuoteAll(names), source.Quote(names[0]))
	case k < 0:
		return nil, fmt.Errorf("there is no variable %s; the file holds %s", source.Quote(name), source.QuoteAll(names))
	}
	v := variables[k]
	a, stored, err := v.read()
	if err != nil {
		return nil, err
	}
	peak, err := source.MaxAbs(src, stored)
	rows, cols := a.Dims()
	return &content.File{Content: &content.Array{Matrix: a, MaxAbs: peak},
		Account: fmt.Sprintf("Octave %s %s, %d x %d", v.kind, source.Quote(v.name), rows, cols)}, err
}

// read returns the matrix and its stored entries.
func (v *variable) read() (a matrix.Matrix, stored []float64, err error) {
	shape := strings.Fields(v.kind)
	shape = slices.DeleteFunc(shape, func(word string) bool {
		return word == "bool" || word == "float" || len(word) <= len("uint64") && strings.HasPrefix(strings.TrimPrefix(word, "u"), "int")
	})
	form := strings.Join(shape, " ")
	if !slices.Contains([]string{"", "scalar", "matrix", "sparse matrix", "diagonal matrix"}, form) || len(v.kind) > len("float diagonal matrix") {
		return nil, nil, v.src.Errorf(v.at, "variable %s is of type %s; save a real matrix, such as full(A) or [A]", source.Quote(v.name), source.Quote(v.kind))
	}
	numbers, err := v.numbers()
	if err != nil {
		return nil, nil, err
	}
	rows, _ := number.Whole([]byte(v.keys["rows"]))
	cols, _ := number.Whole([]byte(v.keys["columns"]))
	byColumns := v.keys["ndims"] != ""
	switch {
	case form == "" || form == "scalar":
		rows, cols = 1, 1
	case byColumns && (v.keys["ndims"] != "2" || len(numbers) < 2):
		return nil, nil, v.src.Errorf(v.at, "variable %s does not have two dimensions", source.Quote(v.name))
	case byColumns:
		rows, cols, numbers = whole(numbers[0]), whole(numbers[1]), numbers[2:]
	}
	if err := source.CheckShape(rows, cols); err != nil {
		return nil, nil, v.src.Errorf(v.at, "%w", err)
	}
	want := rows * cols
	switch form {
	case "sparse matrix":
		entries, _ := number.Whole([]byte(v.keys["nnz"]))
		want = 3 * entries
	case "diagonal matrix":
		want = min(rows, cols)
	}
	switch {
	case len(numbers) != want:
		return nil, nil, v.src.Errorf(v.at, "variable %s should have %s, and has %d", source.Quote(v.name), source.Plural(want, "number"), len(numbers))
	case form == "sparse matrix" || form == "diagonal matrix":
		return v.sparse(rows, cols, numbers, form == "diagonal matrix")
	}
	dense, err := v.src.NewDense(rows, cols)
	if err != nil {
		return nil, nil, err
	}
	for k, entry := range numbers {
		if byColumns {
			k = k%rows*cols + k/rows
		}
		dense.Data[k] = entry
	}
	return dense, dense.Data, nil
}

// whole returns 0 for what is no size or index.
func whole(x float64) int {
	if x < 0 || x > matrix.MaxDim || x != float64(int(x)) {
		return 0
	}
	return int(x)
}

func (v *variable) numbers() (numbers []float64, err error) {
	if v.body == 0 {
		return nil, nil
	}
	for at, line := range source.Lines(v.src.Bytes[:v.end], v.body) {
		if key, _ := keyed(line); key != "" {
			continue
		}
		for word, end := source.Word(line, 0); len(word) > 0; word, end = source.Word(line, end) {
			if len(numbers) == cap(numbers) {
				if err := errors.Join(v.src.Err(), v.src.Borrow(16*float64(len(numbers)), "the matrix")); err != nil {
					return nil, err
				}
				numbers = slices.Grow(numbers, len(numbers)+1)
			}
			value, err := source.Number(word)
			if err != nil {
				return nil, v.src.Errorf(at, "%w", err)
			}
			numbers = append(numbers, value)
		}
	}
	return numbers, nil
}

// sparse takes triplets of row, column and entry, or a diagonal's entries.
func (v *variable) sparse(rows, cols int, numbers []float64, diagonal bool) (matrix.Matrix, []float64, error) {
	if err := errors.Join(v.src.KeepSparseShape(rows, cols), v.src.Borrow(32*float64(len(numbers)), "the matrix")); err != nil {
		return nil, nil, err
	}
	var row, col []int32
	var value []float64
	for len(numbers) > 0 {
		i, j := len(value)+1, len(value)+1
		if !diagonal {
			i, j, numbers = whole(numbers[0]), whole(numbers[1]), numbers[2:]
		}
		if i < 1 || i > rows || j < 1 || j > cols {
			return nil, nil, v.src.Errorf(v.at, "entry %d of variable %s lies outside its %d x %d matrix", len(value)+1, source.Quote(v.name), rows, cols)
		}
		row, col, value, numbers = append(row, int32(i-1)), append(col, int32(j-1)), append(value, numbers[0]), numbers[1:]
	}
	a, err := v.src.FromTriplets(rows, cols, row, col, value)
	if err != nil {
		return nil, nil, err
	}
	return a, a.Value, nil
}
