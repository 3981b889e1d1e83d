package kernel

// group is how many rows the vector kernels take at a time.
const group = 4

// MulRows sets dst to the products with x of the rows of a, which follow one another.
func MulRows(dst, a, x []float64) {
	for i := reduceGroups(dst, a, x, whole(len(x)), mulRowsVector, dot); i < len(dst); i++ {
		dst[i] = Dot(x, a[i*len(x):])
	}
}

// MulRows32 is MulRows in single precision. It is quickest on a multiple of four rows.
func MulRows32(dst, a, x []float32) {
	for i := reduceGroups(dst, a, x, 2*whole(len(x)/2), mulRows32Vector, dot); i < len(dst); i++ {
		dst[i] = dot(x, a[i*len(x):])
	}
}

// SquaredDistances sets dst to the squared distances from x of the rows of a.
func SquaredDistances(dst, a, x []float64) {
	switch len(x) { // points in the plane and in space fill no vector, and come by the million
	case 2:
		u, v := x[0], x[1]
		for i := range dst {
			p := a[2*i : 2*i+2]
			dst[i] = (p[0]-u)*(p[0]-u) + (p[1]-v)*(p[1]-v)
		}
	case 3:
		u, v, w := x[0], x[1], x[2]
		for i := range dst {
			p := a[3*i : 3*i+3]
			dst[i] = (p[0]-u)*(p[0]-u) + (p[1]-v)*(p[1]-v) + (p[2]-w)*(p[2]-w)
		}
	default:
		for i := reduceGroups(dst, a, x, whole(len(x)), distancesVector, squaredDistance); i < len(dst); i++ {
			dst[i] = squaredDistance(x, a[i*len(x):])
		}
	}
}

func squaredDistance(x, row []float64) (sum float64) {
	for k, v := range row[:len(x)] {
		sum += (v - x[k]) * (v - x[k])
	}
	return sum
}

// reduceGroups does whole groups of rows, their first n columns by the vector kernel and the others
// by its twin. It returns how many rows it did.
func reduceGroups[T Float](dst, a, x []T, n int, vector func(dst, a, x []T, stride int), twin func(x, row []T) T) int {
	if n == 0 {
		return 0
	}
	const stretch = 8 * group // few enough that the rows' ends stay in cache for the twin
	width, rows := len(x), len(dst)&^(group-1)
	for lo := 0; lo < rows; lo += stretch {
		hi := min(lo+stretch, rows)
		vector(dst[lo:hi], a[lo*width:hi*width], x[:n], width)
		for i := lo; i < hi && n < width; i++ {
			dst[i] += twin(x[n:], a[i*width+n:])
		}
	}
	return rows
}

// AddRows adds to dst the rows of a, weighted by y. It does not read a row whose weight is 0.
func AddRows(dst, a, y []float64) {
	n := whole(len(dst))
	for g := (rowGroup[float64]{}); g.next(y, len(dst), len(a)); {
		if n > 0 {
			addRowsVector(dst[:n], a, &g.starts, &g.weights)
		}
		g.addFrom(dst, a, n)
	}
}

// AddRows32 is AddRows in single precision.
func AddRows32(dst, a, y []float32) {
	n := 2 * whole(len(dst)/2)
	for g := (rowGroup[float32]{}); g.next(y, len(dst), len(a)); {
		if n > 0 {
			addRows32Vector(dst[:n], a, &g.starts, &g.weights)
		}
		g.addFrom(dst, a, n)
	}
}

// rowGroup walks over the rows that have a weight.
type rowGroup[T Float] struct {
	row     int
	starts  [group]int
	weights [group]T
}

// next takes the next group, and fills up the last one with weights of 0.
func (g *rowGroup[T]) next(y []T, width, size int) bool {
	if len(y)*width > size {
		panic("kernel: more weights than rows")
	}
	count, row := 0, g.row
	for ; row < len(y) && count < group; row++ {
		if y[row] != 0 {
			g.starts[count], g.weights[count] = row*width, y[row]
			count++
		}
	}
	g.row = row
	for k := count; k < group; k++ {
		g.starts[k], g.weights[k] = g.starts[0], 0
	}
	return count > 0
}

func (g *rowGroup[T]) addFrom(dst, a []T, first int) {
	if first == len(dst) {
		return
	}
	p, q, r, s := a[g.starts[0]:][:len(dst)], a[g.starts[1]:][:len(dst)], a[g.starts[2]:][:len(dst)], a[g.starts[3]:][:len(dst)]
	w := g.weights
	for k := first; k < len(dst); k++ {
		dst[k] += w[0]*p[k] + w[1]*q[k] + (w[2]*r[k] + w[3]*s[k])
	}
}

// The size of the tile that a matrix product keeps in registers.
const (
	TileRows = 8
	TileCols = 24
)

// Tile adds sign times A'B to a tile of dst, whose rows lie stride apart. A has TileRows columns
// and B has TileCols; both have depth rows, which lie TileCols apart.
func Tile(dst []float64, stride int, sign float64, a, b []float64, depth int) {
	if depth == 0 {
		return
	}
	dst, a, b = dst[:(TileRows-1)*stride+TileCols], a[:(depth-1)*TileCols+TileRows], b[:depth*TileCols]
	if level != Plain {
		tileVector(dst, a, b, stride, depth, sign)
		return
	}
	for r := 0; r < TileRows; r += 2 {
		for c := 0; c < TileCols; c += 4 {
			var s0, s1, s2, s3, t0, t1, t2, t3 float64
			for k := 0; k < len(b); k += TileCols {
				s, t, row := a[k+r], a[k+r+1], b[k+c:k+c+4]
				s0, s1, s2, s3 = s0+s*row[0], s1+s*row[1], s2+s*row[2], s3+s*row[3]
				t0, t1, t2, t3 = t0+t*row[0], t1+t*row[1], t2+t*row[2], t3+t*row[3]
			}
			Axpy(dst[r*stride+c:], sign, []float64{s0, s1, s2, s3})
			Axpy(dst[(r+1)*stride+c:], sign, []float64{t0, t1, t2, t3})
		}
	}
}
