package interior

import (
	"math"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
)

// dense is the back end on the tuned Gram kernel. Its border has the long side's loose variables.
type dense struct {
	rows     []int
	roots    []float64 // of the inverse
	gram     linalg.Gram
	cholesky *linalg.Cholesky
	// product is M' inverse M, kept while only a constant curvature goes into it.
	product []float64
	keeps   bool
}

func newDense(s *system) *dense {
	d := &dense{roots: make([]float64, s.size()-s.split), keeps: len(s.balls)+len(s.cones) == 0}
	for i, loose := range s.loose()[s.split:] {
		if loose {
			d.rows = append(d.rows, i)
		}
		d.keeps = d.keeps && math.IsInf(s.lower[s.split+i], -1) && math.IsInf(s.upper[s.split+i], 1)
	}
	d.cholesky = linalg.NewCholesky(s.split, len(d.rows))
	return d
}

func (d *dense) border() []int     { return d.rows }
func (d *dense) solve(v []float64) { d.cholesky.Solve(v) }

func (d *dense) factor(n *newton, stop func(done float64) bool) bool {
	rows, size := float64(len(d.roots)), float64(d.cholesky.Rows)
	gramShare := rows / (rows + size/3)
	d.gram.Stop = func(done float64) bool { return stop(gramShare * done) }
	d.cholesky.Stop = func(done float64) bool { return stop(gramShare + (1-gramShare)*done) }
	for _, i := range d.rows {
		n.inverse[i] = 0
	}
	d.multiplyOut(n)
	for j, curvature := range n.curvature[:n.split] {
		diagonal := &d.cholesky.RowView(j)[j]
		*diagonal += curvature + leastShare**diagonal
	}
	n.weigh(func(j int) float64 { return d.cholesky.At(j, j) })
	// At a vertex the eliminated rows alone leave the leading block singular, so the border's rows join them, as in an augmented Lagrangian.
	for b, i := range d.rows {
		line, row := n.matrix.Row(i, &n.buf), d.cholesky.RowView(n.split+b)
		line.AddTo(row, 1)
		if n.inverse[i] = n.weights[n.split+b]; n.inverse[i] == 0 {
			n.inverse[i] = 1
		}
		for j, v := range kernel.Nonzeros(row[:n.split]) {
			kernel.Axpy(d.cholesky.RowView(j), n.inverse[i]*v, row[:j+1])
		}
	}
	d.cholesky.Factor()
	return !stop(1)
}

// multiplyOut starts the factor as M' inverse M.
func (d *dense) multiplyOut(n *newton) {
	changed := d.product == nil
	for i, inverse := range n.inverse {
		root := math.Sqrt(inverse)
		changed = changed || root != d.roots[i]
		d.roots[i] = root
	}
	if !changed {
		copy(d.cholesky.Data, d.product)
		return
	}
	if d.gram.Compute(d.cholesky.Dense, n.matrix, d.roots, nil); d.keeps {
		d.product = append(d.product[:0], d.cholesky.Data...)
	}
}
