package numpy

import (
	"errors"
	"fmt"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// MatrixShape returns the size of a .npy file's matrix of numbers, and zeros for any other file. It reads only the header.
func MatrixShape(file []byte) (rows, cols int) {
	a, err := parse(file)
	if err != nil || a.fields != nil || !a.numeric() || len(a.shape) != 2 || source.CheckShape(a.shape[0], a.shape[1]) != nil {
		return 0, 0
	}
	return a.shape[0], a.shape[1]
}

// ReadRows is Read for a stretch of such a matrix's rows, and touches no others. It returns no file for an empty stretch.
func ReadRows(src *source.Source, stretch func(rows int) (lo, hi int)) (*content.File, error) {
	rows, cols := MatrixShape(src.Bytes)
	if rows == 0 {
		return nil, errors.New("this is not the file that the first rank sees; all must share one file system")
	}
	a, _ := parse(src.Bytes)
	lo, hi := stretch(rows)
	if lo == hi {
		return nil, nil
	}
	all := a.data
	a.first, a.shape[0], a.data = lo, hi-lo, all[lo*cols*a.size:hi*cols*a.size]
	if a.fortran {
		if err := src.Borrow(float64(len(a.data)), "a rank's rows"); err != nil {
			return nil, err
		}
		a.data = make([]byte, 0, len(a.data))
		for j := range cols {
			a.data = append(a.data, all[(j*rows+lo)*a.size:(j*rows+hi)*a.size]...)
		}
	}
	file, err := a.dense(src)
	if err != nil {
		return nil, err
	}
	if own := file.Content.(*content.Array); a.fortran {
		own.Matrix = matrix.ToDense(own.Matrix)
	}
	file.Account = fmt.Sprintf("NumPy %v, %d x %d", a.dtype, rows, cols)
	return file, nil
}
