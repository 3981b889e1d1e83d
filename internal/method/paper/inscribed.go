package paper

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// inscribed is the paper's route to the maximum inscribed ball (Section 6.1): regularised games, with a
// weight that halves until the radius is known within a factor of 8, and then the plain game. The paper
// is given a point of the polytope and a ball around it. Here each game is played in a region about the
// best centre so far, which grows when the centre runs into its edge.
type inscribed struct{ survey } // of the faces, at unit length

const (
	// warmFactor is how well the warm start must know the radius (Lemma 10).
	warmFactor = 8
	// firstAccuracy is the first game's gap, in units of its region.
	firstAccuracy = 1.0 / 8
	// A centre that moves more than atEdge of the region's radius makes it grow, and less than inCore, shrink.
	atEdge, inCore = 0.7, 0.25
	// farPrice caps a face's distance, in units of the region. From beyond 2 it cannot become the nearest.
	farPrice = 4
)

func newInscribed(p *problem.Problem, s *surveyor) (route, error) {
	faces, err := s.rewrite(p.A, "the matrix with scaled rows", func(_ int, row []float64) {
		length := positiveOr(kernel.Norm(row), 1)
		for k := range row {
			row[k] /= length
		}
	})
	return inscribed{faces}, err
}

func (r inscribed) game() *problem.Problem { return r.regional(nil, firstAccuracy) }

// regional returns the game for a move within the unit ball, from a point at those distances from the faces.
func (r inscribed) regional(distances []float64, weight float64) *problem.Problem {
	game := ballAndSimplex(r.a)
	if game.Y.Linear = distances; weight > 0 {
		weight /= max(1, math.Log(float64(game.Y.Dim())))
		game.X, game.Y = game.X.Paying(problem.Quadratic{Weight: weight}), game.Y.Paying(problem.Entropic{Weight: weight})
	}
	return game
}

func (inscribed) describe() string {
	return "the warm-started search for the inscribed ball: regularised games on the unit rows, with a weight that halves until the radius is known within a factor of 8, and then the plain game"
}

func (inscribed) gameGap(target certify.Target) float64 {
	return max(target.Tol, target.Gap) / warmFactor
}

// search is the state between two games.
type search struct {
	center, distances []float64
	region, gap       float64
}

func (r inscribed) follow(run *method.Run, e *engine) {
	s := newSearch(run)
	start := problem.Point{X: make([]float64, len(s.center)), Y: pointOr(run.Start, run.Judge.Center()).Y}
	if math.IsInf(slices.Min(s.distances), 1) { // no row is a face
		run.Offer(problem.Point{X: s.center, Y: start.Y, Ray: slices.Repeat([]float64{1}, len(s.center))})
		return
	}
	for met := true; met && !run.Over() && s.gap > 1e-16*s.region && s.region < 1e300; {
		accuracy, weight := s.gap/s.region, 0.0
		if _, score := run.Best(); !(0 < score.Lower && score.Upper <= warmFactor*score.Lower) {
			weight = accuracy
		}
		var move problem.Point
		prices := s.prices()
		move, met = e.stage(run, r.regional(prices, weight), certify.Target{Gap: accuracy}, start, s.raise)
		start.Y = move.Y
		point := s.raise(move)
		point.Y, point.Ray = balanced(run, move.Y, prices), move.X
		run.Offer(point)
		s.advance(run, move.X)
	}
}

func newSearch(run *method.Run) *search {
	rows, _ := run.Problem.A.Dims()
	s := &search{center: slices.Clone(pointOr(run.Start, run.Judge.Center()).X), distances: make([]float64, rows)}
	run.Judge.FaceDistances(s.distances, s.center)
	sorted := slices.Sorted(slices.Values(s.distances))
	faces, _ := slices.BinarySearch(sorted, math.Inf(1))
	s.region = positiveOr(2*max(-sorted[0], sorted[max(faces-1, 0)/2]), 1)
	s.gap = firstAccuracy * s.region
	return s
}

// prices returns the faces' distances beyond the nearest, in units of the region.
func (s *search) prices() []float64 {
	prices, nearest := make([]float64, len(s.distances)), slices.Min(s.distances)
	for i, distance := range s.distances {
		prices[i] = min((distance-nearest)/s.region, farPrice)
	}
	return prices
}

func (s *search) raise(move problem.Point) problem.Point {
	return problem.Point{X: floats.AddScaledTo(make([]float64, len(s.center)), s.center, s.region, move.X), Y: move.Y}
}

// advance takes a move, and sets the next game's region and gap. The region shrinks only while the proof keeps up.
func (s *search) advance(run *method.Run, move []float64) {
	before := slices.Min(s.distances)
	kernel.Axpy(s.center, s.region, move)
	gain, length := slices.Min(run.Judge.FaceDistances(s.distances, s.center))-before, kernel.Norm(move)
	if length > atEdge && gain > s.gap {
		s.region, s.gap = 2*s.region, max(s.gap, gain/4)
		return
	}
	if _, score := run.Best(); length < inCore && score.Gap() <= 4*s.gap {
		s.region /= 2
	}
	s.gap /= 2
}

// balanced repairs rough weights so that they bound the radius, from the near faces alone if those suffice.
func balanced(run *method.Run, rough, prices []float64) []float64 {
	rows, cols := run.Problem.A.Dims()
	bytes := 16 * float64(rows) * float64(cols)
	if run.Budget.Reserve(bytes, "") != nil {
		return rough
	}
	defer run.Budget.Release(bytes)
	weights := slices.Clone(rough)
	for i, price := range prices {
		if price == farPrice {
			weights[i] = 0
		}
	}
	if run.Judge.Balance(weights) {
		return weights
	}
	if copy(weights, rough); slices.Contains(prices, farPrice) && run.Judge.Balance(weights) {
		return weights
	}
	return rough
}
