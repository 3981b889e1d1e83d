// Package parallel spreads loops over GOMAXPROCS threads. The split depends on the
// size of the work and the thread count alone, so sums round the same way on every run.
package parallel

import "runtime"

// workPerShard is roughly how many multiply-adds repay handing a shard to another thread.
const workPerShard = 1 << 15

// Shards returns how many pieces a loop of that many multiply-adds should be cut into.
func Shards(work int64) int {
	if work < 2*workPerShard {
		return 1
	}
	return int(min(int64(runtime.GOMAXPROCS(0)), work/workPerShard))
}

// Span returns the half-open part of 0..n that falls to one shard.
func Span(n, shard, shards int) (lo, hi int) {
	return int(int64(n) * int64(shard) / int64(shards)), int(int64(n) * int64(shard+1) / int64(shards))
}

// For calls body on disjoint spans that cover 0..n. Work is the whole loop's count of multiply-adds.
func For(n int, work int64, body func(lo, hi int)) {
	shards := min(Shards(work), max(n, 1))
	Run(shards, func(shard int) { body(Span(n, shard, shards)) })
}

// Map calls body on disjoint spans that cover 0..n and returns the results in order.
func Map[T any](n int, work int64, body func(lo, hi int) T) []T {
	results := make([]T, min(Shards(work), max(n, 1)))
	Run(len(results), func(shard int) { results[shard] = body(Span(n, shard, len(results))) })
	return results
}

// Run calls task once for each shard and returns when all have ended. Shards may run in
// any order or one after another, so they must not wait for each other. A panic in a task
// is raised again in the caller. Run does not allocate.
func Run(shards int, task func(shard int)) {
	// A nested or concurrent loop finds the team taken and does the same shards itself.
	if shards <= 1 || !crew.taken.TryLock() {
		for shard := range shards {
			task(shard)
		}
		return
	}
	defer crew.taken.Unlock()
	crew.run(shards, task)
}
