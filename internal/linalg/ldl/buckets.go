package ldl

// buckets is a queue of vertices by small whole scores. Among equals, the newest comes first.
type buckets struct {
	head  []int32 // each score's first vertex, plus 1
	links []link
	least int32
	count int
}

// link holds vertices and a score, each plus 1, so that the zero value is a vertex outside the queue.
type link struct{ before, after, score int32 }

func newBuckets(vertices, scores int) buckets {
	return buckets{head: make([]int32, scores), links: makeAll[link](vertices + 1)}
}

func (b *buckets) push(v, score int32) {
	first := b.head[score]
	b.links[v+1] = link{after: first, score: score + 1}
	b.links[first].before, b.head[score] = v+1, v+1
	b.least = min(b.least, score)
	b.count++
}

// remove takes a vertex out, if it is in.
func (b *buckets) remove(v int32) {
	it := b.links[v+1]
	if it.score == 0 {
		return
	}
	b.links[it.after].before, b.links[it.before].after = it.before, it.after
	if it.before == 0 {
		b.head[it.score-1] = it.after
	}
	b.links[v+1].score = 0
	b.count--
}

// peek returns a vertex of the least score, or none.
func (b *buckets) peek() int32 {
	if b.count == 0 {
		return none
	}
	for b.head[b.least] == 0 {
		b.least++
	}
	return b.head[b.least] - 1
}

func (b *buckets) pop() int32 {
	v := b.peek()
	if v != none {
		b.remove(v)
	}
	return v
}
