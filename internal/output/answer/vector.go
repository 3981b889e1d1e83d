package answer

import (
	"bytes"
	"runtime"
	"strconv"
	"sync"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

// The entries that one thread formats at a time: few enough for the text to stay in its cache.
const (
	shortestBlock = 1 << 10
	longestBlock  = 1 << 15
)

func (e *encoder) vector(values []float64) {
	e.open('[')
	if len(values) > 0 {
		e.number(values[0])
		if rest := values[1:]; len(rest) < 2*shortestBlock {
			e.buf = appendEntries(e.buf, rest)
		} else {
			e.flush()
			e.blocks(rest)
		}
	}
	e.close(']')
}

// blocks formats a long vector on all threads. One more task writes the last round's text meanwhile.
func (e *encoder) blocks(values []float64) {
	threads := runtime.GOMAXPROCS(0)
	if len(e.parts) != 2*threads {
		e.parts = make([][]byte, 2*threads)
	}
	size := min(max(len(values)/threads+1, shortestBlock), longestBlock)
	fresh, ready := e.parts[:threads], e.parts[threads:]
	drain := func() {
		for k, part := range ready {
			e.write(part)
			ready[k] = part[:0]
		}
	}
	for ; len(values) > 0 && e.err == nil; fresh, ready = ready, fresh {
		round := values[:min(len(values), size*threads)]
		values = values[len(round):]
		parallel.Run(threads+1, func(task int) {
			if task == 0 {
				drain()
				return
			}
			lo, hi := parallel.Span(len(round), task-1, threads)
			fresh[task-1] = appendEntries(fresh[task-1], round[lo:hi])
		})
	}
	drain()
}

// appendEntries puts a comma before each entry.
func appendEntries(dst []byte, values []float64) []byte {
	next := 0
	for k, v := range kernel.Nonzeros(values) {
		dst = appendNumber(append(appendZeros(dst, k-next), ','), v)
		next = k + 1
	}
	return appendZeros(dst, len(values)-next)
}

var zeroText = sync.OnceValue(func() []byte { return bytes.Repeat([]byte(",0"), shortestBlock) })

func appendZeros(dst []byte, count int) []byte {
	for ; count > 0; count -= shortestBlock {
		dst = append(dst, zeroText()[:2*min(count, shortestBlock)]...)
	}
	return dst
}

// appendNumber writes the shortest text that reads back as v, and null for what JSON has no number for.
func appendNumber(dst []byte, v float64) []byte {
	switch {
	case !Finite(v):
		return append(dst, "null"...)
	case -1e15 < v && v < 1e15 && v == float64(int64(v)):
		return strconv.AppendInt(dst, int64(v), 10)
	}
	return strconv.AppendFloat(dst, v, 'g', -1, 64)
}
