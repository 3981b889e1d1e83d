package lang

// Error lists the independent mistakes in a model or its data.
type Error struct {
	Mistakes []Mistake
	// Err words the mistakes, and wraps their causes.
	Err error
}

// Mistake is one thing that is wrong, at a place in the model. Lines and columns count from 1.
type Mistake struct {
	Line, Column int
	Message      string
}

// Error gives each mistake as the command does: its place and message, the line and a caret.
func (e *Error) Error() string {
	if e.Err == nil {
		return "mgsolve: the model has mistakes"
	}
	return e.Err.Error()
}

// Unwrap lets [errors.Is] find causes from outside the model, such as [io/fs.ErrNotExist].
func (e *Error) Unwrap() error { return e.Err }
