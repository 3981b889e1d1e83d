package constant

import (
	"math"
	"path/filepath"
	"slices"
	"strconv"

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
		c.run.Fail(a.At, `%s is not a LIBSVM file, so it has no labels of its own; name a table's with column, as in column = "species"`, a.Values[0].Text)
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
		case name == "cols":
			options.Cols = c.Size(v)
		case switches[name] != nil:
			if *switches[name] = data.HeaderAbsent; c.truth(name, v) {
				*switches[name] = data.HeaderPresent
			}
		case name != "path":
			c.choose(&options.Choice, name, v)
		}
	})
	return options
}

// choose takes an option that says what to read of a table.
func (c *Calculator) choose(choice *data.Choice, name string, v value.Value) {
	switch name {
	case "columns":
		choice.Columns = c.columns(v)
	case "drop":
		choice.Drop = c.columns(v)
	case "labels":
		choice.Binary = c.columns(v)
	case "column":
		c.Expect(v.Kind == value.Text || v.IsScalar(), "a column's name or number", v)
		choice.Labels = &c.columns(v)[0]
	case "positive":
		if choice.Positive = &v.Text; v.Kind != value.Text {
			choice.Positive = new(strconv.FormatFloat(c.Number(v), 'g', -1, 64))
		}
	case "empty":
		choice.Empty = new(c.Number(v))
		c.Require(value.IsFinite(*choice.Empty), "empty must be finite", v)
	case "missing":
		if choice.DropMissing = v.Text == "drop"; !choice.DropMissing {
			c.run.Fail(v.At, `missing can only be "drop"; to fill the empty cells, write empty = 0`)
		}
	case "long":
		choice.Long = c.truth(name, v)
	}
}

func (c *Calculator) truth(name string, v value.Value) bool {
	c.Require(c.Number(v) == 0 || c.Number(v) == 1, name+" must be true or false", v)
	return c.Number(v) == 1
}

// columns takes a name, a number, or a list of either.
func (c *Calculator) columns(v value.Value) []data.Column {
	list := []data.Column{}
	switch v.Kind {
	case value.Text:
		return append(list, data.Column{Name: v.Text})
	case value.NameList:
		for _, name := range v.RowNames {
			list = append(list, data.Column{Name: name})
		}
		return list
	}
	c.Expect(v.IsLine(), "names or numbers of columns", v)
	c.run.Reserve(v.At, 24*float64(v.Count()))
	for _, number := range c.Vector(v) {
		list = append(list, data.Column{Number: 1 + c.Place(v.At, number, math.MaxInt32, "column")})
	}
	return list
}
