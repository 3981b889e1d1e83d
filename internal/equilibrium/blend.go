package equilibrium

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/rational"
	"github.com/mgsolve/mgsolve/internal/simplex"
)

// settled is how much the entropy may still be able to rise.
const settled = 1e-9

// isDelicate reports whether two of the entries are far nearer to each other than to the rest, so that float64 may mistake the face's shape.
func isDelicate(payoff rational.Matrix) bool {
	var entries []float64
	for _, row := range payoff.Rows {
		if entries = append(entries, rational.Floats(row.Value)...); len(row.Value) < payoff.Cols {
			entries = append(entries, 0)
		}
	}
	slices.Sort(entries)
	entries = slices.Compact(entries)
	for k := 1; k < len(entries); k++ {
		if entries[k]-entries[k-1] < 1e-7*entries[len(entries)-1]-1e-7*entries[0] {
			return true
		}
	}
	return false
}

// confirm returns ErrUnsettled unless exact programs show that the face has a point beside x, and none uphill of it.
func (f *face) confirm(ctx context.Context, x []float64) error {
	const beside = 1e-9
	if _, rise, err := f.uphill(ctx, x); err != nil {
		return err
	} else if !(math.Abs(rise) <= settled) {
		return ErrUnsettled
	}
	// Both points add up to 1, so one that is nowhere much above x is nowhere much below it.
	for _, j := range f.cols {
		f.solver.Cap([]int{j}, new(big.Rat).SetFloat64(x[j]+beside))
	}
	defer f.solver.Cap(f.cols, nil)
	f.solver.SetCost(rational.Zeros(len(x) + 1))
	outcome, err := f.solver.Solve(ctx)
	if err == nil && outcome != simplex.Optimal {
		return ErrUnsettled
	}
	return err
}

// uphill returns the vertex where the entropy's tangent at x is highest, and how much higher. By concavity, the entropy can rise no more.
func (f *face) uphill(ctx context.Context, x []float64) (vertex []float64, rise float64, err error) {
	cost := rational.Zeros(len(x) + 1)
	for _, j := range f.cols {
		cost[j].SetFloat64(safeLog(x[j]))
	}
	f.solver.SetCost(cost)
	if err := f.solver.finish(ctx); err != nil {
		return nil, 0, err
	}
	vertex = rational.Floats(f.solver.Point()[:len(x)])
	for j, weight := range x {
		rise += safeLog(weight) * (weight - vertex[j])
	}
	return vertex, rise, nil
}

// blend maximises the entropy over mixtures of the face's exact vertices, and adds the vertex that lies furthest uphill until none
// does (the fully corrective method of Frank and Wolfe). It is slower than tilt, but cannot leave the face however thin that is.
func (f *face) blend(ctx context.Context) ([]float64, error) {
	const mostRounds = 2000
	x := floats.ScaleTo(make([]float64, len(f.total)), 1/floats.Sum(f.total), f.total)
	points, shares, logs := [][]float64{slices.Clone(x)}, []float64{1}, make([]float64, len(x))
	for range mostRounds + 10*len(f.cols) {
		remix(ctx, points, shares, x, logs)
		vertex, rise, err := f.uphill(ctx, x)
		if err != nil {
			return nil, err
		}
		if rise <= settled/1e3 || rise <= settled && slices.ContainsFunc(points, func(p []float64) bool { return slices.Equal(p, vertex) }) {
			return x, nil
		}
		if !slices.ContainsFunc(points, func(p []float64) bool { return slices.Equal(p, vertex) }) {
			points, shares = append(points, vertex), append(shares, 0)
		}
	}
	return nil, ErrUnsettled
}

