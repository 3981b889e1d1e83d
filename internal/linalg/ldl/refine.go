package ldl

// lossRange is how many losses of weight the queue tells apart, on each side of 0.
const lossRange = 128

// refiner improves a separator by moving it towards one side and then the other, through worse states
// to the best that it meets (Fiduccia and Mattheyses 1982; for vertex separators, Ashcraft and Liu 1994).
type refiner struct {
	moves buckets
	loss  []int32 // by how much the separator would grow if a vertex left it
	moved []int32
	scale float64
	halt  *halt
}

func (r *refiner) refine(w *weighted, b *bisection) {
	const passes = 10
	r.scale = min(1, 4*float64(w.size())/float64(w.total))
	for to, pass, idle := b.lighter(), 0, 0; pass < passes && idle < 2 && !r.halt.Load(); to, pass = right-to, pass+1 {
		if idle++; r.pass(w, b, to) {
			idle = 0
		}
	}
}

// pass grows one side, and reports whether that helped.
func (r *refiner) pass(w *weighted, b *bisection, to side) bool {
	from := right - to
	for _, v := range b.border {
		r.enter(w, b, v, from)
	}
	r.moved = r.moved[:0]
	best, kept, patience := badness(b.weights), 0, min(2*len(b.border), 300)
	for idle := 0; idle < patience && r.moves.count > 0 && b.weights[from] > 0 && !r.halt.Load(); idle++ {
		v := r.moves.pop()
		b.move(w, v, to)
		r.moved = append(r.moved, v)
		for _, u := range w.neighbours(v) {
			if b.side[u] == from {
				r.pull(w, b, u)
			}
		}
		if now := badness(b.weights); now < best {
			best, kept, idle = now, len(r.moved), 0
		} else if now > 2*best {
			break
		}
	}
	for r.moves.count > 0 {
		r.moves.pop()
	}
	for k := len(r.moved) - 1; k >= kept; k-- {
		if v := r.moved[k]; b.side[v] == to {
			b.move(w, v, between)
		} else {
			b.move(w, v, from)
		}
	}
	border := b.border[:0]
	for _, v := range append(b.border, r.moved[:kept]...) {
		if b.side[v] == between {
			border = append(border, v)
		}
	}
	b.border = border
	return kept > 0
}

// pull takes a vertex into the separator.
func (r *refiner) pull(w *weighted, b *bisection, v int32) {
	from := b.side[v]
	b.move(w, v, between)
	r.moved = append(r.moved, v)
	for _, u := range w.neighbours(v) {
		if b.side[u] == between {
			r.moves.remove(u)
			r.enqueue(u, r.loss[u]-w.weight(v))
		}
	}
	r.enter(w, b, v, from)
}

func (r *refiner) enter(w *weighted, b *bisection, v int32, from side) {
	loss := -w.weight(v)
	for _, u := range w.neighbours(v) {
		if b.side[u] == from {
			loss += w.weight(u)
		}
	}
	r.enqueue(v, loss)
}

func (r *refiner) enqueue(v, loss int32) {
	r.loss[v] = loss
	r.moves.push(v, lossRange+max(-lossRange, min(int32(r.scale*float64(loss)), lossRange)))
}
