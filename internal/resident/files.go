package resident

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/picture"
	"github.com/mgsolve/mgsolve/internal/system/atomicfile"
)

// destination is a file that a request has written.
type destination struct {
	key, path  string
	extensions []string
}

func (r *request) destinations() []destination {
	all := []destination{{"out", r.Out, []string{".json", ".csv"}}, {"trace", r.Trace, []string{".csv"}}, {"plot", r.Plot, []string{".svg", ".png"}}}
	return slices.DeleteFunc(all, func(d destination) bool { return d.path == "" })
}

func (d destination) extension() string { return strings.ToLower(filepath.Ext(d.path)) }

// probeFiles finds out before the solve whether the files can be written.
func (r *request) probeFiles() error {
	if r.Out != "" && r.Trace != "" && (sameFile(r.Out, r.Trace) || slices.Equal(absolute("", []string{r.Out}), absolute("", []string{r.Trace}))) {
		return fmt.Errorf("trace: %s is also the file of out", r.Trace)
	}
	for _, d := range r.destinations() {
		if !slices.Contains(d.extensions, d.extension()) {
			return fmt.Errorf("%s: %s must end in %s", d.key, d.path, strings.Join(d.extensions, " or "))
		}
		if err := atomicfile.Probe(d.path); err != nil {
			return fmt.Errorf("%s: %w", d.key, err)
		}
	}
	return nil
}

// spare refuses to write over the model or its data.
func (r *request) spare(model *engine.Model) error {
	var inputs []string
	dir := ""
	if r.File != nil {
		inputs, dir = []string{*r.File}, filepath.Dir(*r.File)
	}
	for _, load := range model.Loads {
		inputs = append(inputs, load.Path, filepath.Join(dir, load.Path))
	}
	for _, d := range r.destinations() {
		if slices.ContainsFunc(inputs, func(input string) bool { return sameFile(d.path, input) }) {
			return fmt.Errorf("%s: %s is one of this run's inputs, and would be lost", d.key, d.path)
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

// absolute starts relative paths in a folder, or for "" in the working one.
func absolute(dir string, paths []string) (whole []string) {
	for _, path := range paths {
		if !filepath.IsAbs(path) && path != "" {
			if full, err := filepath.Abs(filepath.Join(dir, path)); err == nil {
				path = full
			}
		}
		whole = append(whole, path)
	}
	return whole
}

// writeFiles only warns of a failure, since the reply still has the answer.
func (r *run) writeFiles(a *answer.Answer, figure func() *picture.Figure) {
	var series answer.Series
	series.Add(a)
	for _, d := range r.destinations() {
		var fill func(io.Writer) error
		switch extension := d.extension(); {
		case d.key == "trace":
			fill = series.WriteTrace
		case extension == ".csv":
			fill = series.WriteVectors
		case extension == ".json":
			fill = series.WriteJSON
		case extension == ".png":
			fill = figure().WritePNG
		default:
			fill = figure().WriteSVG
		}
		r.reply.warn(atomicfile.Write(d.path, fill))
	}
}
