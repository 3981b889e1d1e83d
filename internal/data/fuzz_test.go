package data

import (
	"archive/zip"
	"context"
	"maps"
	"math"
	"runtime/metrics"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// seedFiles returns a valid file of each format.
func seedFiles() []string {
	return slices.Concat(numpyFiles, slices.Sorted(maps.Keys(marketFiles)), slices.Sorted(maps.Keys(libsvmFiles)),
		[]string{named, gzipped(named), workbook("S", fullSheet), payoffGame, outcomeGame, treeGame, freeProgram, fixedProgram, fullLP, polytopeFile})
}

// survive reads anything: the result must be sound or an error, and memory must keep near the budget.
func survive(t *testing.T, content string, options Options) {
	const limit = 8 << 20
	before := allocated()
	file, err := read(source.New(context.Background(), memory.NewBudget(limit), []byte(content)), "f", options)
	if used := allocated() - before; used > 4*limit+uint64(2000*len(content)) {
		t.Fatalf("%d bytes of input allocated %d", len(content), used)
	}
	if err != nil {
		if len(err.Error()) > 4000 {
			t.Fatalf("the message has %d bytes", len(err.Error()))
		}
		return
	}
	switch c := file.Content.(type) {
	case *Array:
		rows, cols := c.Matrix.Dims()
		fits := func(length, want int) bool { return length == 0 || length == want }
		if rows*cols == 0 || soundPeak(t, c.Matrix) != c.MaxAbs || !fits(len(c.RowNames), rows) || !fits(len(c.ColNames), cols) || !fits(len(c.Labels), rows) {
			t.Fatalf("unsound array: %+v", c)
		}
	case *Mixed:
		a := c.Array.Matrix.(*matrix.Dense)
		for k, v := range a.Data {
			if math.IsInf(v, 0) || math.IsNaN(v) && c.Flaws[k%a.Cols] == nil || c.Err() == nil {
				t.Fatalf("entry %d is %v, with the flaws %v", k, v, c.Flaws)
			}
		}
	case *Polytope:
		soundPeak(t, c.A)
	case *Program:
		if soundPeak(t, c.A); slices.ContainsFunc(slices.Concat(c.Lower, c.Upper, c.RowLower, c.RowUpper), math.IsNaN) || math.IsInf(c.Offset, 0) {
			t.Fatalf("unsound program: %+v", c)
		}
	case *Tree:
		soundPeak(t, c.Payoff)
		for _, player := range c.Players {
			first := 1
			for k, size := range player.Sizes {
				if size < 1 || player.Parents[k] >= first {
					t.Fatalf("unsound sets: %+v", player)
				}
				first += size
			}
		}
	}
}

func allocated() uint64 {
	samples := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(samples)
	return samples[0].Value.Uint64()
}

// soundPeak checks that a matrix's rows are finite, in order and in range, and returns the largest magnitude.
func soundPeak(t *testing.T, a matrix.Matrix) (peak float64) {
	var buf matrix.Buffer
	a = matrix.Storage(a)
	rows, cols := a.Dims()
	for i := range rows {
		row, last := a.Row(i, &buf), -1
		for k, v := range row.Value {
			if row.Position(k) <= last || row.Position(k) >= cols || math.IsNaN(v-v) {
				t.Fatalf("row %d is %v", i, row)
			}
			last, peak = row.Position(k), max(peak, math.Abs(v))
		}
	}
	return peak
}

func fuzzFormat(f *testing.F, format string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) { survive(t, content, Options{Format: format}) })
}

func FuzzAnyFile(f *testing.F) { fuzzFormat(f, "", seedFiles()...) }
func FuzzMarket(f *testing.F)  { fuzzFormat(f, "mtx", slices.Sorted(maps.Keys(marketFiles))...) }
func FuzzLIBSVM(f *testing.F)  { fuzzFormat(f, "libsvm", slices.Sorted(maps.Keys(libsvmFiles))...) }
func FuzzNPY(f *testing.F) {
	fuzzFormat(f, "npy", numpyFiles[0], numpyFiles[1], recordFile, vector[uint16](">f2", 1, 2))
}
func FuzzNFG(f *testing.F) { fuzzFormat(f, "nfg", payoffGame, outcomeGame) }
func FuzzEFG(f *testing.F) { fuzzFormat(f, "efg", treeGame) }
func FuzzMPS(f *testing.F) { fuzzFormat(f, "mps", freeProgram, fixedProgram) }
func FuzzLP(f *testing.F) {
	fuzzFormat(f, "lp", append(slices.Sorted(maps.Values(writtenPrograms)), fullLP)...)
}
func FuzzINE(f *testing.F) { fuzzFormat(f, "ine", polytopeFile) }

func FuzzOctave(f *testing.F) { fuzzFormat(f, "octave", slices.Sorted(maps.Keys(octaveFiles))...) }

func FuzzTable(f *testing.F) {
	choices := []Choice{{}, {Long: true}, {Long: true, Empty: new(0.0), DropMissing: true}, {Drop: columns("name"), Empty: new(1.0)},
		{Labels: &Column{Name: "name"}, Positive: new("Roe")}, {Labels: &Column{Number: 1}, DropMissing: true},
		{Columns: []Column{{Number: 2}, {Number: 1}}, Binary: []Column{{Number: 2}}, DropMissing: true}}
	for _, saved := range savedTables {
		f.Add(saved.content, uint8(0), uint8(0))
	}
	for choice := range uint8(len(choices)) {
		f.Add(people, uint8(0), choice)
		f.Add(longGame, uint8(0), choice)
	}
	f.Fuzz(func(t *testing.T, content string, k, choice uint8) {
		survive(t, content, Options{Format: "table", Choice: choices[int(choice)%len(choices)], Header: Header(k % 3), Decimal: []string{"", ".", ","}[k/3%3],
			Separator: []string{"", ",", "tab", "blank"}[k/9%4], RowNames: Header(k / 36 % 3), Skip: int(k / 128)})
	})
}

// Checksums would stop most changes to an archive's bytes, so these two targets vary its members.

func FuzzXLSX(f *testing.F) {
	f.Add(fullSheet)
	f.Add(smallSheet)
	f.Fuzz(func(t *testing.T, rows string) { survive(t, workbook("S", rows), Options{}) })
}

func FuzzBands(f *testing.F) {
	f.Add(false, int64(2), int64(3), diagonalData, vector[int32]("<i4", -1, 0, 2), "")
	f.Add(true, int64(2), int64(4), blockData, vector[int32]("<i4", 1, 0), vector[int32]("<i4", 0, 1, 2))
	f.Fuzz(func(t *testing.T, blocks bool, rows, cols int64, data, places, starts string) {
		survive(t, bandedNPZ(map[bool]string{false: "dia", true: "bsr"}[blocks], rows, cols, data, places, starts), Options{})
	})
}

func FuzzNPZ(f *testing.F) {
	f.Add(uint8(0), int64(2), int64(3), vector[int32]("<i4", 0, 1, 3), vector[int32]("<i4", 2, 0, 1))
	f.Add(uint8(2), int64(2), int64(3), vector[uint8]("|u1", 0, 1, 1), vector[int64](">i8", 2, 0, 0))
	f.Fuzz(func(t *testing.T, layout uint8, rows, cols int64, first, second string) {
		survive(t, sparseNPZ(zip.Store, []string{"csr", "csc", "coo"}[layout%3], rows, cols, []float64{1, 2, 3},
			"indptr.npy", first, "indices.npy", second, "row.npy", first, "col.npy", second), Options{})
	})
}
