package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"

	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/plain"
)

func isMistake(err error) bool {
	_, ok := errors.AsType[*syntax.Diagnostic](err)
	return ok
}

// complain writes an error to standard error. A mistake in a model starts with its place, for editors to follow.
func complain(err error) {
	if isMistake(err) {
		toStderr(err.Error())
	} else {
		remark(err.Error())
	}
}

func remark(text string) { toStderr("mgsolve: " + text) }

func toStderr(text string) {
	_, _ = fmt.Fprintln(os.Stderr, strings.TrimRight(plain.Lines(text), "\n")) // there is nowhere left to report a failure
}

// say writes to standard output.
func say(text string) error {
	_, err := io.WriteString(os.Stdout, text)
	return printed(err)
}

// printed passes over a reader that has had enough, as head has.
func printed(err error) error {
	if err == nil || errors.Is(err, syscall.EPIPE) {
		return nil
	}
	return fmt.Errorf("cannot write to standard output: %w", err)
}

// sayJSON prints a line of JSON, with what a terminal might act on escaped.
func sayJSON[T any](value T) error {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	return say(plain.JSON(text.String()))
}

// finite is null for what JSON has no number for.
func finite(v float64) *float64 {
	if !answer.Finite(v) {
		return nil
	}
	return &v
}

// listOf makes an empty list [] and not null.
func listOf(items []string) []string { return append([]string{}, items...) }
