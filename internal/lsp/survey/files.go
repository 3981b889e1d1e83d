package survey

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// inspectFiles returns the stamps of the files that the model's texts name.
// The language cannot join texts, so a path is one of them, however it reaches load.
func (w *worker) inspectFiles() (existing map[string]string) {
	w.stamps, existing = map[string]string{}, map[string]string{}
	for _, text := range possiblePaths(w.file) {
		path := text.Value
		if !filepath.IsAbs(path) && w.Dir != "" {
			path = filepath.Join(w.Dir, path)
		}
		stamp := inspect(path)
		if w.stamps[path] = stamp; stamp != "" {
			existing[path] = stamp
		}
	}
	return existing
}

// stampBefore returns a path's stamp from before the evaluation, if one was taken.
func (w *worker) stampBefore(path string) string {
	if stamp, taken := w.stamps[path]; taken {
		return stamp
	}
	return inspect(path)
}

// possiblePaths returns all the texts of a model that reads files, and none of any other.
func possiblePaths(file *syntax.File) (texts []*syntax.String) {
	reads := false
	visit := func(e syntax.Expr) bool {
		switch e := e.(type) {
		case *syntax.String:
			texts = append(texts, e)
		case *syntax.Call:
			reads = reads || e.Function.Text == "load" || e.Function.Text == "labels"
		}
		return true
	}
	for _, s := range file.Statements {
		syntax.Walk(s.Value, visit)
		for _, option := range s.Options {
			syntax.Walk(option.Value, visit)
		}
		for _, c := range s.Constraints {
			for _, side := range c.Sides {
				syntax.Walk(side, visit)
			}
			syntax.Walk(&syntax.Comprehension{Loops: c.Loops}, visit)
		}
	}
	if !reads {
		return nil
	}
	return texts
}

// inspect returns a text that changes with the files that a path stands for, and is "" if there are none.
func inspect(path string) string {
	var stamps strings.Builder
	for _, path := range data.Paths(path) {
		switch info, err := os.Stat(path); {
		case err != nil || info.IsDir():
		case info.Mode().IsRegular():
			fmt.Fprintf(&stamps, "%q %d %d %v\n", path, info.Size(), info.ModTime().UnixNano(), info.Mode())
		default:
			fmt.Fprintf(&stamps, "%q special\n", path)
		}
	}
	return stamps.String()
}

// Stale reports whether a file on which the findings rest has changed, come or gone.
func (f *Findings) Stale() bool {
	for path, before := range f.Files {
		if inspect(path) != before {
			return true
		}
	}
	return false
}
