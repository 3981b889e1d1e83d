package lsp

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.lsp.dev/protocol"

	"github.com/mgsolve/mgsolve/examples"
	"github.com/mgsolve/mgsolve/internal/lsp/survey"
)

func TestShapes(t *testing.T) {
	t.Parallel()
	e := start(t, ample)
	e.save("t.csv", "food,a,b,c\ntea,1,2,3\nmilk,4,5,6\n")
	e.open(`let T = load("t.csv"); param half = 1 / 2; let S = eye(4); let steps = 1..9
		min x in nonneg(colnames(T)), M in reals(2, 5); let miss = T * x - 1; let idle = M'
		objective sqnorm(miss) + sum(M); report twice = 2 * x; report known = half; report used = find(x)`)
	for word, want := range map[string]string{
		"T *": "a 2 x 3 matrix\nrows: \"tea\", \"milk\"\ncolumns: \"a\", \"b\", \"c\"", "half": "a number: 0.5", "S =": "a 4 x 4 matrix, sparse with 4 stored",
		"steps": "entries: 1, 2, 3, 4, 5, 6, 7, 8, ...", "x)": "a vector of 3 entries\nnames: \"a\"", "M)": "a 2 x 5 matrix", "miss": "a vector of 2 entries",
		"idle": "a 5 x 2 matrix", "twice": "a vector of 3 entries\nnames", "known": "a number: 0.5", "used": "it shows only after the solve",
	} {
		e.wantHover(word, want)
	}
	e.retype(1, "let A = ones(2, 3); let wrong = A * A; let after = A'; let gone = wrong; problem game(A); solve tolerance = 1")
	e.wantHover("after", "a 3 x 2 matrix")
	e.wantHover("gone", "the model has a mistake")
	if marks := e.marks(); !strings.HasPrefix(marks, "0:34-0:35 (1) cannot multiply") || !strings.Contains(marks, "unknown option `tolerance`") {
		t.Errorf("got the marks %s", marks)
	}
	e.retype(2, "problem game(ones(2, 3)); report r = column")
	e.wantHover("column", "a vector of 3 entries")
}

func TestExamplesGetNoMarks(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	paths, _ := fs.Glob(examples.Models(), "*.mg")
	if err := os.CopyFS(dir, examples.Models()); err != nil || paths == nil {
		t.Fatalf("no examples: %v", err)
	}
	for _, path := range paths {
		text, _ := os.ReadFile(filepath.Join(dir, path))
		found := survey.Run(t.Context(), []string{os.Args[0], asWorker}, survey.Task{Text: string(text), Dir: dir, Budget: ample})
		if found.Mistakes != nil || found.Doubts != nil || strings.Contains(found.Unfinished, "failed") {
			t.Errorf("%s: %v %v %s", path, found.Mistakes, found.Doubts, found.Unfinished)
		}
	}
}

func TestDataFilesAreWatched(t *testing.T) {
	t.Parallel()
	e := start(t, ample)
	e.open(`let read(path) = load(path); let T = read("t.csv"); problem game(T)`)
	e.awaitMarks(func(marks string) bool { return strings.Contains(marks, "t.csv") })
	e.save("t.csv", "1,2\n3,4\n")
	e.awaitMarks(func(marks string) bool { return marks == "" })
	e.save("t.csv", "1,2,3\n4,5,6\n")
	e.wantHover("T", "2 x 3")
}

func TestNamesFromFilesStayText(t *testing.T) {
	t.Parallel()
	e := start(t, ample)
	e.save("t.csv", "x```,[a](b),<b>c\u202e\n1,2,3\n4,5,6\n")
	e.open(`let T = load("t.csv", header = true); problem game(T)`)
	_, fenced, _ := strings.Cut(e.hover("T"), "\n````text\n")
	if !strings.Contains(fenced, "columns: \"x```\", \"[a](b)\", \"<b>c\\u202e\"\n") || !strings.HasSuffix(fenced, "\n````") {
		t.Errorf("got %s", e.hover("T"))
	}
}

