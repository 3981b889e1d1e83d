package ldl

import (
	"cmp"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

const (
	shortColumn = 48   // a lone column up to this height is not worth gathering for
	ahead       = 2048 // how many values early a solve then asks for small panels, which the processor cannot foresee
)

// solver shares subtrees out among threads, and does the panels above them on one.
type solver struct {
	*Factor
	shares   []share
	upper    []task
	v        []float64
	up, down func(shard int)
}

// share is one thread's subtrees. It has a whole vector of its own, to gather what they take off the upper columns.
type share struct {
	tasks   []task
	cost    float64
	x, room []float64
}

func newSolver(f *Factor) *solver {
	s := &solver{Factor: f}
	s.up, s.down = s.forwardShare, s.backwardShare
	s.divide(f.threads)
	for k := range s.shares {
		s.shares[k].x, s.shares[k].room = memory.Make[float64](len(f.order)), memory.Make[float64](f.tallest+kernel.BlockRows)
	}
	return s
}

func (s *solver) divide(threads int) {
	before := memory.Make[float64](len(s.panels) + 1)
	for k, p := range s.panels {
		before[k+1] = before[k] + p.solveCost()
	}
	if total := before[len(s.panels)]; threads > 1 && total > 3*taskCost {
		subtrees, upper := s.split(before, total/float64(4*threads), math.Inf(1))
		s.shares, s.upper = make([]share, threads), upper
		sum, most := 0.0, 0.0
		for _, t := range subtrees {
			lightest := &s.shares[0]
			lightest.tasks, lightest.cost = append(lightest.tasks, t), lightest.cost+t.cost
			sum, most = sum+t.cost, max(most, lightest.cost)
			slices.SortStableFunc(s.shares, func(p, q share) int { return cmp.Compare(p.cost, q.cost) })
		}
		if sum-most > total/5 {
			return
		}
	}
	s.shares, s.upper = make([]share, 1), nil
	if len(s.panels) > 0 {
		s.shares[0].tasks = []task{{end: int32(len(s.panels))}}
	}
}

// Solve replaces v by the solution of L D L' x = v, in the pattern's numbering.
func (f *Factor) Solve(v []float64) {
	s, own := f.solver, &f.solver.shares[0]
	s.v = v
	parallel.Run(len(s.shares), s.up)
	for _, t := range s.upper {
		lo, hi := s.columns(t)
		for k := 1; k < len(s.shares); k++ {
			kernel.Axpy(own.x[lo:hi], 1, s.shares[k].x[lo:hi])
		}
		s.forward(t, own)
	}
	for _, t := range slices.Backward(s.upper) {
		s.backward(t, own)
		lo, hi := s.columns(t)
		for k := 1; k < len(s.shares); k++ {
			copy(s.shares[k].x[lo:hi], own.x[lo:hi])
		}
	}
	parallel.Run(len(s.shares), s.down)
}

func (s *solver) columns(t task) (lo, hi int32) {
	return s.panels[t.first].first, s.panels[t.end-1].first + s.panels[t.end-1].width
}

func (s *solver) forwardShare(shard int) {
	own := &s.shares[shard]
	for _, t := range s.upper {
		if lo, hi := s.columns(t); shard > 0 {
			clear(own.x[lo:hi])
		} else {
			s.fetch(t, own)
		}
	}
	for _, t := range own.tasks {
		s.fetch(t, own)
		s.forward(t, own)
	}
}

func (s *solver) backwardShare(shard int) {
	own := &s.shares[shard]
	for _, t := range slices.Backward(own.tasks) {
		s.backward(t, own)
	}
}

func (s *solver) fetch(t task, own *share) {
	lo, hi := s.columns(t)
	x, v := own.x[lo:hi], s.v
	for j, i := range s.order[lo:hi] {
		x[j] = v[i]
	}
}

// forward takes a task's columns through inv(L).
func (s *solver) forward(t task, own *share) {
	x, panels := own.x, s.panels[t.first:t.end]
	for k := range panels {
		p := &panels[k]
		s.prefetch(p.values+ahead, p.size())
		if rows, data := s.rowsOf(p), s.lower[p.values:]; p.width == 1 && p.height <= shortColumn {
			kernel.SparseAxpy(x, -x[p.first], rows[1:], data[1:])
		} else {
			kernel.Forward(x, rows, data, int(p.width), int(p.stride), own.room)
		}
	}
}

// backward takes a task's columns through inv(D L'), and hands them back.
func (s *solver) backward(t task, own *share) {
	lo, hi := s.columns(t)
	x, v, panels := own.x, s.v, s.panels[t.first:t.end]
	part := x[lo:hi]
	for j, inverse := range s.inverses[lo:hi] {
		part[j] *= inverse
	}
	for k := len(panels) - 1; k >= 0; k-- {
		p := &panels[k]
		s.prefetch(p.values-ahead, p.size())
		if rows, data := s.rowsOf(p), s.lower[p.values:]; p.width == 1 && p.height <= shortColumn {
			x[p.first] -= kernel.SparseDot(rows[1:], data[1:], x)
		} else {
			kernel.Backward(x, rows, data, int(p.width), int(p.stride), own.room)
		}
	}
	for j, i := range s.order[lo:hi] {
		v[i] = part[j]
	}
}

// prefetch asks for a few values of a large factor. The processor foresees long runs by itself.
func (f *Factor) prefetch(from, count int) {
	if len(f.lower) > cachedValues && count < 2*ahead && uint(from) < uint(len(f.lower)-3*ahead) {
		kernel.Prefetch(f.lower[from : from+count+kernel.BlockRows-1])
	}
}
