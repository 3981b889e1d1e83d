package constant

import (
	"math"
	"path/filepath"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/value"
)

// Files is where a model's files come from, and which have been read.
type Files struct {
	// Loader reads them. Without one, load is an error.
	Loader *data.Loader
	// Loads lists the files that were read, each once.
	Loads []Load
}

// Load says what one file held.
type Load struct {
	// Path is as the model wrote it.
	Path string
	// Account is the loader's one line for a person.
	Account string
}

func (c *Calculator) load(a value.Arguments) value.Value {
	content := c.read(a)
	array, ok := content.(*data.Array)
	if !ok {
		return value.Value{Plain: value.Plain{Kind: value.Contents}, Content: content}
	}
	v := value.OfMatrix(array.Matrix).Placed(a.At).Bounded(array.MaxAbs)
	if v.RowNames, v.ColNames = array.RowNames, array.ColNames; array.Vector {
		return c.AsVector(v)
	}
	return v
}

func (c *Calculator) labels(a value.Arguments) value.Value {
	array, ok := c.read(a).(*data.Array)
	if !ok || array.Labels == nil {
		c.run.Fail(a.At, "%s is not a LIBSVM file, so it has no labels; a table's are one of its columns, such as T[:, 1]", a.Values[0].Text)
	}
	return value.OfVector(array.Labels)
}

func (c *Calculator) read(a value.Arguments) data.Content {
	written, options := c.Text(a.Values[0]), c.loadOptions(a)
	switch {
	case written == "":
		c.run.Fail(a.Values[0].At, "the path is empty")
	case c.files.Loader == nil:
		c.run.Fail(a.At, "files cannot be loaded here")
	}
	path := written
	if !filepath.IsAbs(path) && a.Values[0].Dir != "" {
		path = filepath.Join(a.Values[0].Dir, path)
	}
	file, err := c.files.Loader.Load(c.run.Context(), path, options)
	if err != nil {
		c.run.Fail(a.Values[0].At, "%w", err)
	}
	if load := (Load{written, file.Account}); !slices.Contains(c.files.Loads, load) {
		c.files.Loads = append(c.files.Loads, load)
	}
	return file.Content
}

func (c *Calculator) loadOptions(a value.Arguments) data.Options {
	var options data.Options
	texts := map[string]*string{"format": &options.Format, "sheet": &options.Sheet, "separator": &options.Separator,
		"decimal": &options.Decimal, "encoding": &options.Encoding}
	switches := map[string]*data.Header{"header": &options.Header, "row_names": &options.RowNames}
	params := resolve.Function(a.Name).Params
	c.run.Each(len(params), func(k int) {
		switch name, v := params[k].Name, a.Values[k]; {
		case !a.Has(k):
		case texts[name] != nil:
			*texts[name] = c.Text(v)
		case name == "skip":
			skip := c.Number(v)
			c.Require(skip >= 0 && skip <= math.MaxInt32 && skip == math.Floor(skip), "skip must be a number of lines", v)
			options.Skip = int(skip)
		case switches[name] != nil:
			c.Require(c.Number(v) == 0 || c.Number(v) == 1, name+" must be true or false", v)
			if *switches[name] = data.HeaderAbsent; c.Number(v) == 1 {
				*switches[name] = data.HeaderPresent
			}
		}
	})
	return options
}
