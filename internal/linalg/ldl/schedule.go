package ldl

import (
	"cmp"
	"slices"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

const (
	updateCost = 15    // of starting an update or a column
	taskCost   = 10e3  // the least that is worth handing to another thread
	sharedCost = 200e3 // the least for which a factor wakes other threads
)

// task is a range of panels, which one thread factors in order.
type task struct {
	first, end int32
	cost       float64
}

// schedule lists the tasks so that each needs only earlier ones. Whole subtrees come first, the heaviest
// in front. The panels above them form a pipeline: each takes its updates as their sources are finished.
type schedule struct {
	tasks    []task
	subtrees int // how many tasks need no other
	taskOf   []int32
	cost     float64
	threads  int
}

func (u *update) cost(source *panel) float64 {
	return updateCost + 2*BlockRows*flopCost*float64(int(u.count)*int(u.width)*int(source.width+4))
}

func (p *panel) cost() float64 {
	return float64(p.width) * (updateCost + flopCost*float64(p.height)*float64(p.width+32))
}

func newSchedule(a *Analysis, pl *plan, threads int) schedule {
	n := int32(len(a.panels))
	before := memory.Make[float64](len(a.panels) + 1) // the cost of all earlier panels
	for k := range a.panels {
		before[k+1] = before[k] + a.panels[k].cost()
		for _, u := range pl.updates[pl.firstUpdate[k]:pl.firstUpdate[k+1]] {
			before[k+1] += u.cost(&a.panels[u.source])
		}
	}
	s := schedule{cost: before[n], threads: max(1, min(threads, int(2*before[n]/sharedCost)))}
	if s.threads == 1 {
		s.tasks, s.subtrees = []task{{0, n, s.cost}}, 1
		return s
	}

	lowest := ascending(len(a.panels)) // the first panel of each subtree
	for k := range a.panels {
		if p := &a.panels[k]; p.height > p.width {
			parent := a.panelOf[a.rowsOf(p)[p.width]]
			lowest[parent] = min(lowest[parent], lowest[k])
		}
	}
	var upper []task
	limit := s.cost / float64(16*s.threads)
	for end := n; end > 0; {
		list, first, small := &s.tasks, lowest[end-1], limit/4
		if before[end]-before[first] > limit {
			list, first, small = &upper, end-1, taskCost
		}
		if last := len(*list) - 1; last >= 0 && (*list)[last].first == end && (*list)[last].cost < small {
			end, *list = (*list)[last].end, (*list)[:last]
		}
		*list, end = append(*list, task{first, end, before[end] - before[first]}), first
	}
	slices.SortStableFunc(s.tasks, func(t, u task) int { return cmp.Compare(u.cost, t.cost) })
	slices.Reverse(upper)
	s.subtrees, s.tasks, s.taskOf = len(s.tasks), append(s.tasks, upper...), memory.Make[int32](len(a.panels))
	for id, t := range s.tasks {
		for k := t.first; k < t.end; k++ {
			s.taskOf[k] = int32(id)
		}
	}
	return s
}
