package constant

import (
	"slices"
	"weak"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A spread matrix stays spread under what each rank can do to its own rows. The functions here return nil for anything else.

// mostGathered is the size up to which rank 0 may take a copy of a spread matrix instead: 32 MB.
const mostGathered = 1 << 22

// Whole returns a matrix that lies on this rank, for the operation at that place. It fails for a large one that is spread.
func (c *Calculator) Whole(at syntax.Span, a matrix.Matrix) matrix.Matrix {
	if !spread.Holds(a) {
		return a
	}
	view := matrix.Unview(a)
	c.Fetch(at, a, 1)
	if c.run.Reserve(at, 12*float64(a.Stored())); matrix.IsSparse(a) {
		view.Base = matrix.ToSparse(view.Base)
	} else {
		view.Base = matrix.ToDense(view.Base)
	}
	return matrix.Scale(&view, 1)
}

// Fetch is told that the operation at a place is about to copy a share of a matrix here. It fails once the shares of a large
// spread matrix add up to more than half.
func (c *Calculator) Fetch(at syntax.Span, a matrix.Matrix, share float64) {
	stored, isSpread := matrix.Storage(a).(*spread.Matrix)
	if !isSpread || stored.Stored() <= mostGathered {
		return
	}
	if c.fetched == nil {
		c.fetched = map[weak.Pointer[spread.Matrix]]float64{}
	}
	key := weak.Make(stored)
	if c.fetched[key] += share; c.fetched[key] > 0.5 {
		rows, cols := stored.Dims()
		c.run.Fail(at, "%s cannot be spread over ranks: it would gather most of a %d x %d matrix on one; "+
			"write it with products of the whole matrix, compute it beforehand, or solve with mgsolve on one machine", c.run.Quote(at), rows, cols)
	}
}

// world returns nil on one machine.
func (c *Calculator) world() *spread.World {
	if c.files == nil || c.files.Loader == nil {
		return nil
	}
	return c.files.Loader.World()
}

func isSpread(v value.Value) bool { return v.Kind == value.Matrix && spread.Holds(v.Matrix) }

// wholes is Whole for all the operands.
func (c *Calculator) wholes(at syntax.Span, operands []value.Value) []value.Value {
	operands = slices.Clone(operands)
	for k, v := range operands {
		if isSpread(v) {
			operands[k].Matrix = c.Whole(at, v.Matrix)
		}
	}
	return operands
}

// pickSpread is spread.Pick for a matrix that may be transposed, and charges this rank's share.
func (c *Calculator) pickSpread(at syntax.Span, a matrix.Matrix, rows, cols []int32, factors []float64) matrix.Matrix {
	if matrix.Unview(a).Transposed && factors == nil {
		if picked := c.pickSpread(at, matrix.Transpose(a), cols, rows, nil); picked != nil {
			return matrix.Transpose(picked)
		}
	}
	if !spread.Even(a) || !slices.IsSorted(rows) {
		return nil
	}
	c.reserveShare(at, a)
	return spread.Pick(a, rows, cols, factors)
}

func (c *Calculator) reserveShare(at syntax.Span, a matrix.Matrix) {
	perEntry := 8.0
	if matrix.IsSparse(a) {
		perEntry = 12
	}
	c.run.Reserve(at, perEntry*float64(a.Stored())/float64(spread.Ranks(a)))
}

// selectSpread brings a line or a small block here.
func (c *Calculator) selectSpread(at syntax.Span, a matrix.Matrix, rows, cols value.Selection) matrix.Matrix {
	if min(rows.Count, cols.Count) > 1 && float64(rows.Count)*float64(cols.Count) > spread.LeastEntries {
		return c.pickSpread(at, a, rows.Places, cols.Places, nil)
	}
	height, width := a.Dims()
	c.Fetch(at, a, float64(rows.Count)/float64(height)*float64(cols.Count)/float64(width))
	c.run.Reserve(at, 8*float64(rows.Count)*float64(cols.Count))
	return matrix.Block(a, rows.Places, cols.Places)
}

// joinSpread copies tiles that lie side by side, or on top of each other for a sum.
func (c *Calculator) joinSpread(at syntax.Span, tiles []tile, rows, cols int) matrix.Matrix {
	grid := &problem.Grid{Rows: rows, Cols: cols}
	for _, t := range tiles {
		if t.part.IsFormula() {
			return nil
		}
		grid.Parts = append(grid.Parts, problem.Tile{Matrix: t.part.Matrix, Top: t.top, Left: t.left})
	}
	return c.pickSpread(at, grid, nil, nil, nil)
}

// applySpread takes a sum or a difference of two matrices, or any operation on one matrix and numbers.
func (c *Calculator) applySpread(op formula.Op, at syntax.Span, operands []value.Value, lead value.Value) matrix.Matrix {
	rows, cols := lead.Dims()
	if a := operands[0]; (op == formula.Add || op == formula.Sub) && a.Kind == value.Matrix && operands[1].Kind == value.Matrix {
		b := operands[1]
		if op == formula.Sub {
			b.Matrix = matrix.Scale(b.Matrix, -1)
		}
		return c.joinSpread(at, []tile{{part: a}, {part: b}}, rows, cols)
	}
	call := spread.Call{Numbers: [4]float64{3: float64(op)}, Whole: spread.Vectors{make([]float64, 3)}}
	for k, v := range operands {
		if call.Numbers[k] = v.Number; v.Kind == value.Number {
			continue
		}
		if call.Numbers[k], call.Whole[0][k] = 0, 1; v.Matrix != lead.Matrix {
			return nil
		}
	}
	if n := call.Numbers; !spread.Even(lead.Matrix) || lead.IsSparse() && formula.Scalar(op, n[0], n[1], n[2]) != 0 {
		return nil
	}
	c.reserveShare(at, lead.Matrix)
	result, _ := applying.From(lead.Matrix, call)
	return result
}

// applying has the three operands and the operation as its numbers, and a vector that marks the operands which are the matrix.
var applying = spread.NewMaker(func(a matrix.Matrix, c *spread.Call) spread.Part {
	copied, entries := spread.Copy(a)
	var operands [3][]float64
	for k, marked := range c.Whole[0] {
		if operands[k] = c.Numbers[k : k+1]; marked == 1 {
			operands[k] = entries
		}
	}
	if len(entries) > 0 {
		formula.Apply(formula.Op(c.Numbers[3]), entries, operands[0], operands[1], operands[2])
	}
	return copied
})

// multiplySpread takes a product that only picks and scales a spread matrix's rows, only picks its columns, or is its Gram matrix.
func (c *Calculator) multiplySpread(at syntax.Span, left, right value.Value) matrix.Matrix {
	switch {
	case isSpread(right) && !isSpread(left) && left.IsSparse():
		rows, entries := picksOf(c.ByRows(at, left.Matrix))
		factors := make([]float64, right.Rows())
		for k, i := range rows {
			if factors[i] = entries[k]; k > 0 && i == rows[k-1] {
				return nil
			}
		}
		if rows != nil {
			return c.pickSpread(at, right.Matrix, rows, nil, factors)
		}
	case isSpread(left) && isSpread(right):
		return c.squareSpread(at, left.Matrix, right.Matrix)
	case isSpread(left) && !isSpread(right) && right.IsSparse():
		cols, entries := picksOf(c.ByRows(at, matrix.Transpose(right.Matrix)))
		if cols != nil && !slices.ContainsFunc(entries, func(v float64) bool { return v != 1 }) {
			return c.pickSpread(at, left.Matrix, nil, cols, nil)
		}
	}
	return nil
}

// picksOf returns the place and the value of each row's one entry, or nil if a row has none or several.
func picksOf(a matrix.Matrix) (places []int32, entries []float64) {
	var buf matrix.Buffer
	for i := range first(a.Dims()) {
		row := a.Row(i, &buf)
		if len(row.Index) != 1 {
			return nil, nil
		}
		places, entries = append(places, row.Index[0]), append(entries, row.Value[0])
	}
	return places, entries
}

// outerSpread returns u v', if that is large enough to be spread. Its rows lie as those of a .npy file do.
func (c *Calculator) outerSpread(at syntax.Span, left, right value.Value) matrix.Matrix {
	rows, inner := left.Dims()
	_, cols := right.Dims()
	if c.world() == nil || inner > 1 || left.IsSparse() || right.IsSparse() || min(rows, cols) == 1 || rows*cols <= mostGathered {
		return nil
	}
	var b formula.Builder
	site := c.Site(at)
	program, err := b.Finish(rows, cols, b.Apply(formula.Mul, site, b.Along(c.Vector(left), site, b.Row()), b.Along(c.Vector(right), site, b.Col())), site)
	if err != nil {
		c.run.Fail(at, "%w", err)
	}
	return c.storeSpread(at, program)
}

// storeSpread has the ranks compute and keep a formula's rows, if it is too large to gather.
func (c *Calculator) storeSpread(at syntax.Span, program *formula.Matrix) matrix.Matrix {
	world := c.world()
	if rows, cols := program.Dims(); world == nil || min(rows, cols) == 1 || program.Stored() <= mostGathered {
		return nil
	}
	c.run.Reserve(at, 8*float64(program.Stored())/float64(world.Ranks()))
	stored, err := program.StoreOn(world)
	c.run.FailFormula(err)
	return stored
}

// gatherTables gives a formula whole copies of the matrices that it indexes.
func (c *Calculator) gatherTables(at syntax.Span, program *formula.Matrix) {
	copies := map[matrix.Matrix]matrix.Matrix{}
	program.ReplaceTables(func(table matrix.Matrix) matrix.Matrix {
		if copies[table] == nil {
			copies[table] = c.Whole(at, table)
		}
		return copies[table]
	})
}
