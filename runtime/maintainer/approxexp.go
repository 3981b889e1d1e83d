package maintainer

import (
	"math"
	"math/rand/v2"

	"github.com/mgsolve/mgsolve/internal/linalg/draw"
	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

const (
	smallestBlock, blockGrowth = 16, 16
	// steepest is a slope that decides a weight in one step, and whose powers stay finite.
	steepest = 1e15
	// staleShare is how many times the whole norm a block may once have held: the rounding errors of that time are still in its moments.
	staleShare = 100
)

// approxExp is the paper's ApproxExpMaintainer: a heap of blocks of growing capacity. A pushed
// entry stays in its block if the block's expansion still holds, and otherwise moves to the
// smallest, so that the few entries that move fast do not make the many be built again.
type approxExp struct {
	entries []expEntry
	blocks  []block
	live    []*block // those that are not empty
	loose   []int32  // the entries between a drain and a build
	decay   float64
	steps   float64
}

// NewExp returns a maintainer of a Simplex for any Course. Its iterate is within about 1e-9 of
// the exact one in the 1-norm, and a push costs O(log n), amortised.
func NewExp(n int) saddle.Sampler {
	x := &approxExp{entries: draw.Records[expEntry](n), loose: make([]int32, 0, n)}
	for capacity := smallestBlock; 2*capacity < n; capacity *= blockGrowth {
		x.blocks = append(x.blocks, newBlock(capacity))
	}
	x.blocks = append(x.blocks, newBlock(n))
	x.live = make([]*block, 0, len(x.blocks))
	return x
}

func (x *approxExp) Reset(c saddle.Course) {
	common := kernel.Dot(c.Drift, c.Start) // a drift that all share changes nothing, and would cost digits
	for _, v := range c.Drift {
		common = max(common, v-steepest)
	}
	x.loose, x.decay, x.steps = x.loose[:0], c.Decay, 0
	for k, v := range c.Start {
		slope := max(at(c.Drift, k)-common, -steepest)
		x.entries[k], x.loose = expEntry{log: math.Log(v), slope: slope, reference: at(c.Reference, k)}, append(x.loose, int32(k))
	}
	for id := range x.blocks {
		x.blocks[id].count = 0
	}
	x.build(len(x.blocks) - 1)
	x.normalize()
}

// build puts the loose entries into an empty block.
func (x *approxExp) build(id int) {
	x.blocks[id].build(x.entries, x.loose, int32(id), x.decay)
	x.loose = x.loose[:0]
	x.listLive()
}

func (x *approxExp) listLive() {
	x.live = x.live[:0]
	for id := len(x.blocks) - 1; id >= 0; id-- {
		if x.blocks[id].count > 0 {
			x.live = append(x.live, &x.blocks[id])
		}
	}
}

func (x *approxExp) rebuild(b *block) {
	x.loose = b.drain(x.entries, x.loose)
	x.build(int(x.entries[x.loose[0]].block))
}

// Step is the paper's DenseStep, MultSparse and UpdateSum.
func (x *approxExp) Step(push *matrix.Line) {
	x.advance(1)
	for place, amount := range push.Value {
		if amount != 0 {
			x.multiply(int32(position(push, place)), amount)
		}
	}
	x.count(1)
}

// Coast takes that many steps without a push at once, and counts only the last iterate in the mean, weight times.
// It lets a product of simplices leave each alone until it is needed.
func (x *approxExp) Coast(steps, weight float64) {
	reach := steps
	if x.decay > 0 && steps > 1 {
		reach = -math.Expm1(steps*math.Log1p(-x.decay)) / x.decay
	}
	x.advance(reach)
	x.count(weight)
}

// advance moves every block's clock on by reach times its pace.
func (x *approxExp) advance(reach float64) {
	for _, b := range x.live {
		b.time += reach * b.pace
		if b.pace -= x.decay * reach * b.pace; b.time > b.window {
			x.rebuild(b)
		}
	}
}

// count adds the iterate to the running sum, weight times.
func (x *approxExp) count(weight float64) {
	x.normalize()
	for _, b := range x.live {
		b.visits.addPowers(weight*b.scale, b.time)
	}
	x.steps += weight
}

// multiply adds to entry k's log weight, which bends its slope by the decay.
func (x *approxExp) multiply(k int32, amount float64) {
	e := &x.entries[k]
	b := &x.blocks[e.block]
	b.withdraw(e)
	if b.hospitable && b.pace >= slowPace {
		amount /= b.pace
		e.log, e.slope = e.log+amount, e.slope-x.decay*amount
		if b.deposit(e) {
			return
		}
		amount = 0
	}
	b.leave(e)
	e.log, e.slope = e.log+amount, e.slope-x.decay*amount
	if b.release(e); b.count == 0 {
		x.listLive()
	}
	if !x.lodge(k) {
		x.merge(k)
	}
}

// lodge tries to put a loose entry in a free slot of the smallest block.
func (x *approxExp) lodge(k int32) bool {
	b, e := &x.blocks[0], x.entries[k]
	if b.count == 0 || len(b.free) == 0 || b.pace < slowPace {
		return false
	}
	b.enter(&e)
	if e.block, e.slot = 0, b.free[len(b.free)-1]; !b.deposit(&e) {
		return false
	}
	x.entries[k], b.members[e.slot], b.free = e, k, b.free[:len(b.free)-1]
	b.count++
	return true
}

// merge drains blocks from the smallest up, until one has room to spare for them and entry k.
func (x *approxExp) merge(k int32) {
	x.loose = append(x.loose, k)
	for id := range x.blocks {
		x.loose = x.blocks[id].drain(x.entries, x.loose)
		if 4*len(x.loose) <= 3*len(x.blocks[id].members) || id == len(x.blocks)-1 {
			x.build(id)
			return
		}
	}
}

// normalize sets each block's scale.
func (x *approxExp) normalize() {
	for range len(x.blocks) + 1 {
		top, norm := x.live[0].level(), 0.0
		for _, b := range x.live[1:] {
			top = max(top, b.level())
		}
		for _, b := range x.live {
			if b.scale = 1; b.level() < top {
				b.scale = exp(b.level() - top)
			}
			norm += b.scale * b.mass()
		}
		if stale := x.stalest(); stale.scale*stale.peak > staleShare*norm {
			x.rebuild(stale)
			continue
		}
		for _, b := range x.live {
			b.scale /= norm
		}
		return
	}
}

func (x *approxExp) stalest() *block {
	worst := x.live[0]
	for _, b := range x.live[1:] {
		if b.scale*b.peak > worst.scale*worst.peak {
			worst = b
		}
	}
	return worst
}

func (x *approxExp) Offset(k int) float64 {
	e := &x.entries[k]
	b := &x.blocks[e.block]
	return b.scale*b.now(e) - e.reference
}

// Sample draws by the ceilings, and keeps the draw with the chance that makes it exact.
func (x *approxExp) Sample(rng *rand.Rand) (int, float64) {
	total := 0.0
	for _, b := range x.live {
		total += b.scale * b.ceilings.total
	}
	for range mostTries {
		b, target := x.blockAt(rng.Float64() * total)
		slot := b.ceilings.find(target / b.scale)
		if slot < 0 {
			continue
		}
		k := b.members[slot]
		if weight := b.now(&x.entries[k]); rng.Float64()**b.ceilings.leaf(slot) < weight {
			return int(k), b.scale * weight
		}
	}
	return 0, 0
}

func (x *approxExp) blockAt(target float64) (*block, float64) {
	last := len(x.live) - 1
	for _, b := range x.live[:last] {
		share := b.scale * b.ceilings.total
		if target < share {
			return b, target
		}
		target -= share
	}
	return x.live[last], target
}

func (x *approxExp) Mean(dst []float64) {
	for k := range x.entries {
		e := &x.entries[k]
		dst[k] = max(0, x.blocks[e.block].sum(e)/x.steps)
	}
}
