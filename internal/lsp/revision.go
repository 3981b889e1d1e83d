package lsp

import (
	"context"
	"sync"
	"time"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/mgsolve/mgsolve/internal/lsp/survey"
)

const (
	// typingPause spares a process for each key.
	typingPause = 200 * time.Millisecond
	// lookEvery is how often the data files are looked at. Not every editor can watch files for a server.
	lookEvery = time.Second
	// shortText is the longest that is checked at every key. A longer one waits for a pause too.
	shortText = 256 << 10
)

// A revision is one state of a document's text.
type revision struct {
	address
	// ctx ends at the next edit, or when the document is closed.
	ctx       context.Context
	version   int32
	text      string
	model     func() *model
	published sync.Once
	// wanted takes the channels of those who wait for fresh findings. Each has room for them.
	wanted chan chan *survey.Findings
}

func newRevision(ctx context.Context, at address, version int32, text string) *revision {
	return &revision{address: at, ctx: ctx, version: version, text: text, wanted: make(chan chan *survey.Findings),
		model: sync.OnceValue(func() *model { return readModel(text) })}
}

// check surveys a revision after a pause, or sooner if somebody waits, and again whenever its files have changed.
func (s *server) check(r *revision, pause time.Duration) {
	var found *survey.Findings
	for marked := false; ; pause = lookEvery {
		var reply chan *survey.Findings
		select {
		case <-r.ctx.Done():
			return
		case reply = <-r.wanted:
		case <-time.After(pause):
		}
		if s.publishOnce(r); found == nil || found.Stale() {
			if found = s.survey(r); r.ctx.Err() != nil {
				return
			}
			wasMarked := marked
			if marked = len(found.Mistakes)+len(found.Doubts) > 0; marked || wasMarked {
				s.publish(r, found)
			}
			if found.Unfinished != "" {
				notify(s, protocol.MethodWindowLogMessage, &protocol.LogMessageParams{Type: protocol.MessageTypeInfo,
					Message: r.spelling + " is checked only in part: " + found.Unfinished})
			}
		}
		if reply != nil {
			reply <- found
		}
	}
}

// survey returns nil if the revision ends before a worker is free.
func (s *server) survey(r *revision) *survey.Findings {
	if len(r.model().file.Statements) == 0 {
		return &survey.Findings{}
	}
	select {
	case s.workers <- struct{}{}:
		defer func() { <-s.workers }()
		return survey.Run(r.ctx, s.Worker, survey.Task{Text: r.text, Dir: r.dir, Budget: s.Budget})
	case <-r.ctx.Done():
		return nil
	}
}

// await returns a revision's findings, or empty ones if they do not come within the budget.
func (s *server) await(ctx context.Context, r *revision) (*survey.Findings, error) {
	const grace = 500 * time.Millisecond // for a survey that has used all its time to hand over what it has
	reply, wanted, late := make(chan *survey.Findings, 1), r.wanted, time.After(s.Budget.Time+grace)
	for {
		select {
		case wanted <- reply:
			wanted = nil
		case found := <-reply:
			return found, nil
		case <-late:
			return &survey.Findings{Unfinished: s.Budget.OutOfTime()}, nil
		case <-ctx.Done():
			return &survey.Findings{}, protocol.ErrRequestCancelled
		case <-r.ctx.Done():
			return &survey.Findings{}, protocol.ErrContentModified
		}
	}
}

// publishOnce publishes the mistakes that need no data.
func (s *server) publishOnce(r *revision) { r.published.Do(func() { s.publish(r, nil) }) }

func (s *server) publish(r *revision, found *survey.Findings) {
	params := &protocol.PublishDiagnosticsParams{URI: uri.URI(r.spelling), Version: protocol.NewOptional(r.version), Diagnostics: r.model().diagnostics(found)}
	s.publishing.Lock()
	defer s.publishing.Unlock()
	if r.ctx.Err() == nil {
		notify(s, protocol.MethodTextDocumentPublishDiagnostics, params)
	}
}
