// Package compiler compiles a .mg model and says what it has become, as "mgsolve check" does, without solving it.
// Package lang checks a text without its data, and package mgsolve solves it.
package compiler

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// Source is a model and all that it may use. Only Text is needed.
type Source struct {
	// Text is the model.
	Text string
	// Name stands for the text in error messages. The default is "model".
	Name string
	// Set replaces params, as the command's --set does: with an expression or, if the default is a text, with a text.
	Set map[string]string
	// Dir is where the relative paths of load start. The default is the working directory.
	// A model can load any file that the program can read.
	Dir string
	// MemoryLimit, in bytes, refuses larger data before it is allocated. The default is what the machine has.
	MemoryLimit int64
	// PluginDirs hold programs named mgsolve-geometry-NAME. No other folder is searched.
	PluginDirs []string
}

// Model describes a compiled model. It holds none of the model's data, and need not be closed.
type Model struct {
	// Problem is the template's name, or "objective".
	Problem string
	// Geometry names the plugin that would solve it.
	Geometry string
	// Variables are those that an answer will have, in its order.
	Variables []Variable
	// Params are the names that Set may replace, in the model's order.
	Params []string
	// Files are the paths that were loaded, as the model wrote them.
	Files []string
}

// Variable is a number, a vector or a matrix of an answer.
type Variable struct {
	Name string
	// Len counts all its entries.
	Len int
	// Names has a name for each entry of a vector or each row of a matrix, or is nil.
	Names []string
	// Shape is empty for a number, and has a vector's length, or a matrix's rows and columns.
	Shape []int
	// ColumnNames has a name for each column of a matrix, or is nil.
	ColumnNames []string
}

// Compile evaluates a model's constants, reads its files and lowers its problem. Mistakes in the model give a
// [*github.com/mgsolve/mgsolve/lang.Error]. If the context or the model's time_limit ends first, the error wraps
// [context.Canceled] or [context.DeadlineExceeded].
func Compile(ctx context.Context, source Source) (*Model, error) {
	config := engine.Config{File: syntax.Parse(cmp.Or(source.Name, "model"), []byte(source.Text)), Dir: source.Dir, Choices: engine.Choices{},
		Host: host.New(host.Config{BuiltIn: engine.BuiltIn(), Folders: source.PluginDirs})}
	defer config.Host.Wait()
	defer config.Host.Close()
	if source.MemoryLimit != 0 {
		config.Choices["memory_limit"] = engine.Number(float64(source.MemoryLimit))
	}
	session, err := engine.Open(config)
	if err != nil {
		return nil, err
	}
	compiled, err := session.Compile(ctx, source.Set, time.Now())
	if err != nil {
		_ = session.Close() // the compiler's error is the one that matters
		return nil, engine.Exported(err)
	}
	model := describe(compiled)
	if err := session.Close(); err != nil {
		return nil, err
	}
	return model, nil
}

func describe(compiled *engine.Model) *Model {
	model := &Model{Problem: compiled.Problem(), Geometry: compiled.Lowering.Geometry}
	for _, shape := range compiled.Shapes() {
		model.Variables = append(model.Variables, Variable{shape.Name, shape.Size, shape.Names, shape.Dims(), shape.ColNames})
	}
	for _, param := range compiled.Params {
		model.Params = append(model.Params, param.Name)
	}
	for _, load := range compiled.Loads {
		if !slices.Contains(model.Files, load.Path) {
			model.Files = append(model.Files, load.Path)
		}
	}
	return model
}
