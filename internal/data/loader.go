// Package data reads the files that models load: tables, matrices, polytopes, linear programs and games.
// It opens a file, undoes compression and encodings, finds the format, and leaves the rest to that format's package.
package data

import (
	"context"
	"errors"
	"path/filepath"
	"runtime/debug"
	"sync"

	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/mapping"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// Loader reads files, each once. It is safe for concurrent use.
type Loader struct {
	// SparesPipes refuses to open pipes and devices, whose data a reader uses up.
	SparesPipes bool

	budget   *memory.Budget
	mappings *mapping.Set
	world    *spread.World // nil on one machine

	lock     sync.Mutex
	loaded   map[request]*File
	mapped   [][]byte
	reserved float64
}

type request struct{ path, options string }

// NewLoader returns a loader that charges what it keeps to budget and maps files through mappings. Either may be nil.
func NewLoader(budget *memory.Budget, mappings *mapping.Set) *Loader {
	if mappings == nil {
		mappings = new(mapping.Set)
	}
	return &Loader{budget: budget, mappings: mappings, loaded: map[request]*File{}}
}

// Load reads a file, or a stack of those that match a path with a star, or returns what it read before under the same options. Any error is an *Error.
func (l *Loader) Load(ctx context.Context, path string, options Options) (*File, error) {
	l.lock.Lock()
	defer l.lock.Unlock()
	key := request{path, options.key()}
	if absolute, err := filepath.Abs(path); err == nil {
		key.path = absolute
	}
	if file, ok := l.loaded[key]; ok {
		return file, nil
	}
	file, err := l.loadAnew(ctx, path, options)
	if err != nil {
		return nil, locate(path, err)
	}
	l.loaded[key] = file
	return file, nil
}

func (l *Loader) loadAnew(ctx context.Context, path string, options Options) (*File, error) {
	if l.world != nil {
		if file, err := l.loadSpread(ctx, path, options); file != nil || err != nil {
			return file, err
		}
	}
	if !isPattern(path) {
		return l.load(ctx, path, options)
	}
	paths, err := matching(path)
	if err != nil {
		return nil, err
	}
	file, _, err := l.loadStack(ctx, paths, options)
	return file, err
}

func (l *Loader) load(ctx context.Context, path string, options Options) (*File, error) {
	return l.loadBy(ctx, path, readerOf(path, options))
}

func readerOf(path string, options Options) func(*source.Source) (*File, error) {
	return func(src *source.Source) (*File, error) { return read(src, path, options) }
}

func (l *Loader) loadBy(ctx context.Context, path string, reader func(*source.Source) (*File, error)) (file *File, err error) {
	src := source.New(ctx, l.budget, nil)
	mapped, err := l.open(ctx, src, path)
	if err == nil {
		file, err = readMapped(src, reader)
	}
	if err == nil && file != nil {
		locateFlaws(path, file)
	}
	kept, needed := src.Finish(err != nil)
	if l.reserved += kept; needed {
		l.mapped = append(l.mapped, mapped)
		return file, nil
	}
	return file, errors.Join(err, l.mappings.Unmap(mapped))
}

// readMapped turns the fault of a mapped file that shrinks into an error.
func readMapped(src *source.Source, reader func(*source.Source) (*File, error)) (file *File, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		thrown := recover()
		var fault interface{ Addr() uintptr }
		if cause, ok := thrown.(error); ok && errors.As(cause, &fault) {
			file, err = nil, errors.New("the file was cut short while it was read")
		} else if thrown != nil {
			panic(thrown)
		}
	}()
	return reader(src)
}

// Close ends the loader's mappings and gives its memory back to the budget. What it loaded must not be used afterwards.
func (l *Loader) Close() (err error) {
	l.lock.Lock()
	defer l.lock.Unlock()
	for _, mapped := range l.mapped {
		err = errors.Join(err, l.mappings.Unmap(mapped))
	}
	l.budget.Release(l.reserved)
	l.mapped, l.reserved = nil, 0
	clear(l.loaded)
	return err
}
