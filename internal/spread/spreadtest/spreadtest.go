// Package spreadtest runs the ranks of a job as goroutines, for tests that need no MPI.
package spreadtest

import (
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/spread"
)

// World returns a job of that many ranks, which ends with the test.
func World(t testing.TB, ranks int) *spread.World {
	down, up := make([]chan []float64, ranks), make([]chan []float64, ranks)
	for rank := range ranks {
		down[rank], up[rank] = make(chan []float64), make(chan []float64)
	}
	for rank := 1; rank < ranks; rank++ {
		go spread.Serve(link{rank, down, up})
	}
	w := spread.NewWorld(link{0, down, up})
	t.Cleanup(func() {
		if !w.Dismiss(time.Minute) {
			t.Error("the ranks are still within a pass")
		}
	})
	return w
}

// link copies whatever it sends, and insists that both ends agree on its length.
type link struct {
	rank     int
	down, up []chan []float64
}

func (l link) Rank() int         { return l.rank }
func (l link) Ranks() int        { return len(l.up) }
func (l link) Order(v []float64) { l.Broadcast(v) }

func receive(dst []float64, from chan []float64) {
	sent := <-from
	if copy(dst, sent); len(sent) != len(dst) {
		panic("the ranks disagree on a vector's length")
	}
}

// fan has rank 0 meet each of the others, which do their own side.
func (l link) fan(meet func(rank int), own func()) {
	if l.rank > 0 {
		own()
		return
	}
	for rank := 1; rank < l.Ranks(); rank++ {
		meet(rank)
	}
}

func (l link) Broadcast(v []float64) {
	l.fan(func(rank int) { l.down[rank] <- slices.Clone(v) }, func() { receive(v, l.down[l.rank]) })
}

func (l link) Scatter(v []float64, cuts []int) {
	l.fan(func(rank int) { l.down[rank] <- slices.Clone(v[cuts[rank]:cuts[rank+1]]) }, func() { receive(v, l.down[l.rank]) })
}

func (l link) Gather(v []float64, cuts []int) {
	l.fan(func(rank int) { receive(v[cuts[rank]:cuts[rank+1]], l.up[rank]) }, func() { l.up[l.rank] <- slices.Clone(v) })
}

func (l link) Sum(v []float64) {
	l.fan(func(rank int) { floats.Add(v, <-l.up[rank]) }, func() { l.up[l.rank] <- slices.Clone(v) })
}
