//go:build cgo

package memory

// With cgo the C library starts the threads, and maps a stack and a heap of its own for each.
const threadStack, threadHeap = 8 << 20, 64 << 20
