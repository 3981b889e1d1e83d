package resident

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/big"
	"os"
	"strconv"
	"unsafe"

	"github.com/mgsolve/mgsolve/internal/system/mapping"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// number is an entry in JSON. It reads null as a missing one, and refuses a whole number that would change.
type number float64

// UnmarshalJSON implements json.Unmarshaler.
func (n *number) UnmarshalJSON(raw []byte) error {
	text := string(raw)
	switch text {
	case "null":
		text = "NaN"
	case "true":
		text = "1"
	case "false":
		text = "0"
	case `"inf"`, `"-inf"`:
		text = text[1 : len(text)-1]
	}
	v, err := strconv.ParseFloat(text, 64)
	if *n = number(v); err != nil {
		return fmt.Errorf("%.40s is not a number that a float64 holds", raw)
	}
	if math.Abs(v) >= 1<<53 {
		if whole, ok := new(big.Int).SetString(text, 10); ok {
			if _, accuracy := whole.Float64(); accuracy != big.Exact {
				return fmt.Errorf("a float64 cannot hold %.40s; add .0 to have it rounded", raw)
			}
		}
	}
	return nil
}

// stretch is a run of raw numbers in a file.
type stretch struct {
	File   string `json:"file"`
	Offset int64  `json:"offset"`
}

// store gives a request's arrays their memory.
type store struct {
	budget   *memory.Budget
	mappings *mapping.Set
	mapped   map[string][]byte
}

// smallestMapped is the size from which mapping a stretch is quicker than reading it.
const smallestMapped = 64 << 10

// numbers returns the count numbers of a list, whose items are of type J, or of a stretch. They may be read-only.
func numbers[T, J interface{ ~float64 | ~int32 | ~int }](s *store, key string, raw []byte, count int) (result []T, err error) {
	switch {
	case raw == nil:
		return nil, fmt.Errorf("%q is missing", key)
	case raw[0] == '{':
		result, err = stretchOf[T](s, raw, count)
	case key != "entries" && bytes.Contains(raw, []byte("null")): // Go would read it as 0
		err = errors.New("null is not a whole number")
	default:
		var items []J
		if err = decode(raw, &items); err == nil && len(items) != count {
			err = fmt.Errorf("there are %d, but the shape needs %d", len(items), count)
		}
		for _, item := range items {
			result = append(result, T(item))
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%q: %w", key, err)
	}
	return result, nil
}

func stretchOf[T any](s *store, raw []byte, count int) ([]T, error) {
	var where stretch
	if err := decode(raw, &where); err != nil {
		return nil, err
	}
	width := int64(unsafe.Sizeof(*new(T)))
	if where.Offset < 0 || where.Offset%width != 0 {
		return nil, fmt.Errorf("the offset must be a multiple of %d, 0 or more", width)
	}
	info, err := regular(where.File)
	if err != nil {
		return nil, err
	}
	if where.Offset > info.Size() || int64(count) > (info.Size()-where.Offset)/width {
		return nil, fmt.Errorf("%s has %d bytes, too few for %d numbers of %d bytes after the first %d", where.File, info.Size(), count, width, where.Offset)
	}
	content, err := s.read(where, int64(count)*width)
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(content))), len(content)/int(width)), err
}

// regular keeps the server from waiting on a pipe, which might be its own input.
func regular(path string) (os.FileInfo, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fmt.Errorf("%.200s: %w", path, errors.Unwrap(err))
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", path)
	}
	return info, nil
}

func (s *store) read(where stretch, size int64) ([]byte, error) {
	if s.mapped[where.File] == nil {
		file, err := openShared(where.File)
		if err != nil {
			return nil, err
		}
		if size < smallestMapped {
			content := memory.Bytes(make([]float64, (size+7)/8))[:size] // aligned for any number
			_, err = file.ReadAt(content, where.Offset)
			return content, errors.Join(err, file.Close())
		}
		if s.mapped[where.File], err = s.mappings.Map(file); err != nil {
			return nil, errors.Join(err, file.Close())
		}
	}
	if whole := s.mapped[where.File]; where.Offset+size <= int64(len(whole)) {
		return whole[where.Offset:][:size], nil
	}
	return nil, fmt.Errorf("%s changed while it was read", where.File)
}
