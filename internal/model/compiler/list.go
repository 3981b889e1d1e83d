package compiler

import (
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A list collects items into a vector, if they are numbers, or into the rows of a matrix.
type list struct {
	*compiler
	at      syntax.Span
	length  int // the items that will come
	width   int // of a row, or 0 for numbers
	entries []float64
	// parts are the finished pieces of a list that depends on the players' variables.
	parts []value
}

func (c *compiler) list(e *syntax.List) value {
	l := list{compiler: c, at: e.Span}
	for _, item := range e.Items {
		if run, ok := item.(*syntax.Numbers); ok {
			l.length += len(run.Values) / max(run.Width, 1)
		} else {
			l.length++
		}
	}
	// Batches bound the memory of a long list, and still show several mistakes in one run.
	items := make([]value, 0, min(len(e.Items), 64))
	for lo := 0; lo < len(e.Items); lo += cap(items) {
		batch := e.Items[lo:min(lo+cap(items), len(e.Items))]
		items = items[:len(batch)]
		c.each(len(batch), func(k int) {
			if _, plain := batch[k].(*syntax.Numbers); !plain {
				items[k] = c.eval(batch[k])
			}
		})
		for k, item := range batch {
			if run, plain := item.(*syntax.Numbers); plain {
				l.extend(run.Span, run.Values, run.Width)
			} else {
				l.add(items[k])
			}
		}
	}
	return l.finish()
}

func (l *list) add(item value) {
	switch {
	case item.Kind == varying && item.count() == 1:
		l.extend(item.at, nil, 0)
		l.parts, l.entries = append(l.parts, vectorValue(l.entries), item), l.entries[len(l.entries):]
	case item.Kind == Number, item.Kind == Matrix && item.count() == 1 && l.width == 0 && l.entries != nil:
		l.extend(item.at, []float64{l.number(item)}, 0)
	default:
		l.expect(item.isLine() && item.count() > 0, "a number or a row", item)
		l.extend(item.at, l.vector(item), item.count())
	}
}

// extend appends numbers, or if width is not 0, rows of them.
func (l *list) extend(at syntax.Span, entries []float64, width int) {
	if l.entries == nil {
		l.reserve(l.at, 8*float64(l.length)*float64(max(width, 1)))
		l.width, l.entries = width, make([]float64, 0, l.length*max(width, 1))
	}
	switch {
	case width == l.width:
		l.entries = append(l.entries, entries...)
	case width == 0 || l.width == 0:
		l.fail(at, "a list holds numbers or rows, not both; to join vectors and numbers, use vcat")
	default:
		l.fail(at, "this row has %s, but the first has %d", plural(width, "entry", "entries"), l.width)
	}
}

func (l *list) finish() value {
	switch {
	case l.parts != nil:
		return l.stackForms(l.at, append(l.parts, vectorValue(l.entries)))
	case l.width == 0:
		return vectorValue(l.entries)
	}
	return matrixValue(&matrix.Dense{Rows: l.length, Cols: l.width, Data: l.entries})
}
