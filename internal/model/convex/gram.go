package convex

import (
	"math"
	"math/big"
	"slices"
)

// A gram is a symmetric matrix S in high precision, which stands for the function (z, 1)' S (z, 1) of n entries.
type gram struct {
	n       int
	entries []big.Float // those on and above the diagonal are used
	// exponents are those of the magnitudes that went into each diagonal entry.
	exponents []int
	isTaken   []bool
	bits      uint
	scratch   big.Float
}

// A longCell is a coefficient in high precision.
type longCell struct {
	col   int
	entry *big.Float
}

// A pivot is weight times the square of a line.
type pivot struct {
	col    int
	weight *big.Float
	line   []longCell
}

func newGram(sizes []float64, bits uint) *gram {
	n := len(sizes) - 1
	g := &gram{n: n, entries: make([]big.Float, (n+1)*(n+1)), isTaken: make([]bool, n+1), bits: bits}
	for k := range g.entries {
		g.entries[k].SetPrec(bits)
	}
	for _, size := range sizes {
		g.exponents = append(g.exponents, max(math.Ilogb(size), math.MinInt16))
	}
	g.scratch.SetPrec(bits)
	return g
}

func (g *gram) clone() *gram {
	h := &gram{n: g.n, entries: make([]big.Float, len(g.entries)), exponents: g.exponents, isTaken: slices.Clone(g.isTaken), bits: g.bits}
	for k := range g.entries {
		h.entries[k].Copy(&g.entries[k])
	}
	h.scratch.SetPrec(g.bits)
	return h
}

func (g *gram) at(i, j int) *big.Float { return &g.entries[min(i, j)*(g.n+1)+max(i, j)] }

func (g *gram) long(v float64) *big.Float { return new(big.Float).SetPrec(g.bits).SetFloat64(v) }

func short(v *big.Float) float64 {
	rounded, _ := v.Float64()
	return rounded
}

// addProduct adds a b to a sum.
func (g *gram) addProduct(sum, a, b *big.Float) { sum.Add(sum, g.scratch.Mul(a, b)) }

// addSquare adds a multiple of the square of a line's part of first degree.
func (g *gram) addSquare(weight float64, row []cell) {
	var plain, weighed []longCell
	for _, c := range row {
		if entry := g.long(c.entry); int(c.col) < g.n {
			plain, weighed = append(plain, longCell{int(c.col), entry}), append(weighed, longCell{int(c.col), new(big.Float).Mul(entry, big.NewFloat(weight))})
		}
	}
	g.addLines(weighed, plain)
}

// addLines adds the product of two lines.
func (g *gram) addLines(left, right []longCell) {
	half := new(big.Float)
	for _, a := range left {
		half.SetMantExp(a.entry, -1)
		for _, b := range right {
			if a.col == b.col {
				g.addProduct(g.at(a.col, b.col), a.entry, b.entry)
			} else {
				g.addProduct(g.at(a.col, b.col), half, b.entry)
			}
		}
	}
}

// isZero reports whether an entry is no more than the error of the elimination.
func (g *gram) isZero(i, j int) bool {
	const spare = 64
	v := g.at(i, j)
	return v.Sign() == 0 || v.MantExp(nil) < (g.exponents[i]+g.exponents[j])/2-int(g.bits)+spare
}

// take completes the square of one entry, and subtracts it.
func (g *gram) take(col int) pivot {
	p := pivot{col: col, weight: new(big.Float).Copy(g.at(col, col))}
	for j, isTaken := range g.isTaken {
		if j == col || !isTaken && !g.isZero(col, j) {
			p.line = append(p.line, longCell{j, new(big.Float).Quo(g.at(col, j), p.weight)})
		}
	}
	negated := new(big.Float)
	for k, a := range p.line {
		negated.Neg(g.at(col, a.col))
		for _, b := range p.line[k:] {
			if a.col != col && b.col != col {
				g.addProduct(g.at(a.col, b.col), negated, b.entry)
			}
		}
	}
	g.isTaken[col] = true
	g.at(col, g.n).SetInt64(0)
	return p
}

// factored is Cholesky's method with complete pivoting (Higham, 1990), without roots. It fails unless the part of
// second degree is semidefinite, and leaves the rest in the last column.
func (g *gram) factored(poll func()) (pivots []pivot, ok bool) {
	for {
		poll()
		best, most := -1, math.MinInt
		for j := range g.n {
			switch d := g.at(j, j); {
			case g.isTaken[j] || g.isZero(j, j):
			case d.Sign() < 0:
				return nil, false
			case d.MantExp(nil)-g.exponents[j] > most:
				best, most = j, d.MantExp(nil)-g.exponents[j]
			}
		}
		if best < 0 {
			break
		}
		pivots = append(pivots, g.take(best))
	}
	for i := range g.n {
		for j := i + 1; j < g.n && !g.isTaken[i]; j++ {
			if !g.isTaken[j] && !g.isZero(i, j) {
				return nil, false
			}
		}
	}
	return pivots, true
}

// factoredDespite is factored for a matrix that is semidefinite once it is raised by its noise. It leaves out the
// pivots that are mostly noise.
func (g *gram) factoredDespite(raised *gram, poll func()) (pivots []pivot, ok bool) {
	guides, ok := raised.factored(poll)
	for _, guide := range guides {
		if poll(); g.at(guide.col, guide.col).Cmp(guide.weight.SetMantExp(guide.weight, -1)) > 0 {
			pivots = append(pivots, g.take(guide.col))
		}
	}
	return pivots, ok
}

// uncomplete multiplies a pivot's offset out again, into the last column.
func (g *gram) uncomplete(p *pivot) {
	last := len(p.line) - 1
	slope := new(big.Float).Mul(p.weight, p.line[last].entry)
	for _, c := range p.line {
		g.addProduct(g.at(c.col, g.n), slope, c.entry)
	}
	p.line = p.line[:last]
}
