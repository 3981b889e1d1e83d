//go:build !cgo

package memory

// Without cgo, the threads' stacks lie in Go's heap.
const threadStack, threadHeap = 0, 0
