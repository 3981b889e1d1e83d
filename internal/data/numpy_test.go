package data

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/system/mapping"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func npy[T any](descr, order, shape string, entries []T) string {
	header := fmt.Sprintf("%-117s\n", fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }", descr, order, shape))
	var bytes binary.ByteOrder = binary.LittleEndian
	if descr[0] == '>' {
		bytes = binary.BigEndian
	}
	return string(must(binary.Append([]byte("\x93NUMPY\x01\x00\x76\x00"+header), bytes, entries)))
}

func vector[T any](descr string, entries ...T) string {
	return npy(descr, "False", fmt.Sprint(len(entries), ","), entries)
}

// sparseNPZ takes the index arrays' names and contents.
func sparseNPZ(method uint16, layout string, rows, cols int64, values []float64, indices ...string) string {
	return zipped(method, append(indices, "format.npy", npy("|S3", "False", "", []byte(layout)),
		"shape.npy", vector("<i8", rows, cols), "data.npy", vector("<f8", values...))...)
}

func compressedNPZ(layout string, rows, cols int64, start, index []int32, values ...float64) string {
	return sparseNPZ(zip.Store, layout, rows, cols, values, "indptr.npy", vector("<i4", start...), "indices.npy", vector("<i4", index...))
}

func TestNPYTypes(t *testing.T) {
	for content, want := range map[string][]float64{
		vector("<f8", 1.5, -2):                           {1.5, -2},
		vector(">f8", 1.5, -2):                           {1.5, -2},
		vector[float32]("<f4", 1.5, -2):                  {1.5, -2},
		vector[float32](">f4", 1.5, -2):                  {1.5, -2},
		vector[uint16]("<f2", 0x3e00, 0xc000, 1, 0x7bff): {1.5, -2, 0x1p-24, 65504},
		vector[int64]("<i8", 1<<40, -2):                  {1 << 40, -2},
		vector[int32](">i4", 1<<20, -2):                  {1 << 20, -2},
		vector[int16]("<i2", 300, -2):                    {300, -2},
		vector[int8]("|i1", 3, -2):                       {3, -2},
		vector[uint64](">u8", 1<<63):                     {1 << 63},
		vector[uint32]("<u4", 1<<31):                     {1 << 31},
		vector[uint16]("<u2", 1<<15):                     {1 << 15},
		vector[uint8]("|u1", 200):                        {200},
		vector("|b1", true, false):                       {1, 0},
	} {
		a, account := mustParse[*Array](t, content, Options{})
		if wantEqual(t, account, a.Matrix.(*matrix.Dense).Data, want); !a.Vector {
			t.Errorf("%s is not a vector", account)
		}
	}
}

var numpyFiles = []string{ // all hold sample
	npy("<f8", "False", "2, 3", slices.Concat(sample...)),
	npy("<f8", "True", "2L, 3L", []float64{7, 1, -0.5, 3, 2, 8.25}),
	zipped(zip.Deflate, "arr_0.npy", npy("<f4", "False", "2, 3", []float32{7, -0.5, 2, 1, 3, 8.25})),
	compressedNPZ("csr", 2, 3, []int32{0, 3, 6}, []int32{0, 1, 2, 0, 1, 2}, slices.Concat(sample...)...),
	compressedNPZ("csr", 2, 3, []int32{0, 4, 7}, []int32{2, 0, 1, 0, 0, 1, 2}, 2, 3, -0.5, 4, 1, 3, 8.25),
	sparseNPZ(zip.Deflate, "csc", 2, 3, []float64{7, 1, -0.5, 3, 2, 8.25},
		"indptr.npy", vector[int64]("<i8", 0, 2, 4, 6), "indices.npy", vector[int64]("<i8", 0, 1, 0, 1, 0, 1)),
	sparseNPZ(zip.Deflate, "coo", 2, 3, []float64{8, 7, -0.5, 2, 1, 3, 0.25},
		"row.npy", vector[int32]("<i4", 1, 0, 0, 0, 1, 1, 1), "col.npy", vector[int32]("<i4", 2, 0, 1, 2, 0, 1, 2)),
	sparseNPZ(zip.Store, "coo", 2, 3, slices.Concat(sample...), "coords.npy", npy("<i4", "False", "2, 6", []int32{0, 0, 0, 1, 1, 1, 0, 1, 2, 0, 1, 2})),
}

func TestNumPyLayouts(t *testing.T) {
	for _, content := range numpyFiles {
		a, account := mustParse[*Array](t, content, Options{})
		if wantMatrix(t, a.Matrix, sample); a.MaxAbs != 8.25 || a.Vector {
			t.Errorf("%s: peak %v, vector %v", account, a.MaxAbs, a.Vector)
		}
	}
	a, _ := mustParse[*Array](t, zipped(zip.Store, "A.npy", numpyFiles[0], "b.npy", vector("<f8", 4.0)), Options{Sheet: "b"})
	wantMatrix(t, a.Matrix, [][]float64{{4}})
}

