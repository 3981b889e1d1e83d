package spread

import (
	"slices"
	"sync"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

const (
	// readAhead is the most entries that are fetched for a loop over neighbouring rows.
	readAhead = 1 << 17
	// keptBlocks lets that many threads each follow a loop of its own.
	keptBlocks = 16
)

// cache has the rows that were fetched last.
type cache struct {
	lock   sync.Mutex
	blocks [keptBlocks]block
	next   int
	// foreseen are the rows that a caller has said it is about to read.
	foreseen []block
}

// block is some rows, in rising order.
type block struct {
	rows []int32
	matrix.Matrix
}

// find returns a block that has row i, and its place there, or nil.
func (c *cache) find(i int) (matrix.Matrix, int) {
	c.lock.Lock()
	defer c.lock.Unlock()
	for _, blocks := range [][]block{c.foreseen, c.blocks[:]} {
		for _, b := range blocks {
			if len(b.rows) == 0 || int32(i) < b.rows[0] || int32(i) > b.rows[len(b.rows)-1] {
				continue
			}
			if k, found := slices.BinarySearch(b.rows, int32(i)); found {
				return b.Matrix, k
			}
		}
	}
	return nil, 0
}

// slotFor returns where row i and so many after it should go. A loop that has come to a block's end gets four times as many in its place.
func (c *cache) slotFor(i int) (slot, count int) {
	c.lock.Lock()
	defer c.lock.Unlock()
	for slot, b := range c.blocks {
		if len(b.rows) > 0 && b.rows[len(b.rows)-1] == int32(i-1) {
			return slot, 4 * len(b.rows)
		}
	}
	c.next = (c.next + 1) % keptBlocks
	return c.next, 1
}

var readingRows = NewPass(func(own matrix.Matrix, c *Call) {
	if rows := c.ownOf(ListIn[int32](c.Whole[0]), own); len(rows) > 0 {
		c.Reply.putRows(own, rows)
	}
})

// fetch runs a pass that replies with entries.
func (m *Matrix) fetch(p Pass, c Call) []Packet {
	c.Asks = true
	replies := p.Run(m, c)
	m.world.lock.Lock()
	defer m.world.lock.Unlock()
	for _, reply := range replies {
		m.world.traffic.Fetched += 8 * int64(len(reply))
	}
	return replies
}

// fetchRows takes a rising list, and returns a block for each rank that has any of it.
func (m *Matrix) fetchRows(rows []int32) (blocks []block) {
	for _, reply := range m.fetch(readingRows, Call{Whole: Vectors{PacketOf(rows)}}) {
		a := reply.takeRows()
		count, _ := a.Dims()
		blocks, rows = append(blocks, block{rows[:count], a}), rows[count:]
	}
	return blocks
}

// Row implements matrix.Matrix.
func (m *Matrix) Row(i int, buf *matrix.Buffer) matrix.Line {
	if i < m.cuts[1] {
		return m.own.Row(i, buf)
	}
	if a, k := m.fetched.find(i); a != nil {
		return a.Row(k, buf)
	}
	slot, count := m.fetched.slotFor(i)
	rank, _ := slices.BinarySearch(m.cuts, i+1)
	count = min(count, 1+int(readAhead*int64(m.rows())/(m.stored+1)), m.cuts[rank]-i)
	b := m.fetchRows(kernel.Run(i, i+count))[0]
	m.fetched.lock.Lock()
	defer m.fetched.lock.Unlock()
	m.fetched.blocks[slot] = b
	return b.Row(0, buf)
}

// ForeseeSupport is Foresee for the rows that have a weight.
func ForeseeSupport(a matrix.Matrix, weights []float64) (done func()) {
	var rows []int32
	if Holds(a) {
		for i := range kernel.Nonzeros(weights) {
			rows = append(rows, int32(i))
		}
	}
	return Foresee(a, rows)
}

// Foresee fetches at once what a loop over some of an operator's rows will read, unless that is much. The function
// that it returns lets go of them.
func Foresee(a matrix.Matrix, rows []int32) (done func()) {
	const most = 1 << 22
	l, ok := layOut(a)
	height, _ := a.Dims()
	if ok = ok && float64(a.Stored())*float64(len(rows)) <= most*float64(height); !ok {
		return func() {}
	}
	wanted := map[*Matrix][]int32{}
	for _, f := range l.leaves {
		for k := range rows {
			if m, isSpread := f.base.(*Matrix); isSpread && int(rows[k])-f.top >= m.cuts[1] && int(rows[k])-f.top < m.rows() {
				wanted[m] = append(wanted[m], rows[k]-int32(f.top))
			}
		}
	}
	for m, own := range wanted {
		slices.Sort(own)
		m.foresee(m.fetchRows(slices.Compact(own)))
	}
	return func() {
		for m := range wanted {
			m.foresee(nil)
		}
	}
}

func (m *Matrix) foresee(blocks []block) {
	m.fetched.lock.Lock()
	defer m.fetched.lock.Unlock()
	m.fetched.foreseen = blocks
}