func TestWhatTheEditorCannotKnowIsNoMistake(t *testing.T) {
	t.Parallel()
	e := start(t, ample)
	e.uri = "untitled:Untitled-1"
	for text, want := range map[string]string{
		"let A = ones(4000, 4000); let it = A'; problem game(it)":         "it needs A, and evaluation takes more memory than the editor's budget of 64 MiB",
		"min x in reals(3000); objective sum(cumsum(x)); report it = x":   "more memory",
		`let it = load("absent.csv"); problem game(it)`:                   "not saved",
		"min it in capped(3, cap = 1); max y in ball(3); objective y'*it": "starts no plugin",
	} {
		e.open(text)
		if e.wantHover("it", want); e.marks() != "" {
			t.Errorf("%s is marked: %s", text, e.marks())
		}
	}
	e.open("min it in simplx(3); objective sum(it)")
	if e.hover("it"); e.marks() != "0:10-0:16 (2) unknown domain `simplx`, unless a plugin declares it; did you mean `simplex`?\n" {
		t.Errorf("got the marks %s", e.marks())
	}
}

func TestEvaluationStopsAtItsTime(t *testing.T) {
	t.Parallel()
	e := start(t, survey.Budget{Time: 2 * time.Second, Bytes: ample.Bytes})
	e.open("let slow = " + endless + "; problem game(slow)")
	if e.wantHover("slow", "more time than the editor's budget of 2s"); e.marks() != "" {
		t.Errorf("got the marks %s", e.marks())
	}
}

func TestWhatFollowsAnEndlessConstantHasItsShape(t *testing.T) {
	t.Parallel()
	e := start(t, survey.Budget{Time: 6 * time.Second, Bytes: ample.Bytes})
	e.open("let slow = " + endless + "; let quick = [1, 2]; problem game(slow)")
	e.wantHover("quick", "a vector of 2 entries")
}

// The budget is longer than the editor's patience, so whatever waited for the evaluation would fail.
func TestAWaitingHoverHoldsNothingUp(t *testing.T) {
	t.Parallel()
	e := start(t, ample)
	heavy := "let slow = " + endless + "; problem game(slow + absent)"
	e.open(heavy)
	e.request("textDocument/hover", e.at("slow"))
	e.wantHover("sum", "The sum of all entries")
	e.tell("$/cancelRequest", fmt.Sprintf(`{"id": %d}`, e.count-1))
	e.wantError(e.response(), protocol.CodeRequestCancelled)
	for version := range mostWorkers + 1 { // a worker that went on would keep its place
		e.request("textDocument/hover", e.at("slow"))
		e.wantHover("sum", "The sum of all entries")
		e.retype(version+1, heavy)
		e.wantError(e.response(), protocol.CodeContentModified)
	}
	e.retype(9, "let slow = 1; problem game(slow)")
	if e.wantHover("slow", "a number: 1"); e.marks() != "" {
		t.Errorf("got the marks %s", e.marks())
	}
	e.retype(10, heavy)
	e.request("textDocument/hover", e.at("slow"))
	e.must(e.input.Close())
	select {
	case err := <-e.ended:
		e.must(err)
	case <-time.After(patience):
		t.Error("the server outlives its input")
	}
}

// The syntax tree is not charged to the budget, so only the watch on the heap can stop this.
func TestEvaluationStopsAtMemoryThatWasNotAskedFor(t *testing.T) {
	t.Parallel()
	task := survey.Task{Text: strings.Repeat("let a = "+strings.Repeat("b+", 1000)+"b\n", 4000), Budget: survey.Budget{Time: ample.Time, Bytes: 1}}
	if found := survey.Run(t.Context(), []string{os.Args[0], asWorker}, task); !strings.Contains(found.Unfinished, "more memory") {
		t.Errorf("the survey ends with %q", found.Unfinished)
	}
}

func TestAWorkerThatFailsIsNoMistake(t *testing.T) {
	e := start(t, ample, filepath.Join(t.TempDir(), "absent"))
	e.open("let A = 1; problem game(A)")
	if e.wantHover("A", "the evaluation failed"); e.marks() != "" {
		t.Errorf("got the marks %s", e.marks())
	}
}
