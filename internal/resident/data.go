package resident

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// give hands a request's data to its session. A mistake in it points at the name's first use.
func give(ctx context.Context, session *engine.Session, given map[string]json.RawMessage) error {
	s := &store{mapped: map[string][]byte{}}
	s.budget, s.mappings = session.Storage()
	for _, name := range slices.Sorted(maps.Keys(given)) {
		at, used := session.FirstUse(name)
		if !used && !isName(name) {
			return fmt.Errorf("the data %.40q: a model cannot use that as a name", name)
		}
		err := giveOne(ctx, session, s, name, given[name])
		if err == nil {
			continue
		}
		if ctx.Err() != nil {
			return engine.Cut(ctx)
		}
		if used {
			return session.File.Source.Errorf(at, "the data %s: %w", name, err)
		}
		return fmt.Errorf("the data %s: %w", name, err)
	}
	return nil
}

// misspelt finds data that the model never mentions while a param keeps its default, which it may have been meant for.
func misspelt(session *engine.Session, given map[string]json.RawMessage) (doubts []error) {
	var left []string
	for _, s := range session.File.Statements {
		if s.Keyword == syntax.Param && s.Name != nil && given[s.Name.Text] == nil {
			left = append(left, s.Name.Text)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if hint := syntax.Suggestion(name, left); hint != "" {
			if _, used := session.FirstUse(name); !used {
				doubts = append(doubts, fmt.Errorf("the model does not use the data %s%s", name, hint))
			}
		}
	}
	return doubts
}

func isName(text string) bool {
	parsed, _, _ := syntax.ParseExpr("", text) // a mistake gives no name
	name, ok := parsed.(*syntax.Name)
	return ok && name.Text == text
}

func giveOne(ctx context.Context, session *engine.Session, s *store, name string, raw []byte) (err error) {
	a := new(array)
	switch raw[0] {
	case '{':
		err = decode(raw, a)
		omitNulls(&a.Entries, &a.Starts, &a.Indices)
	case '[':
		if names, ok := listOfNames(raw); ok {
			session.GiveNames(name, names)
			return nil
		}
		a, err = listed(raw)
	default:
		session.Data[name], err = scalar(raw)
		return err
	}
	if err != nil {
		return err
	}
	if a.Shape != nil && len(a.Shape) == 0 {
		return giveNumber(session, s, name, a)
	}
	content, err := a.content(ctx, s, name)
	if err == nil {
		session.GiveContent(name, content)
	}
	return err
}

// giveNumber takes an array without dimensions, which is how a number that JSON lacks is sent.
func giveNumber(session *engine.Session, s *store, name string, a *array) error {
	entries, err := numbers[float64, number](s, "entries", a.Entries, 1)
	if err != nil {
		return err
	}
	if session.Data[name] = engine.Number(entries[0]); math.IsNaN(entries[0]) {
		return errors.New("the number is missing or NaN")
	}
	return nil
}

func listOfNames(raw []byte) (names []string, ok bool) {
	var texts []*string
	if json.Unmarshal(raw, &texts) != nil || len(texts) == 0 || slices.Contains(texts, nil) {
		return nil, false
	}
	for _, text := range texts {
		names = append(names, *text)
	}
	return names, true
}

// listed describes a list of numbers, or a list of rows.
func listed(raw []byte) (*array, error) {
	var items []json.RawMessage
	if err := decode(raw, &items); err != nil {
		return nil, err
	}
	if len(items) == 0 || items[0][0] != '[' {
		return &array{Shape: []int{len(items)}, Entries: raw}, nil
	}
	a, insides := &array{Shape: []int{len(items), 0}}, make([][]byte, len(items))
	for i, item := range items {
		var row []number
		if err := decode(item, &row); err != nil || item[0] != '[' {
			return nil, errors.Join(fmt.Errorf("row %d is not a list of numbers", i+1), err)
		}
		if i > 0 && len(row) != a.Shape[1] {
			return nil, fmt.Errorf("row %d has %s, but row 1 has %d", i+1, syntax.Plural(len(row), "entry", "entries"), a.Shape[1])
		}
		a.Shape[1], insides[i] = len(row), item[1:len(item)-1]
	}
	a.Entries = slices.Concat([]byte("["), bytes.Join(insides, []byte(",")), []byte("]"))
	return a, nil
}
