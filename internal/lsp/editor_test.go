package lsp

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/mgsolve/mgsolve/internal/lsp/survey"
)

const (
	asWorker = "as-worker"
	// patience is for what must come, and is long enough for a busy machine.
	patience = 30 * time.Second
	// endless takes hours, and next to no memory.
	endless = "sum([sum([sum(sort([i, j, k])) for k in 1..1e5 if k < 2]) for i in 1..1e3, j in 1..1e3 if i > 0])"
)

var ample = survey.Budget{Time: 2 * patience, Bytes: 64 << 20}

func TestMain(m *testing.M) {
	if len(os.Args) == 2 && os.Args[1] == asWorker {
		if survey.Work(os.Stdin, os.Stdout) != nil {
			os.Exit(1)
		}
		os.Exit(0)
	}
	os.Exit(m.Run())
}

// An editor drives a server over pipes, with one document.
type editor struct {
	*testing.T
	dir, uri, text string
	input          *io.PipeWriter
	messages       chan jsonrpc2.Message
	ended          chan error
	count          int64
	// published has the diagnostics that came while an answer was awaited.
	published []publication
}

type publication struct {
	URI         string
	Version     int64
	Diagnostics []struct {
		Range    protocol.Range
		Severity protocol.DiagnosticSeverity
		Message  string
	}
}

func (p publication) String() (text string) {
	for _, d := range p.Diagnostics {
		text += fmt.Sprintf("%s (%d) %s\n", place(d.Range), d.Severity, d.Message)
	}
	return text
}

func place(r protocol.Range) string {
	return fmt.Sprintf("%d:%d-%d:%d", r.Start.Line, r.Start.Character, r.End.Line, r.End.Character)
}

func connect(t *testing.T, budget survey.Budget, worker ...string) *editor {
	fromEditor, input := io.Pipe()
	output, toEditor := io.Pipe()
	e := &editor{T: t, dir: filepath.Join(t.TempDir(), "my é models"), input: input, messages: make(chan jsonrpc2.Message, 1000), ended: make(chan error, 1)}
	e.uri = string(uri.File(filepath.Join(e.dir, "m.mg")))
	e.must(os.Mkdir(e.dir, 0o777))
	if worker == nil {
		worker = []string{os.Args[0], asWorker}
	}
	go func() {
		e.ended <- Serve(t.Context(), fromEditor, toEditor, Config{Worker: worker, Budget: budget})
		close(e.ended)
		_ = toEditor.Close()
	}()
	go func() {
		for stream := jsonrpc2.NewHeaderStream(connection{Reader: output}); ; {
			message, _, err := stream.Read(t.Context())
			if n, ok := message.(*jsonrpc2.Notification); ok {
				message = jsonrpc2.NewNotification(strings.Clone(n.Method()), append([]byte{}, n.Params()...))
			} else if err != nil {
				_ = output.Close()
				return
			}
			e.messages <- message
		}
	}()
	t.Cleanup(func() {
		for range e.ended { // the server ends with the test's context
		}
	})
	return e
}

func start(t *testing.T, budget survey.Budget, worker ...string) *editor {
	e := connect(t, budget, worker...)
	e.ask("initialize", `{"capabilities": {"textDocument": {"hover": {"contentFormat": ["markdown"]}}}}`)
	return e
}

func (e *editor) must(err error) {
	e.Helper()
	if err != nil {
		e.Fatal(err)
	}
}

func (e *editor) save(name, content string) {
	e.must(os.WriteFile(filepath.Join(e.dir, name), []byte(content), 0o666))
}

func (e *editor) write(body string) {
	_, err := fmt.Fprintf(e.input, "Content-Length: %d\r\n\r\n%s", len(body), body)
	e.must(err)
}

func (e *editor) tell(method, params string) {
	e.write(fmt.Sprintf(`{"jsonrpc": "2.0", "method": %q, "params": %s}`, method, params))
}

func (e *editor) request(method, params string) {
	e.count++
	e.write(fmt.Sprintf(`{"jsonrpc": "2.0", "id": %d, "method": %q, "params": %s}`, e.count, method, params))
}

// next returns the next message if it is a response.
func (e *editor) next() *jsonrpc2.Response {
	e.Helper()
	select {
	case message := <-e.messages:
		if n, ok := message.(*jsonrpc2.Notification); ok && n.Method() == protocol.MethodTextDocumentPublishDiagnostics {
			var p publication
			e.must(json.Unmarshal(n.Params(), &p))
			e.published = append(e.published, p)
		}
		response, _ := message.(*jsonrpc2.Response)
		return response
	case <-time.After(patience):
		e.Fatal("the server says nothing more")
		return nil
	}
}

func (e *editor) response() *jsonrpc2.Response {
	e.Helper()
	for {
		if response := e.next(); response != nil {
			return response
		}
	}
}

func (e *editor) ask(method, params string) *jsonrpc2.Response {
	e.Helper()
	e.request(method, params)
	return e.response()
}

func quote(text string) []byte {
	encoded, _ := json.Marshal(text)
	return encoded
}

func (e *editor) open(text string) {
	e.text = text
	e.tell("textDocument/didOpen", fmt.Sprintf(`{"textDocument": {"uri": %q, "languageId": "mg", "version": 0, "text": %s}}`, e.uri, quote(text)))
}

func (e *editor) retype(version int, text string) {
	e.text = text
	e.tell("textDocument/didChange", fmt.Sprintf(`{"textDocument": {"uri": %q, "version": %d}, "contentChanges": [{"text": %s}]}`, e.uri, version, quote(text)))
}

// at returns the params for the start of the last occurrence of a word.
func (e *editor) at(word string) string {
	p := newRuler(e.text).position(strings.LastIndex(e.text, word))
	return fmt.Sprintf(`{"textDocument": {"uri": %q}, "position": {"line": %d, "character": %d}}`, e.uri, p.Line, p.Character)
}

func (e *editor) hover(word string) string {
	e.Helper()
	response := e.ask("textDocument/hover", e.at(word))
	var hover struct{ Contents struct{ Value string } }
	e.must(response.Err())
	e.must(json.Unmarshal(response.Result(), &hover))
	return hover.Contents.Value
}

func (e *editor) wantHover(word, want string) {
	e.Helper()
	if got := e.hover(word); !strings.Contains(got, want) {
		e.Errorf("the hover of %s is\n%s\nwant %q", word, got, want)
	}
}

// marks returns the diagnostics that stand now. After a hover of a value, those that need data are among them.
func (e *editor) marks() string { return e.published[len(e.published)-1].String() }

func (e *editor) awaitMarks(wanted func(string) bool) {
	e.Helper()
	for len(e.published) == 0 || !wanted(e.marks()) {
		e.next()
	}
}

func (e *editor) wantError(response *jsonrpc2.Response, code jsonrpc2.Code) {
	e.Helper()
	if err, ok := response.Err().(*jsonrpc2.Error); !ok || err.Code != code {
		e.Errorf("got %s and the error %v, want the code %d", response.Result(), response.Err(), code)
	}
}
