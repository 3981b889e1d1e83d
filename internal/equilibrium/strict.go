package equilibrium

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// noise is the share of itself by which an entry that was computed in float64 may be wrong.
const noise = 0x1p-48

// table is a game as one player sees it: the player picks a column, and pays sign times the entry.
type table struct {
	matrix.Matrix
	sign float64
}

// played returns the strategies whose weight exceeds their share of the worst regret. regrets is overwritten.
func played(weights, regrets []float64) (support []int) {
	floats.AddConst(-slices.Min(regrets), regrets)
	worst := slices.Max(regrets)
	for k, weight := range weights {
		if weight > 0 && weight*worst >= regrets[k] {
			support = append(support, k)
		}
	}
	return support
}

// provedUnique tries the cheap proof: both players use equally many strategies, whose square of the table fixes positive weights
// for them, and every other strategy does strictly worse. It returns those weights, to within 1e-9, or nil.
func provedUnique(ctx context.Context, a matrix.Matrix, x, y []float64, room float64) (column, row []float64) {
	gains, losses := make([]float64, len(y)), make([]float64, len(x))
	a.Mul(gains, x)
	a.MulT(losses, y)
	floats.Scale(-1, gains)
	rows, cols := played(y, gains), played(x, losses)
	const sparser = 50 // the dense test costs more than an exact solve of a table this empty
	if size := float64(len(rows)); len(rows) != len(cols) || size == 0 || 4*8*size*size > room || size*size > sparser*float64(a.Stored()) {
		return nil, nil
	}
	if column = (table{a, 1}).strict(ctx, rows, cols); column != nil {
		row = table{matrix.Transpose(a), -1}.strict(ctx, cols, rows)
	}
	if row == nil {
		return nil, nil
	}
	return column, row
}

// strict returns the weights on cols that make rows pay alike, if they are surely positive and every other row surely pays less.
func (t table) strict(ctx context.Context, rows, cols []int) []float64 {
	m, n := t.Dims()
	k, line := len(cols), make([]float64, n)
	var buf matrix.Buffer
	gather := func(dst []float64, i int, scale float64) {
		clear(line)
		t.Row(i, &buf).AddTo(line, scale)
		for c, j := range cols {
			dst[c] = line[j]
		}
	}
	system := mat.NewDense(k+1, k+1, nil)
	for r, i := range rows {
		gather(system.RawRowView(r), i, t.sign)
	}
	_, power := math.Frexp(kernel.MaxAbs(system.RawMatrix().Data))
	scale := math.Ldexp(1, -power)
	system.Scale(scale, system)
	for r := range k {
		system.Set(r, k, -1)
		system.Set(k, r, 1)
	}
	doubt := noise + float64(k+4)*0x1p-52
	var z []float64
	var radius float64
	if unlessEnded(ctx, func() { z, radius = enclose(system, doubt) }) != nil || !(radius <= 1e-9 && slices.Min(z[:k]) > radius) {
		return nil
	}
	entries := make([]float64, k)
	for i := range m {
		if _, tight := slices.BinarySearch(rows, i); tight {
			continue
		}
		gather(entries, i, t.sign*scale)
		most := floats.Dot(entries, z[:k]) + 2*(doubt*dotAbs(entries, z[:k])+radius*floats.Norm(entries, 1))
		if !(most < z[k]-radius) || ctx.Err() != nil {
			return nil
		}
	}
	weights := make([]float64, n)
	for c, j := range cols {
		weights[j] = z[c]
	}
	return weights
}

func dotAbs(a, b []float64) (sum float64) {
	for k, v := range a {
		sum += math.Abs(v * b[k])
	}
	return sum
}

// unlessEnded runs dense algebra, which cannot be interrupted, and gives it up when the context ends.
// The work's variables must be left alone after an error.
func unlessEnded(ctx context.Context, work func()) error {
	done := make(chan struct{})
	go func() {
		work()
		close(done)
	}()
	select {
	case <-done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// enclose solves for the last unit vector, and bounds the error by way of an approximate inverse R: if I - R K has a norm below 1/2, then K is
// regular and the error is at most twice R times the residual (Rump, "Verification methods", Acta Numerica 19, Section 10).
// The doubt covers each entry's own error and that of a sum of products.
func enclose(system *mat.Dense, doubt float64) (z []float64, radius float64) {
	const safety = 1.01 // for the rounding of these bounds themselves
	n, _ := system.Dims()
	var inverse, product mat.Dense
	if inverse.Inverse(system) != nil {
		return nil, math.Inf(1)
	}
	z = mat.Col(nil, n-1, &inverse)
	residual := func() []float64 {
		rest := make([]float64, n)
		rest[n-1] = 1
		for i := range rest {
			rest[i] -= floats.Dot(system.RawRowView(i), z)
		}
		return rest
	}
	rest := residual()
	for i := range z {
		z[i] += floats.Dot(inverse.RawRowView(i), rest)
	}
	rest, lengths := residual(), make([]float64, n)
	for i := range rest {
		rest[i] = math.Abs(rest[i]) + doubt*dotAbs(system.RawRowView(i), z) + 0x1p-1000
		lengths[i] = floats.Norm(system.RawRowView(i), 1)
	}
	product.Mul(&inverse, system)
	for i := range n {
		product.Set(i, i, product.At(i, i)-1)
		if !(safety*(floats.Norm(product.RawRowView(i), 1)+doubt*dotAbs(inverse.RawRowView(i), lengths)) < 0.5) {
			return nil, math.Inf(1)
		}
		radius = max(radius, 2*safety*dotAbs(inverse.RawRowView(i), rest))
	}
	return z, radius
}
