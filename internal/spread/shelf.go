package spread

import (
	"sync"
	"sync/atomic"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A spread matrix cannot be sent, but its plugin runs in rank 0's own process. So the message has a ticket for it.
var (
	shelf   sync.Map
	tickets atomic.Int64
)

// Shelve keeps a matrix until its ticket is claimed.
func Shelve(a matrix.Matrix) (ticket int64) {
	ticket = tickets.Add(1)
	shelf.Store(ticket, a)
	return ticket
}

// Claim returns the matrix, or nil if this process has given no such ticket.
func Claim(ticket int64) matrix.Matrix {
	shelved, _ := shelf.LoadAndDelete(ticket)
	a, _ := shelved.(matrix.Matrix)
	return a
}
