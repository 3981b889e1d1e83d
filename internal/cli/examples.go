package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/mgsolve/mgsolve/examples"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/output/display"
	"github.com/mgsolve/mgsolve/internal/system/atomicfile"
)

type examplesCommand struct {
	Name string `arg:"" optional:"" help:"The example to print. If it goes to a file or a pipe, the data that it loads is written to the working directory."`
}

func (c *examplesCommand) Run() error {
	names := exampleNames()
	name := strings.TrimSuffix(c.Name, ".mg")
	switch near := syntax.Nearest(name, names); {
	case c.Name == "":
		return say(exampleList(names))
	case slices.Contains(names, name):
		return printExample(exampleFile(name + ".mg"))
	case slices.Contains(exampleFiles(), name):
		return say(string(exampleFile(name)))
	case near != "":
		return fmt.Errorf("there is no example %q; did you mean %q?", name, near)
	}
	return fmt.Errorf("there is no example %q; there are %s", name, strings.Join(names, ", "))
}

func exampleList(names []string) string {
	var rows [][]string
	for _, name := range names {
		headline, _, _ := strings.Cut(string(exampleFile(name+".mg")), "\n")
		rows = append(rows, []string{name, strings.TrimPrefix(headline, "# ")})
	}
	return display.Table("", rows)
}

// printExample supplies the data first, so that a solve at the end of a pipe finds it.
func printExample(model []byte) error {
	for _, file := range exampleFiles() {
		if !bytes.Contains(model, []byte(`load("`+file+`"`)) {
			continue
		}
		if term.IsTerminal(int(os.Stdout.Fd())) {
			model = fmt.Appendf(model, "# To see the data: mgsolve examples %s\n", file)
		} else if err := supply(file); err != nil {
			remark(err.Error())
		}
	}
	return say(string(model))
}

// supply writes an example's data to the working directory, but never over another file.
func supply(file string) error {
	data := exampleFile(file)
	present, err := os.ReadFile(file)
	switch {
	case bytes.Equal(present, data):
		return nil
	case !errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("the example loads %s, and another file of that name is here; it is left as it is", file)
	}
	err = atomicfile.Write(file, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
	if err == nil {
		remark("wrote " + file + ", which the example loads")
	}
	return err
}

func exampleNames() (names []string) {
	for _, file := range exampleFiles() {
		if name, ok := strings.CutSuffix(file, ".mg"); ok {
			names = append(names, name)
		}
	}
	return names
}

func exampleFiles() []string {
	files, _ := fs.Glob(examples.Models(), "*") // embedded files cannot fail to be read
	return files
}

func exampleFile(name string) []byte {
	text, _ := fs.ReadFile(examples.Models(), name)
	return text
}
