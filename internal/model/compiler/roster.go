package compiler

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A roster remembers a family's members, so that it can say which one an entry belongs to.
type roster struct {
	loops []syntax.Loop
	// indices has each member's values of the loops, one member after another.
	indices []index
	ends    []int // of each member's entries
	// shapes has each shape that a member has had, from the member on that was the first of a run of them.
	shapes []memberShape
	// innerTurns is how many values the last loop has taken in its last run.
	innerTurns int
}

// An index is a loop's value: a number, or else a name.
type index struct {
	number float64
	name   string
	isName bool
}

func (i index) String() string {
	if i.isName {
		return fmt.Sprintf("%q", i.name)
	}
	return formula.Format(i.number)
}

type memberShape struct {
	from int
	// cols is 0 for a number or a vector, whose names are those of its entries.
	size, cols      int
	names, colNames []string
}

func (r *roster) size() int {
	if r.ends == nil {
		return 0
	}
	return r.ends[len(r.ends)-1]
}

func (r *roster) add(indices []*value.Value, v *value.Value) {
	for _, i := range indices {
		r.indices = append(r.indices, index{i.Number, i.Text, i.Kind == value.Text})
	}
	shape := memberShape{from: len(r.ends), size: v.Count(), names: v.LineNames()}
	if !v.IsFlat() {
		_, shape.cols = v.Dims()
		shape.names, shape.colNames = v.RowNames, v.ColNames
	}
	if n := len(r.shapes); n == 0 || !r.shapes[n-1].isLike(shape) {
		r.shapes = append(r.shapes, shape)
	}
	r.ends = append(r.ends, r.size()+shape.size)
}

func (s memberShape) isLike(other memberShape) bool {
	return s.size == other.size && s.cols == other.cols && slices.Equal(s.names, other.names) && slices.Equal(s.colNames, other.colNames)
}

// label says which member an entry belongs to, and which of its entries it is.
func (r *roster) label(k int) string {
	member := sort.SearchInts(r.ends, k+1)
	shape := r.shapes[sort.Search(len(r.shapes), func(n int) bool { return r.shapes[n].from > member })-1]
	var parts []string
	for n, l := range r.loops {
		parts = append(parts, l.Name.Text+" = "+r.indices[member*len(r.loops)+n].String())
	}
	line := func(what string, place int, names []string) {
		i := index{number: float64(place + 1)}
		if names != nil && names[place] != "" {
			i = index{name: names[place], isName: true}
		}
		parts = append(parts, what+" "+i.String())
	}
	if k -= r.ends[member] - shape.size; shape.cols > 0 {
		line("row", k/shape.cols, shape.names)
		line("column", k%shape.cols, shape.colNames)
	} else if shape.size > 1 {
		line("entry", k, shape.names)
	}
	return strings.Join(parts, ", ")
}

// shaped gives a family's entries the shape that a comprehension would: a matrix for members that are vectors of one
// length, or that are numbers over two independent loops. Any other family is a vector. Loops over names give theirs.
func (r *roster) shaped(v value.Value) value.Value {
	if r.size() == 0 || r.shapes[0].cols > 0 || slices.ContainsFunc(r.shapes, func(s memberShape) bool { return s.size != r.shapes[0].size }) {
		return v
	}
	width, members := r.shapes[0].size, len(r.ends)
	if inner := r.innerCount(); width == 1 && inner > 0 {
		width, v.RowNames, v.ColNames = inner, r.names(0, members/inner, 2*inner), r.names(1, inner, 2)
	} else {
		if len(r.loops) == 1 {
			v.RowNames = r.names(0, members, 1)
		}
		if width == 1 {
			return v
		} else if len(r.shapes) == 1 {
			v.ColNames = r.shapes[0].names
		}
	}
	if v.Kind == value.Varying {
		v.Acts, v.Width = value.Matrix, width
	} else {
		v.Plain = value.OfMatrix(&matrix.Dense{Rows: len(v.Vector) / width, Cols: width, Data: v.Vector}).Plain
	}
	return v
}

// innerCount returns the length of the second of two loops that have no filters and are independent, and otherwise 0.
func (r *roster) innerCount() int {
	if len(r.loops) != 2 || r.loops[0].Filter != nil || r.loops[1].Filter != nil || syntax.Mentions(r.loops[1].Over, r.loops[0].Name.Text) {
		return 0
	}
	return r.innerTurns
}

// names returns count of the indices, a stride apart, if they are names.
func (r *roster) names(first, count, stride int) (names []string) {
	for k := 0; k < count && r.indices[first].isName; k++ {
		names = append(names, r.indices[first+k*stride].name)
	}
	return names
}