// remix moves shares from the worst point to the best, by turns with reshare. It keeps x their mixture, and leaves x's logarithms in logs.
func remix(ctx context.Context, points [][]float64, shares, x, logs []float64) {
	const mostMoves = 100
	slopes, way := make([]float64, len(points)), make([]float64, len(x))
	for moves := 0; ; moves++ {
		clear(x)
		for k, point := range points {
			floats.AddScaled(x, shares[k], point)
		}
		for j, weight := range x {
			logs[j] = safeLog(weight)
		}
		worst := -1
		for k, point := range points {
			if slopes[k] = floats.Dot(logs, point); shares[k] > 0 && (worst < 0 || slopes[k] > slopes[worst]) {
				worst = k
			}
		}
		best := floats.MinIdx(slopes)
		if slopes[worst]-slopes[best] <= 1e-13 || moves == mostMoves || ctx.Err() != nil {
			return
		}
		if moves%2 == 1 {
			reshare(ctx, points, shares, x, logs)
			continue
		}
		moved := furthestUphill(x, floats.SubTo(way, points[best], points[worst]), shares[worst])
		shares[best], shares[worst] = shares[best]+moved, shares[worst]-moved
	}
}

// reshare takes a step of Newton's method among the points that have a share. Moves in pairs would zigzag
// where the entropy is far flatter one way than another, as it is beside a huge entry.
func reshare(ctx context.Context, points [][]float64, shares, x, logs []float64) {
	var held []int
	for k, share := range shares {
		if share > 0 {
			held = append(held, k)
		}
	}
	slices.SortStableFunc(held, func(a, b int) int { return cmp.Compare(shares[b], shares[a]) })
	// The ways from the first point to the others are made conjugate. Each one's recipe is the change of shares that gives it.
	var ways, bent, recipes [][]float64
	way, change := make([]float64, len(x)), make([]float64, len(shares))
	curved := func(v []float64) (product []float64) {
		for j, weight := range x {
			product = append(product, v[j]/max(weight, 1e-300))
		}
		return product
	}
	for _, k := range held[1:] {
		next, recipe := floats.SubTo(make([]float64, len(x)), points[k], points[held[0]]), make([]float64, len(shares))
		recipe[k], recipe[held[0]] = 1, -1
		before := floats.Dot(next, curved(next))
		for e := 0; e < 2*len(ways) && ctx.Err() == nil; e++ { // twice, as in independent
			part := -floats.Dot(next, bent[e%len(ways)])
			floats.AddScaled(next, part, ways[e%len(ways)])
			floats.AddScaled(recipe, part, recipes[e%len(ways)])
		}
		product := curved(next)
		if curve := floats.Dot(next, product); curve > 1e-22*before {
			floats.Scale(1/curve, product)
			ways, bent, recipes = append(ways, next), append(bent, product), append(recipes, recipe)
			floats.AddScaled(change, -floats.Dot(next, logs)/curve, recipe)
		}
	}
	most, emptied := 2.0, -1
	for _, k := range held {
		if floats.AddScaled(way, change[k], floats.SubTo(make([]float64, len(x)), points[k], points[held[0]])); shares[k]+most*change[k] < 0 {
			most, emptied = -shares[k]/change[k], k
		}
	}
	if !(floats.Dot(way, logs) < 0) {
		return
	}
	length := furthestUphill(x, way, most)
	for _, k := range held {
		if shares[k] = max(shares[k]+length*change[k], 0); k == emptied && length == most {
			shares[k] = 0
		}
	}
	floats.Scale(1/floats.Sum(shares), shares)
}

func safeLog(weight float64) float64 { return math.Log(max(weight, 1e-300)) }

// furthestUphill returns the length, up to most, at which the entropy stops rising along a way. It is Newton's method within a bracket.
func furthestUphill(x, way []float64, most float64) float64 {
	low, high, length := 0.0, most, most
	for range 60 {
		slope, curve := 0.0, 0.0
		for j, v := range way {
			if weight := x[j] + length*v; v != 0 {
				slope, curve = slope+v*safeLog(weight), curve+v*v/max(weight, 1e-300)
			}
		}
		if slope <= 0 {
			low = length
		} else {
			high = length
		}
		if low == high || math.Abs(slope) <= 1e-14 {
			break
		}
		if next := length - slope/curve; low < next && next < high && length < most {
			length = next
		} else {
			length = low/2 + high/2
		}
	}
	return length
}
