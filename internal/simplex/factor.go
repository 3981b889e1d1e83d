package simplex

import (
	"cmp"
	"context"
	"errors"
	"slices"
)

// ErrTooLarge says that a basis's factor outgrew the memory that it was given.
var ErrTooLarge = errors.New("the basis needs more memory than the limit leaves")

// A step is one column of a triangular factor, or of an update in product form.
type step[T scalar] struct {
	row     int
	inverse T
	rest    sparse[T]
}

// factor is a sparse left-looking LU factor of some columns, made square by unit columns. Each column takes the place of its pivot's row.
type factor[T scalar] struct {
	field                 field[T]
	lower, upper, updates []step[T]
	// owner has the column that each row is the pivot of, or -1 for the row's own unit column.
	owner []int
	every []int32
}

// newFactor pivots on open rows only, and leaves out each column that depends on those before it.
func newFactor[T scalar](ctx context.Context, f field[T], columns []sparse[T], chosen []int, open []bool, room float64) (*factor[T], error) {
	const bytesPerEntry = 24
	lu := &factor[T]{field: f, owner: slices.Repeat([]int{-1}, len(open)), every: counting(len(open))}
	order, waiting := eliminationOrder(columns, chosen, open)
	open = slices.Clone(open)
	work := make([]T, len(open))
	var nonzeros []int
	for _, j := range order {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for k, i := range columns[j].index {
			work[i] = columns[j].value[k]
			waiting[i]--
		}
		lu.forward(work)
		nonzeros = nonzeros[:0]
		for i, v := range work {
			if v != 0 {
				nonzeros = append(nonzeros, i)
			}
		}
		if row := lu.pivotRow(work, nonzeros, open, waiting); row >= 0 {
			lu.owner[row], open[row] = j, false
			lu.eliminate(work, nonzeros, row, open)
			if room -= bytesPerEntry * float64(len(nonzeros)); room < 0 {
				return nil, ErrTooLarge
			}
		}
		clear(work)
	}
	return lu, nil
}

// pivotRow takes, of the pivots that are large enough, the one whose row the fewest later columns touch.
func (lu *factor[T]) pivotRow(work []T, nonzeros []int, open []bool, waiting []int) int {
	const threshold = 0.1
	largest, best := 0.0, -1
	for _, i := range nonzeros {
		if open[i] {
			largest = max(largest, lu.field.size(work[i]))
		}
	}
	for _, i := range nonzeros {
		if size := lu.field.size(work[i]); open[i] && size > threshold*largest &&
			(best < 0 || waiting[i] < waiting[best] || waiting[i] == waiting[best] && size > lu.field.size(work[best])) {
			best = i
		}
	}
	return best
}

func (lu *factor[T]) eliminate(work []T, nonzeros []int, row int, open []bool) {
	below, above := step[T]{row: row}, step[T]{row: row, inverse: lu.field.inverse(work[row])}
	for _, i := range nonzeros {
		if open[i] {
			below.rest.add(i, lu.field.times(work[i], above.inverse))
		} else if i != row {
			above.rest.add(i, work[i])
		}
	}
	above.rest, below.rest = above.rest.filled(lu.every), below.rest.filled(lu.every)
	if lu.upper = append(lu.upper, above); below.rest.index != nil {
		lu.lower = append(lu.lower, below)
	}
}

// eliminationOrder puts first the columns that are alone in a row, or have one row left, since those cause no fill.
// The rest follow by length. It also counts the columns in each row.
func eliminationOrder[T scalar](columns []sparse[T], chosen []int, open []bool) (order, waiting []int) {
	inRow, length, left := make([][]int32, len(open)), make([]int, len(chosen)), slices.Clone(open)
	waiting = make([]int, len(open))
	for c, j := range chosen {
		for _, i := range columns[j].index {
			if open[i] {
				inRow[i] = append(inRow[i], int32(c))
				waiting[i]++
				length[c]++
			}
		}
	}
	width, taken := slices.Clone(waiting), make([]bool, len(chosen))
	for before := -1; before < len(order); {
		before = len(order)
		for c, j := range chosen {
			if taken[c] {
				continue
			}
			at := slices.IndexFunc(columns[j].index, func(i int32) bool { return left[i] && (length[c] == 1 || width[i] == 1) })
			if at < 0 {
				continue
			}
			row := columns[j].index[at]
			order, taken[c], left[row] = append(order, j), true, false
			for _, i := range columns[j].index {
				width[i]--
			}
			for _, other := range inRow[row] {
				length[other]--
			}
		}
	}
	var rest []int
	for c := range chosen {
		if !taken[c] {
			rest = append(rest, c)
		}
	}
	slices.SortStableFunc(rest, func(a, b int) int { return cmp.Compare(length[a], length[b]) })
	for _, c := range rest {
		order = append(order, chosen[c])
	}
	return order, waiting
}

func (lu *factor[T]) forward(z []T) {
	for k := range lu.lower {
		if s := &lu.lower[k]; z[s.row] != 0 {
			lu.field.subtract(z, s.rest, z[s.row])
		}
	}
}

func (lu *factor[T]) substitute(s *step[T], z []T) {
	if z[s.row] != 0 {
		z[s.row] = lu.field.times(z[s.row], s.inverse)
		lu.field.subtract(z, s.rest, z[s.row])
	}
}

// solve replaces z by inv(B) z.
func (lu *factor[T]) solve(z []T) {
	lu.forward(z)
	for k := range slices.Backward(lu.upper) {
		lu.substitute(&lu.upper[k], z)
	}
	for k := range lu.updates {
		lu.substitute(&lu.updates[k], z)
	}
}

// solveTransposed replaces z by inv(B') z.
func (lu *factor[T]) solveTransposed(z []T) {
	for _, s := range slices.Backward(lu.updates) {
		z[s.row] = lu.field.times(lu.field.lessDot(z[s.row], s.rest, z), s.inverse)
	}
	for _, s := range lu.upper {
		z[s.row] = lu.field.times(lu.field.lessDot(z[s.row], s.rest, z), s.inverse)
	}
	for _, s := range slices.Backward(lu.lower) {
		z[s.row] = lu.field.lessDot(z[s.row], s.rest, z)
	}
}

// replace puts a column in a row's place, given what solve made of that column.
func (lu *factor[T]) replace(row int, solved []T) {
	s := step[T]{row: row, inverse: lu.field.inverse(solved[row])}
	if count := len(lu.updates); count < cap(lu.updates) { // a step of an earlier factor lends its room
		old := lu.updates[:count+1][count].rest
		s.rest = sparse[T]{old.index[:0], old.value[:0]}
	}
	nonzeros := 0
	for _, v := range solved {
		if v != 0 {
			nonzeros++
		}
	}
	if 3*nonzeros >= len(solved) {
		s.rest = sparse[T]{append(s.rest.index, lu.every...), append(s.rest.value, solved...)}
		s.rest.value[row] = 0
	} else {
		for i, v := range solved {
			if v != 0 && i != row {
				s.rest.add(i, v)
			}
		}
	}
	lu.updates = append(lu.updates, s)
}
