package formula

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// TestMain seeds the property tests, unless the command line does.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// A term is a result in a program, beside the Go function that it should equal.
type term struct {
	ref Ref
	at  func(i, j float64) float64
}

func finish(tb testing.TB, b *Builder, rows, cols int, result Ref) *Matrix {
	m, err := b.Finish(rows, cols, result, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func drawTerm(t *rapid.T, b *Builder) term {
	vector := []float64{3, -1, 0.5, 2, 0}
	table := matrix.Transpose(matrix.FromTriplets(3, 4, []int32{0, 2}, []int32{1, 3}, []float64{5, -7}))
	terms := []term{{b.Row(), func(i, _ float64) float64 { return i }}, {b.Col(), func(_, j float64) float64 { return j }}}
	for _, number := range []float64{0, 2, 3} {
		terms = append(terms, term{b.Constant(number, nil), func(_, _ float64) float64 { return number }})
	}
	for range rapid.IntRange(0, 12).Draw(t, "steps") {
		pick := func() term { return terms[len(terms)-1-rapid.IntRange(0, len(terms)-1).Draw(t, "operand")] }
		x, y, z := pick(), pick(), pick()
		switch op := Op(rapid.IntRange(0, int(Cos)).Draw(t, "op")); op {
		case divByInverse:
			terms = append(terms, term{b.Item(vector, nil, x.ref), func(i, j float64) float64 {
				if k, ok := position(x.at(i, j), len(vector)); ok {
					return vector[k]
				}
				return math.NaN()
			}})
		case opCopy:
			terms = append(terms, term{b.Entry(table, nil, x.ref, y.ref), func(i, j float64) float64 {
				r, rowOK := position(x.at(i, j), 4)
				if c, colOK := position(y.at(i, j), 3); rowOK && colOK {
					return table.At(r, c)
				}
				return math.NaN()
			}})
		default:
			operands := []term{x, y, z}[:op.Arity()]
			terms = append(terms, term{b.Apply(op, nil, []Ref{x.ref, y.ref, z.ref}[:len(operands)]...), func(i, j float64) float64 {
				var v [3]float64
				for k, operand := range operands {
					v[k] = operand.at(i, j)
				}
				return Scalar(op, v[0], v[1], v[2])
			}})
		}
	}
	return terms[len(terms)-1]
}

func TestEveryWayOfReadingAgrees(t *testing.T) { atEveryLevel(t, everyWayOfReadingAgrees) }

func everyWayOfReadingAgrees(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		size := rapid.SampledFrom([][2]int{{1, 1}, {1, 40}, {5, 3}, {3, 530}, {530, 2}, {20, 70}}).Draw(rt, "size")
		var b Builder
		body, rows, cols := drawTerm(rt, &b), size[0], size[1]
		want, firstBad := matrix.NewDense(rows, cols), -1
		for k := range want.Data {
			if v := body.at(float64(k/cols+1), float64(k%cols+1)); kernel.IsFinite(v) {
				want.Data[k] = v
			} else if firstBad < 0 {
				firstBad = k
			}
		}
		encoded, _ := finish(t, &b, rows, cols, body.ref).MarshalBinary()
		for name, read := range readers() {
			m, err := Decode(encoded)
			if err != nil {
				rt.Fatal(err)
			}
			got := matrix.NewDense(rows, cols)
			if read(got, m); !slices.Equal(got.Data, want.Data) {
				rt.Fatalf("%s: got %v, want %v", name, got.Data, want.Data)
			}
			failure, failed := errors.AsType[*Failure](m.Err())
			if failed != (firstBad >= 0) || failed && failure.Row*cols+failure.Col != firstBad {
				rt.Fatalf("%s: got the failure %v, want one at entry %d", name, m.Err(), firstBad)
			}
		}
	})
}

