package constant

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Random matrices must be the same on every machine and in every release. So the generator is spelt out here, its
// logarithm is the formula package's, and every product that a compiler might fuse is rounded explicitly.

// A generator is SplitMix64 (Steele, Lea and Flood, 2014).
type generator uint64

func (g *generator) next() uint64 {
	*g += 0x9e3779b97f4a7c15
	z := uint64(*g)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// branch returns a generator that is independent of g's others, so that parts can be filled in any order.
func (g generator) branch(part int) generator {
	mixed := generator(g.next() ^ uint64(part))
	return generator(mixed.next())
}

func (g *generator) uniform() float64 { return float64(float64(int64(g.next()>>11)) * 0x1p-53) }

func (g *generator) below(n int) int32 {
	high, _ := bits.Mul64(g.next(), uint64(n))
	return int32(high)
}

// A ziggurat covers the normal density with layers of equal area (Marsaglia and Tsang, 2000). Layer k is width[k]
// wide, and reaches from height[k] to height[k+1]; the lowest stands for the tail as well.
type ziggurat struct{ width, height [layers + 1]float64 }

const (
	layers     = 256
	tailStart  = 3.6541528853610088
	tailHeight = 0.001260285930498598
	layerArea  = 0.004928673233974655
	// normalPeak bounds what the tail can give from uniform numbers of 53 bits.
	normalPeak = 14
)

var normalLayers = sync.OnceValue(newZiggurat)

func newZiggurat() *ziggurat {
	z := new(ziggurat)
	z.width[0], z.width[1], z.height[1], z.height[layers] = layerArea/tailHeight, tailStart, tailHeight, 1
	for k := 2; k < layers; k++ {
		z.height[k] = z.height[k-1] + layerArea/z.width[k-1]
		z.width[k] = math.Sqrt(-2 * portableLog(z.height[k]))
	}
	return z
}

func portableLog(x float64) float64 { return formula.Scalar(formula.Log, x, 0, 0) }

func (z *ziggurat) fill(dst []float64, g generator) {
	for k := 0; k < len(dst); {
		draw := g.next()
		layer := draw % layers
		x := float64(int64(draw)>>11) * 0x1p-52 * z.width[layer]
		switch {
		case math.Abs(x) < z.width[layer+1]:
		case layer == 0:
			x = math.Copysign(g.tail(), x)
		case portableLog(z.height[layer]+float64(g.uniform()*(z.height[layer+1]-z.height[layer]))) >= -x*x/2:
			continue
		}
		dst[k] = x
		k++
	}
}

func (g *generator) tail() float64 {
	for {
		if x := -portableLog(1-g.uniform()) / tailStart; -2*portableLog(1-g.uniform()) > x*x {
			return tailStart + x
		}
	}
}

// seeded returns the generator of a call. Its function and its sizes count too, so that randn(m, n) and randn(m)
// with one seed have nothing in common.
func (c *Calculator) seeded(a value.Arguments, rows, cols int) generator {
	seed := 1.0
	if last := len(a.Values) - 1; a.Has(last) {
		seed = c.Number(a.Values[last])
		c.Require(seed == math.Floor(seed) && math.Abs(seed) <= 1<<53, "a seed must be a whole number", a.Values[last])
	}
	return generator(int64(seed)).branch(len(a.Name)).branch(rows).branch(cols)
}

func (c *Calculator) random(a value.Arguments, peak float64, fill func(dst []float64, g generator)) value.Value {
	rows, cols := c.shape(a)
	g, entries := c.seeded(a, rows, cols), c.run.NewDense(a.At, rows, cols).Data
	c.run.Spread((len(entries)+piece-1)/piece, 4*piece, func(lo, hi int) {
		for k := lo; k < hi; k++ {
			fill(entries[k*piece:min((k+1)*piece, len(entries))], g.branch(k))
		}
	})
	return shaped(a, rows, cols, entries).Bounded(peak)
}

func (c *Calculator) rand(a value.Arguments) value.Value {
	return c.random(a, 1, func(dst []float64, g generator) {
		for k := range dst {
			dst[k] = g.uniform()
		}
	})
}

func (c *Calculator) randn(a value.Arguments) value.Value {
	return c.random(a, normalPeak, normalLayers().fill)
}

func (c *Calculator) sprandn(a value.Arguments) value.Value {
	rows, cols := c.shape(a)
	count := c.Number(a.Values[2])
	c.Require(count >= 0 && count <= float64(cols) && count == math.Floor(count),
		"per_row must be a whole number from 0 to the number of columns", a.Values[2])
	c.run.EnsureRoom(a.At, value.SparseBytes(rows, count*float64(rows)))
	g, normal := c.seeded(a, rows, cols), normalLayers()
	s := c.run.NewSparse(a.At, rows, cols, func(int) int { return int(count) })
	c.run.Spread(rows, 32*perRow(s), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			row, own := s.RowView(i), g.branch(i)
			own.choose(row, cols)
			normal.fill(row.Value, own)
		}
	})
	return value.OfMatrix(s).Bounded(normalPeak)
}

// choose gives a row distinct places among n, every set being as likely as any other.
func (g *generator) choose(row matrix.Line, n int) {
	places := row.Index
	if 8*len(places) > n { // so full that each place may as well be visited
		for j := 0; len(places) > 0; j++ {
			if int(g.below(n-j)) < len(places) {
				places[0], places = int32(j), places[1:]
			}
		}
		return
	}
	for distinct := 0; distinct < len(places); distinct = len(slices.Compact(places)) {
		for k := distinct; k < len(places); k++ {
			places[k] = g.below(n)
		}
		slices.Sort(places)
	}
}
