package spread

import (
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"unsafe"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// order tells the ranks what to run, and the lengths of its vectors, with -1 for nil. It holds only numbers, and is sent as it lies.
type order struct {
	// on is a matrix's number, or laidOut, or 0 for none. makes and drops are such numbers too.
	routine, on, makes, drops, threads, asks, first float64
	numbers, whole, byRow, rows, sums, peaks        [slots]float64
}

const dismissal, laidOut = -1, -1

func (o *order) words() []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(o)), unsafe.Sizeof(*o)/8)
}

func orderFor(routine int, c *Call) order {
	return order{routine: float64(routine), asks: bit(c.Asks), numbers: c.Numbers, first: float64(c.First), whole: lengths(&c.Whole), byRow: lengths(&c.ByRow),
		rows: lengths(&c.Rows), sums: lengths(&c.Sums), peaks: lengths(&c.Peaks)}
}

func lengths(vectors *[slots][]float64) (of [slots]float64) {
	for n, v := range vectors {
		if of[n] = float64(len(v)); v == nil {
			of[n] = -1
		}
	}
	return of
}

// rank is what every rank does alike.
type rank struct {
	link  Link
	parts map[int]placed
	order order
	// call has all rows on rank 0, and own is the same for this rank's alone.
	call, own Call
	// Rank 0 has these for the others.
	cuts             []int
	layouts, replies []Packet
	// room is for the others' vectors.
	room [5][slots][]float64
}

// placed is a part with the number of its first row.
type placed struct {
	part        Part
	first, rows int
}

func newRank(link Link) rank { return rank{link: link, parts: map[int]placed{}} }

// Serve does what rank 0 orders, until it is dismissed.
func Serve(link Link) {
	r := newRank(link)
	for link.Order(r.order.words()); r.order.routine != dismissal; link.Order(r.order.words()) {
		if threads := int(r.order.threads); threads != runtime.GOMAXPROCS(0) {
			runtime.GOMAXPROCS(threads)
		}
		r.obey()
	}
}

// obey takes part in one order. For a maker, rank 0 gets every part's shape.
func (r *rank) obey() (shapes []float64) {
	r.forget(int(r.order.drops))
	at := r.parts[int(r.order.on)]
	if r.order.on == laidOut {
		at = r.unpack(r.deal(r.layouts))
	}
	if r.link.Rank() == 0 {
		r.own = r.call.between(0, at.rows)
	} else {
		r.makeRoom(at)
		r.own = r.call
	}
	r.own.Rank, r.own.Ranks = r.link.Rank(), r.link.Ranks()
	r.send()
	for n := 0; n < slots && at.part == nil; n++ {
		clear(r.own.Sums[n])
		for k := range r.own.Peaks[n] {
			r.own.Peaks[n][k] = math.Inf(-1)
		}
	}
	made := routines[int(r.order.routine)](at.part, &r.own)
	r.collect()
	if r.own = (Call{}); r.order.makes == 0 {
		return nil
	}
	return r.keep(made)
}

func (r *rank) forget(id int) {
	const large = 1 << 22
	if at, known := r.parts[id]; known {
		isLarge := at.part != nil && at.part.Stored() > large
		if delete(r.parts, id); isLarge && r.order.makes != 0 { // its successor is about to be allocated
			debug.FreeOSMemory()
		}
	}
}

func (r *rank) makeRoom(at placed) {
	o, c := &r.order, &r.call
	*c = Call{Numbers: o.numbers, Asks: o.asks == 1, First: int(o.first) + at.first}
	for kind, list := range [...]struct {
		vectors *[slots][]float64
		lengths *[slots]float64
		byRow   bool
	}{{&c.Whole, &o.whole, false}, {&c.ByRow, &o.byRow, true}, {&c.Rows, &o.rows, true}, {&c.Sums, &o.sums, false}, {&c.Peaks, &o.peaks, false}} {
		for n, length := range list.lengths {
			if length < 0 {
				continue
			}
			size, room := int(length), &r.room[kind][n]
			if list.byRow {
				size = at.rows
			}
			if *room == nil || cap(*room) < size {
				*room = make([]float64, size)
			}
			list.vectors[n] = (*room)[:size]
		}
	}
}

func (r *rank) send() {
	for n := range slots {
		if v := r.call.Whole[n]; len(v) > 0 {
			r.link.Broadcast(v)
		}
		if v := r.call.ByRow[n]; v != nil {
			r.link.Scatter(v, r.cuts)
		}
	}
}

func (r *rank) collect() {
	for n := range slots {
		if v := r.call.Rows[n]; v != nil {
			r.link.Gather(v, r.cuts)
		}
		if v := r.call.Sums[n]; len(v) > 0 {
			r.link.Sum(v)
		}
		if v := r.call.Peaks[n]; len(v) > 0 { // MPI's own maximum may drop a NaN
			for _, other := range r.gather(v) {
				raise(v, other)
			}
		}
	}
	if r.call.Asks {
		r.replies = slices.DeleteFunc(r.gather(r.own.Reply), func(p Packet) bool { return len(p) == 0 })
	}
}

// shapeWords are a part's rows, columns and entries, and whether it is sparse.
const shapeWords = 4

func (r *rank) keep(made Part) (shapes []float64) {
	shape, at := make(Packet, shapeWords), placed{part: made}
	if made != nil {
		rows, cols := made.Dims()
		at.rows, shape = rows, Packet{float64(rows), float64(cols), float64(made.Stored()), bit(isSparse(made))}
	}
	var firsts []Packet
	first := 0.0
	for _, shape := range r.gather(shape) {
		shapes, firsts, first = append(shapes, shape...), append(firsts, Packet{first}), first+shape[0]
	}
	at.first = int(r.deal(firsts)[0])
	r.parts[int(r.order.makes)] = at
	return shapes
}

func isSparse(p Part) bool {
	a, ok := p.(matrix.Matrix)
	return ok && matrix.IsSparse(a)
}

// eachOne cuts a vector with an entry for each rank.
func (r *rank) eachOne() []int {
	cuts := make([]int, r.link.Ranks()+1)
	for k := range cuts {
		cuts[k] = k
	}
	return cuts
}

// gather returns every rank's packet on rank 0.
func (r *rank) gather(own Packet) (all []Packet) {
	if r.link.Rank() > 0 {
		r.link.Gather([]float64{float64(len(own))}, nil)
		r.link.Gather(own, nil)
		return nil
	}
	sizes, cuts := make([]float64, r.link.Ranks()), []int{0, 0}
	r.link.Gather(sizes, r.eachOne())
	for _, size := range sizes[1:] {
		cuts = append(cuts, cuts[len(cuts)-1]+int(size))
	}
	joined := make(Packet, cuts[len(cuts)-1])
	r.link.Gather(joined, cuts)
	all = append(all, own)
	for k := 1; k < len(sizes); k++ {
		all = append(all, joined[cuts[k]:cuts[k+1]])
	}
	return all
}

// deal gives each rank its own of rank 0's packets.
func (r *rank) deal(all []Packet) Packet {
	if r.link.Rank() > 0 {
		size := make([]float64, 1)
		r.link.Scatter(size, nil)
		own := make(Packet, int(size[0]))
		r.link.Scatter(own, nil)
		return own
	}
	sizes, cuts := []float64{0}, []int{0, 0}
	for _, p := range all[1:] {
		sizes, cuts = append(sizes, float64(len(p))), append(cuts, cuts[len(cuts)-1]+len(p))
	}
	r.link.Scatter(sizes, r.eachOne())
	r.link.Scatter(slices.Concat(all[1:]...), cuts)
	return all[0]
}
