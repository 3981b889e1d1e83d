package lsp

import (
	"context"
	"slices"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/mgsolve/mgsolve/internal/lsp/survey"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

func (s *server) call(call *jsonrpc2.Call) {
	refuse := func(code jsonrpc2.Code, why string) {
		s.send(jsonrpc2.NewResponse(call.ID(), nil, jsonrpc2.NewError(code, why)))
	}
	switch method := call.Method(); {
	case s.phase == shutDown:
		refuse(jsonrpc2.InvalidRequest, "the server has been shut down")
	case method == protocol.MethodInitialize && s.phase == serving:
		refuse(jsonrpc2.InvalidRequest, "the server is already initialized")
	case method == protocol.MethodInitialize:
		answer(s, call, s.initialize)
	case s.phase == starting:
		refuse(jsonrpc2.ServerNotInitialized, "the first request must be initialize")
	case method == protocol.MethodShutdown:
		s.phase = shutDown
		s.stop()
		s.background.Wait()
		s.send(jsonrpc2.NewResponse(call.ID(), nil, nil))
	case method == protocol.MethodTextDocumentHover:
		s.hover(call)
	case method == protocol.MethodTextDocumentCompletion:
		answer(s, call, s.completion)
	case method == protocol.MethodTextDocumentDefinition:
		answer(s, call, s.definition)
	case method == protocol.MethodTextDocumentFormatting:
		answer(s, call, s.formatting)
	default:
		refuse(jsonrpc2.MethodNotFound, program+" does not serve "+method)
	}
}

func answer[P, R any](s *server, call *jsonrpc2.Call, handle func(*P) R) {
	respond(s, call.ID(), func() (result R, err error) {
		params, err := decode[P](call)
		if err != nil {
			return result, err
		}
		return handle(params), nil
	})
}

// greeting is the part of initialize's params that counts. Editors differ in the rest, which must not fail the start.
type greeting struct {
	Capabilities struct {
		TextDocument struct {
			Hover struct {
				Formats []protocol.MarkupKind `json:"contentFormat"`
			} `json:"hover"`
			Completion struct {
				Item struct {
					Formats []protocol.MarkupKind `json:"documentationFormat"`
				} `json:"completionItem"`
			} `json:"completion"`
		} `json:"textDocument"`
	} `json:"capabilities"`
}

func (s *server) initialize(g *greeting) *protocol.InitializeResult {
	can := g.Capabilities.TextDocument
	s.phase, s.hoverMarkup, s.completionMarkup = serving, richest(can.Hover.Formats), richest(can.Completion.Item.Formats)
	return &protocol.InitializeResult{
		ServerInfo: protocol.ServerInfo{Name: program, Version: protocol.NewOptional(s.Version)},
		Capabilities: protocol.ServerCapabilities{
			TextDocumentSync:           &protocol.TextDocumentSyncOptions{OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindIncremental)},
			HoverProvider:              protocol.Boolean(true),
			CompletionProvider:         &protocol.CompletionOptions{},
			DefinitionProvider:         protocol.Boolean(true),
			DocumentFormattingProvider: protocol.Boolean(true),
		},
	}
}

func richest(formats []protocol.MarkupKind) protocol.MarkupKind {
	if slices.Contains(formats, protocol.MarkupKindMarkdown) {
		return protocol.MarkupKindMarkdown
	}
	return protocol.MarkupKindPlainText
}

// latest returns nil for a document that is not open.
func (s *server) latest(id protocol.TextDocumentIdentifier) *revision {
	if d := s.documents[string(id.URI)]; d != nil {
		return d.revision
	}
	return nil
}

func (r *revision) cursorAt(p protocol.Position) *cursor {
	return r.model().cursorAt(r.model().offset(p))
}

func (s *server) completion(p *protocol.CompletionParams) *protocol.CompletionList {
	r := s.latest(p.TextDocument)
	if r == nil {
		return nil
	}
	return r.cursorAt(p.Position).completions(s.completionMarkup)
}

func (s *server) definition(p *protocol.DefinitionParams) *protocol.Location {
	r := s.latest(p.TextDocument)
	if r == nil {
		return nil
	}
	m := r.cursorAt(p.Position).meaning()
	if m == nil || m.declared == (syntax.Span{}) {
		return nil
	}
	return &protocol.Location{URI: uri.URI(r.spelling), Range: r.model().rangeOf(m.declared)}
}

func (s *server) formatting(p *protocol.DocumentFormattingParams) []protocol.TextEdit {
	r := s.latest(p.TextDocument)
	if r == nil {
		return nil
	}
	return formatted(r.text)
}

// hover answers beside the later messages, since it may wait for a shape.
func (s *server) hover(call *jsonrpc2.Call) {
	id := call.ID()
	p, err := decode[protocol.HoverParams](call)
	if err != nil || s.latest(p.TextDocument) == nil {
		s.send(jsonrpc2.NewResponse(id, nil, err))
		return
	}
	r := s.latest(p.TextDocument)
	ctx, cancel := context.WithCancel(s.ctx)
	s.setWaiting(id, cancel)
	s.background.Go(func() {
		defer cancel()
		defer s.setWaiting(id, nil)
		respond(s, id, func() (hover *protocol.Hover, err error) {
			hover = r.cursorAt(p.Position).hover(s.hoverMarkup, func() (found *survey.Findings) {
				found, err = s.await(ctx, r)
				return found
			})
			return hover, err
		})
	})
}

func (s *server) setWaiting(id jsonrpc2.ID, cancel context.CancelFunc) {
	s.waitLock.Lock()
	defer s.waitLock.Unlock()
	if s.waiting[id] = cancel; cancel == nil {
		delete(s.waiting, id)
	}
}

func (s *server) cancelRequest(p *protocol.CancelParams) {
	var id jsonrpc2.ID
	switch given := p.ID.(type) {
	case protocol.Integer:
		id = jsonrpc2.NewNumberID(int64(given))
	case protocol.String:
		id = jsonrpc2.NewStringID(string(given))
	}
	s.waitLock.Lock()
	defer s.waitLock.Unlock()
	if cancel := s.waiting[id]; cancel != nil {
		cancel()
	}
}
