package loss

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// descendColumns finds the way by coordinate steps on the quadratic model, as glmnet does. Only the
// entries that are off their kinks and bounds take part, with as many of the others as would gain most.
func (n *Newton) descendColumns() {
	cols, roots := n.workingSet(), make([]float64, n.rows)
	for i, rate := range n.rate {
		roots[i] = math.Sqrt(rate)
	}
	block := n.columns(cols, roots)
	n.spend(0, block.Stored(), 0)
	h, moves := n.newHessian(block), make([]float64, len(cols))
	n.sweepColumns(h, cols, moves)
	clear(n.way)
	for k, j := range cols {
		n.way[j] = moves[k]
	}
	n.multiplyAll(n.change, n.way)
}

func (n *Newton) workingSet() (cols []int32) {
	const leastGrowth = 100
	var waiting []int32
	gains := make([]float64, n.cols)
	for j, v := range n.z {
		move := n.best(j, v, n.gradient[j], n.curvature(j)) - v
		if k := n.kinks[j]; (v != k.level || k.below == k.above) && v != n.x.Lower[j] && v != n.x.Upper[j] {
			cols = append(cols, int32(j))
		} else if gains[j] = n.curvature(j) * move * move; move != 0 {
			waiting = append(waiting, int32(j))
		}
	}
	slices.SortStableFunc(waiting, func(i, j int32) int { return cmp.Compare(gains[j], gains[i]) })
	cols = append(cols, waiting[:min(len(waiting), max(leastGrowth, len(cols)))]...)
	slices.Sort(cols)
	return cols
}

// hessian is B'B, and its product with the moves so far. Where it is not formed, lines has B's columns, and image is B times the moves.
type hessian struct {
	formed          bool
	lines           matrix.Matrix
	image, diagonal []float64
	buf             matrix.Buffer
}

func (n *Newton) newHessian(block matrix.Matrix) *hessian {
	const mostFormed = 3000
	rows, cols := block.Dims()
	h := &hessian{formed: cols <= mostFormed && int64(cols*cols) <= 2*block.Stored(), diagonal: make([]float64, cols)}
	if !h.formed {
		if h.lines, h.image = matrix.Transpose(block), make([]float64, rows); !matrix.IsSparse(block) {
			h.lines = matrix.ToDense(h.lines)
		}
		for k, length := range matrix.RowNorms(h.lines) {
			h.diagonal[k] = length * length
		}
		return h
	}
	gram := matrix.NewDense(cols, cols)
	new(linalg.Gram).Compute(gram, block, nil, nil)
	for i := range cols {
		for j, v := range gram.RowView(i)[:i+1] {
			gram.RowView(j)[i], h.diagonal[i] = v, v
		}
	}
	n.spend(0, 0, float64(block.Stored())*float64(block.Stored())/float64(rows))
	h.lines, h.image = gram, make([]float64, cols)
	return h
}

// sweepColumns takes the columns in a fresh order each time. Before each sweep it goes on along the last one's
// change, as in Nesterov's method, and takes that back if the model then rises.
func (n *Newton) sweepColumns(h *hessian, cols []int32, moves []float64) {
	share, most := 1e-8, 2000
	if !h.formed {
		share, most = 1e-4, 200
	}
	random := rand.New(rand.NewPCG(1, 1))
	order, lastMoves, lastImage := random.Perm(len(cols)), slices.Clone(moves), slices.Clone(h.image)
	for sweep, age, goal, least := 0, 0.0, 0.0, 0.0; sweep < most && n.spend(0, h.lines.Stored(), 0); sweep++ {
		leap(moves, lastMoves, age/(age+3))
		leap(h.image, lastImage, age/(age+3))
		random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		energy := 0.0
		for _, k := range order {
			energy += n.stepColumn(h, k, int(cols[k]), moves)
		}
		value := n.model(h, cols, moves)
		if value > least && age > 0 {
			copy(moves, lastMoves)
			copy(h.image, lastImage)
			age = 0
			continue
		}
		if age, least, goal = age+1, value, max(goal, share*energy); energy <= goal {
			return
		}
	}
}

// stepColumn makes the best move of entry j, which is the block's k-th, and returns the step's energy.
func (n *Newton) stepColumn(h *hessian, k, j int, moves []float64) float64 {
	line, slope := h.lines.Row(k, &h.buf), n.gradient[j]+n.weights[j]*moves[k]
	if h.formed {
		slope += h.image[k]
	} else {
		slope += line.Dot(h.image)
	}
	curvature := max(h.diagonal[k]+n.weights[j], 1e-8*n.diagonal[j], 0x1p-500)
	next := n.best(j, n.z[j]+moves[k], slope, curvature) - n.z[j]
	step := next - moves[k]
	if moves[k] = next; step != 0 {
		line.AddTo(h.image, step)
	}
	return curvature * step * step
}

// model returns the change of the objective that the quadratic model foresees.
func (n *Newton) model(h *hessian, cols []int32, moves []float64) float64 {
	value := kernel.Dot(h.image, h.image) / 2
	if h.formed {
		value = kernel.Dot(moves, h.image) / 2
	}
	for k, move := range kernel.Nonzeros(moves) {
		j := cols[k]
		value += move*(n.gradient[j]+n.weights[j]*move/2) + n.kinks[j].rise(n.z[j], move)
	}
	return value
}

// leap moves z on by a share of its change since last, which becomes z as it was.
func leap(z, last []float64, share float64) {
	kernel.Combine(last, 1+share, z, -share, last)
	for k, v := range last {
		z[k], last[k] = v, z[k]
	}
}
