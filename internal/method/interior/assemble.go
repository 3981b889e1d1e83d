package interior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/minimax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// newSystem copies a problem, with its objective scaled to entries of about 1 and the cheaper side to factor first.
func newSystem(p *minimax.Problem) *system {
	x, y := newPlayer(p.X, p.Kind), newPlayer(p.Y, p.Kind)
	a := p.A
	swapped := layoutOf(p, y, x).flops < layoutOf(p, x, y).flops
	if swapped {
		x, y, a = y, x, matrix.Scale(matrix.Transpose(a), -1)
	}
	shiftX, shiftY := make([]float64, len(x.size)), make([]float64, len(y.size))
	a.MulT(shiftX, y.origin)
	a.Mul(shiftY, x.origin)
	floats.Scale(-1, shiftY)
	ownX, ownY := x.variables(p.Kind, shiftX), y.variables(p.Kind, shiftY)

	peak, nonzeros := measure(a, x, y)
	unit := normalize(peak, ownX, ownY)
	reach := [2]float64{1, 1}
	if p.Kind == minimax.LinearProgram {
		reach = [2]float64{moveOut(ownX, ownY), moveOut(ownY, ownX)}
	}
	s := &system{variables: slices.Concat(ownX, y.multipliers(), ownY, x.multipliers()), short: len(ownX) + y.constraints(), reach: reach}
	s.matrix = bordered(a, nonzeros, 1/unit, x, y)
	if x.ball {
		s.addCurve(0, len(ownX), len(s.variables)-1)
	}
	if y.ball {
		s.addCurve(s.short, len(ownY), s.short-1)
	}
	s.entropic = p.X.Penalty.Kind == minimax.Entropic || p.Y.Penalty.Kind == minimax.Entropic
	s.bilinear = p.X.Penalty.Kind == minimax.NoPenalty && p.Y.Penalty.Kind == minimax.NoPenalty && s.curves == nil
	s.original = func(z []float64) ([]float64, []float64) {
		if swapped {
			return y.original(z[s.short:]), x.original(z)
		}
		return x.original(z), y.original(z[s.short:])
	}
	return s
}

// moveOut starts a linear program's variables as far from their bounds as the opponent's prices are large, and returns
// that distance. From too near, the steps stay short for dozens of iterations.
func moveOut(own, opponent []variable) (reach float64) {
	const farthest = 1e6
	reach = 1
	for _, v := range opponent {
		reach = max(reach, min(math.Abs(v.linear), farthest))
	}
	for k := range own {
		own[k].startWithin(reach)
	}
	return reach
}

// measure returns the largest entry, in the variables' sizes, and the count of nonzeros.
func measure(a matrix.Matrix, x, y *player) (peak float64, nonzeros int) {
	var buf matrix.Buffer
	for i, size := range y.size {
		row := a.Row(i, &buf)
		for k, v := range row.Value {
			if v != 0 {
				nonzeros++
			}
			if v = math.Abs(v) * size * x.size[row.Position(k)]; v > peak {
				peak = v
			}
		}
	}
	return peak, nonzeros
}

// normalize divides the variables' costs by the objective's unit, and returns that.
func normalize(peak float64, sides ...[]variable) (unit float64) {
	unit = peak
	for _, side := range sides {
		least := math.Inf(1)
		for _, v := range side {
			least = min(least, max(math.Abs(v.linear), v.quadratic, v.entropic))
		}
		unit = max(unit, least/100)
	}
	if unit == 0 {
		return 1
	}
	for _, side := range sides {
		for k := range side {
			v := &side[k]
			v.linear, v.quadratic, v.entropic = v.linear/unit, v.quadratic/unit, v.entropic/unit
		}
	}
	return unit
}

// bordered returns scale times a, with x's constraints below it and y's, negated, to its right.
func bordered(a matrix.Matrix, nonzeros int, scale float64, x, y *player) matrix.Matrix {
	below, right := x.lines(), y.lines().Flipped()
	rows, cols, count := len(y.size)+below.Rows, len(x.size)+right.Cols, nonzeros+len(below.Value)+len(right.Value)
	var m matrix.Matrix
	var set func(i, j int, v float64)
	if mostlyEmpty(float64(count), rows, cols) {
		sparse := &matrix.Sparse{Rows: rows, Cols: cols, Start: make([]int, rows+1), Index: make([]int32, 0, count), Value: make([]float64, 0, count)}
		m, set = sparse, func(i, j int, v float64) {
			sparse.Index, sparse.Value = append(sparse.Index, int32(j)), append(sparse.Value, v)
			sparse.Start[i+1]++
		}
		defer func() {
			for i := range rows {
				sparse.Start[i+1] += sparse.Start[i]
			}
		}()
	} else {
		dense := matrix.NewDense(rows, cols)
		m, set = dense, func(i, j int, v float64) { dense.Data[i*cols+j] = v }
	}

	var buf matrix.Buffer
	for i, size := range y.size {
		row := a.Row(i, &buf)
		for k, v := range row.Value {
			if j := row.Position(k); v != 0 {
				set(i, j, v*size*x.size[j]*scale)
			}
		}
		row = right.RowView(i)
		for k, j := range row.Index {
			set(i, len(x.size)+int(j), -row.Value[k])
		}
	}
	for i := range below.Rows {
		row := below.RowView(i)
		for k, j := range row.Index {
			set(len(y.size)+i, int(j), row.Value[k])
		}
	}
	return m
}

func mostlyEmpty(stored float64, rows, cols int) bool { return 6*stored < float64(rows)*float64(cols) }

// addCurve finds the cells that join a ball's variables to their multiplier.
func (s *system) addCurve(first, count, multiplier int) {
	c := curve{first: first, multiplier: multiplier, sign: 1}
	for k := first; k < first+count; k++ {
		i, j := multiplier-s.short, k
		if first > 0 {
			i, j, c.sign = k-s.short, multiplier, -1
		}
		switch m := s.matrix.(type) {
		case *matrix.Dense:
			c.tangent = append(c.tangent, &m.RowView(i)[j])
		case *matrix.Sparse:
			at, _ := slices.BinarySearch(m.RowView(i).Index, int32(j))
			c.tangent = append(c.tangent, &m.RowView(i).Value[at])
		}
	}
	s.curves = append(s.curves, c)
}
