//go:build unix

package lsp

import (
	"path/filepath"
	"syscall"
	"testing"
)

func TestPipesAndDevicesAreLeftAlone(t *testing.T) {
	t.Parallel()
	e := start(t, ample)
	e.must(syscall.Mkfifo(filepath.Join(e.dir, "pipe.csv"), 0o666))
	e.open(`param path = "pipe.csv"; let A = load(path); let B = load("/dev/stdin"); let C = load("p*.csv"); problem game(A + B + C)`)
	for _, name := range []string{"A", "B", "C"} {
		e.wantHover(name, "the editor reads no pipe")
	}
	if e.wantHover("path", "text: \"pipe.csv\"\n"); e.marks() != "" {
		t.Errorf("got the marks %s", e.marks())
	}
}
