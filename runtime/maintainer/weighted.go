package maintainer

import (
	"math/rand/v2"

	"github.com/mgsolve/mgsolve/internal/linalg/draw"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// weightedBall is the paper's WeightedIterateMaintainer, and under a Course with a Reference its CenteredIterateMaintainer.
type weightedBall struct{ *ball }

// NewWeightedBall is NewBall with sampling, by weights[k] times the squared offset. A push and a sample cost O(log n).
func NewWeightedBall(weights []float64) saddle.Sampler {
	b := newBall(len(weights))
	b.tree = newSquareTree(weights)
	return weightedBall{b}
}

func (b weightedBall) Sample(rng *rand.Rand) (int, float64) {
	t, now := b.tree, b.now
	total := t.root.square(now)
	if !(total > 0) {
		return 0, 0
	}
	bucket, target := [1]int32{}, [1]float64{rng.Float64() * total}
	t.findEach(now, bucket[:], target[:])
	return b.within(int(bucket[0]), rng.Float64(), total)
}

// SampleEach is Sample for a batch. Its targets are evenly spaced from a random start, so each entry is
// drawn as often on average, and neighbours share most of their way down the tree.
func (b weightedBall) SampleEach(rng *rand.Rand, entries []int32, chances []float64) {
	clear(entries)
	total := b.tree.root.square(b.now)
	if !(total > 0) {
		clear(chances)
		return
	}
	state := rng.Uint64()
	uniform := func() float64 {
		state += draw.Stride
		return float64(int64(draw.Mix(state)>>11)) * 0x1p-53
	}
	first, stride := uniform(), total/float64(len(chances))
	for at := range chances {
		chances[at] = (first + float64(at)) * stride
	}
	b.tree.findEach(b.now, entries, chances)
	for at, bucket := range entries {
		k, chance := b.within(int(bucket), uniform(), total)
		entries[at], chances[at] = int32(k), chance
	}
}

// within draws an entry of a bucket. Its masses come from the entries themselves, where nothing cancels.
func (b weightedBall) within(bucket int, uniform, total float64) (k int, chance float64) {
	lo, hi := b.tree.span(bucket)
	var masses [fanOut]float64
	for place, weight := range b.tree.weights[lo:hi] {
		offset := b.now.dot(b.entries[lo+place].mix)
		masses[place] = weight * offset * offset
	}
	place, _ := locateAmong(masses[0], masses[1], masses[2], uniform*((masses[0]+masses[1])+(masses[2]+masses[3])))
	if masses[place] == 0 {
		return 0, 0
	}
	return lo + place, masses[place] / total
}

// fanOut is the number of a node's children, and of a bucket's entries. With two, a sample would wait for
// twice as many cache misses in a row.
const fanOut = 4

// squareTree holds the weighted inner products over each node of a tree, whose leaves are buckets of entries.
type squareTree struct {
	weights []float64
	levels  [][][fanOut]gram // in families of siblings, the buckets first
	root    gram
}

func newSquareTree(weights []float64) *squareTree {
	t := &squareTree{weights: weights}
	for n := (len(weights) + fanOut - 1) / fanOut; n > 1; {
		n = (n + fanOut - 1) / fanOut
		t.levels = append(t.levels, draw.Records[[fanOut]gram](n))
	}
	return t
}

// span returns a bucket's entries. One beyond the last, where rounding may lead, has none.
func (t *squareTree) span(bucket int) (lo, hi int) {
	return min(bucket*fanOut, len(t.weights)), min((bucket+1)*fanOut, len(t.weights))
}

// add records how a push changed entry k's products.
func (t *squareTree) add(k int, pp, pd, pr float64) {
	pp, pd, pr = t.weights[k]*pp, t.weights[k]*pd, t.weights[k]*pr
	at := uint(k)
	for _, level := range t.levels {
		at /= fanOut
		node := &level[at/fanOut][at%fanOut]
		node.pp, node.pd, node.pr = node.pp+pp, node.pd+pd, node.pr+pr
	}
	t.root.pp, t.root.pd, t.root.pr = t.root.pp+pp, t.root.pd+pd, t.root.pr+pr
}

// findEach turns zeros into the buckets at which the running sum of masses passes each target. It takes them
// down a level at a time, so that none waits for its own last step.
func (t *squareTree) findEach(now mix, buckets []int32, targets []float64) {
	pp, pd, pr := now.pushed*now.pushed, 2*now.pushed*now.drift, 2*now.pushed*now.reference
	dd, dr, rr := now.drift*now.drift, 2*now.drift*now.reference, now.reference*now.reference
	mass := func(g *gram) float64 { return (pp*g.pp + pd*g.pd + pr*g.pr) + (dd*g.dd + dr*g.dr + rr*g.rr) }
	for depth := len(t.levels) - 1; depth >= 0; depth-- {
		level, last := t.levels[depth], int32(-1)
		var a, b, c float64
		for at, bucket := range buckets {
			if int(bucket) >= len(level) {
				buckets[at] = int32(len(t.weights))
				continue
			}
			if bucket != last {
				family := &level[bucket]
				a, b, c, last = mass(&family[0]), mass(&family[1]), mass(&family[2]), bucket
			}
			child, rest := locateAmong(a, b, c, targets[at])
			buckets[at], targets[at] = bucket*fanOut+int32(child), rest
		}
	}
}

// locateAmong is locate for four values, of which it needs the first three.
func locateAmong(a, b, c, target float64) (place int, rest float64) {
	before := [fanOut]float64{0, a, a + b, a + b + c}
	place = passes(target, a) + passes(target, before[2]) + passes(target, before[3])
	return place, target - before[place&3]
}

// refresh sums afresh the nodes above the changed entries.
func (t *squareTree) refresh(entries []ballEntry, changed []int32) {
	if 8*fanOut*len(changed) > len(entries) {
		t.resum(entries)
		return
	}
	for _, k := range changed {
		for depth, at := 0, int(k)/fanOut; depth <= len(t.levels); depth, at = depth+1, at/fanOut {
			t.sumNode(entries, depth, at)
		}
	}
}

func (t *squareTree) resum(entries []ballEntry) {
	for depth, count := 0, len(entries); depth <= len(t.levels); depth++ {
		count = (count + fanOut - 1) / fanOut
		for at := range count {
			t.sumNode(entries, depth, at)
		}
	}
}

// sumNode sums a node from its children. Buckets have the depth 0.
func (t *squareTree) sumNode(entries []ballEntry, depth, at int) {
	var sum gram
	if depth == 0 {
		for k, hi := t.span(at); k < hi; k++ {
			sum.add(t.weights[k], entries[k].mix)
		}
	} else {
		for _, g := range &t.levels[depth-1][at] {
			sum = gram{sum.pp + g.pp, sum.pd + g.pd, sum.pr + g.pr, sum.dd + g.dd, sum.dr + g.dr, sum.rr + g.rr}
		}
	}
	if depth == len(t.levels) {
		t.root = sum
	} else {
		t.levels[depth][at/fanOut][at%fanOut] = sum
	}
}
