package resident

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

type request struct {
	ID         json.RawMessage            `json:"id"`
	Model      *string                    `json:"model"`
	File       *string                    `json:"file"`
	Dir        string                     `json:"dir"`
	Data       map[string]json.RawMessage `json:"data"`
	Options    map[string]json.RawMessage `json:"options"`
	PluginDirs []string                   `json:"plugin_dirs"`
	Start      json.RawMessage            `json:"start"`
	Draw       json.RawMessage            `json:"draw"`
	Text       bool                       `json:"text"`
	Picture    string                     `json:"picture"`
	Out        string                     `json:"out"`
	Trace      string                     `json:"trace"`
	Plot       string                     `json:"plot"`
}

// parse returns a request's id even with an error, if it got that far.
func parse(text []byte) (*request, error) {
	r := new(request)
	if err := decode(text, r); err != nil {
		return r, fmt.Errorf("the request: %w", err)
	}
	omitNulls(&r.Start, &r.Draw)
	switch {
	case r.Model != nil && r.File != nil:
		return r, errors.New(`the request has both "model" and "file"`)
	case !r.hasModel() && r.Draw == nil:
		return r, errors.New(`the request needs a "model", which is a text, or the "file" of one`)
	case r.Picture != "" && r.Picture != "svg" && r.Picture != "png":
		return r, fmt.Errorf(`"picture" must be "svg" or "png", not %.40q`, r.Picture)
	case r.Draw != nil && (r.Picture == "" || r.Start != nil || r.Text || r.Out+r.Trace+r.Plot != ""):
		return r, errors.New(`"draw" needs "picture", and takes no "start", "text", "out", "trace" or "plot"`)
	}
	return r, nil
}

func (r *request) hasModel() bool { return r.Model != nil || r.File != nil }

// decode refuses keys that it does not know, and keeps Go's type names out of its messages.
func decode[T any](text []byte, into *T) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if wrong.Field == "" {
			return fmt.Errorf("it cannot be or hold a JSON %s", wrong.Value)
		}
		return fmt.Errorf("%q cannot be or hold a JSON %s", wrong.Field, wrong.Value)
	}
	if wrong, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("it is not JSON, at byte %d: %w", wrong.Offset, err)
	}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("its JSON is cut off; all of it must stand on one line")
	case err != nil:
		return errors.New(strings.Replace(err.Error(), "json: unknown field", "there is no key", 1))
	case len(bytes.TrimSpace(text[decoder.InputOffset():])) > 0:
		return fmt.Errorf("something follows its JSON, after byte %d", decoder.InputOffset())
	}
	return nil
}

// choices takes an option that is null for one that is left out.
func (r *request) choices() (engine.Choices, error) {
	choices, known := engine.Choices{}, engine.ChoiceKeys()
	for _, key := range slices.Sorted(maps.Keys(r.Options)) {
		raw := r.Options[key]
		value, err := scalar(raw)
		_, notWhole := strconv.ParseUint(string(raw), 10, 64)
		span, notSpan := time.ParseDuration(value.Text)
		switch {
		case !slices.Contains(known, key):
			return nil, fmt.Errorf("there is no option %.40q%s", key, syntax.SuggestionOrList(key, known))
		case isNull(raw):
		case key == "seed" && notWhole == nil: // a float64 would lose digits
			choices[key] = engine.Text(string(raw))
		case key == "time_limit" && notSpan == nil:
			choices[key] = engine.Number(span.Seconds())
		case err != nil:
			return nil, fmt.Errorf("the option %s: %w", key, err)
		default:
			choices[key] = value
		}
	}
	return choices, nil
}

func isNull(raw []byte) bool { return string(raw) == "null" }

// omitNulls takes a key that is null for one that is left out, as the decoder does for the other keys.
func omitNulls(keys ...*json.RawMessage) {
	for _, raw := range keys {
		if isNull(*raw) {
			*raw = nil
		}
	}
}

// scalar reads a number, a text, true or false.
func scalar(raw []byte) (compiler.Value, error) {
	if raw[0] == '"' {
		var text string
		err := json.Unmarshal(raw, &text)
		return engine.Text(text), err
	}
	if isNull(raw) || raw[0] == '[' || raw[0] == '{' {
		return compiler.Value{}, fmt.Errorf("expected a number, a text, true or false, not %.40s", raw)
	}
	var n number
	err := n.UnmarshalJSON(raw)
	return engine.Number(float64(n)), err
}