func TestNumPyMistakes(t *testing.T) {
	good, late := numpyFiles[0], make([]float32, 5000)
	late[4321] = float32(math.NaN())
	wantRefusals(t, "a.npy", []refusal{
		{good[:len(good)-1], "cut off"},
		{good[:50], "cut off within its header"},
		{good + good, "bytes follow"},
		{npy("<f8", "False", "99999999999, 99999999999", []float64{1}), "cut off"},
		{npy("<f8", "False", "0, 3", []float64{}), "empty"},
		{npy("<f8", "False", "1, 1, 1", []float64{1}), "3 dimensions"},
		{vector("|O", 1.0), "pickled"},
		{vector("<c8", 1.0), "complex"},
		{vector("<U2", 1.0), "text"},
		{vector("<M8[s]", 1.0), "not supported"},
		{npy("<f8", "True", "2, 2", []float64{1, math.Inf(-1), 3, 4}), "row 2, column 1 is -Inf"},
		{npy("<f4", "False", "50, 100", late), "row 44, column 22 is NaN"},
		{compressedNPZ("csc", 3, 2, []int32{0, 0, 1}, []int32{2}, math.NaN()), "row 3, column 2 is NaN"},
		{compressedNPZ("csr", 1, 2, []int32{0, 1}, []int32{2}, 1), "index 2 is outside"},
		{compressedNPZ("csr", 1, 2, []int32{0, 1}, []int32{-1}, 1), "index -1 is outside"},
		{compressedNPZ("csr", 2, 2, []int32{0, 1, 0}, []int32{0}, 1), "must rise"},
		{compressedNPZ("csr", 2, 2, []int32{0, 1}, []int32{0}, 1), `"indptr" should hold 3 numbers`},
		{compressedNPZ("csr", 1, 2e9, []int32{0, 1}, []int32{0}, 1), "too large"},
		{compressedNPZ("lil", 1, 1, nil, nil), "tocsr()"},
		{zipped(zip.Store, "A.npy", good, "b.npy", good), `choose one with sheet = "A"`},
		{zipped(zip.Store, "t.csv", bare), "unpack it"},
	})
}

func TestLargeArraysAreUsedInPlace(t *testing.T) {
	const n = 300
	values, singles, start, index := make([]float64, n*n), make([]float32, n*n), []int32{0}, make([]int32, n*n)
	for k := range values {
		values[k], singles[k], index[k] = float64(k), float32(k), int32(k%n)
		if k%n == 0 {
			start = append(start, int32(k+n))
		}
	}
	for content, want := range map[string]float64{
		npy("<f8", "False", "300, 300", values):             2*n + 5,
		npy("<f8", "True", "300, 300", values):              5*n + 2,
		npy("<f4", "False", "300, 300", singles):            2*n + 5,
		compressedNPZ("csr", n, n, start, index, values...): 2*n + 5,
	} {
		path := writeFile(t, "a", content)
		var mappings mapping.Set
		loader := NewLoader(memory.NewBudget(64<<10), &mappings) // far less than the file
		file := must(loader.Load(t.Context(), path, Options{}))
		a := file.Content.(*Array).Matrix
		var storage []byte
		switch s := matrix.Storage(a).(type) {
		case *matrix.Dense:
			storage = memory.Bytes(s.Data)
		case *matrix.Dense32:
			storage = memory.Bytes(s.Data)
		case *matrix.Sparse:
			storage = memory.Bytes(s.Index)
		}
		if behind, _ := mappings.Locate(storage); behind == nil || a.At(2, 5) != want {
			t.Errorf("%s: mapped from %v, with the entry %v for %v", file.Account, behind, a.At(2, 5), want)
		}
		check(loader.Close())
		if behind, _ := mappings.Locate(storage); behind != nil {
			t.Errorf("%s is still mapped after Close", file.Account)
		}
	}
}

// Rows in any order, with repeats and with indices out of range, must come out as adding up their entries one by one would.
func TestCompressedRowsAgainstNaiveTwin(t *testing.T) {
	const cols = 6
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.SliceOfN(rapid.SliceOfN(rapid.Int32Range(0, cols-1), 0, 7), 1, 6).Draw(t, "rows")
		tidy, start := rapid.IntRange(0, 9).Draw(t, "tidiness"), []int32{0}
		var index []int32
		for _, row := range rows {
			if tidy > 1 {
				row = slices.Compact(slices.Sorted(slices.Values(row)))
			}
			if tidy == 2 {
				slices.Reverse(row)
			}
			index = append(index, row...)
			start = append(start, int32(len(index)))
		}
		if len(index) > 0 && rapid.Bool().Draw(t, "spoilt") {
			index[rapid.IntRange(0, len(index)-1).Draw(t, "place")] = rapid.SampledFrom([]int32{math.MinInt32, -1, 0, 3, cols, math.MaxInt32}).Draw(t, "index")
		}
		values, want, valid := make([]float64, len(index)), matrix.NewDense(len(rows), cols), true
		for i := range rows {
			for k := start[i]; k < start[i+1]; k++ {
				if values[k], valid = float64(k+1), valid && index[k] >= 0 && index[k] < cols; valid {
					want.RowView(i)[index[k]] += values[k]
				}
			}
		}
		file, err := parse("a", compressedNPZ("csr", int64(len(rows)), cols, start, index, values...), Options{})
		if (err == nil) != valid {
			t.Fatalf("the starts %v and the indices %v gave the error %v", start, index, err)
		} else if err != nil {
			return
		}
		got, tidied := file.Content.(*Array).Matrix.(*matrix.Sparse), matrix.ToSparse(want)
		if !slices.Equal(got.Start, tidied.Start) || !slices.Equal(got.Index, tidied.Index) || !slices.Equal(got.Value, tidied.Value) {
			t.Fatalf("the starts %v and the indices %v gave %v", start, index, got)
		}
	})
}

