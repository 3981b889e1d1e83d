package numpy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

// array is a parsed .npy file, whose data has the length that its shape calls for.
type array struct {
	dtype
	shape   []int
	fortran bool
	data    []byte
	// first is the file's row at which data begins.
	first int
	// fields is nil unless the elements are records.
	fields []field
}

func (a *array) len() int { return len(a.data) / a.size }

var errHeader = errors.New("the .npy header is damaged")

// parse reads versions 1 to 3 of the format: the magic, the version, the header's length, a Python
// dictionary with the keys descr, fortran_order and shape, and the data.
func parse(file []byte) (*array, error) {
	header, data, err := splitHeader(file)
	if err != nil {
		return nil, err
	}
	a := &array{data: data}
	if descr := valueOf(header, "descr"); strings.HasPrefix(descr, "[") {
		a.kind = 'V'
		a.fields, a.size, err = parseFields(descr)
	} else {
		a.dtype, err = parseType(descr)
	}
	if err != nil {
		return nil, err
	}
	order := valueOf(header, "fortran_order")
	if a.fortran = strings.HasPrefix(order, "True"); !a.fortran && !strings.HasPrefix(order, "False") {
		return nil, errHeader
	}
	if a.shape, err = parseShape(valueOf(header, "shape")); err != nil {
		return nil, err
	}
	need := float64(a.size)
	for _, n := range a.shape {
		need *= float64(n)
	}
	switch have := float64(len(data)); {
	case need > have:
		return nil, fmt.Errorf("the file is cut off: the entries that its header declares take %.0f bytes, and it has %.0f", need, have)
	case need < have:
		return nil, fmt.Errorf("%.0f bytes follow the entries that the header declares; save each array to a file of its own", have-need)
	}
	return a, nil
}

func splitHeader(file []byte) (header string, data []byte, err error) {
	const longest = 1 << 16
	if !bytes.HasPrefix(file, []byte(Magic)) {
		return "", nil, errors.New("this is not a .npy file: it lacks the mark that numpy.save writes")
	}
	cut := errors.New("the file is cut off within its header")
	if len(file) < 12 {
		return "", nil, cut
	}
	start, size := 10, int(binary.LittleEndian.Uint16(file[8:]))
	switch version := file[6]; version {
	case 1:
	case 2, 3:
		start, size = 12, int(binary.LittleEndian.Uint32(file[8:]))
	default:
		return "", nil, fmt.Errorf("version %d of the .npy format is not supported", version)
	}
	if start+size > len(file) {
		return "", nil, cut
	}
	return strings.ReplaceAll(string(file[start:start+min(size, longest)]), `"`, "'"), file[start+size:], nil
}

// valueOf returns the header from a key's value on.
func valueOf(header, key string) string {
	for rest, found := header, true; found; { // a record's field may have the same name
		_, rest, found = strings.Cut(rest, "'"+key+"'")
		if value, isKey := strings.CutPrefix(strings.TrimLeft(rest, " "), ":"); isKey {
			return strings.TrimLeft(value, " ")
		}
	}
	return ""
}

func parseShape(text string) ([]int, error) {
	const mostDimensions = 16 // keeps the product of the sizes finite
	tuple, _, closed := strings.Cut(text, ")")
	if !closed || !strings.HasPrefix(tuple, "(") {
		return nil, errHeader
	}
	var shape []int
	for _, word := range strings.Fields(strings.ReplaceAll(tuple[1:], ",", " ")) {
		n, ok := number.Whole([]byte(strings.TrimSuffix(word, "L"))) // Python 2 marked long integers
		if !ok || len(shape) == mostDimensions {
			return nil, errHeader
		}
		shape = append(shape, n)
	}
	return shape, nil
}

// dtype is the type of an array's elements.
type dtype struct {
	kind      byte // f, i, u or b for numbers; S or U for text; V for records
	size      int
	bigEndian bool
}

func parseType(text string) (dtype, error) {
	code, _, _ := strings.Cut(strings.TrimPrefix(text, "'"), "'")
	letters := strings.TrimLeft(code, "<>|=")
	if letters == "" {
		return dtype{}, errHeader
	}
	size, _ := number.Whole([]byte(letters[1:]))
	t := dtype{letters[0], size, code[0] == '>'}
	switch {
	case t.kind == 'O':
		return t, errors.New("the array holds pickled Python objects, which are never loaded; save it with astype(float)")
	case t.kind == 'c':
		return t, errors.New("the array is complex, and only real numbers are supported")
	case t.numeric(), (t.kind == 'S' || t.kind == 'U') && size > 0:
		if t.kind == 'U' {
			t.size *= 4
		}
		return t, nil
	}
	return t, fmt.Errorf("the array's type %s is not supported; save it with astype(float)", source.Quote(code))
}

func (t dtype) numeric() bool {
	switch t.kind {
	case 'f':
		return t.size == 2 || t.size == 4 || t.size == 8
	case 'i', 'u':
		return t.size == 1 || t.size == 2 || t.size == 4 || t.size == 8
	}
	return t.kind == 'b' && t.size == 1
}

// native reports whether the elements are of that kind and size, in the machine's byte order.
func (t dtype) native(kind byte, size int) bool { return t == dtype{kind, size, false} }

func (t dtype) String() string {
	switch t.kind {
	case 'f':
		return fmt.Sprint("float", 8*t.size)
	case 'i':
		return fmt.Sprint("int", 8*t.size)
	case 'u':
		return fmt.Sprint("uint", 8*t.size)
	case 'b':
		return "bool"
	}
	return "text"
}
