package compiler

import (
	"math"
	"path/filepath"
	"slices"

	"github.com/mgsolve/mgsolve/internal/data"
)

func (c *compiler) load(a arguments) value {
	content := c.read(a)
	array, ok := content.(*data.Array)
	if !ok {
		return value{Value: Value{Kind: contents}, content: content}
	}
	v := matrixValue(array.Matrix).placed(a.at).bounded(array.MaxAbs)
	if v.rowNames, v.colNames = array.RowNames, array.ColNames; array.Vector {
		return c.asVector(v)
	}
	return v
}

func (c *compiler) labels(a arguments) value {
	array, ok := c.read(a).(*data.Array)
	if !ok || array.Labels == nil {
		c.fail(a.at, "%s is not a LIBSVM file, so it has no labels; a table's are one of its columns, such as T[:, 1]", a.values[0].Text)
	}
	return vectorValue(array.Labels)
}

func (c *compiler) read(a arguments) data.Content {
	written, options := c.text(a.values[0]), c.loadOptions(a)
	switch {
	case written == "":
		c.fail(a.values[0].at, "the path is empty")
	case c.options.Loader == nil:
		c.fail(a.at, "files cannot be loaded here")
	}
	path := written
	if !filepath.IsAbs(path) && a.values[0].dir != "" {
		path = filepath.Join(a.values[0].dir, path)
	}
	file, err := c.options.Loader.Load(c.ctx, path, options)
	if err != nil {
		c.fail(a.values[0].at, "%w", err)
	}
	if load := (Load{written, file.Account}); !slices.Contains(c.model.Loads, load) {
		c.model.Loads = append(c.model.Loads, load)
	}
	return file.Content
}

func (c *compiler) loadOptions(a arguments) data.Options {
	var options data.Options
	texts := map[string]*string{"format": &options.Format, "sheet": &options.Sheet, "separator": &options.Separator,
		"decimal": &options.Decimal, "encoding": &options.Encoding}
	switches := map[string]*data.Header{"header": &options.Header, "row_names": &options.RowNames}
	params := c.builtins[a.name].params
	c.each(len(params), func(k int) {
		switch name, v := params[k].name, a.values[k]; {
		case !a.has(k):
		case texts[name] != nil:
			*texts[name] = c.text(v)
		case name == "skip":
			skip := c.number(v)
			c.require(skip >= 0 && skip <= math.MaxInt32 && skip == math.Floor(skip), "skip must be a number of lines", v)
			options.Skip = int(skip)
		case switches[name] != nil:
			c.require(c.number(v) == 0 || c.number(v) == 1, name+" must be true or false", v)
			if *switches[name] = data.HeaderAbsent; c.number(v) == 1 {
				*switches[name] = data.HeaderPresent
			}
		}
	})
	return options
}
