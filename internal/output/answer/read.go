package answer

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/mgsolve/mgsolve/internal/host"
)

// Saved is what an answer file claims. A number that is null or missing is nil.
type Saved struct {
	Version  int                        `json:"version"`
	Status   host.Status                `json:"status"`
	Value    *float64                   `json:"value"`
	Lower    *float64                   `json:"lower"`
	Upper    *float64                   `json:"upper"`
	Gap      *float64                   `json:"gap"`
	Residual *float64                   `json:"residual"`
	Measure  string                     `json:"measure"`
	Params   map[string]json.RawMessage `json:"params"`
	Point
	Further
	Duals       map[string]Array    `json:"duals"`
	Names       map[string][]string `json:"names"`
	ColumnNames map[string][]string `json:"column_names"`
	Conflict    *Conflict           `json:"conflict"`
	Certificate *Certificate        `json:"certificate"`
}

// Point is an answer's numbers, in the user's terms. Auxiliary may be nil.
type Point struct {
	Variables map[string]Array `json:"variables"`
	Auxiliary *Auxiliary       `json:"auxiliary"`
}

// Array is a number, a list, or a list of rows.
type Array struct {
	Values []float64
	// Dims are as compiler.Variable gives them.
	Dims []int
}

// UnmarshalJSON implements json.Unmarshaler.
func (a *Array) UnmarshalJSON(text []byte) error {
	inner, isList := bytes.CutPrefix(text, []byte("["))
	if !isList {
		number, err := strconv.ParseFloat(string(text), 64)
		if *a = (Array{Values: []float64{number}}); err != nil {
			return errors.New("a variable or a dual must be a finite number, a list of them, or a list of such lists")
		}
		return nil
	}
	if !bytes.HasPrefix(bytes.TrimSpace(inner), []byte("[")) {
		var v Vector
		err := v.UnmarshalJSON(text)
		*a = Array{v, []int{len(v)}}
		return err
	}
	var rows [][]float64
	if bytes.Contains(text, []byte("null")) || json.Unmarshal(text, &rows) != nil ||
		slices.ContainsFunc(rows, func(row []float64) bool { return len(row) != len(rows[0]) }) {
		return errors.New("a matrix must be a list of rows, each with as many finite numbers")
	}
	*a = Array{slices.Concat(rows...), []int{len(rows), len(rows[0])}}
	return nil
}

// Vector is a list of numbers in which a null is a mistake, and not a zero.
type Vector []float64

// UnmarshalJSON implements json.Unmarshaler.
func (v *Vector) UnmarshalJSON(text []byte) error {
	if bytes.Contains(text, []byte("null")) || json.Unmarshal(text, (*[]float64)(v)) != nil {
		return errors.New("a vector must be a list of finite numbers")
	}
	return nil
}

// Vectors returns the variables by name.
func (p *Point) Vectors() map[string][]float64 {
	vectors := make(map[string][]float64, len(p.Variables))
	for name, v := range p.Variables {
		vectors[name] = v.Values
	}
	return vectors
}

// Set returns the params as --set would spell them. JSON's numbers and lists are also a model's.
func (s *Saved) Set() map[string]string {
	set := make(map[string]string, len(s.Params))
	for name, raw := range s.Params {
		var text string
		if json.Unmarshal(raw, &text) != nil {
			text = string(raw)
		}
		set[name] = text
	}
	return set
}

// ReadFile returns the answers in a file: one, or for a sweep one a run.
func ReadFile(path string) ([]*Saved, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	list, err := read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return list, nil
}

func read(r io.Reader) (list []*Saved, err error) {
	// PowerShell's > writes UTF-16, or UTF-8 with a mark.
	decoder := json.NewDecoder(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
	for {
		saved := new(Saved)
		switch err := decoder.Decode(saved); {
		case saved.Version > Version:
			return nil, fmt.Errorf("the answer has format version %d, and this mgsolve reads up to %d", saved.Version, Version)
		case err == io.EOF && list != nil:
			return list, nil
		case err != nil:
			return nil, fmt.Errorf("not an answer in JSON: %w", reword(err))
		case saved.Variables == nil:
			return nil, errors.New(`not an answer: it has no "variables"`)
		}
		list = append(list, saved)
	}
}

// reword keeps Go's type names out of a message.
func reword(err error) error {
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if wrong.Field == "" {
			return fmt.Errorf("it is a JSON %s, not an object", wrong.Value)
		}
		return fmt.Errorf("%q cannot be a JSON %s", strings.TrimPrefix(strings.TrimPrefix(wrong.Field, "Point."), "Further."), wrong.Value)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("at byte %d: %w", syntax.Offset, err)
	}
	switch err {
	case io.EOF:
		return errors.New("the file is empty")
	case io.ErrUnexpectedEOF:
		return errors.New("the file is cut off")
	}
	return err
}
