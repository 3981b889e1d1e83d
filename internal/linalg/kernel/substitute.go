package kernel

// Forward replaces x by inv(L) x, where L is the identity but for width columns. Those lie a stride apart in a, and
// have the listed rows, of which the first are the columns' own and follow one another. Their diagonal counts as 1.
// Both a and the room, which is for the rows, must have BlockRows numbers to spare.
// The caller vouches that every row lies within x: the vector forms do not check.
func Forward(x []float64, rows []int32, a []float64, width, stride int, room []float64) {
	a, room = a[:(width-1)*stride+len(rows)+BlockRows], room[:len(rows)+BlockRows]
	if level != Plain {
		forwardVector(&x[0], rows, &a[0], &room[0], width, 8*stride, &picks)
		return
	}
	for j, own := range rows[:width] {
		SparseAxpy(x, -x[own], rows[j+1:], a[j*stride+j+1:])
	}
}

// Backward is Forward for the transpose of L.
func Backward(x []float64, rows []int32, a []float64, width, stride int, room []float64) {
	a, room = a[:(width-1)*stride+len(rows)+BlockRows], room[:len(rows)+BlockRows]
	if level != Plain {
		backwardVector(&x[0], rows, &a[0], &room[0], width, 8*stride, &picks)
		return
	}
	for j := width - 1; j >= 0; j-- {
		x[rows[j]] -= SparseDot(rows[j+1:], a[j*stride+j+1:], x)
	}
}

// Prefetch asks for the whole cache lines of a to be brought near.
func Prefetch(a []float64) {
	if level != Plain {
		prefetchVector(a)
	}
}
