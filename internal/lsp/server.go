// Package lsp serves an editor by the Language Server Protocol. What needs only a model's text is answered at once,
// from the parser and the resolver. Shapes, and the mistakes that need data, come from package survey.
package lsp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"sync"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"github.com/mgsolve/mgsolve/internal/lsp/survey"
)

const (
	program = "mgsolve"
	// mostWorkers bounds the memory that many open models take together.
	mostWorkers = 2
)

// Config says how to serve.
type Config struct {
	// Worker is a command that calls survey.Work.
	Worker  []string
	Budget  survey.Budget
	Version string
}

type phase int

const (
	starting phase = iota
	serving
	shutDown
)

// A server takes messages one at a time, in their order. Only hovers and the documents' checks run beside that.
type server struct {
	Config
	stream jsonrpc2.Stream
	// ctx ends all that runs in the background.
	ctx        context.Context
	stop       context.CancelFunc
	background sync.WaitGroup
	workers    chan struct{}

	phase                         phase
	hoverMarkup, completionMarkup protocol.MarkupKind
	documents                     map[string]*document

	// publishing keeps a revision from ending between the look at its context and the sending of its mistakes.
	publishing sync.Mutex
	waitLock   sync.Mutex
	waiting    map[jsonrpc2.ID]context.CancelFunc
}

type connection struct {
	io.Reader
	io.Writer
}

func (connection) Close() error { return nil }

// Serve answers one editor until that says exit, the input ends or the context does. No process outlives it.
func Serve(ctx context.Context, input io.Reader, output io.Writer, config Config) error {
	s := &server{Config: config, stream: jsonrpc2.NewHeaderStream(connection{input, output}), workers: make(chan struct{}, mostWorkers),
		documents: map[string]*document{}, waiting: map[jsonrpc2.ID]context.CancelFunc{}}
	s.ctx, s.stop = context.WithCancel(ctx)
	defer s.background.Wait()
	defer s.stop()
	for {
		message, err := s.read(ctx)
		_, isMalformed := errors.AsType[*jsonrpc2.Error](err)
		switch {
		case isMalformed: // its frame was whole, so the next one can be read
			s.send(jsonrpc2.NewResponse(jsonrpc2.ID{}, nil, err))
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return fmt.Errorf("cannot read a message of the Language Server Protocol: %w", err)
		}
		switch message := message.(type) {
		case *jsonrpc2.Call:
			s.call(message)
		case *jsonrpc2.Notification:
			if message.Method() != protocol.MethodExit {
				s.notification(message)
			} else if s.phase != shutDown {
				return errors.New("the editor said exit without shutdown")
			} else {
				return nil
			}
		}
	}
}

// read gives up when the context ends. A message is valid until the next is read.
func (s *server) read(ctx context.Context) (jsonrpc2.Message, error) {
	var message jsonrpc2.Message
	done := make(chan error, 1)
	go func() {
		var err error
		message, _, err = s.stream.Read(ctx)
		done <- err
	}()
	select {
	case err := <-done:
		return message, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (s *server) send(message jsonrpc2.Message) {
	_, _ = s.stream.Write(context.Background(), message) // an editor that has gone ends the input too
}

func notify[P any](s *server, method string, params *P) {
	if encoded, err := protocol.Marshal(params); err == nil {
		s.send(jsonrpc2.NewNotification(method, encoded))
	}
}

// guarded turns a panic into an error, so that one fault does not end the session.
func guarded(step func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = jsonrpc2.Errorf(jsonrpc2.InternalError, "a fault in %s: %v\n%s", program, cause, debug.Stack())
		}
	}()
	return step()
}

// attempt runs a step that has no request to answer, and tells the editor's log if it fails.
func (s *server) attempt(step func() error) {
	if err := guarded(step); err != nil {
		notify(s, protocol.MethodWindowLogMessage, &protocol.LogMessageParams{Type: protocol.MessageTypeError, Message: err.Error()})
	}
}

func respond[R any](s *server, id jsonrpc2.ID, answer func() (R, error)) {
	var encoded []byte
	err := guarded(func() error {
		result, err := answer()
		if err == nil {
			encoded, err = protocol.Marshal(result)
		}
		return err
	})
	s.send(jsonrpc2.NewResponse(id, encoded, err))
}

func decode[P any](message jsonrpc2.RequestMessage) (*P, error) {
	params := new(P)
	if err := guarded(func() error { return protocol.Unmarshal(message.Params(), params) }); err != nil {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "cannot read the params of %s: %v", message.Method(), err)
	}
	return params, nil
}
