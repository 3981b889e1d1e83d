package interior

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

const borderRegularization = regularization / 100

// newton solves [Ds, M'; -M, Dl] step = rhs, where s is the short side and l the long one. It eliminates
// the long side, but for its variables without bounds or curvature, which border the factor instead.
type newton struct {
	*system
	border    []int
	loose     int // rows that are always on the border
	curvature []float64
	inverse   []float64 // of the eliminated rows' curvature
	roots     []float64 // of inverse
	gram      linalg.Gram
	product   []float64 // M' inverse M, kept while it cannot change
	cholesky  *linalg.Cholesky
	pivoted   *pivoted // takes over when the Cholesky factor has lost its digits

	reduced, residual, correction []float64
}

func newNewton(sys *system) *newton {
	size, long := len(sys.variables), len(sys.variables)-sys.short
	n := &newton{system: sys, inverse: make([]float64, long), roots: make([]float64, long),
		residual: make([]float64, size), correction: make([]float64, size)}
	for i, v := range sys.variables[sys.short:] {
		if v.loose() {
			n.border = append(n.border, i)
		}
	}
	n.loose = len(n.border)
	n.cholesky, n.reduced = linalg.NewCholesky(sys.short, len(n.border)), make([]float64, sys.short+len(n.border))
	return n
}

// factor takes the diagonal, on which infinity holds a variable still, and raises its small entries by floor.
func (n *newton) factor(curvature []float64, floor float64) {
	n.curvature = curvature
	raised := func(k int) float64 {
		if n.variables[k].quadratic > floor {
			return curvature[k]
		}
		return curvature[k] + floor
	}
	for i := range n.inverse {
		n.inverse[i] = 1 / raised(n.short+i)
	}
	if n.pivoted != nil {
		n.factorPivoted(raised)
		return
	}
	// At a vertex the eliminated rows alone leave the leading block singular, so the border's rows join them, as in an augmented Lagrangian.
	for _, i := range n.border {
		n.inverse[i] = 0
	}
	stiffness := max(1, kernel.MaxAbs(n.inverse))
	for _, i := range n.border {
		n.inverse[i] = stiffness
	}
	n.multiplyOut()
	for j := range n.short {
		// A floor far above the rest of its entry would hold back a multiplier that has far to go.
		if diagonal := &n.cholesky.RowView(j)[j]; floor > regularization || *diagonal == 0 {
			*diagonal += raised(j)
		} else {
			*diagonal += curvature[j] + floor*min(1, *diagonal)
		}
	}
	var buf matrix.Buffer
	for k, i := range n.border {
		row := n.cholesky.RowView(n.short + k)
		n.matrix.Row(i, &buf).AddTo(row, 1)
		row[n.short+k] = -borderRegularization
	}
	n.cholesky.Factor()
}

// multiplyOut starts the factor as M' inverse M.
func (n *newton) multiplyOut() {
	changed := n.curves != nil || n.product == nil
	for i, inverse := range n.inverse {
		root := math.Sqrt(inverse)
		changed = changed || root != n.roots[i]
		n.roots[i] = root
	}
	if !changed {
		copy(n.cholesky.Data, n.product)
		return
	}
	n.gram.Compute(n.cholesky.Dense, n.matrix, n.roots, nil)
	n.entries += n.matrix.Stored()
	if !slices.ContainsFunc(n.variables[n.short:], variable.bounded) {
		n.product = append(n.product[:0], n.cholesky.Data...)
	}
}

// solve refines its step against the diagonal as it was before it was raised. It returns the last residual that it measured.
func (n *newton) solve(step, rhs []float64, refinements int) (residual float64) {
	n.eliminate(step, rhs)
	for range refinements {
		n.couple(n.residual, step)
		for k, d := range n.curvature {
			if n.residual[k] = rhs[k] - n.residual[k] - d*step[k]; math.IsInf(d, 1) {
				n.residual[k] = 0
			}
		}
		if residual = kernel.MaxAbs(n.residual); residual < 1e-15 {
			break
		}
		n.eliminate(n.correction, n.residual)
		kernel.Axpy(step, 1, n.correction)
	}
	return residual
}

func (n *newton) eliminate(step, rhs []float64) {
	short, long, longRHS := n.reduced[:n.short], step[n.short:], rhs[n.short:]
	for i, inverse := range n.inverse {
		long[i] = inverse * longRHS[i]
	}
	n.matrix.MulT(short, long)
	kernel.Combine(short, -1, short, 1, rhs)
	for k, i := range n.border {
		n.reduced[n.short+k] = -longRHS[i]
	}
	if n.pivoted != nil {
		n.pivoted.solve(n.reduced)
	} else {
		n.cholesky.Solve(n.reduced)
	}

	copy(step, short)
	n.matrix.Mul(long, short)
	for i, inverse := range n.inverse {
		long[i] = inverse * (long[i] + longRHS[i])
	}
	for k, i := range n.border {
		long[i] = n.reduced[n.short+k] * (1 + n.inverse[i]*borderRegularization)
	}
	n.entries += 2 * n.matrix.Stored()
}

func (n *newton) takeEntries() (entries int64) {
	entries, n.entries = n.entries, 0
	return entries
}
