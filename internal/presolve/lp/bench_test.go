package lp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// large builds a sparse program over nonnegative columns.
type large struct {
	Program
	row, col []int32
	value    list
}

func newLarge(cols int, cost float64) *large {
	filled := func(v float64) list { return slices.Repeat(list{v}, cols) }
	return &large{Program: Program{Cost: filled(cost), Lower: filled(0), Upper: filled(inf)}}
}

func (l *large) addRow(lower, upper float64, entries ...entry) {
	for _, e := range entries {
		l.row, l.col, l.value = append(l.row, int32(len(l.RowLower))), append(l.col, e.index), append(l.value, e.value)
	}
	l.RowLower, l.RowUpper = append(l.RowLower, lower), append(l.RowUpper, upper)
}

func (l *large) addFullRow(lower, upper float64, cols int32, draw func() float64) {
	entries := make([]entry, cols)
	for j := range cols {
		entries[j] = entry{j, draw()}
	}
	l.addRow(lower, upper, entries...)
}

func (l *large) program() Program {
	l.A = matrix.FromTriplets(len(l.RowLower), len(l.Cost), l.row, l.col, l.value)
	return l.Program
}

// chain is x[0] = 1 and x[j] = x[j-1] + 1 under a full row, so that each reduction waits for the one before.
func chain(n int32) Program {
	l := newLarge(int(n), 1)
	l.addFullRow(-inf, 1e18, n, func() float64 { return 1 })
	for j := n - 1; j > 0; j-- {
		l.addRow(1, 1, entry{j - 1, -1}, entry{j, 1})
	}
	l.addRow(1, 1, entry{0, 1})
	return l.program()
}

// floors has one column, which each row bounds more tightly than the last.
func floors(n int32) Program {
	l := newLarge(1, 1)
	for i := range n {
		l.addRow(float64(i), inf, entry{0, 1})
	}
	return l.program()
}

// star ties every column to the first under a full row, so that each substitution changes two long lines.
func star(n int32) Program {
	l := newLarge(int(n), 1)
	for j := int32(1); j < n; j++ {
		l.addRow(0, 0, entry{0, 1}, entry{j, -1 - float64(j)/float64(n)})
	}
	l.addFullRow(1, inf, n, func() float64 { return 1 })
	return l.program()
}

func shapes() map[string]Program {
	random := rand.New(rand.NewPCG(1, 1))
	banded, full, triangle := newLarge(100_000, 1), newLarge(1000, -1), newLarge(1000, 1)
	knapsack := newLarge(200_000, 0)
	for i := range int32(50_000) {
		var entries []entry
		for range 8 {
			entries = append(entries, entry{(2*i + random.Int32N(120)) % 100_000, random.NormFloat64()})
		}
		banded.addRow(-inf, random.NormFloat64()+2, entries...)
	}
	for j := range banded.Cost {
		banded.Cost[j], banded.Upper[j] = random.NormFloat64(), 100
	}
	for i := range int32(1000) {
		full.addFullRow(-inf, 1, 1000, random.Float64)
		triangle.addFullRow(1, 1, i+1, func() float64 { return 1 })
	}
	knapsack.addFullRow(1000, 1000, 200_000, random.Float64)
	for j := range knapsack.Cost {
		knapsack.Cost[j], knapsack.Upper[j] = random.Float64(), 1
	}
	return map[string]Program{"banded": banded.program(), "full": full.program(), "triangle": triangle.program(),
		"floors": floors(100_000), "star": star(100_000), "knapsack": knapsack.program(), "chain": chain(100_000)}
}

// BenchmarkReduce has a transposition of the same matrix beside each case, to measure it by.
func BenchmarkReduce(b *testing.B) {
	for name, p := range shapes() {
		b.Run(name+"/reduce", func(b *testing.B) {
			var r *Reduction
			for b.Loop() {
				r = Reduce(p, nil)
			}
			b.ReportMetric(float64(len(p.A.Value)), "entries")
			b.ReportMetric(float64(len(r.A.Value)), "left")
		})
		b.Run(name+"/transpose", func(b *testing.B) {
			for b.Loop() {
				(&matrix.Sparse{Rows: p.A.Rows, Cols: p.A.Cols, Start: p.A.Start, Index: p.A.Index, Value: p.A.Value}).Flipped()
			}
		})
	}
}
