package convex

import (
	"math"
	"math/big"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/value"
)

const (
	// mostPrecise is the most entries, and mostPreciseWork the most multiplications, of products that are multiplied out in high precision.
	mostPrecise, mostPreciseWork = 200, 1 << 21
)

// An expansion is products without tiles, whose columns count among the n that they touch.
type expansion struct {
	products []product
	cols     []int32
}

func (s *side) expansionOf(products []*product) (e expansion) {
	e.products = make([]product, len(products))
	var all []*lines
	for k, p := range products {
		own := &e.products[k]
		if *own = *p; p.core != nil {
			own.left, own.right, own.lost = p.core.of, p.core.of, p.core.lost
		}
		own.left, own.right = s.flat(own.left), s.flat(own.right)
		all = append(all, &own.left, &own.right)
	}
	e.cols = renumber(all...)
	return e
}

// isModest reports whether high precision is affordable.
func (e expansion) isModest() bool {
	work := 0.0
	for _, p := range e.products {
		if p.core != nil {
			work += float64(p.core.middle.Stored()) * float64(len(p.left.cells)/p.left.count()+2)
			work += float64(len(e.cols)) * float64(len(p.left.cells))
			continue
		}
		p.eachPair(func(_ int, a, b []cell) { work += float64(len(a)+1) * float64(len(b)+1) })
	}
	return len(e.cols) <= mostPrecise && work <= mostPreciseWork
}

// A summand is weight times two lines, in which the offset is the cell of column n.
type summand struct {
	weight      float64
	left, right []cell
	leftRow     int
}

// withOffsets returns each line as its cells, and its offset and what that has lost as cells of a further column.
func withOffsets(l lines, lost []float64, col int) [][]cell {
	rows := make([][]cell, l.count())
	l.eachRow(func(i int, row []cell) {
		if rows[i] = row; l.offset[i] != 0 {
			rows[i] = append(row, cell{int32(i), int32(col), l.offset[i]})
		}
		if lost != nil && lost[i] != 0 {
			rows[i] = append(rows[i], cell{int32(i), int32(col), lost[i]})
		}
	})
	return rows
}

// eachSummand leaves the weight of a product with a core out.
func (s *side) eachSummand(p *product, n int, f func(i int, t summand)) {
	left, right := withOffsets(p.left, p.lost[0], n), withOffsets(p.right, p.lost[1], n)
	if p.core != nil {
		for _, c := range s.cellsOf(p.core.middle) {
			f(int(c.row), summand{c.entry, left[c.col], right[c.row], int(c.col)})
		}
		return
	}
	for i, weight := range p.weights {
		f(i, summand{weight, left[i], right[i], i})
	}
}

// A survey has the magnitudes of an expansion's terms.
type survey struct {
	// diagonal has those that meet in each diagonal entry, with the constant's last, and linear those of each price.
	diagonal, linear []float64
	// lowest and highest are the extreme exponents of all numbers.
	lowest, highest int
}

func (s *side) surveyOf(e expansion) (v survey) {
	n := len(e.cols)
	v.diagonal, v.linear = make([]float64, n+1), make([]float64, n+1)
	note := func(number float64) {
		if value.IsFlawed(number) {
			s.failRange(e.products[0].at)
		} else if number != 0 {
			v.lowest, v.highest = min(v.lowest, math.Ilogb(number)), max(v.highest, math.Ilogb(number))
		}
	}
	for k := range e.products {
		p := &e.products[k]
		note(p.coreWeight())
		s.eachSummand(p, n, func(_ int, t summand) {
			s.run.Tick()
			note(t.weight)
			for side, pair := range [][2][]cell{{t.left, t.right}, {t.right, t.left}} {
				for _, a := range pair[0] {
					note(a.entry)
					size := math.Abs(p.coreWeight() * t.weight * a.entry)
					v.linear[a.col] += size * magnitudeIn(pair[1], int32(n))
					if side == 0 {
						v.diagonal[a.col] += size * magnitudeIn(pair[1], a.col)
					}
				}
			}
		})
	}
	if slices.ContainsFunc(slices.Concat(v.diagonal, v.linear), value.IsFlawed) {
		s.failRange(e.products[0].at)
	}
	return v
}

