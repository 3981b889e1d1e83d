package survey

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/output/plain"
)

const (
	shownItems      = 8
	shownCharacters = 60
)

func describe(f compiler.Finding) *Shape {
	v := value.Unchecked(f.Value)
	shape := &Shape{Key: Key{f.Statement.Start, f.Name}, Summary: v.String()}
	detail := func(label, text string) {
		if text != "" {
			shape.Details = append(shape.Details, label+": "+text)
		}
	}
	switch {
	case f.ShapeOnly:
	case v.Kind != f.Value.Kind:
		shape.Summary = fmt.Sprintf("%s, from %s", v, f.Value)
	case v.Kind == value.Number:
		shape.Summary += ": " + number(v.Number)
	case v.Kind == value.Text:
		detail("text", quoted(v.Text))
	case v.Kind == value.Vector:
		detail("entries", listed(v.Vector, number))
	case v.IsFormula():
		shape.Summary += ", a formula"
	case v.IsSparse():
		shape.Summary += fmt.Sprintf(", sparse with %d stored", v.Matrix.Stored())
	}
	if v.Acting() == value.Matrix {
		detail("rows", listed(v.RowNames, quoted))
		detail("columns", listed(v.ColNames, quoted))
	} else {
		detail("names", listed(v.RowNames, quoted))
	}
	for _, load := range f.Loads[:min(len(f.Loads), shownItems)] {
		detail("read "+quoted(load.Path), plain.Text(load.Account))
	}
	return shape
}

func number(x float64) string {
	return strings.ToLower(strings.TrimPrefix(strconv.FormatFloat(x, 'g', 10, 64), "+"))
}

func quoted(name string) string {
	short := fmt.Sprintf("%.*s", shownCharacters, name)
	if len(short) < len(name) {
		short += "..."
	}
	return `"` + strings.ReplaceAll(plain.Text(short), `"`, `""`) + `"`
}

func listed[T any](items []T, show func(T) string) string {
	var shown []string
	for _, item := range items[:min(len(items), shownItems)] {
		shown = append(shown, show(item))
	}
	if len(items) > shownItems {
		shown = append(shown, "...")
	}
	return strings.Join(shown, ", ")
}
