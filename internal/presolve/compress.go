package presolve

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A block that no rotation changes sees only the norm of its gains B x - b. If B is tall, the triangular
// factor of the Gram matrix of B and b has the same norms in far fewer rows.

// rotating returns the stretch of such a block's entries, and the set that it is with so many in their place.
func rotating(span problem.Span, b problem.Block) (problem.Span, func(n int) problem.Set) {
	if !b.Auxiliary || b.Term != nil && (!b.Term.Pull().Smooth || b.Term.Pull().Anchor != nil) {
		return span, nil
	}
	switch set := b.Set.(type) {
	case problem.Conic:
		return problem.Span{Lo: span.Lo + 2, Hi: span.Hi}, func(n int) problem.Set { return problem.Cone{N: n + 2} }
	case problem.Round:
		if middle, radius := set.Sphere(); middle == nil {
			return span, func(n int) problem.Set { return problem.Ball{N: n, Radius: radius} }
		}
	case problem.Separable:
		if problem.IsWhole(set) {
			return span, func(n int) problem.Set { return problem.Reals{N: n} }
		}
	}
	return span, nil
}

func isTall(span problem.Span, cols int) bool { return span.Hi-span.Lo >= 3*(cols+1) }

// CompressedRows returns at most how many entries a seat would have after Compress.
func CompressedRows(p *problem.Problem, seat int) (rows int) {
	cols := p.Players()[1-seat].Dim()
	for span, b := range p.Players()[seat].All() {
		if rows += span.Hi - span.Lo; span.Hi-span.Lo > cols {
			if part, set := rotating(span, b); set != nil && isTall(part, cols) {
				rows -= part.Hi - part.Lo - (cols + 1)
			}
		}
	}
	return rows
}

// piece is a stretch of the old entries, and where it begins among the new. If it is compressed, it has its lines with their limits, and their factor.
type piece struct {
	problem.Span
	first  int
	lines  *problem.Grid
	factor *linalg.Cholesky
	kept   []int
}

// Compress shortens a seat's tall blocks of that kind, and gives the problem a dense matrix. That squares their condition number,
// so its answer must be judged on the problem itself. The step has no way there.
func Compress(p *problem.Problem, seat int) problem.Step {
	q, player, lines := *p, *p.Players()[seat], problem.GridOf(p.A).Times(float64(2*seat-1), seat == 0)
	limits := &matrix.Dense{Rows: lines.Rows, Cols: 1, Data: padded(player.Linear, lines.Rows)}
	lines.Parts, lines.Cols = append(lines.Parts, problem.Tile{Matrix: limits, Left: lines.Cols}), lines.Cols+1
	own, size := q.Players()[seat], 0
	*own = problem.Player{}
	var pieces []piece
	for span, b := range player.All() {
		part, set := rotating(span, b)
		if set == nil || !isTall(part, lines.Cols-1) {
			part = problem.Span{Lo: span.Hi, Hi: span.Hi}
		}
		pieces, size = append(pieces, piece{Span: problem.Span{Lo: span.Lo, Hi: part.Lo}, first: size}), size+part.Lo-span.Lo
		if part.Hi > part.Lo {
			short := compressed(lines, part, size)
			pieces, size, b.Set = append(pieces, short), size+len(short.kept), set(len(short.kept))
		}
		own.Blocks = append(own.Blocks, b)
	}
	a := matrix.NewDense(size, lines.Cols-1)
	own.Linear = make([]float64, size)
	var buf matrix.Buffer
	for _, part := range pieces {
		for k := 0; k < part.Hi-part.Lo && part.factor == nil; k++ {
			row := lines.Row(part.Lo+k, &buf).Value
			own.Linear[part.first+k] = row[copy(a.RowView(part.first+k), row)]
		}
		for k, column := range part.kept {
			row := buf.Floats(lines.Cols)
			clear(row)
			for j := column; j < lines.Cols && !math.IsInf(part.factor.At(column, column), 1); j++ {
				row[j] = part.factor.At(j, column)
			}
			own.Linear[part.first+k] = row[copy(a.RowView(part.first+k), row)]
		}
	}
	if q.A = a; seat == 0 {
		q.A = matrix.Scale(matrix.Transpose(a), -1)
	}
	if model, ok := p.Goal.(certify.Model); ok {
		q.Goal = model.Renumbered(seat, sourcesOf(pieces, size), player.Dim())
	}
	return problem.Step{Problem: &q, Unit: 1, Lines: []string{"tall squares and norms are replaced by their triangular factors"},
		Raise: onVector(seat, func(z []float64) []float64 { return expanded(pieces, z, player.Dim()) })}
}

func compressed(all *problem.Grid, span problem.Span, first int) piece {
	p := piece{Span: span, first: first, lines: &problem.Grid{Rows: span.Hi - span.Lo, Cols: all.Cols}, factor: linalg.NewCholesky(all.Cols, 0)}
	for _, t := range all.Parts {
		if rows, _ := t.Dims(); t.Top < span.Hi && span.Lo < t.Top+rows {
			t.Top -= span.Lo // only its rows are read, so a tile may stick out
			p.lines.Parts = append(p.lines.Parts, t)
		}
	}
	new(linalg.Gram).Compute(p.factor.Dense, p.lines, nil, nil)
	p.factor.Factor()
	for k := range all.Cols {
		if !math.IsInf(p.factor.At(k, k), 1) || k == all.Cols-1 && p.kept == nil {
			p.kept = append(p.kept, k)
		}
	}
	return p
}

// sourcesOf returns an old entry for each new one. A compressed block's define nothing, so any of its own will do.
func sourcesOf(pieces []piece, size int) []int32 {
	sources := make([]int32, size)
	for _, p := range pieces {
		for k := range min(p.Hi-p.Lo, size-p.first) {
			sources[p.first+k] = int32(p.Lo + k)
		}
	}
	return sources
}

// expanded multiplies each compressed block by the orthonormal columns that its factor leaves.
func expanded(pieces []piece, z []float64, size int) []float64 {
	whole := make([]float64, size)
	for _, p := range pieces {
		if p.factor == nil {
			copy(p.Of(whole), z[p.first:])
			continue
		}
		mix := make([]float64, p.lines.Cols)
		for k, column := range p.kept {
			mix[column] = z[p.first+k]
		}
		for i := range slices.Backward(mix) {
			row := p.factor.RowView(i)
			mix[i] /= row[i]
			kernel.Axpy(mix, -mix[i], row[:i])
		}
		mixing.Run(p.lines, spread.Call{Whole: spread.Vectors{mix}, Rows: spread.Vectors{p.Of(whole)}})
	}
	return whole
}

// mixing is a product that reads only rows.
var mixing = spread.NewPass(func(a matrix.Matrix, c *spread.Call) {
	matrix.EachRow(a, func(i int, row matrix.Line) { c.Rows[0][i] = row.Dot(c.Whole[0]) })
})
