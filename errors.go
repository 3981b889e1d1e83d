package mgsolve

import (
	"errors"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/lang"
)

// Error lists the independent mistakes in a model or its data. It wraps a [*lang.Error] with the same ones.
type Error struct {
	Mistakes []Mistake
	cause    error
}

// Mistake is one thing that is wrong, at a place in the model. Lines and columns count from 1.
type Mistake struct {
	Line, Column int
	Message      string
}

// Error gives each mistake as the command does: its place and message, the line and a caret.
func (e *Error) Error() string {
	if e.cause == nil {
		return "mgsolve: the model has mistakes"
	}
	return e.cause.Error()
}

// Unwrap lets [errors.Is] find causes from outside the model, such as [io/fs.ErrNotExist].
func (e *Error) Unwrap() error { return e.cause }

// exported turns diagnostics into an *Error, and leaves other errors as they are.
func exported(err error) error {
	list, ok := errors.AsType[*lang.Error](engine.Exported(err))
	if !ok {
		return err
	}
	e := &Error{cause: list}
	for _, mistake := range list.Mistakes {
		e.Mistakes = append(e.Mistakes, Mistake(mistake))
	}
	return e
}
