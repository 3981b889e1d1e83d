package engine

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/auto"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// Settings say how to solve. A limit or a thread count of 0 is none.
type Settings struct {
	method.Options
	Target      certify.Target
	TimeLimit   time.Duration
	Threads     int
	MemoryLimit int64
	// Exact asks for the answer in fractions, and Ranges for each strategy's probability over all equilibria.
	Exact, Ranges bool
}

// Choices are settings as a user gives them, under the keys of the solve statement.
type Choices map[string]compiler.Value

// Number returns a number as a choice.
func Number(v float64) compiler.Value { return compiler.Value{Kind: compiler.Number, Number: v} }

// Text returns a text as a choice.
func Text(s string) compiler.Value { return compiler.Value{Kind: compiler.Text, Text: s} }

// ChoiceError is a choice whose value cannot be used.
type ChoiceError struct {
	Key string
	Err error
}

func (e *ChoiceError) Error() string { return e.Key + " " + e.Err.Error() }

// Unwrap returns the cause.
func (e *ChoiceError) Unwrap() error { return e.Err }

// Samplings lists the choices in the built-in geometries.
func Samplings() []string { return []string{"frobenius", "count", "l1", "oblivious", "dynamic"} }

// Steps lists the values of the steps key.
func Steps() []string { return []string{"tuned", "theory"} }

// keys is in the order of taking, so that gap replaces tol.
func keys() []string {
	return []string{"tol", "gap", "method", "sampling", "steps", "time_limit", "max_iterations", "seed", "threads", "memory_limit", "exact", "ranges"}
}

// Resolve applies each layer of choices over the defaults and the layers before it.
func Resolve(layers ...Choices) (Settings, error) {
	s := Settings{Options: method.Options{Method: auto.Name, Seed: 1}, Target: certify.Target{Tol: 1e-6}}
	var mistakes []error
	for _, layer := range layers {
		for _, key := range keys() {
			if value, ok := layer[key]; ok {
				mistakes = append(mistakes, s.take(key, value))
			}
		}
	}
	return s, errors.Join(mistakes...)
}

const (
	mostThreads = 1024
	exactly     = 1 << 53 // up to here, a float64 holds every whole number
)

func (s *Settings) take(key string, v compiler.Value) (err error) {
	var n int64
	switch key {
	case "tol":
		s.Target = certify.Target{Tol: v.Number}
		err = atLeastZero(v)
	case "gap":
		s.Target = certify.Target{Gap: v.Number}
		err = atLeastZero(v)
	case "method":
		s.Method, err = v.Text, oneOf(v, host.Methods())
		if !strings.HasPrefix(s.Method, "coordinate") {
			s.Sampling = "" // it belonged to the method that this one replaces
		}
	case "sampling":
		if s.Sampling = v.Text; v.Kind != compiler.Text || v.Text == "" { // the geometry knows the names
			err = wrong(v, "a sampling's name, such as "+strings.Join(Samplings(), ", "))
		}
	case "steps":
		s.Theory, err = v.Text == "theory", oneOf(v, Steps())
	case "time_limit":
		s.TimeLimit, err = Duration(v)
	case "max_iterations":
		s.MaxIterations, err = whole(v, 1, 1<<62)
	case "seed":
		s.Seed, err = seed(v)
	case "threads":
		n, err = whole(v, 1, mostThreads)
		s.Threads = int(n)
	case "memory_limit":
		s.MemoryLimit, err = size(v)
	case "exact":
		s.Exact, err = truth(v)
	case "ranges":
		s.Ranges, err = truth(v)
	}
	if err != nil {
		return &ChoiceError{key, err}
	}
	return nil
}

func wrong(v compiler.Value, want string) error {
	switch v.Kind {
	case compiler.Number:
		return fmt.Errorf("must be %s, not %g", want, v.Number)
	case compiler.Text:
		return fmt.Errorf("must be %s, not %.40q", want, v.Text)
	}
	return fmt.Errorf("must be %s, not a vector or a matrix", want)
}

func atLeastZero(v compiler.Value) error {
	if v.Kind != compiler.Number || !(v.Number >= 0) || math.IsInf(v.Number, 1) {
		return wrong(v, "a finite number, 0 or more")
	}
	return nil
}

func truth(v compiler.Value) (bool, error) {
	if v.Kind != compiler.Number || v.Number != 0 && v.Number != 1 {
		return false, wrong(v, "true or false")
	}
	return v.Number == 1, nil
}

func oneOf(v compiler.Value, known []string) error {
	if v.Kind == compiler.Text && slices.Contains(known, v.Text) {
		return nil
	}
	if near := syntax.Nearest(v.Text, known); v.Kind == compiler.Text && near != "" {
		return fmt.Errorf("%q is unknown; did you mean %q?", v.Text, near)
	}
	return wrong(v, "one of "+strings.Join(known, ", "))
}

func whole(v compiler.Value, least, most float64) (int64, error) {
	if v.Kind != compiler.Number || v.Number != math.Floor(v.Number) || v.Number < least || v.Number > most {
		return 0, wrong(v, fmt.Sprintf("a whole number from %g to %.4g", least, most))
	}
	return int64(v.Number), nil
}

// seed also takes digits as text, which is how a seed beyond 2^53 keeps them all.
func seed(v compiler.Value) (uint64, error) {
	if n, err := strconv.ParseUint(v.Text, 10, 64); v.Kind == compiler.Text && err == nil {
		return n, nil
	}
	if n, err := whole(v, 0, exactly); err == nil {
		return uint64(n), nil
	}
	return 0, wrong(v, "a whole number, 0 or more")
}

// Duration reads a positive number of seconds. It returns 0 for one that stands for no limit.
func Duration(v compiler.Value) (time.Duration, error) {
	const forever = 1e9 // seconds; a Duration holds little more
	switch {
	case v.Kind != compiler.Number || !(v.Number > 0):
		return 0, wrong(v, "a positive number of seconds")
	case v.Number >= forever:
		return 0, nil
	}
	return time.Duration(math.Ceil(v.Number * float64(time.Second))), nil
}

// size reads a count of bytes, such as 1.5GiB, 500 MB or 2G.
func size(v compiler.Value) (int64, error) {
	count := v.Number
	if v.Kind == compiler.Text {
		count = parseSize(strings.ToLower(strings.TrimSpace(v.Text)))
	}
	if !(count >= 1) {
		return 0, wrong(v, "a size such as 512MiB or 4GB")
	}
	return int64(min(count, 1<<60)), nil
}

func parseSize(text string) float64 {
	digits := strings.TrimRight(text, "kmgtib ")
	count, err := strconv.ParseFloat(digits, 64)
	unit := strings.TrimSpace(text[len(digits):])
	if err != nil {
		return 0
	}
	if unit == "" || unit == "b" {
		return count
	}
	power := float64(strings.IndexByte("kmgt", unit[0]) + 1)
	switch rest := unit[1:]; {
	case power > 0 && rest == "b":
		return count * math.Pow(1000, power)
	case power > 0 && (rest == "" || rest == "i" || rest == "ib"):
		return count * math.Pow(1024, power)
	}
	return 0
}
