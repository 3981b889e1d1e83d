package ldl

import (
	"cmp"
	"slices"

	"github.com/mgsolve/mgsolve/internal/system/memory"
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
	alone := schedule{tasks: []task{{0, n, s.cost}}, subtrees: 1, cost: s.cost, threads: 1}
	if s.threads == 1 {
		return alone
	}

	subtrees, upper := a.split(before, s.cost/float64(16*s.threads), taskCost)
	chained := 0.0 // in runs of light panels, each of which waits for the one before
	for _, t := range upper {
		if t.end-t.first > 3 {
			chained += t.cost
		}
	}
	if chained > 0.8*s.cost {
		return alone
	}
	s.subtrees, s.tasks, s.taskOf = len(subtrees), append(subtrees, upper...), memory.Make[int32](len(a.panels))
	for id, t := range s.tasks {
		for k := t.first; k < t.end; k++ {
			s.taskOf[k] = int32(id)
		}
	}
	return s
}

// split returns subtrees that cost no more than about the limit, the heaviest first, and the panels above them, in order
// and joined up to the least cost. Before holds the cost of all panels before each.
func (a *Analysis) split(before []float64, limit, least float64) (subtrees, upper []task) {
	lowest := ascending(len(a.panels)) // the first panel of each subtree
	for k := range a.panels {
		if p := &a.panels[k]; p.height > p.width {
			parent := a.panelOf[a.rowsOf(p)[p.width]]
			lowest[parent] = min(lowest[parent], lowest[k])
		}
	}
	for end := int32(len(a.panels)); end > 0; {
		list, first, small := &subtrees, lowest[end-1], limit/4
		if before[end]-before[first] > limit {
			list, first, small = &upper, end-1, least
		}
		if last := len(*list) - 1; last >= 0 && (*list)[last].first == end && (*list)[last].cost < small {
			end, *list = (*list)[last].end, (*list)[:last]
		}
		*list, end = append(*list, task{first, end, before[end] - before[first]}), first
	}
	slices.SortStableFunc(subtrees, func(t, u task) int { return cmp.Compare(u.cost, t.cost) })
	slices.Reverse(upper)
	return subtrees, upper
}
