package exact

import (
	"math/big"
	"math/bits"
	"slices"
)

// SquaredResidual returns the least sqnorm(a x - b) + ridge sqnorm(x). The columns may depend on one another.
func SquaredResidual(a [][]float64, b []float64, ridge float64) *big.Rat {
	n := len(a[0])
	columns := make([]vector, n, n+1)
	for _, row := range a {
		for j, v := range row {
			columns[j] = append(columns[j], Rat(v))
		}
	}
	// The answer is the Schur complement of the last entry in the Gram matrix of [a b].
	g := gram(append(columns, rats(b)))
	for j := range n {
		g[j][j] = new(big.Rat).Add(g[j][j], Rat(ridge))
	}
	for j := range n {
		if g[j][j].Sign() != 0 {
			eliminate(g, j, j)
		}
	}
	return g[n][n]
}

// SquaredMargin returns the square of the greatest, over w of length at most 1, of the least labels[i] points[i]'w.
// Labels are 1 or -1. The work doubles with each point.
func SquaredMargin(points [][]float64, labels []float64) *big.Rat {
	signed := vectors(points)
	for i, p := range signed {
		p.scale(Rat(labels[i]))
	}
	return leastOnSimplex(gram(signed), zeros(len(points)), len(points[0])+1)
}

// SquaredRadius returns the squared radius of the smallest ball that holds the points. The work doubles with each point.
func SquaredRadius(points [][]float64) *big.Rat {
	g := gram(vectors(points))
	lengths := make(vector, len(g))
	for i := range g {
		lengths[i] = g[i][i]
	}
	return negated(leastOnSimplex(g, lengths, len(points[0])+1))
}

func vectors(rows [][]float64) []vector {
	v := make([]vector, len(rows))
	for i, row := range rows {
		v[i] = rats(row)
	}
	return v
}

func gram(v []vector) []vector {
	g := make([]vector, len(v))
	for i := range v {
		for k := range v {
			g[i] = append(g[i], v[i].dot(v[k]))
		}
	}
	return g
}

// leastOnSimplex minimises w'g w - q'w over distributions w. Some minimum has a support of affinely independent
// points, so at most largest of them (Carathéodory), and it is the one stationary point of that face.
func leastOnSimplex(g []vector, q vector, largest int) *big.Rat {
	var least *big.Rat
	for support := uint(1); support < 1<<len(g); support++ {
		if bits.OnesCount(support) > largest {
			continue
		}
		w := stationary(g, q, support)
		if w == nil || slices.ContainsFunc(w, func(v *big.Rat) bool { return v.Sign() < 0 }) {
			continue
		}
		value := negated(q.dot(w))
		for i, row := range g {
			value.Add(value, product(w[i], row.dot(w)))
		}
		if least == nil || value.Cmp(least) < 0 {
			least = value
		}
	}
	return least
}

// stationary solves 2 g w + t = q on the support, for weights w that add up to 1. It returns nil if that system is singular.
func stationary(g []vector, q vector, support uint) vector {
	n := len(g)
	rows := make([]vector, n, n+1)
	for i := range rows {
		if support>>i&1 == 0 {
			rows[i] = zeros(n + 2)
			rows[i][i] = Rat(1)
			continue
		}
		rows[i] = slices.Clone(g[i])
		rows[i].scale(Rat(2))
		rows[i] = append(rows[i], Rat(1), q[i])
	}
	rows = append(rows, rats(append(repeated(1, n), 0, 1)))
	for j := range rows {
		k := slices.IndexFunc(rows[j:], func(row vector) bool { return row[j].Sign() != 0 })
		if k < 0 {
			return nil
		}
		rows[j], rows[j+k] = rows[j+k], rows[j]
		eliminate(rows, j, j)
	}
	w := make(vector, n)
	for i := range w {
		w[i] = rows[i][n+1]
	}
	return w
}
