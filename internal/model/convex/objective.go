package convex

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/model/expr"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// reader returns what adds coefficients to lines, from a corner on. It leaves the cells untidy.
func (w *lowering) reader(l *lines, top, left int, takesTiles bool) expr.Reader {
	r := expr.Reader{Cell: func(i, j int, entry float64) {
		if n := len(l.cells); n == cap(l.cells) && n >= 1<<12 {
			w.run.EnsureRoom(w.at, 2*cellBytes*float64(n))
		}
		l.cells = pass.Appended(l.cells, cell{int32(top + i), int32(left + j), entry})
	}}
	if takesTiles {
		r.Large = func(i, j int, a value.Value) { l.tiles = append(l.tiles, w.large(a, top+i, left+j)) }
	}
	return r
}

// readObjective takes the constant and the prices. For each side it returns what the opponent's own entries, which
// are the rows, earn from its stand-ins.
func (w *lowering) readObjective(f *expr.Form) (weighed [2][]cell) {
	x, y := w.sides[0], w.sides[1]
	var products lines
	w.expander.ReadBilinear(f, func(against, of *expr.Variable) expr.Reader {
		if against != &y.pool.Variable && of != &x.pool.Variable {
			return expr.Reader{}
		}
		return w.reader(&products, y.first[against], x.first[of], false)
	})
	for _, c := range w.added(products.cells) {
		switch {
		case !y.isStandIn(c.row):
			weighed[0] = append(weighed[0], c)
		case !x.isStandIn(c.col):
			weighed[1] = append(weighed[1], cell{c.col, c.row, -c.entry})
		default:
			ofX, _ := x.termAt(c.col)
			ofY, _ := y.termAt(c.row)
			w.fail(originOf(ofX), "the product of %s and %s is unsupported; a convex term may be weighed by constants, and by the other player's variables themselves", w.run.Quote(ofY.At))
		}
	}
	offset := w.expander.ReadLinear(w.at, f, func(of *expr.Variable) expr.Reader {
		s := w.sideOf(of)
		first, sign := s.first[of], s.sign()
		return expr.Reader{Cell: func(_, j int, entry float64) { s.charge(first+j, sign*entry) }}
	})
	if offset != nil {
		w.constant.Add(offset[0])
	}
	return weighed
}

// takeObjective checks the weights of the side's terms in the objective, and takes those that are summed before
// they are judged: the entropies and the terms of second degree.
func (s *side) takeObjective(weighed []cell) {
	if weighed != nil {
		l := lines{cells: tidied(weighed), offset: s.run.NewVector(s.at, s.opponent().chosen)}
		s.weighed = s.withSquaresJoined(l, place{}, func(c cell) bool {
			lower, _ := s.opponent().interval(c.row)
			return lower >= 0 && !s.isOffset(c)
		})
		s.checkWeights()
		s.use(s.weighed, 0)
	}
	var quadratic, entropic []cell
	for _, t := range s.pool.Terms {
		for k := t.First; k < t.First+t.Count; k++ {
			col := s.chosen + k
			switch price := s.price(col); {
			case price == 0, s.depths[k] > 0:
			case value.IsFlawed(price):
				s.fail(originOf(t), "the factor of %s is not finite")
			case isQuadratic(t):
				quadratic = pass.Appended(quadratic, cell{col: int32(col), entry: s.takePrice(col)})
			case t.Kind == expr.Entropic:
				entropic = append(entropic, cell{col: int32(col), entry: s.takePrice(col)})
			case price < 0:
				s.failSign(t, place{})
			}
		}
	}
	if !s.keptWhole(entropic, "entropy") {
		s.takeEntropies(entropic)
	}
	if !s.keptWhole(quadratic, "sqnorm") {
		s.takeSquares(s.productsOf(quadratic))
	}
}

// isOffset reports whether a square's or a product's constant weight has the other sign than a cell, as in (1 - p) e^2.
func (s *side) isOffset(c cell) bool {
	return c.entry*s.price(int(c.col)) < 0
}

// checkWeights makes sure that no move of the opponent gives a stand-in a negative weight.
func (s *side) checkWeights() {
	byColumn := slices.Clone(s.weighed.cells)
	for k, c := range byColumn {
		byColumn[k].row, byColumn[k].col = c.col, c.row
	}
	for byColumn = tidied(byColumn); len(byColumn) > 0; {
		col := byColumn[0].row
		var least outward.Sum
		if s.isStandIn(col) {
			least.Add(s.price(int(col)))
		}
		isBounded, mayBePositive, weigher := true, least.Value() > 0, byColumn[0].col
		for ; len(byColumn) > 0 && byColumn[0].row == col; byColumn = byColumn[1:] {
			c := byColumn[0]
			low, high := ordered(c.entry, s.opponent(), c.col)
			if isBounded, mayBePositive = isBounded && value.IsFinite(low), mayBePositive || high > 0; isBounded {
				least.Add(low)
			}
		}
		if !s.isStandIn(col) || isBounded && least.Value() >= -cancelled*least.Size() {
			continue
		}
		t, _ := s.termAt(col)
		if !mayBePositive {
			s.failSign(t, place{})
		}
		s.open(t)
		s.fail(originOf(t), "the weight of %s may be negative, and then the objective is not %s in `%s`; "+
			"weigh it by entries of `%s` that their domain keeps nonnegative, as nonneg and simplex do, plus nonnegative constants", s.needs(), s.nameIn(t), s.opponent().blockAt(weigher).Name)
	}
}

// cancelled is the share of its terms' magnitudes under which a sum of weights counts as 0.
const cancelled = 0x1p-50

// ordered returns the least and the most of a multiple of a column.
func ordered(factor float64, s *side, col int32) (low, high float64) {
	if low, high = s.interval(col); factor < 0 {
		low, high = high, low
	}
	return factor * low, factor * high
}
