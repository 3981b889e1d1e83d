package engine

import (
	"errors"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/lang"
)

// Exported turns diagnostics into a *lang.Error, and leaves other errors as they are.
func Exported(err error) error {
	list, ok := errors.AsType[syntax.Diagnostics](err)
	if !ok {
		one, ok := errors.AsType[*syntax.Diagnostic](err)
		if !ok {
			return err
		}
		list = syntax.Diagnostics{one}
	}
	e := &lang.Error{Err: err}
	for _, d := range list {
		e.Mistakes = append(e.Mistakes, lang.Mistake{Line: d.Line, Column: d.Column, Message: d.Message})
	}
	return e
}
