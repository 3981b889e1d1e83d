package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func enclosingRecipe() recipe {
	return recipe{form: (*solver).enclosingForm, finish: finishing((*solver).enclosingForm, 1), outline: curvedWeighing, pricer: (*solver).enclosingPricer}
}

// enclosingForm is min over x, max over y of the sum of y_i sqnorm(x - p_i) / 2, for points moved to the origin.
func (s *solver) enclosingForm() problem.Step {
	a := s.Problem.A
	rows, cols := a.Dims()
	middle := sampleMean(a)
	if matrix.IsSparse(a) { // a column that holds a zero is near enough to the origin
		counts := make([]float64, cols)
		linalg.Weigh(a, 0, make([]float64, rows), middle, counts, slices.Repeat([]float64{1}, rows))
		for j, count := range counts {
			if count < float64(rows) {
				middle[j] = 0
			}
		}
	}
	moved := &presolve.Rescaled{Base: a, Middle: middle, Rows: slices.Repeat([]float64{-1}, rows)}
	prices := linalg.RowNorms(moved)
	size := outward.PowerOfTwo(floats.Max(prices))
	floats.Scale(1/size, moved.Rows)
	for i, length := range prices {
		prices[i] = -(length / size) * (length / size) / 2
	}
	f := problem.Step{Problem: curvedWeighing(moved)}
	f.Y.Linear = prices
	f.Raise = func(z problem.Point) problem.Point {
		return problem.Point{X: floats.AddScaledTo(make([]float64, cols), middle, size, z.X), Y: z.Y}
	}
	f.Lower = func(z problem.Point) problem.Point {
		z.X = floats.SubTo(make([]float64, cols), z.X, middle)
		floats.Scale(1/size, z.X)
		return z
	}
	return f
}

func sampleMean(a matrix.Matrix) []float64 {
	rows, cols := a.Dims()
	var buf matrix.Buffer
	mean, sample := make([]float64, cols), sampleBelow(rows, 1024)
	defer spread.Foresee(a, sample)()
	for _, i := range sample {
		a.Row(int(i), &buf).AddTo(mean, 1/float64(len(sample)))
	}
	return mean
}

// survey is one pass over the points: those farthest from a centre, by minus their squared distances times scale^2.
type survey struct {
	center   []float64
	farthest []priced
	scale    float64
}

func (s *solver) surveyPoints(center []float64, count int) survey {
	a, v := s.Problem.A, survey{center: slices.Clone(center)}
	certify.InRange(func(scale float64) float64 {
		s.Spend(0, a.Stored())
		v.scale, v.farthest = scale, nil
		for _, reply := range surveying.Run(a, spread.Call{Numbers: [4]float64{scale, float64(count)}, Whole: spread.Vectors{center}, Asks: true}) {
			for len(reply) > 0 {
				v.farthest = append(v.farthest, priced{int32(reply.Int()), reply.Number()})
			}
		}
		slices.SortFunc(v.farthest, byPrice)
		v.farthest = v.farthest[:min(count, len(v.farthest))]
		return -v.farthest[0].price
	})
	return v
}

var surveying = spread.NewPass(func(a matrix.Matrix, c *spread.Call) {
	rows, _ := a.Dims()
	for _, point := range lowest(int(c.Numbers[1]), rows, a.Stored(), nil, func() stretchOf {
		ruler := certify.NewRuler(a, c.Whole[0], c.Numbers[0])
		return func(room []float64, first int) []float64 {
			ruler.Squares(room, first)
			kernel.Affine(room, room, 0, -1)
			return room
		}
	}) {
		c.Reply.Put(float64(c.First)+float64(point.at), point.price)
	}
})

func (v survey) distance(k int) float64 { return math.Sqrt(-v.farthest[k].price) / v.scale }

// enclosingPricer offers a block's ball, and returns the farthest points. It starts with those farthest from a sample's mean.
func (s *solver) enclosingPricer(set *rowSet) pricer {
	rows, _ := s.Problem.A.Dims()
	last := s.surveyPoints(sampleMean(s.Problem.A), set.quota())
	set.add(last.farthest)
	return func(z problem.Point, block certify.Score) []priced {
		// The block holds the last survey's points, and the triangle inequality may vouch for all others.
		radius, nearest := block.Upper, last.distance(len(last.farthest)-1)
		if !(nearest+floats.Distance(z.X, last.center, 2) < radius*(1-1e-9)) {
			last = s.surveyPoints(z.X, len(set.rows)+set.quota())
			radius = last.distance(0)
		}
		score := certify.Enclosed(z.X, radius)
		score.Lower = block.Lower
		s.OfferBlock(z, &certify.Block{Rows: set.rows, Of: rows}, score)
		return last.farthest
	}
}
