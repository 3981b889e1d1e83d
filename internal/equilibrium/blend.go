package equilibrium

import (
	"context"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/rational"
)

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

// blend maximises the entropy over mixtures of the face's exact vertices, and adds the vertex that lies furthest uphill until none
// does (the fully corrective method of Frank and Wolfe). It is slower than tilt, but cannot leave the face however thin that is.
func (f *face) blend(ctx context.Context) ([]float64, error) {
	const settled, mostRounds = 1e-9, 2000
	x := floats.ScaleTo(make([]float64, len(f.total)), 1/floats.Sum(f.total), f.total)
	points, shares, logs := [][]float64{slices.Clone(x)}, []float64{1}, make([]float64, len(x))
	for range mostRounds {
		remix(ctx, points, shares, x, logs)
		cost := rational.Zeros(len(x) + 1)
		for j, v := range logs {
			cost[j] = new(big.Rat).SetFloat64(v)
		}
		f.solver.SetCost(cost)
		if err := f.solver.finish(ctx); err != nil {
			return nil, err
		}
		vertex := rational.Floats(f.solver.Point()[:len(x)])
		rise := floats.Dot(logs, x) - floats.Dot(logs, vertex)
		if rise <= settled/1e3 || rise <= settled && slices.ContainsFunc(points, func(p []float64) bool { return slices.Equal(p, vertex) }) {
			return x, nil
		}
		if !slices.ContainsFunc(points, func(p []float64) bool { return slices.Equal(p, vertex) }) {
			points, shares = append(points, vertex), append(shares, 0)
		}
	}
	return nil, ErrUnsettled
}

// remix moves shares from the worst point to the best, in pairs. It keeps x their mixture, and leaves x's logarithms in logs.
func remix(ctx context.Context, points [][]float64, shares, x, logs []float64) {
	const mostMoves = 1000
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
		moved := furthestUphill(x, floats.SubTo(way, points[best], points[worst]), shares[worst])
		shares[best], shares[worst] = shares[best]+moved, shares[worst]-moved
	}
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