func TestRowsAreCheckedInEveryBlock(t *testing.T) {
	const rows, cols = 90_000, 7
	start, index, values := []int32{0}, make([]int32, rows*cols), make([]float64, rows*cols)
	for k := range index {
		if index[k], values[k] = int32(k%cols), float64(k%cols); k%cols == 0 {
			start = append(start, int32(k+cols))
		}
	}
	for _, k := range []int{source.Block, len(index) - 1} {
		index[k-1], index[k] = index[k], index[k-1]
		a, _ := mustParse[*Array](t, compressedNPZ("csr", rows, cols, start, index, values...), Options{})
		if s := a.Matrix.(*matrix.Sparse); s.Index[k] != int32(k%cols) || s.Value[k] != values[k-1] {
			t.Errorf("entry %d is %v in column %d", k, s.Value[k], s.Index[k])
		}
		index[k-1], index[k] = index[k], index[k-1]
	}
}

func TestRepeatedTruthsAreTrue(t *testing.T) {
	a, _ := mustParse[*Array](t, zipped(zip.Store, "format.npy", npy("|S3", "False", "", []byte("coo")), "shape.npy", vector[int64]("<i8", 1, 2),
		"data.npy", vector("|b1", true, true), "row.npy", vector[int32]("<i4", 0, 0), "col.npy", vector[int32]("<i4", 1, 1)), Options{})
	wantMatrix(t, a.Matrix, [][]float64{{0, 1}})
}

func TestMappedRowsOutOfOrderAreCopied(t *testing.T) {
	const n = 20_000
	values, index := make([]float64, n), make([]int32, n)
	for k := range values {
		values[k], index[k] = float64(k), int32(n-1-k)
	}
	path := writeFile(t, "a.npz", compressedNPZ("csr", 1, n, []int32{0, n}, index, values...))
	a := must(newLoader(t, nil).Load(t.Context(), path, Options{})).Content.(*Array)
	slices.Reverse(values)
	wantMatrix(t, a.Matrix, [][]float64{values})
}

var (
	diagonalData = npy("<f8", "False", "3, 3", []float64{1, 9, 9, 7, 3, 9, 9, 9, 2})
	blockData    = npy("<f8", "True", "2, 1, 2", []float64{1, 3, 2, 0})
	recordFile   = records("[('shape', '<i2'), ('', '|V1'), ('y', '>f4')]", "\x03\x00_\xbf\x80\x00\x00\xfe\xff_\x3f\x80\x00\x00")
)

func bandedNPZ(layout string, rows, cols int64, data, places, starts string) string {
	return zipped(zip.Store, "format.npy", npy("|S3", "False", "", []byte(layout)), "shape.npy", vector("<i8", rows, cols),
		"data.npy", data, "offsets.npy", places, "indices.npy", places, "indptr.npy", starts)
}

func records(fields, data string) string {
	return fmt.Sprintf("\x93NUMPY\x01\x00\x76\x00%-117s\n%s", "{'descr': "+fields+", 'fortran_order': False, 'shape': (2,), }", data)
}

func TestDiagonalsBlocksAndRecords(t *testing.T) {
	a, _ := mustParse[*Array](t, bandedNPZ("dia", 2, 3, diagonalData, vector[int32]("<i4", -1, 0, 2), ""), Options{})
	wantMatrix(t, a.Matrix, [][]float64{{7, 0, 2}, {1, 3, 0}})
	a, _ = mustParse[*Array](t, bandedNPZ("bsr", 2, 4, blockData, vector[int32]("<i4", 1, 0), vector[int32]("<i4", 0, 1, 2)), Options{})
	wantMatrix(t, a.Matrix, [][]float64{{0, 0, 1, 2}, {3, 0, 0, 0}})
	a, _ = mustParse[*Array](t, recordFile, Options{})
	wantMatrix(t, a.Matrix, [][]float64{{3, -1}, {-2, 1}})
	wantEqual(t, "names", a.ColNames, []string{"shape", "y"})
	wantRefusals(t, "r.npy", []refusal{
		{records("[('who', '|S1')]", "ab"), `field "who": it holds text`},
		{records("[('x', '|i1', (2,))]", "abcd"), "not one number"},
	})
}
