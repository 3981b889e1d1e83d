package ldl

import (
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// update is what one panel takes off a later one.
type update struct {
	blocks      int // where its rows' places in the target begin
	source      int32
	from, width int32 // the source's rows that are columns of the target
	count       int32 // of blocks
}

// entry leads one of the matrix's values to its place in the factor, which is counted modulo 2^32.
type entry struct{ from, to uint32 }

// plan holds every index that a factor needs, worked out once.
type plan struct {
	updates []update
	entries []entry
	blocks  []kernel.Block

	// Where each panel's begin. Its first blocks cover its own rows.
	firstUpdate, firstEntry, firstBlock []int
}

func blocksIn(height int32) int { return int(height+kernel.BlockRows-1) / kernel.BlockRows }

func (a *Analysis) newPlan() plan {
	pl := plan{blocks: memory.Make[kernel.Block](a.blockCount)[:0], firstBlock: memory.Make[int](len(a.panels))}
	pl.listUpdates(a)
	columns := pl.listEntries(a)
	place := memory.Make[int32](len(a.order))
	for k := range a.panels {
		p := &a.panels[k]
		rows := a.rowsOf(p)
		for at, i := range rows {
			place[i] = int32(at)
		}
		for e := pl.firstEntry[k]; e < pl.firstEntry[k+1]; e++ {
			pl.entries[e].to = uint32(p.values) + uint32(columns[e])*uint32(p.stride) + uint32(place[pl.entries[e].to])
		}
		pl.firstBlock[k] = len(pl.blocks)
		pl.blocks = kernel.AppendBlocks(pl.blocks, rows, place)
		for n := pl.firstUpdate[k]; n < pl.firstUpdate[k+1]; n++ {
			u := &pl.updates[n]
			u.blocks, u.count = pl.firstBlock[k], int32(blocksIn(p.height))
			if some := a.rowsOf(&a.panels[u.source])[u.from:]; len(some) < len(rows) {
				u.blocks = len(pl.blocks)
				pl.blocks = kernel.AppendBlocks(pl.blocks, some, place)
				u.count = int32(len(pl.blocks) - u.blocks)
			}
		}
	}
	return pl
}

func (pl *plan) listUpdates(a *Analysis) {
	next := memory.Make[int](len(a.panels) + 2)
	for k := range a.panels {
		a.eachTarget(&a.panels[k], func(target, _, _ int32) { next[target+2]++ })
	}
	accumulate(next)
	pl.updates = makeAll[update](a.updateCount)
	for k := range a.panels {
		a.eachTarget(&a.panels[k], func(target, from, to int32) {
			pl.updates[next[target+1]] = update{source: int32(k), from: from, width: to - from}
			next[target+1]++
		})
	}
	pl.firstUpdate = next
}

// listEntries sorts the entries by panel. It leaves their rows in them, and returns their columns within the panel.
func (pl *plan) listEntries(a *Analysis) (columns []byte) {
	p, place, next := a.pattern, inverse(a.order), memory.Make[int](len(a.panels)+2)
	for v, j := range place {
		for _, u := range p.Index[p.Start[v]:p.Start[v+1]] {
			next[a.panelOf[min(j, place[u])]+2]++
		}
	}
	accumulate(next)
	pl.entries, columns = makeAll[entry](next[len(next)-1]), memory.Make[byte](next[len(next)-1])
	for v, j := range place {
		for e := p.Start[v]; e < p.Start[v+1]; e++ {
			i := place[p.Index[e]]
			k := a.panelOf[min(i, j)]
			pl.entries[next[k+1]], columns[next[k+1]] = entry{uint32(e), uint32(max(i, j))}, byte(min(i, j)-a.panels[k].first)
			next[k+1]++
		}
	}
	pl.firstEntry = next
	return columns
}
