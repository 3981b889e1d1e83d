package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func text(s string, err error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, failure := io.WriteString(w, s)
		return errors.Join(err, failure)
	}
}

func holds(t *testing.T, path, want string, files int) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != files {
		t.Errorf("the folder holds %v, want %d files", entries, files)
	}
}

func TestFailureKeepsTheEarlierFile(t *testing.T) {
	path, full := filepath.Join(t.TempDir(), "a.json"), errors.New("disk full")
	if err := errors.Join(Probe(path), Write(path, text("first", nil)), Probe(path)); err != nil {
		t.Fatal(err)
	}
	if err := Write(path, text("sec", full)); !errors.Is(err, full) {
		t.Errorf("got %v, want the writer's error", err)
	}
	holds(t, path, "first", 1)
}

func TestLinksAndModesSurvive(t *testing.T) {
	folder := t.TempDir()
	path, link := filepath.Join(folder, "a.json"), filepath.Join(folder, "latest.json")
	if err := os.Symlink("a.json", link); err != nil {
		t.Skip(err)
	}
	if err := errors.Join(Write(link, text("first", nil)), os.Chmod(path, 0o600), Write(link, text("second", nil))); err != nil {
		t.Fatal(err)
	}
	holds(t, path, "second", 2)
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the mode is lost: %v, %v", info, err)
	}
}

func TestProbeNamesTheCause(t *testing.T) {
	folder := t.TempDir()
	for path, want := range map[string]string{folder: "it is a folder", filepath.Join(folder, "gone", "a.json"): "there is no folder"} {
		if err := Probe(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Probe(%s) = %v, want %q", path, err, want)
		}
	}
}
