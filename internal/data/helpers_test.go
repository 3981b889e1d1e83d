package data

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// parse reads a file's content from memory, within 256 MiB, as a model does that uses all of it.
func parse(name, content string, options Options) (*File, error) {
	file, err := parseLeniently(name, content, options)
	if err != nil {
		return nil, err
	}
	if table, ok := file.Content.(*Mixed); ok {
		return nil, table.Err()
	}
	return file, nil
}

func parseLeniently(name, content string, options Options) (*File, error) {
	file, err := read(source.New(context.Background(), memory.NewBudget(256<<20), []byte(content)), name, options)
	if err != nil {
		return nil, locate(name, err)
	}
	locateFlaws(name, file)
	return file, nil
}

func mustParse[T Content](t *testing.T, content string, options Options) (T, string) {
	t.Helper()
	file, err := parse("file", content, options)
	if err != nil {
		t.Fatal(err)
	}
	result, ok := file.Content.(T)
	if !ok {
		t.Fatalf("read a %T: %s", file.Content, file.Account)
	}
	return result, file.Account
}

func rowsOf(a matrix.Matrix) [][]float64 {
	dense := matrix.ToDense(a)
	return slices.Collect(slices.Chunk(dense.Data, dense.Cols))
}

func wantMatrix(t *testing.T, got matrix.Matrix, want [][]float64) {
	t.Helper()
	if rows := rowsOf(got); !slices.EqualFunc(rows, want, slices.Equal) {
		t.Errorf("read %.200v, want %.200v", rows, want)
	}
}

func wantEqual[T comparable](t *testing.T, what string, got, want []T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s = %#v, want %#v", what, got, want)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func wantMention(t *testing.T, account string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(account, phrase) {
			t.Errorf("the account %q lacks %q", account, phrase)
		}
	}
}

// refusal is a file, and a part of the message that it must get.
type refusal struct{ content, want string }

func wantRefusals(t *testing.T, name string, refusals []refusal) {
	t.Helper()
	for _, r := range refusals {
		t.Run(r.want, func(t *testing.T) {
			_, err := parse(name, r.content, Options{})
			wantError(t, err, r.want)
		})
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(err error) { must(0, err) }

func writeFile(t testing.TB, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	check(os.WriteFile(path, []byte(content), 0o600))
	return path
}

func newLoader(t testing.TB, budget *memory.Budget) *Loader {
	l := NewLoader(budget, nil)
	t.Cleanup(func() { check(l.Close()) })
	return l
}

func gzipped(content string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	must(w.Write([]byte(content)))
	check(w.Close())
	return packed.String()
}

// zipped takes each member's name and then its content.
func zipped(method uint16, members ...string) string {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for member := range slices.Chunk(members, 2) {
		must(must(w.CreateHeader(&zip.FileHeader{Name: member[0], Method: method})).Write([]byte(member[1])))
	}
	check(w.Close())
	return packed.String()
}
