package expr

import (
	"cmp"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// Select subscripts a varying vector.
func (x *Expander) Select(at syntax.Span, v value.Value, s value.Selection) value.Value {
	if s.Count == 0 {
		return value.OfVector(nil)
	}
	entries := listed(s.Places)
	if s.IsRun() {
		entries = places{first: s.At(0), count: s.Count}
	}
	f := x.pick(at, v.Form.(*Form), entries)
	if s.Single {
		return value.OfForm(f)
	}
	result := asVector(f, s.Names)
	result.Rearranged = !slices.IsSorted(s.Places)
	return result
}

// SelectBlock subscripts a varying matrix.
func (x *Expander) SelectBlock(at syntax.Span, v value.Value, rows, cols value.Selection) (result value.Value) {
	if rows.Places == nil && cols.Places == nil {
		return asMatrixLike(v)
	}
	_, width := v.Dims()
	count := x.calc.Dimension(at, float64(rows.Count)*float64(cols.Count))
	if count == 0 {
		return x.calc.SelectBlock(at, v, rows, cols) // which reads no entry
	}
	entries := places{first: rows.At(0)*width + cols.At(0), count: count}
	if !rows.IsRun() || !cols.IsRun() || rows.Count > 1 && cols.Count < width {
		entries = x.placesBy(at, count, func(k int) int { return rows.At(k/cols.Count)*width + cols.At(k%cols.Count) })
	}
	switch f := x.pick(at, v.Form.(*Form), entries); {
	case rows.Single && cols.Single:
		return value.OfForm(f)
	case rows.Single:
		result = asVector(f, cols.Names)
	case cols.Single:
		result = asVector(f, rows.Names)
	default:
		result = asMatrix(f, cols.Count, rows.Names, cols.Names)
	}
	result.Rearranged = !slices.IsSorted(rows.Places) || !slices.IsSorted(cols.Places)
	return result
}

// asMatrixLike takes a varying vector as a column.
func asMatrixLike(v value.Value) value.Value {
	_, v.Width = v.Dims()
	v.Acts = value.Matrix
	return v
}

// placesBy lists the values of a function.
func (x *Expander) placesBy(at syntax.Span, count int, place func(k int) int) places {
	x.run.Reserve(at, 4*float64(count))
	list := make([]int32, count)
	for k := range list {
		list[k] = int32(place(k))
	}
	return listed(list)
}

// pick returns some of a form's entries. Its cost follows the terms of those.
func (x *Expander) pick(at syntax.Span, f *Form, entries places) *Form {
	if entries.isAll(f.size) {
		return f
	}
	var result *Form
	mark := x.slips
	if f = x.affine(at, f); entries.list == nil {
		result = linearForm(entries.count, x.appendRun(at, nil, f.linear.items, entries, 0))
	} else {
		result = linearForm(entries.count, x.scattered(at, f, entries))
	}
	picked := func(all []float64) (some []float64) {
		if all != nil {
			some = x.run.NewVector(at, entries.count)
		}
		for k := range some {
			some[k] = all[entries.at(k)]
		}
		return some
	}
	result.offset, result.lost, result.roundings = picked(f.offset), NilIfZero(picked(f.lost)), f.roundings+x.since(mark)
	return result
}

// appendRun appends the parts of some terms that lie in a run of entries, which is moved to start at top.
func (x *Expander) appendRun(at syntax.Span, picked, terms []term, run places, top int) []term {
	take := func(t *term) {
		if shared := t.rows.overlap(run); shared.count > 0 {
			x.run.Reserve(at, itemBytes)
			part := x.cut(at, t.tile, shared)
			part.rows.first += top - run.first
			picked = append(picked, term{of: t.of, tile: part})
		}
	}
	if x.run.Tick(); len(terms) > fewTiles {
		x.indexOf(terms).search(0, len(terms), run, take)
		return picked
	}
	for k := range terms {
		take(&terms[k])
	}
	return picked
}

// scattered returns the terms of a list of entries.
func (x *Expander) scattered(at syntax.Span, f *Form, entries places) (picked []term) {
	terms := f.linear.items
	isPartial := func(t term) bool { return t.rows.count < f.size }
	switch {
	case !slices.ContainsFunc(terms, isPartial):
		for _, t := range terms {
			picked = append(picked, term{of: t.of, tile: x.pickRows(at, t.tile, entries)})
		}
	case len(terms) <= fewTiles && (8*entries.count >= f.size || slices.ContainsFunc(terms, func(t term) bool { return t.isFormula() })):
		for _, g := range grouped(terms) {
			picked = append(picked, term{of: g.of, tile: x.pickRows(at, x.merged(at, g.tiles, f.size, g.of), entries)})
		}
	default:
		for top, count := 0, 0; top < entries.count; top += count {
			for count = 1; top+count < entries.count && entries.at(top+count) == entries.at(top)+count; {
				count++
			}
			picked = x.appendRun(at, picked, terms, places{first: entries.at(top), count: count}, top)
		}
		picked = x.condensed(at, &Form{size: entries.count, linear: list[term]{items: picked}})
	}
	return picked
}

// pickRows takes a list of rows from a tile that has all of its form's.
func (x *Expander) pickRows(at syntax.Span, t tile, rows places) tile {
	if t.rows = upTo(rows.count); t.matrix == nil {
		t.cols = x.placesBy(at, rows.count, func(k int) int { return t.cols.at(rows.at(k)) })
		return t
	}
	s := value.Selection{Places: rows.list, Count: rows.count}
	for k := 0; k < rows.count && t.matrix.RowNames != nil; k++ {
		s.Names = append(s.Names, t.matrix.RowNames[rows.at(k)])
	}
	t.matrix = new(x.calc.SelectBlock(at, *t.matrix, s, value.Selection{Count: t.cols.count, Names: t.matrix.ColNames}).Placed(at))
	return x.narrowed(at, t)
}

// A rowIndex finds the terms that reach into a run of entries. It is an interval tree (Cormen and others, 14.3), laid
// over the terms in the order of their first rows: the root of a stretch is its middle.
type rowIndex struct {
	terms []term
	order []int32
	reach []int // the end of the rows, at the most, beneath each root
}

// keptIndexes is how many forms a loop may subscript in turn, before their indexes are made again and again.
const keptIndexes = 32

func (x *Expander) indexOf(terms []term) *rowIndex {
	for _, index := range x.indexes {
		if len(index.terms) == len(terms) && &index.terms[0] == &terms[0] {
			return index
		}
	}
	index := &rowIndex{terms: terms, order: make([]int32, len(terms)), reach: make([]int, len(terms))}
	for k := range index.order {
		index.order[k] = int32(k)
	}
	slices.SortStableFunc(index.order, func(a, b int32) int { return cmp.Compare(terms[a].rows.first, terms[b].rows.first) })
	index.measure(0, len(terms))
	x.indexes = slices.Insert(x.indexes[:min(len(x.indexes), keptIndexes-1)], 0, index)
	return index
}

func (r *rowIndex) measure(lo, hi int) (reach int) {
	if lo == hi {
		return 0
	}
	root := (lo + hi) / 2
	rows := r.terms[r.order[root]].rows
	r.reach[root] = max(rows.first+rows.count, r.measure(lo, root), r.measure(root+1, hi))
	return r.reach[root]
}

// search visits at least the terms of a stretch that meet a run.
func (r *rowIndex) search(lo, hi int, run places, visit func(*term)) {
	root := (lo + hi) / 2
	if lo == hi || r.reach[root] <= run.first {
		return
	}
	r.search(lo, root, run, visit)
	if t := &r.terms[r.order[root]]; t.rows.first < run.first+run.count {
		visit(t)
		r.search(root+1, hi, run, visit)
	}
}