func magnitudeIn(row []cell, col int32) float64 {
	if k, found := slices.BinarySearchFunc(row, col, func(c cell, col int32) int { return int(c.col - col) }); found {
		return math.Abs(row[k].entry)
	}
	return 0
}

// gramOf multiplies an expansion out, with enough bits for that to be exact.
func (s *side) gramOf(e expansion, v survey) *gram {
	const leastBits, bigBytes = 384, 64
	n, bits, sizes := len(e.cols), leastBits+4*(v.highest-v.lowest), slices.Clone(v.diagonal)
	for j, size := range v.diagonal[:n] {
		if size > 0 {
			sizes[n] = max(sizes[n], min(v.linear[j]/size*v.linear[j], math.MaxFloat64))
		}
	}
	s.run.EnsureRoom(e.products[0].at, 3*float64((n+1)*(n+1))*float64(bigBytes+bits/4))
	g := newGram(sizes, uint(bits))
	for k := range e.products {
		p := &e.products[k]
		var left, right []longCell // the summands of one right line are added up first
		last, places, factor := -1, make([]int, n+1), g.long(p.coreWeight())
		s.eachSummand(p, n, func(i int, t summand) {
			if s.run.Tick(); i != last {
				g.addLines(left, right)
				last, left, right = i, left[:0], right[:0]
				clear(places)
				for _, c := range t.right {
					right = append(right, longCell{int(c.col), big.NewFloat(c.entry)})
				}
			}
			weight := g.long(t.weight)
			weight.Mul(weight, factor)
			for _, c := range t.left {
				if places[c.col] == 0 {
					left = append(left, longCell{int(c.col), g.long(0)})
					places[c.col] = len(left)
				}
				g.addProduct(left[places[c.col]-1].entry, weight, big.NewFloat(c.entry))
			}
		})
		g.addLines(left, right)
	}
	return g
}

// factoredPrecisely is factored in high precision, so that only the result's own numbers are rounded.
func (s *side) factoredPrecisely(e expansion, isStrict bool) (factor lines, weights []float64, rest lines, ok bool) {
	n, v := len(e.cols), s.surveyOf(e)
	g := s.gramOf(e, v)
	untouched := g.clone()
	pivots, isExact := g.factored(s.run.Tick)
	if !isExact && isStrict {
		return factor, nil, rest, false
	} else if !isExact {
		g = untouched
		if pivots, ok = g.factoredDespite(s.raised(g, e, v), s.run.Tick); !ok {
			return factor, nil, rest, false
		}
	}
	for j := range n + 1 {
		if g.isZero(j, n) || !isExact && j < n && math.Abs(short(g.at(j, n))) <= dataNoise*v.linear[j] {
			g.at(j, n).SetInt64(0)
		}
	}
	factor.offset = make([]float64, len(pivots))
	for i := range pivots {
		p := &pivots[i]
		weights = append(weights, s.roundedLong(p.weight))
		// A slight curvature beside a price has a distant centre, about which all else would cancel.
		if last := p.line[len(p.line)-1]; last.col == n && weights[i]*short(last.entry)*short(last.entry) > 4*v.diagonal[n] {
			g.uncomplete(p)
		}
		for _, c := range p.line {
			if entry := s.roundedLong(c.entry); c.col == n {
				factor.offset[i] = entry
			} else if entry != 0 {
				factor.cells = append(factor.cells, cell{int32(i), int32(c.col), entry})
			}
		}
	}
	rest.offset = []float64{s.roundedLong(g.at(n, n))}
	for j := range n {
		if price := 2 * s.roundedLong(g.at(j, n)); price != 0 {
			rest.cells = append(rest.cells, cell{0, int32(j), price})
		}
	}
	if !isExact || slices.ContainsFunc(e.products, func(p product) bool { return p.isRounded }) {
		if s.slip(inFactors); !s.centred(e, &factor, &rest) && slices.ContainsFunc(e.products, func(p product) bool { return p.isRounded && isFarOff(&p) }) {
			s.lostDigits = roundedFarOff
			return factor, nil, rest, false
		}
	}
	return factor, weights, rest, true
}

func (w *lowering) roundedLong(v *big.Float) float64 {
	rounded, accuracy := v.Float64()
	if value.IsFlawed(rounded) {
		w.failRange(w.at)
	}
	w.slipUnless(accuracy == big.Exact, inFactors)
	return rounded
}