func readers() map[string]func(dst *matrix.Dense, m *Matrix) {
	var buf matrix.Buffer
	unit := func(n, k int) []float64 { return slices.Insert(make([]float64, n-1), k, 1) }
	byColumns := func(column func(m *Matrix, j int) []float64) func(*matrix.Dense, *Matrix) {
		return func(dst *matrix.Dense, m *Matrix) {
			for j := range dst.Cols {
				for i, v := range column(m, j) {
					dst.RowView(i)[j] = v
				}
			}
		}
	}
	return map[string]func(*matrix.Dense, *Matrix){
		"At": func(dst *matrix.Dense, m *Matrix) {
			for k := range dst.Data {
				dst.Data[k] = m.At(k/dst.Cols, k%dst.Cols)
			}
		},
		"Row":    func(dst *matrix.Dense, m *Matrix) { *dst = *matrix.ToDense(m) },
		"Col":    byColumns(func(m *Matrix, j int) []float64 { return m.Col(j, &buf).Value }),
		"Gather": func(dst *matrix.Dense, m *Matrix) { *dst = *matrix.Block(m, nil, nil) },
		"Mul": byColumns(func(m *Matrix, j int) []float64 {
			column := make([]float64, m.size[rowAxis])
			m.Mul(column, unit(m.size[colAxis], j))
			return column
		}),
		"MulT": func(dst *matrix.Dense, m *Matrix) {
			for i := range dst.Rows {
				m.MulT(dst.RowView(i), unit(dst.Rows, i))
			}
		},
	}
}

// duel is the silent duel, (i - j) / n + sign(j - i) * i * j / n^2.
func duel(tb testing.TB, n int) *Matrix {
	var b Builder
	apply := func(op Op, operands ...Ref) Ref { return b.Apply(op, nil, operands...) }
	i, j, size := b.Row(), b.Col(), b.Constant(float64(n), nil)
	signed := apply(Mul, apply(Mul, apply(Sign, apply(Sub, j, i)), i), j)
	return finish(tb, &b, n, n, apply(Add, apply(Div, apply(Sub, i, j), size), apply(Div, signed, apply(Pow, size, b.Constant(2, nil)))))
}

// duelRow is the same as a Go loop.
func duelRow(dst []float64, i, n float64) {
	square := n * n
	for k := range dst {
		j, sign := float64(k+1), 0.0
		if j > i {
			sign = 1
		} else if j < i {
			sign = -1
		}
		dst[k] = (i-j)/n + sign*i*j/square
	}
}

func mostlyZero(n, nonzeros int) []float64 {
	rng, y := rand.New(rand.NewPCG(1, 1)), make([]float64, n)
	for range nonzeros {
		y[rng.IntN(n)] = rng.Float64()
	}
	return y
}

func TestProductsOnAllThreads(t *testing.T) { atEveryLevel(t, productsOnAllThreads) }

func productsOnAllThreads(t *testing.T) {
	const n = 50_001
	y, want, row := mostlyZero(n, 20), make([]float64, n), make([]float64, n)
	for i, weight := range kernel.Nonzeros(y) {
		duelRow(row, float64(i+1), n)
		kernel.Axpy(want, weight, row)
	}
	for _, threads := range []int{1, 3} {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		got := make([]float64, n)
		duel(t, n).MulT(got, y)
		for j := range got {
			if math.Abs(got[j]-want[j]) > 1e-14 {
				t.Fatalf("%d threads: entry %d is %v, want %v", threads, j, got[j], want[j])
			}
		}
	}
}

