package eval

import (
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A list collects items into a vector, if they are numbers, into the rows of a matrix, or into a list of names.
type list struct {
	ev      *Evaluator
	at      syntax.Span
	length  int // the items that will come, or 0 if that is not known
	width   int // of a row, or 0 for numbers
	entries []float64
	names   []string
	charged float64 // for those two
	// parts are the finished pieces of a list that depends on the players' variables.
	parts []value.Value
	// hasNumbers says that some item is a number. Until one is, varying vectors of one entry may be rows.
	hasNumbers bool
}

func (ev *Evaluator) list(e *syntax.List) value.Value {
	l := list{ev: ev, at: e.Span}
	for _, item := range e.Items {
		if run, ok := item.(*syntax.Numbers); ok {
			l.length += len(run.Values) / max(run.Width, 1)
		} else {
			l.length++
		}
	}
	// Batches bound the memory of a long list, and still show several mistakes in one run.
	items := make([]value.Value, 0, min(len(e.Items), 64))
	for lo := 0; lo < len(e.Items); lo += cap(items) {
		batch := e.Items[lo:min(lo+cap(items), len(e.Items))]
		items = items[:len(batch)]
		ev.run.Each(len(batch), func(k int) {
			if _, plain := batch[k].(*syntax.Numbers); !plain {
				items[k] = ev.Eval(batch[k])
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

func (l *list) add(item value.Value) {
	switch {
	case item.Kind == value.Text && l.entries == nil:
		l.reserve(2 * 16)
		l.names = append(l.names, item.Text)
	case item.Kind == value.Varying && !item.IsFlat():
		l.ev.run.Fail(item.At, "expected a number or a row, but %s is %s", l.ev.run.Quote(item.At), item.String())
	case item.Kind == value.Varying:
		if item.Count() == 1 && (item.Acts == value.Number || l.hasNumbers) {
			l.extend(item.At, nil, 0)
		} else {
			l.extend(item.At, nil, item.Count())
		}
		if len(l.entries) > 0 {
			l.parts, l.entries = append(l.parts, value.OfVector(l.entries).Placed(l.at)), l.entries[len(l.entries):]
		}
		l.parts = append(l.parts, item)
	case item.Kind == value.Number, item.Kind == value.Matrix && item.Count() == 1 && l.width == 0 && l.entries != nil:
		l.extend(item.At, []float64{l.ev.calc.Number(item)}, 0)
	default:
		l.ev.calc.Expect(item.IsLine() && item.Count() > 0, "a number or a row", item)
		l.extend(item.At, l.ev.calc.Vector(item), item.Count())
	}
}

// extend appends numbers, or if width is not 0, rows of them.
func (l *list) extend(at syntax.Span, entries []float64, width int) {
	if l.entries == nil || width == 0 && l.width == 1 && l.parts != nil {
		l.width = width
	}
	switch l.hasNumbers = l.hasNumbers || width == 0; {
	case l.names != nil:
		l.ev.run.Fail(at, "a list holds names or numbers, not both")
	case width == l.width:
	case width == 0 || l.width == 0:
		l.ev.run.Fail(at, "a list holds numbers or rows, not both; to join vectors and numbers, use vcat")
	default:
		l.ev.run.Fail(at, "this row has %s, but the first has %d", syntax.Plural(width, "entry", "entries"), l.width)
	}
	if l.entries == nil && entries == nil { // a first item that varies, as the others likely will
		l.entries, l.length = []float64{}, 0
	}
	if needed := len(l.entries) + len(entries); l.entries == nil || needed > cap(l.entries) {
		l.ev.calc.Dimension(l.at, float64(needed/max(width, 1)))
		room := max(float64(l.length)*float64(max(width, 1)), float64(max(needed, 2*cap(l.entries))))
		l.reserve(8 * (room - float64(cap(l.entries))))
		l.entries = append(make([]float64, 0, int(room)), l.entries...)
	}
	l.entries = append(l.entries, entries...)
}

func (l *list) reserve(bytes float64) {
	l.ev.run.Reserve(l.at, bytes)
	l.charged += bytes
}

func (l *list) finish() value.Value {
	switch {
	case l.names != nil:
		return value.OfNames(l.names)
	case l.parts != nil:
		return l.ev.expander.Stack(l.at, append(l.parts, value.OfVector(l.entries).Placed(l.at)), l.width)
	case l.width == 0:
		return value.OfVector(l.entries)
	}
	return value.OfMatrix(&matrix.Dense{Rows: len(l.entries) / l.width, Cols: l.width, Data: l.entries})
}
