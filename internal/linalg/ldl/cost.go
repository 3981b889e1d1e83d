package ldl

import "github.com/mgsolve/mgsolve/internal/linalg/kernel"

// Costs are roughly in nanoseconds of one core with wide vectors. They only weigh one choice against another.
const (
	flopCost   = 0.012
	updateCost = 15 // of starting an update, a column, or a panel in a solve

	// These cover one factor and the few solves that follow it.
	cachedCost   = 1.0 // of a stored value
	uncachedCost = 8.0 // of one that comes from main memory
	panelCost    = 60
	rowCost      = 3   // of a row below a panel
	scatterCost  = 0.1 // of an entry in its updates

	// These make up a greedy order and its tree.
	edgeCost   = 40 // for each end
	vertexCost = 200
	scanCost   = 4    // of a neighbour of a nearly dense vertex, each time that it is looked at
	briefCost  = 10e6 // too little to risk a worse order for

	taskCost   = 10e3  // the least that is worth handing to another thread
	clockCost  = 100e3 // how much work passes between two looks at the clock
	sharedCost = 200e3 // the least for which a factor wakes other threads
)

const (
	cachedValues = 1 << 20 // how many values the caches are taken to hold
	factors      = 30      // how often an analysis is taken to be used
)

func (t *tree) cost() float64 {
	return factors * (flopCost*t.flops + cachedCost*t.nonzeros + uncachedCost*max(t.nonzeros-2*cachedValues, 0))
}

func (u *update) cost(source *panel) float64 {
	return updateCost + 2*kernel.BlockRows*flopCost*float64(int(u.count)*int(u.width)*int(source.width+4))
}

// cost is that of loading and factoring a panel, without its updates.
func (p *panel) cost() float64 {
	return float64(p.width) * (updateCost + flopCost*float64(p.height)*float64(p.width+32))
}

func (p *panel) solveCost() float64 {
	return updateCost + float64(p.height) + float64(p.width)*(3+float64(p.height)*cachedCost/6)
}
