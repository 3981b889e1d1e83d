package mgsolve

import (
	"errors"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// Error lists the independent mistakes in a model or its data.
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
	list, ok := errors.AsType[syntax.Diagnostics](err)
	if !ok {
		one, ok := errors.AsType[*syntax.Diagnostic](err)
		if !ok {
			return err
		}
		list = syntax.Diagnostics{one}
	}
	e := &Error{cause: err}
	for _, d := range list {
		e.Mistakes = append(e.Mistakes, Mistake{d.Line, d.Column, d.Message})
	}
	return e
}
