package plugin

import (
	"errors"
	"fmt"
	"runtime/debug"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/mgsolve/mgsolve/internal/system/parallel"
	"github.com/mgsolve/mgsolve/internal/wire"
)

// guard runs work for a call. Its errors are the user's, and its panics the plugin's.
func guard[T any](work func() (T, error)) (T, error) {
	result, err := Protect(work)
	if _, panicked := errors.AsType[*PanicError](err); panicked {
		return result, status.Error(codes.Internal, strings.ToValidUTF8(err.Error(), "?"))
	}
	if err != nil {
		return result, wire.Refuse(err)
	}
	return result, nil
}

// PanicError is a recovered panic, with the calls that led to it.
type PanicError struct{ Cause, Calls string }

func (e *PanicError) Error() string { return "panic: " + e.Cause + e.Calls }

// Protect runs work, and turns a panic into a *PanicError, or a fault in a mapped file into a plain error.
func Protect[T any](work func() (T, error)) (result T, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		thrown := recover()
		if thrown == nil {
			return
		}
		stack := debug.Stack()
		for inner, ok := thrown.(*parallel.Panic); ok; inner, ok = thrown.(*parallel.Panic) {
			thrown, stack = inner.Cause, inner.Stack
		}
		if _, fault := thrown.(interface{ Addr() uintptr }); fault {
			err = errors.New("a data file could no longer be read: it was cut short or rewritten during the run")
			return
		}
		err = &PanicError{Cause: fmt.Sprint(thrown), Calls: innermostCalls(string(stack))}
	}()
	return work()
}

// innermostCalls picks from a stack trace the first few calls beneath the panic, a line each.
func innermostCalls(stack string) string {
	const most = 4
	lines := strings.Split(stack[strings.LastIndex(stack, "\npanic(")+1:], "\n")
	var calls strings.Builder
	for k, shown := 2, 0; k+1 < len(lines) && shown < most; k += 2 {
		function := lines[k][:max(0, strings.LastIndexByte(lines[k], '('))]
		if function == "" || strings.HasPrefix(function, "runtime.") {
			continue
		}
		place, _, _ := strings.Cut(strings.TrimSpace(lines[k+1]), " +0x")
		fmt.Fprintf(&calls, "\n    in %s at %s", function[strings.LastIndexByte(function, '/')+1:], place)
		shown++
	}
	return calls.String()
}
