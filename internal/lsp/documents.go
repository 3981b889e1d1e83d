package lsp

import (
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// A document is a model that the editor has open.
type document struct {
	*revision
	// end stops all work on the revision.
	end context.CancelFunc
}

// An address is where a document lives.
type address struct {
	// spelling is the URI as the editor wrote it. The library's is canonical, and an editor may not know it again.
	spelling string
	// dir is "" for a document that is not a file.
	dir string
}

func (s *server) notification(n *jsonrpc2.Notification) {
	if s.phase != serving {
		return
	}
	switch n.Method() {
	case protocol.MethodTextDocumentDidOpen:
		heed(s, n, func(p *protocol.DidOpenTextDocumentParams) {
			s.revise(p.TextDocument.URI, addressOf(p.TextDocument.URI, n.Params()), p.TextDocument.Version, p.TextDocument.Text, 0)
		})
	case protocol.MethodTextDocumentDidChange:
		s.attempt(func() error { return s.change(n) })
	case protocol.MethodTextDocumentDidClose:
		heed(s, n, s.close)
	case protocol.MethodCancelRequest:
		heed(s, n, s.cancelRequest)
	}
}

func heed[P any](s *server, n *jsonrpc2.Notification, handle func(*P)) {
	s.attempt(func() error {
		params, err := decode[P](n)
		if err == nil {
			handle(params)
		}
		return err
	})
}

func addressOf(canonical uri.URI, params jsonrpc2.RawMessage) address {
	var written struct{ TextDocument struct{ URI string } }
	a := address{spelling: string(canonical)}
	if json.Unmarshal(params, &written) == nil {
		a.spelling = written.TextDocument.URI
	}
	if canonical.IsFile() {
		if canonical.Authority() == "localhost" {
			canonical, _ = canonical.With(uri.Change{Authority: new("")}) // it was valid with one
		}
		a.dir = filepath.Dir(canonical.FsPath())
	}
	return a
}

// change drops a document whose edit cannot be read: its text is no longer the editor's, and formatting would undo what was typed.
func (s *server) change(n *jsonrpc2.Notification) error {
	named, err := decode[struct {
		TextDocument protocol.TextDocumentIdentifier `json:"textDocument"`
	}](n)
	if err != nil {
		return err
	}
	r := s.latest(named.TextDocument)
	if r == nil {
		return nil
	}
	var p struct {
		TextDocument   struct{ Version int32 }
		ContentChanges []change
	}
	if json.Unmarshal(n.Params(), &p) != nil || slices.ContainsFunc(p.ContentChanges, func(c change) bool { return c.Text == nil }) {
		s.close(&protocol.DidCloseTextDocumentParams{TextDocument: named.TextDocument})
		return fmt.Errorf("cannot read an edit of %s; open it again", r.spelling)
	}
	s.revise(named.TextDocument.URI, r.address, p.TextDocument.Version, edited(r.text, p.ContentChanges), typingPause)
	return nil
}

// revise replaces a document's text, and starts its checks. Those that need data wait for a pause.
func (s *server) revise(id uri.URI, at address, version int32, text string, pause time.Duration) {
	if id == "" {
		return
	}
	s.forget(id)
	ctx, end := context.WithCancel(s.ctx)
	r := newRevision(ctx, at, version, text)
	s.documents[string(id)] = &document{r, end}
	s.background.Go(func() {
		s.attempt(func() error { s.check(r, pause); return nil })
	})
	if len(text) <= shortText { // so its mistakes come before the answer to any later request
		s.publishOnce(r)
	}
}

func (s *server) close(p *protocol.DidCloseTextDocumentParams) {
	if r := s.latest(p.TextDocument); r != nil {
		s.forget(p.TextDocument.URI)
		notify(s, protocol.MethodTextDocumentPublishDiagnostics, &protocol.PublishDiagnosticsParams{URI: uri.URI(r.spelling)})
	}
}

// forget ends a document's revision, after which nothing more is published of it.
func (s *server) forget(id uri.URI) {
	s.publishing.Lock()
	defer s.publishing.Unlock()
	if d := s.documents[string(id)]; d != nil {
		d.end()
		delete(s.documents, string(id))
	}
}
