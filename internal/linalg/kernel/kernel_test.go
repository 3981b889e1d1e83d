package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const sentinel = 12345

// trial hands out random slices at odd alignments, between sentinels that catch stray writes.
type trial struct {
	*testing.T
	*rand.Rand
	guards []func() bool
}

func draw[T Float](t *trial, n int) []T {
	skip := 1 + t.IntN(7)
	padded := slices.Repeat([]T{sentinel}, skip+n+16)
	for k := range n {
		padded[skip+k] = T(t.NormFloat64())
	}
	t.guards = append(t.guards, func() bool {
		return !slices.ContainsFunc(slices.Concat(padded[:skip], padded[skip+n:]), func(v T) bool { return v != sentinel })
	})
	return padded[skip : skip+n : skip+n]
}

func (t *trial) floats(n int) []float64 { return draw[float64](t, n) }

func (t *trial) positive(n int) []float64 {
	v := t.floats(n)
	for k := range v {
		v[k] = 0.1 + math.Abs(v[k])
	}
	return v
}

func near[T Float](t *trial, what string, got T, want float64) {
	t.Helper()
	tolerance := 1e-12
	if float64(T(1+1e-10)) == 1 {
		tolerance = 1e-4
	}
	if !(math.Abs(float64(got)-want) <= tolerance*(1+math.Abs(want))) {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
}

func each[T Float](t *trial, what string, got []T, want func(k int) float64) {
	t.Helper()
	for k, v := range got {
		near(t, what, v, want(k))
	}
}

func sumOf(n int, term func(k int) float64) (sum float64) {
	for k := range n {
		sum += term(k)
	}
	return sum
}

// atEveryLevel runs the check at each level, for every length up to several unrolled loops.
func atEveryLevel(t *testing.T, check func(t *trial, n int)) {
	for _, l := range Levels() {
		t.Run(l.String(), func(t *testing.T) {
			defer Force(l)()
			for n := range 100 {
				tr := &trial{T: t, Rand: rand.New(rand.NewPCG(uint64(n), 1))}
				check(tr, n)
				for _, intact := range tr.guards {
					if !intact() {
						t.Fatalf("a write outside its slice at length %d", n)
					}
				}
			}
		})
	}
}

func TestReductions(t *testing.T) {
	atEveryLevel(t, func(t *trial, n int) {
		a, b, c, d, scale := t.floats(n), t.floats(n), t.floats(n), t.floats(n), t.positive(n)
		near(t, "Dot", Dot(a, b), sumOf(n, func(k int) float64 { return a[k] * b[k] }))
		near(t, "AbsDot", AbsDot(a, b), sumOf(n, func(k int) float64 { return math.Abs(a[k] * b[k]) }))
		square, work := Move(a, b, scale, c, d)
		near(t, "Move's square", square, sumOf(n, func(k int) float64 { return (b[k] - a[k]) * (b[k] - a[k]) / scale[k] }))
		near(t, "Move's work", work, sumOf(n, func(k int) float64 { return (b[k] - a[k]) * (d[k] - c[k]) }))

		before := slices.Clone(b)
		near(t, "AddAbs's sum", AddAbs(b, a), sumOf(n, func(k int) float64 { return math.Abs(a[k]) }))
		each(t, "AddAbs", b, func(k int) float64 { return before[k] + math.Abs(a[k]) })
		copy(b, before)
		AddSquares(b, a)
		each(t, "AddSquares", b, func(k int) float64 { return before[k] + a[k]*a[k] })
	})
}

func TestNormsAtExtremes(t *testing.T) {
	atEveryLevel(t, func(t *trial, n int) {
		a, scaled := t.floats(n), t.floats(n)
		for _, size := range []float64{1, 1e-170, 1e200} {
			Affine(scaled, a, 0, size)
			near(t, "Norm", Norm(scaled)/size, math.Sqrt(sumOf(n, func(k int) float64 { return a[k] * a[k] })))
		}
		for k := range a {
			for _, odd := range []float64{-9, math.Inf(-1), math.NaN()} {
				a[k] = odd
				if got := MaxAbs(a); got != -odd && !(math.IsNaN(got) && math.IsNaN(odd)) {
					t.Fatalf("MaxAbs with %v at %d of %d = %v", odd, k, n, got)
				}
			}
			a[k] = 1
		}
	})
}

func TestUpdates(t *testing.T) {
	atEveryLevel(t, func(t *trial, n int) {
		dst, a, b, scale := t.floats(n), t.floats(n), t.floats(n), t.positive(n)
		Affine(dst, a, 2, 3)
		each(t, "Affine", dst, func(k int) float64 { return (a[k] - 2) * 3 })
		Combine(dst, 2, a, -3, b)
		Axpy(dst, 0.5, scale)
		each(t, "Combine and Axpy", dst, func(k int) float64 { return 2*a[k] - 3*b[k] + scale[k]/2 })
		Descend(dst, a, scale, b, 0.25, 2)
		each(t, "Descend", dst, func(k int) float64 { return a[k] - 2*scale[k]*(b[k]-0.25) })

		sum, slope := Flood(dst, a, scale, 0.3)
		each(t, "Flood", dst, func(k int) float64 { return max(0, a[k]-0.3*scale[k]) })
		near(t, "Flood's sum", sum, sumOf(n, func(k int) float64 { return dst[k] }))
		near(t, "Flood's slope", slope, sumOf(n, func(k int) float64 { return scale[k] * min(1, math.Ceil(dst[k])) }))

		copy(dst, a)
		Clamp(dst, slices.Repeat([]float64{-0.5}, n), scale)
		each(t, "Clamp", dst, func(k int) float64 { return min(max(a[k], -0.5), scale[k]) })

		now, held := slices.Clone(a), slices.Clone(b)
		Relax(a, b, dst, 2, 0.25, 0.5)
		each(t, "Relax's now", a, func(k int) float64 { return 0.75*(2*dst[k]-now[k]) + 0.25*held[k] })
		each(t, "Relax's held", b, func(k int) float64 { return (held[k] + dst[k]) / 2 })
	})
}

func TestExp(t *testing.T) {
	atEveryLevel(t, func(t *trial, n int) {
		dst, a := t.floats(n), t.floats(n)
		for k := range a {
			a[k] = (2*t.Float64() - 1) * 7 * float64(n)
		}
		Exp(dst, a)
		for k, v := range a {
			if math.Abs(dst[k]/math.Exp(v)-1) > 1e-15 {
				t.Fatalf("Exp(%v) = %v, want %v", v, dst[k], math.Exp(v))
			}
		}
		for _, v := range []float64{0, -800, 800, math.Inf(-1), math.Inf(1)} {
			Exp(dst, slices.Repeat([]float64{v}, n))
			if !slices.Equal(dst, slices.Repeat([]float64{math.Exp(v)}, n)) {
				t.Fatalf("Exp(%v) = %v", v, dst)
			}
		}
	})
}

func TestConversions(t *testing.T) {
	atEveryLevel(t, func(t *trial, n int) {
		a, short, back := t.floats(n), draw[float32](t, n), t.floats(n)
		for k := 0; k < n; k += 3 {
			a[k] *= 1e-25
		}
		Narrow(short, a)
		Widen(back, short)
		for k, v := range a {
			if want := float64(float32(v)); k%3 == 0 && back[k] != 0 || k%3 > 0 && back[k] != want {
				t.Fatalf("%v came back as %v", v, back[k])
			}
		}
	})
}

func checkRows[T Float](t *trial, n int, mul, add func(dst, a, x []T)) {
	m := t.IntN(45)
	a, x, y, ax, sum := draw[T](t, m*n), draw[T](t, n), draw[T](t, m), draw[T](t, m), draw[T](t, n)
	mul(ax, a, x)
	each(t, "the product", ax, func(i int) float64 { return sumOf(n, func(j int) float64 { return float64(a[i*n+j] * x[j]) }) })

	for i := range y {
		if t.IntN(3) == 0 {
			y[i] = 0
		}
	}
	want := make([]float64, n)
	for j := range want {
		want[j] = float64(sum[j]) + sumOf(m, func(i int) float64 { return float64(a[i*n+j] * y[i]) })
	}
	for k := range a {
		if y[k/n] == 0 {
			a[k] = T(math.NaN()) // must not be read
		}
	}
	add(sum, a, y)
	each(t, "the sum of rows", sum, func(j int) float64 { return want[j] })
}

func TestRows(t *testing.T) {
	atEveryLevel(t, func(t *trial, n int) {
		checkRows(t, n, MulRows, AddRows)
		checkRows(t, n, MulRows32, AddRows32)

		m := t.IntN(45)
		dst, a, x := t.floats(m), t.floats(m*n), t.floats(n)
		SquaredDistances(dst, a, x)
		each(t, "SquaredDistances", dst, func(i int) float64 {
			return sumOf(n, func(j int) float64 { return (a[i*n+j] - x[j]) * (a[i*n+j] - x[j]) })
		})
	})
}

func TestTile(t *testing.T) {
	atEveryLevel(t, func(t *trial, depth int) {
		stride := TileCols + t.IntN(5)
		dst, a, b := t.floats(TileRows*stride), t.floats(depth*TileCols), t.floats(depth*TileCols)
		before := slices.Clone(dst)
		Tile(dst, stride, -1, a, b, depth)
		each(t, "Tile", dst, func(at int) float64 {
			r, c := at/stride, at%stride
			if c >= TileCols {
				return before[at]
			}
			return before[at] - sumOf(depth, func(k int) float64 { return a[k*TileCols+r] * b[k*TileCols+c] })
		})
	})
}

func (t *trial) places(count, below int) []int32 {
	index := make([]int32, count)
	for k := range index {
		index[k] = t.Int32N(int32(below))
	}
	return index
}

func TestSparse(t *testing.T) {
	atEveryLevel(t, func(t *trial, n int) {
		index, value, x := t.places(n, 50), t.floats(n), t.floats(50)
		want := sumOf(n, func(k int) float64 { return value[k] * x[index[k]] })
		near(t, "SparseDot", SparseDot(index, value, x), want)
		spread := make([]float64, 50)
		SparseAxpy(spread, 2, index, value)
		near(t, "SparseAxpy", Dot(spread, x), 2*want)
	})
}

func TestSlices(t *testing.T) {
	atEveryLevel(t, func(t *trial, n int) {
		widths, starts := t.places(n%7, 6), []int{0}
		for k, width := range widths {
			starts = append(starts, starts[k]+SliceHeight*int(width))
		}
		total := starts[len(widths)]
		index, value, x, dst := t.places(total, 50), draw[float32](t, total), draw[float32](t, 50), draw[float32](t, SliceHeight*len(widths))
		MulSlices(dst, widths, index, value, x, n%2 == 1)
		each(t, "MulSlices", dst, func(i int) float64 {
			return sumOf(int(widths[i/SliceHeight]), func(k int) float64 {
				at := starts[i/SliceHeight] + k*SliceHeight + i%SliceHeight
				if n%2 == 1 {
					return math.Abs(float64(value[at])) * float64(x[index[at]])
				}
				return float64(value[at] * x[index[at]])
			})
		})
	})
}

func TestNonzeros(t *testing.T) {
	x := make([]float64, 1000)
	want := []int{0, 127, 128, 700, 999}
	for _, k := range want {
		x[k] = float64(k + 1)
	}
	var got []int
	for k, v := range Nonzeros(x) {
		if got = append(got, k); v != x[k] {
			t.Errorf("entry %d is %v", k, v)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("found %v, want %v", got, want)
	}
}
