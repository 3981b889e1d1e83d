package data

import (
	"archive/zip"
	"context"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

func TestLoaderReadsAFileOnce(t *testing.T) {
	path, loader := writeFile(t, "t.csv", bare), newLoader(t, nil)
	first := must(loader.Load(t.Context(), path, Options{}))
	skipped := must(loader.Load(t.Context(), path, Options{Skip: 1}))
	wantMatrix(t, skipped.Content.(*Array).Matrix, sample[1:])
	check(os.Remove(path))
	if again, err := loader.Load(t.Context(), path, Options{}); again != first {
		t.Errorf("the second load gave %v, %v", again, err)
	}
}

func TestLoaderErrors(t *testing.T) {
	loader := newLoader(t, memory.NewBudget(100<<10))
	long := writeFile(t, "long.csv", strings.Repeat(bare, 10_000))
	if _, err := loader.Load(t.Context(), filepath.Join(t.TempDir(), "gone.csv"), Options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
	_, err := loader.Load(t.Context(), t.TempDir(), Options{})
	wantError(t, err, "folder")
	var limit *memory.LimitError
	if _, err := loader.Load(t.Context(), long, Options{}); !errors.As(err, &limit) {
		t.Errorf("a table over the limit gave %v", err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := loader.Load(ended, long, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled load gave %v", err)
	}
	// The message quotes bytes whose mapping has ended.
	var place *Error
	typo := writeFile(t, "typo.csv", strings.Repeat(bare, 10_000)+"1,x,3")
	err = must(newLoader(t, nil).Load(t.Context(), typo, Options{})).Content.(*Mixed).Err()
	if wantError(t, err, `"x"`); !errors.As(err, &place) || place.Line != 20_001 {
		t.Errorf("a typo gave %v", err)
	}
}

func TestBudgetIsGivenBack(t *testing.T) {
	const limit = 64 << 20
	budget := memory.NewBudget(limit)
	loader := NewLoader(budget, nil)
	for _, content := range append(seedFiles(), "1,2\n3,x\n", gzipped(bare)[:20]) {
		before := budget.Left()
		_, err := loader.Load(t.Context(), writeFile(t, "f", content), Options{})
		if kept := before - budget.Left(); (err == nil) != (kept > 0) || kept > 4096 {
			t.Errorf("%.60q keeps %v bytes, with the error %v", content, kept, err)
		}
	}
	if check(loader.Close()); budget.Left() != limit {
		t.Errorf("%v bytes are left after Close", budget.Left())
	}
}

func TestBombsAreRefusedEarly(t *testing.T) {
	megabyte := gzipped(strings.Repeat("1,2\n", 1<<18))
	for content, want := range map[string]string{
		strings.Repeat(megabyte, 2000):                          "to judge by its first 64",
		strings.Repeat(gzipped(string(make([]byte, 1<<20))), 9): "binary data",
	} {
		_, err := read(source.New(t.Context(), memory.NewBudget(1<<30), []byte(content)), "f", Options{})
		wantError(t, err, want)
	}
	archive := zipped(zip.Deflate, "a.npy", vector("|u1", make([]byte, 2<<20)...))
	_, err := read(source.New(t.Context(), memory.NewBudget(1<<20), []byte(archive)), "f", Options{})
	wantError(t, err, "the expanded file is too large")
}

func TestFileThatShrinksWhileMapped(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not let a mapped file shrink")
	}
	path, loader := writeFile(t, "t.csv", strings.Repeat(bare, 10_000)), newLoader(t, nil)
	src := source.New(t.Context(), nil, nil)
	mapped := must(loader.open(t.Context(), src, path))
	check(os.Truncate(path, 8192))
	_, err := readMapped(src, readerOf(path, Options{}))
	wantError(t, err, "cut short")
	check(loader.mappings.Unmap(mapped))
}

func TestFormatComesFromContentThenExtension(t *testing.T) {
	for _, c := range []struct{ name, content, format, want string }{
		{"a.csv", numpyFiles[0], "", "NumPy"},
		{"a.npy", gzipped(payoffGame), "", "Gambit strategic"},
		{"a.txt", "1 1:2\n", "", "LIBSVM"},
		{"a.xlsx", bare, "", "CSV"},
		{"a.mtx", "1 2 3\n", "TXT", "blank-separated"},
		{"a", "name,rows\nbegin,2\n", "", "CSV"},
		{"a", "BZh91AY&SY" + bzippedBare, "", "CSV, 2 x 3"},
	} {
		if file, err := parse(c.name, c.content, Options{Format: c.format}); err != nil || !strings.HasPrefix(file.Account, c.want) {
			t.Errorf("%s gave %v, %v, want %s", c.name, file, err, c.want)
		}
	}
	wantRefusals(t, "a.MPS.gz", []refusal{
		{gzipped(bare), "is not supported: a linear program has"},
		{gzipped(bare)[:25], "cut off"},
		{"\xd0\xcf\x11\xe0\xa1\xb1", "save it as xlsx"},
		{"\x00\x01\x02\x03\x04\x05\x06", "binary data"},
	})
}

const bzippedBare = "\xc9\xec\x9c\x10\x00\x00\x08\x58\x00\x00\x10\x00\x07\x7a\xc0\x20\x00\x31\x00\xd3\x4d\x04\x00\x62\x68\x30\x0e\xa4\x4d\xa8\x53\x55\xe2\xee\x48\xa7\x0a\x12\x19\x3d\x93\x82\x00"

func TestBadOptions(t *testing.T) {
	for options, want := range map[*Options]string{
		{Format: "parquet"}:   "the formats are",
		{Format: "npy"}:       "not a .npy file",
		{Skip: -1}:            "negative",
		{Skip: 2}:             "leaves no data: the file has 2 lines",
		{Encoding: "klingon"}: `encoding = "klingon" is unknown`,
		{Sheet: "One"}:        "sheet does not apply",
		{Separator: "12"}:     `separator = "12"`,
		{Cols: 3}:             "cols does not apply",
		{Choice: Choice{Empty: new(math.Inf(1))}}: "not a finite number",
		{Decimal: ";"}: `decimal = ";"`,
	} {
		_, err := parse("t.csv", bare, *options)
		wantError(t, err, want)
	}
}
