package data

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/mgsolve/mgsolve/internal/data/source"
)

// Error is a failure to read a file. Its cause may be a *memory.LimitError, a context's error or the system's.
type Error struct {
	Path string
	Line int // from 1, or 0 if no one line is at fault
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.Path, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.Path, e.Line, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// locateFlaws gives the flaws of a table their file.
func locateFlaws(path string, file *File) {
	if table, ok := file.Content.(*Mixed); ok {
		for j, flaw := range table.Flaws {
			if flaw != nil {
				table.Flaws[j] = locate(path, flaw)
			}
		}
	}
}

// locate gives a reader's failure its file and line.
func locate(path string, err error) *Error {
	var system *fs.PathError
	var mistake *source.LineError
	var located *Error
	switch {
	case errors.As(err, &located):
		return located
	case errors.As(err, &system):
		return &Error{Path: path, Err: system.Err}
	case errors.As(err, &mistake):
		return &Error{path, mistake.Line, err}
	}
	return &Error{Path: path, Err: err}
}