func TestStore(t *testing.T) {
	const n = 1500 // more than one batch
	got, row := matrix.NewDense(n, n), make([]float64, n)
	if err := duel(t, n).Store(t.Context(), got.Data); err != nil {
		t.Fatal(err)
	}
	for i := range n {
		if duelRow(row, float64(i+1), n); !slices.Equal(got.RowView(i), row) {
			t.Fatalf("row %d differs from the Go loop's", i)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := duel(t, n).Store(ctx, got.Data); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after the context ended", err)
	}
}

func TestWhatDependsOnOneIndexIsHoisted(t *testing.T) {
	var b Builder
	slow := func(index Ref) Ref { return b.Apply(Sin, nil, b.Apply(Exp, nil, index)) }
	m := finish(t, &b, 10, 20, b.Apply(Mul, nil, slow(b.Row()), slow(b.Col())))
	if own, _ := m.Footprint(); len(m.plan.inner.steps) != 1 || own != 8*30 {
		t.Errorf("got %d steps for each entry and %v bytes of tables, want 1 and 240", len(m.plan.inner.steps), own)
	}
}

func TestFailureKeepsItsPlaceOnTheWire(t *testing.T) {
	var b Builder
	site := &Site{File: "m.mg", Line: 3, Column: 9, Quote: "`v[a + b]`", Excerpt: "\n  here"}
	a := b.Along([]float64{0, 1, 2}, nil, b.Row())
	inner, _ := b.Finish(3, 2, b.Item([]float64{1, 2, 3}, site, b.Apply(Add, nil, a, b.Col())), nil, Loop{"a", a}, Loop{"b", b.Col()})
	var outer Builder
	encoded, _ := finish(t, &outer, 2, 3, outer.Entry(matrix.Scale(matrix.Transpose(inner), 2), nil, outer.Row(), outer.Col())).MarshalBinary()
	m, err := Decode(encoded)
	if err != nil {
		t.Fatal(err)
	}
	if got := matrix.ToDense(m).Data; !slices.Equal(got, []float64{2, 4, 6, 4, 6, 0}) {
		t.Errorf("got the entries %v", got)
	}
	const want = "m.mg:3:9: at a = 2, b = 2: `v[a + b]` has the index 4, which is out of the range 1..3\n  here"
	if err := m.Err(); err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func FuzzDecode(f *testing.F) {
	var b Builder
	sparse := matrix.FromTriplets(2, 2, []int32{0, 1}, []int32{1, 0}, []float64{5, -7})
	lookups := b.Apply(If, &Site{File: "m.mg"}, b.Item([]float64{1, 0}, nil, b.Row()), b.Entry(sparse, nil, b.Row(), b.Col()), b.Entry(duel(f, 2), nil, b.Col(), b.Row()))
	for _, m := range []*Matrix{duel(f, 40), finish(f, &b, 2, 20, lookups)} {
		encoded, _ := m.MarshalBinary()
		f.Add(encoded)
		if _, err := Decode(encoded[:len(encoded)-1]); err == nil {
			f.Error("an encoding that is cut off was accepted")
		}
	}
	f.Fuzz(func(t *testing.T, encoded []byte) {
		m, err := Decode(encoded)
		if err != nil {
			return
		}
		rows, cols := m.Dims()
		corner := m.At(rows-1, cols-1)
		if rows+cols < 2000 {
			var buf matrix.Buffer
			if inRow := m.Row(rows-1, &buf).Value[cols-1]; !kernel.IsFinite(inRow) || m.Col(cols-1, &buf).Value[rows-1] != inRow && math.Abs(inRow) > 1e-280 {
				t.Errorf("the corner is %v alone and %v in its row", corner, inRow)
			}
		}
	})
}

// BenchmarkDuel gives the time of an entry on one thread: in a Go loop, in a row, and in a product.
func BenchmarkDuel(b *testing.B) {
	const n, lines = 1_000_000, 100
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var buf matrix.Buffer
	m, row, y := duel(b, n), make([]float64, n), mostlyZero(n, lines)
	var loop float64
	run := func(name string, entries float64, read func()) {
		b.Run(name, func(b *testing.B) {
			for read(); b.Loop(); {
				read()
			}
			each := float64(b.Elapsed()) / float64(b.N) / entries
			loop = cmp.Or(loop, each)
			b.ReportMetric(each, "ns/entry")
			b.ReportMetric(loop/each, "of-the-loop's-speed")
		})
	}
	run("go loop", n, func() { duelRow(row, n/3, n) })
	for _, level := range kernel.Levels() {
		restore := kernel.Force(level)
		run("row/"+level.String(), n, func() { m.Row(n/3, &buf) })
		run("product/"+level.String(), lines*n, func() { m.MulT(row, y) })
		restore()
	}
}
