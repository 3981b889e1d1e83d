package lsp

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

func TestLifeOfASession(t *testing.T) {
	e := connect(t, ample)
	e.open("problem game(early)")
	e.wantError(e.ask("textDocument/hover", e.at("early")), jsonrpc2.ServerNotInitialized)
	e.wantError(e.ask("initialize", `{"capabilities": 3}`), jsonrpc2.InvalidParams)
	e.must(e.ask("initialize", `{"processId": null, "rootUri": "", "capabilities": {"workspace": []}}`).Err())
	e.wantError(e.ask("initialize", `{}`), jsonrpc2.InvalidRequest)
	for _, method := range []string{"hover", "completion", "definition", "formatting"} {
		if r := e.ask("textDocument/"+method, e.at("early")); r.Err() != nil || len(r.Result()) > len("null") {
			t.Errorf("%s in a document that is not open gives %s, %v", method, r.Result(), r.Err())
		}
		e.wantError(e.ask("textDocument/"+method, `{"textDocument": 3}`), jsonrpc2.InvalidParams)
	}
	e.wantError(e.ask("textDocument/rename", `{}`), jsonrpc2.MethodNotFound)
	e.tell("$/unknown", `{}`)
	e.tell("textDocument/didChange", `[1]`)
	e.write(`{"jsonrpc": "2.0", "id": `)
	e.wantError(e.response(), jsonrpc2.ParseError)
	e.write(`[]`)
	e.wantError(e.response(), jsonrpc2.InvalidRequest)
	e.must(e.ask("shutdown", "null").Err())
	e.wantError(e.ask("textDocument/hover", e.at("early")), jsonrpc2.InvalidRequest)
	e.tell("exit", "null")
	if e.must(<-e.ended); e.published != nil {
		t.Errorf("published %v for a document from before initialize", e.published)
	}
}

func TestEndsOfTheInput(t *testing.T) {
	for input, want := range map[string]string{
		"":                             "<nil>",
		"Content-Length: 9\r\n\r\n{":   "unexpected EOF",
		"Content-Length: many\r\n\r\n": "invalid message header",
		"Content-Length: 33\r\n\r\n" + `{"jsonrpc":"2.0","method":"exit"}`: "exit without shutdown",
	} {
		if err := Serve(t.Context(), strings.NewReader(input), io.Discard, Config{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v, want %s", input, err, want)
		}
	}
}

func TestAPanicFailsOneRequest(t *testing.T) {
	var output bytes.Buffer
	s := &server{stream: jsonrpc2.NewHeaderStream(connection{Writer: &output})}
	respond(s, jsonrpc2.NewNumberID(7), func() (*protocol.Hover, error) { panic("a bug") })
	if got := output.String(); !strings.Contains(got, `"id":7,"error":{"code":-32603`) || !strings.Contains(got, "a bug") {
		t.Errorf("got %s", got)
	}
}

func TestPlacesCountAsTheEditorDoes(t *testing.T) {
	for text, want := range map[string]string{
		`let die = "🎲"; problem game(dice)`:             "0:29-0:33",
		"\ufeffproblem game(dice)":                      "0:14-0:18",
		"\ufefflet μ = 1\r\n\r\nproblem game(μ + dice)": "2:17-2:21",
		"let a = 1\rproblem game(dice)\r":               "1:13-1:17",
	} {
		m := readModel(text)
		found := m.diagnostics(nil)
		if len(found) != 1 || place(found[0].Range) != want || m.cursorAt(m.offset(found[0].Range.Start)).word.Text != "dice" {
			t.Errorf("%q: got %v, want one at %s", text, found, want)
		}
	}
}

func TestEditsInPartAndClosing(t *testing.T) {
	e := start(t, ample)
	e.uri = "file:///C:/a%20(b)/%c3%a9+.mg" // not as the library would spell it
	e.open("let die = \"🎲\"; let a = 1\r\nproblem game(b)\r\n")
	e.awaitMarks(func(marks string) bool { return strings.Contains(marks, "unknown name `b`") })
	change := func(line, from, to int, text string) string {
		return fmt.Sprintf(`{"range": {"start": {"line": %d, "character": %d}, "end": {"line": %[1]d, "character": %[3]d}}, "text": %q}`, line, from, to, text)
	}
	e.tell("textDocument/didChange", fmt.Sprintf(`{"textDocument": {"uri": %q, "version": 5}, "contentChanges": [%s, %s]}`,
		e.uri, change(0, 20, 21, "b"), change(0, 25, 999, "\nlet c = d")))
	e.awaitMarks(func(marks string) bool { return strings.HasPrefix(marks, "1:8-1:9 (1) unknown name `d`") })
	if last := e.published[len(e.published)-1]; len(last.Diagnostics) != 1 || last.Version != 5 || last.URI != e.uri {
		t.Errorf("got %#v", last)
	}
	e.tell("textDocument/didClose", fmt.Sprintf(`{"textDocument": {"uri": %q}}`, e.uri))
	e.awaitMarks(func(marks string) bool { return marks == "" })
}

func TestFormatting(t *testing.T) {
	for text, want := range map[string]string{
		"# 🎲\nlet   a=1\nproblem game(a)\n":       "# 🎲\nlet a = 1\nproblem game(a)\n",
		"\ufefflet a=1;problem game( a )\r\n\r\n": "\ufefflet a = 1\r\nproblem game(a)\r\n",
		"problem game(unknown ) # 🎲":              "problem game(unknown)  # 🎲\n",
		"let a = 1\n\n\n\nlet a = 1\n":            "let a = 1\n\nlet a = 1\n",
		"let   a=(1\nproblem   game(a)":           "let   a=(1\nproblem   game(a)",
		"#\x00 \x00":                              "#\x00 \x00",
	} {
		got := text
		for _, edit := range formatted(text) {
			got = edited(got, []change{{&edit.Range, &edit.NewText}})
		}
		if got != want || len(formatted(got)) > 0 {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestFormattingNeverRestsOnAnotherText(t *testing.T) {
	e := start(t, ample)
	for changes, want := range map[string]string{
		`{"range": null, "text": "let  b=2"}`: `"let b = 2\n"`,
		`{"range": {"start": {"line": 0, "character": 0}, "end": {"line": -1, "character": 0}}, "text": "#"}`: "",
		`{"range": {"start": {"line": 0, "character": 0}, "end": {"line": 0, "character": 3}}}`:               "",
	} {
		e.open("let  a=1")
		e.tell("textDocument/didChange", fmt.Sprintf(`{"textDocument": {"uri": %q, "version": null}, "contentChanges": [%s]}`, e.uri, changes))
		got := string(e.ask("textDocument/formatting", e.at("a")).Result())
		if !strings.Contains(got, want) || strings.Contains(got, "newText") != (want != "") {
			t.Errorf("after %s, formatting gives %s", changes, got)
		}
	}
}
