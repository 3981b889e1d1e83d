// Package lang checks and formats the text of .mg models. It reads no data and evaluates nothing, so it is quick
// enough for an editor, and safe on text that is not trusted.
//
// A text may be in UTF-8, UTF-16 or Windows-1252. Its name stands for it in messages.
package lang

import (
	"errors"

	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// Check returns an *Error for the mistakes that show without data: in the syntax, in the names and the calls, and
// in the statements that a model must have. The given names are those of the data that will come from outside.
// Sizes, and the domains that plugins declare, are left to the compiler.
func Check(name string, text []byte, given ...string) error {
	return located(resolve.File(syntax.Parse(name, text), given).Mistakes)
}

// Format returns a model in the standard layout, with its comments. Syntax errors give an *Error.
func Format(name string, text []byte) ([]byte, error) {
	tidy, err := syntax.Format(name, text)
	if mistakes, ok := errors.AsType[syntax.Diagnostics](err); ok {
		return nil, located(mistakes)
	}
	return tidy, err
}

func located(mistakes syntax.Diagnostics) error {
	if len(mistakes) == 0 {
		return nil
	}
	e := &Error{Err: mistakes}
	for _, d := range mistakes {
		e.Mistakes = append(e.Mistakes, Mistake{d.Line, d.Column, d.Message})
	}
	return e
}
