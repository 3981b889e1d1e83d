package expr

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/constant"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// A Pile sets the entries of values end to end, as they come.
type Pile struct {
	x    *Expander
	at   syntax.Span
	form Form
	// only is the first part, until a second comes.
	only *Form
}

// NewPile returns an empty pile, whose mistakes point at a place.
func (x *Expander) NewPile(at syntax.Span) *Pile { return &Pile{x: x, at: at} }

// Add appends size entries: those of a constant or a varying value, row after row, or its one entry repeated.
func (p *Pile) Add(v value.Value, size int) {
	if size == 0 {
		return
	}
	f := p.x.asForm(p.at, v, size)
	if p.only == nil && p.form.size == 0 {
		p.only = p.x.affine(v.At, f)
		return
	}
	if p.only != nil {
		p.append(p.only)
	}
	p.append(p.x.affine(v.At, f))
	p.only = nil
}

func (p *Pile) append(f *Form) {
	top := p.form.size
	p.form.size = p.x.calc.Dimension(p.at, float64(top)+float64(f.size))
	p.x.run.Tick()
	p.x.run.Reserve(p.at, itemBytes*float64(f.items())+2*8*float64(f.size))
	if f.offset != nil {
		p.form.offset = append(extended(p.form.offset, top), f.offset...)
	}
	if NilIfZero(f.lost) != nil {
		p.form.lost = append(extended(p.form.lost, top), f.lost...)
	}
	p.form.roundings = max(p.form.roundings, f.roundings)
	p.form.held += f.held
	p.form.linear.items = pass.Grown(p.form.linear.items, f.items())
	for _, t := range f.linear.items {
		t.rows.first += top
		p.form.linear.items = append(p.form.linear.items, t)
	}
}

// extended appends zeros up to a size.
func extended(v []float64, size int) []float64 { return append(v, make([]float64, size-len(v))...) }

// Footprint returns the most bytes that the pile keeps in use.
func (p *Pile) Footprint() float64 {
	if p.only != nil {
		return p.only.Footprint()
	}
	return p.form.held + 2*8*float64(p.form.size)
}

// Vector returns all that was added, which must be at least one entry.
func (p *Pile) Vector() value.Value {
	f := p.only
	if f == nil {
		f = new(p.form)
		if f.offset != nil {
			f.offset = extended(f.offset, f.size)
		}
		if f.lost != nil {
			f.lost = extended(f.lost, f.size)
		}
		if mark := p.x.slips; len(f.linear.items) > fewTiles {
			f.linear.items = p.x.condensed(p.at, f)
			f.roundings += p.x.since(mark)
		}
		f.measured()
	}
	return asVector(f, nil).Placed(p.at)
}

// Stack sets the parts' entries end to end, as a vector or, if width is not 0, as the rows of a matrix.
func (x *Expander) Stack(at syntax.Span, parts []value.Value, width int) value.Value {
	pile := x.NewPile(at)
	for k := range parts {
		pile.Add(parts[k], parts[k].Count())
	}
	if width == 0 {
		return pile.Vector()
	}
	return asMatrix(pile.Vector().Form.(*Form), width, nil, nil)
}

func (x *Expander) expectOperands(operands []value.Value) {
	for _, v := range operands {
		x.calc.Expect(v.Kind == value.Varying || v.IsNumeric(), "a number, a vector or a matrix", v)
	}
}

func (x *Expander) vcat(at syntax.Span, parts []value.Value) value.Value {
	x.expectOperands(parts)
	width, areFlat := 1, true
	for _, v := range parts {
		_, cols := v.Dims()
		width, areFlat = max(width, cols), areFlat && (v.IsFlat() || v.Pliant && !v.Transposed)
	}
	isMisfit := func(v value.Value) bool {
		_, cols := v.Dims()
		return v.Count() > 0 && cols != width && (v.Acting() != value.Vector || v.Count() != width)
	}
	if width == 1 || areFlat && slices.ContainsFunc(parts, isMisfit) {
		result := x.Stack(at, parts, 0)
		if width == 1 {
			result.RowNames = constant.JoinNames(parts, true)
		}
		return result
	}
	for k, v := range parts {
		if v.Acting() == value.Vector && v.Count() > 0 { // such as X[2, :], which is a row here
			parts[k] = x.flipped(at, v)
		}
	}
	_, cols, rowNames, colNames := x.calc.JoinedShape(at, parts, true)
	result := x.Stack(at, parts, cols)
	result.RowNames, result.ColNames, result.Pliant = rowNames, colNames, areFlat
	return result
}

// hcat stacks its parts, and then deals their rows out.
func (x *Expander) hcat(at syntax.Span, parts []value.Value) value.Value {
	x.expectOperands(parts)
	rows, cols, rowNames, colNames := x.calc.JoinedShape(at, parts, false)
	f := x.Stack(at, parts, 0).Form.(*Form)
	if rows > 1 && len(parts) > 1 {
		order, left := x.placesBy(at, f.size, func(int) int { return 0 }), 0
		for _, v := range parts {
			width := v.Count() / rows
			for k := range v.Count() {
				order.list[k/width*cols+left+k%width] = int32(left*rows + k)
			}
			left += width
		}
		f = x.pick(at, f, order)
	}
	return asMatrix(f, cols, rowNames, colNames)
}
