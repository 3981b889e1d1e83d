package parallel

// Loop is For without an allocation, for hot code. The body must capture nothing: it takes what it
// needs from its arguments. The zero value is ready, and serves one goroutine.
type Loop[Args any] struct {
	args   Args
	body   func(args *Args, lo, hi int) (first, second float64)
	n      int
	shards []partial
	task   func(shard int)
}

// partial is one shard's pair of sums, on a cache line of its own.
type partial struct {
	first, second float64
	_             [48]byte
}

// Sum calls body on disjoint spans that cover 0..n, and adds up each of its two results.
func (l *Loop[Args]) Sum(n int, work int64, args Args, body func(args *Args, lo, hi int) (first, second float64)) (first, second float64) {
	l.args = args
	shards := min(Shards(work), n)
	if shards <= 1 {
		return body(&l.args, 0, n)
	}
	if len(l.shards) != shards {
		if cap(l.shards) < shards {
			l.shards, l.task = make([]partial, shards), l.runShard
		}
		l.shards = l.shards[:shards]
	}
	l.n, l.body = n, body
	Run(shards, l.task)
	for k := range l.shards {
		first += l.shards[k].first
		second += l.shards[k].second
	}
	return first, second
}

func (l *Loop[Args]) runShard(shard int) {
	lo, hi := Span(l.n, shard, len(l.shards))
	l.shards[shard].first, l.shards[shard].second = l.body(&l.args, lo, hi)
}
