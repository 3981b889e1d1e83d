// Package market reads the Matrix Market exchange format.
package market

import (
	"fmt"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Read reads a real matrix: sparse from the coordinate layout, and dense from the array layout.
func Read(src *source.Source) (*content.File, error) {
	h, err := readHeader(src)
	if err != nil {
		return nil, err
	}
	b, err := readBody(src, h)
	if err != nil {
		return nil, err
	}
	account, build := fmt.Sprintf("Matrix Market, %d x %d", h.rows, h.cols), b.dense
	if h.coordinate {
		account, build = account+", "+source.Plural(h.entries, "entry"), b.sparse
	}
	if h.mirror != 0 {
		account += ", " + h.symmetry
	}
	a, values, err := build()
	if err != nil {
		return nil, err
	}
	peak, err := source.MaxAbs(src, values) // repeated entries may have overflowed
	return &content.File{Content: &content.Array{Matrix: a, MaxAbs: peak}, Account: account}, err
}

// dense arranges entries that are listed column by column, of the lower triangle if there is a symmetry.
func (b *body) dense() (matrix.Matrix, []float64, error) {
	if b.mirror == 0 {
		b.src.Retain(memory.Bytes(b.value))
		if b.rows == 1 || b.cols == 1 {
			return &matrix.Dense{Rows: b.rows, Cols: b.cols, Data: b.value}, b.value, nil
		}
		return matrix.Transpose(&matrix.Dense{Rows: b.cols, Cols: b.rows, Data: b.value}), b.value, nil
	}
	a, err := b.src.NewDense(b.rows, b.cols)
	if err != nil {
		return nil, nil, err
	}
	next := 0
	for j := range a.Cols {
		for i := j; i < a.Rows; i++ {
			if i > j || b.mirror > 0 {
				a.RowView(i)[j], a.RowView(j)[i] = b.value[next], b.mirror*b.value[next]
				next++
			}
		}
	}
	return a, b.value, nil
}

func (b *body) sparse() (matrix.Matrix, []float64, error) {
	if err := b.src.KeepSparseShape(b.rows, b.cols); err != nil {
		return nil, nil, b.src.Errorf(b.sizeAt, "%w", err)
	}
	if b.mirror != 0 {
		if err := b.checkOneTriangle(); err != nil {
			return nil, nil, err
		}
		for k := range b.entries {
			if b.row[k] != b.col[k] {
				b.row, b.col, b.value = append(b.row, b.col[k]), append(b.col, b.row[k]), append(b.value, b.mirror*b.value[k])
			}
		}
	}
	if !slices.IsSorted(b.row) && slices.IsSorted(b.col) {
		// Entries listed by column are the rows of the transpose as they stand, which saves scattering them.
		a, err := b.src.FromTriplets(b.cols, b.rows, b.col, b.row, b.value)
		if err != nil {
			return nil, nil, err
		}
		return matrix.Transpose(a), a.Value, nil
	}
	a, err := b.src.FromTriplets(b.rows, b.cols, b.row, b.col, b.value)
	if err != nil {
		return nil, nil, err
	}
	return a, a.Value, nil
}

// checkOneTriangle refuses a place that is given on both sides of the diagonal, which mirroring would count twice.
func (b *body) checkOneTriangle() error {
	var above []int64
	for k, i := range b.row {
		if j := b.col[k]; i < j {
			above = append(above, int64(i)<<32|int64(j))
		}
	}
	slices.Sort(above)
	for k, i := range b.row {
		j := b.col[k]
		if _, found := slices.BinarySearch(above, int64(j)<<32|int64(i)); found {
			return b.src.Errorf(b.src.Start, "the banner says %s, which lists one triangle, but the file has both (%d, %d) and (%d, %d); "+
				"if it lists every entry, the banner should say general", b.symmetry, i+1, j+1, j+1, i+1)
		}
	}
	return nil
}
