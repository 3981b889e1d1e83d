package resident

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/system/mapping"
)

// FuzzRequest wants a reply of one line of JSON, whatever a request and its data hold. It reads no files and solves nothing.
func FuzzRequest(f *testing.F) {
	for _, given := range []string{
		`[[3,-1],[null,"inf"]]`, `["a","b"]`, `"text"`, `9007199254740993`, `[[1],[]]`, `[[],[]]`, `{"shape":[],"entries":[1]}`,
		`{"shape":[2,1],"entries":[1,null],"names":["a","b"],"flaws":["x"],"by_columns":true}`,
		`{"shape":[2,2],"starts":[0,3,3],"indices":[1,0,1],"entries":[1,2,3]}`,
	} {
		f.Add([]byte(`{"id":[1],"model":"","options":{"seed":1,"tol":null},"data":{"A":` + given + `}}`))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		r, err := parse(text)
		if err == nil {
			_, err = r.choices()
		}
		if err == nil && !bytes.Contains(bytes.ToLower(text), []byte("file")) && !bytes.Contains(text, []byte(`\u`)) {
			err = compileWith(t, r.Data)
		}
		answer, line := &reply{ID: r.ID}, new(bytes.Buffer)
		if err != nil {
			answer.Error = failureOf(err)
		}
		if err := answer.write(line); err != nil || !json.Valid(line.Bytes()) || bytes.Count(line.Bytes(), []byte("\n")) != 1 {
			t.Fatalf("the reply is %q, with the error %v", line, err)
		}
	})
}

func compileWith(t *testing.T, given map[string]json.RawMessage) error {
	session, err := engine.Open(engine.Config{File: syntax.Parse("model", []byte("problem game(A)")),
		Data: map[string]compiler.Value{}, Choices: engine.Choices{"memory_limit": engine.Text("16MiB")}})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = session.Close() }()
	_, err = (&run{request: &request{Data: given}, server: new(server)}).compile(t.Context(), session)
	return err
}

func TestLongLineCostsOneRequest(t *testing.T) {
	reader := bufio.NewReaderSize(strings.NewReader(strings.Repeat("x", 100)+"\n\ufeff{}\r\nlast"), 16)
	if long, more := readLine(reader, 50); long.err == nil || !more {
		t.Errorf("a long line gives %v, %v", long, more)
	}
	for _, want := range []string{"{}", "last"} {
		if next, more := readLine(reader, 50); string(next.text) != want || next.err != nil || more != (want == "{}") {
			t.Errorf("got %q, %v, %v, want %q", next.text, next.err, more, want)
		}
	}
}

func TestStretchesAreReadOrMapped(t *testing.T) {
	entries := make([]float64, 10_001)
	for k := range entries {
		entries[k] = float64(k)
	}
	content, _ := binary.Append(nil, binary.LittleEndian, entries)
	path := filepath.Join(t.TempDir(), "numbers")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		side, offset, mappings int
		refusal                string
	}{{2, 16, 0, ""}, {100, 8, 1, ""}, {100, 16, 0, "too few"}, {2, 4, 0, "multiple of 8"}, {2, 1 << 62, 0, "too few"}} {
		s := &store{mappings: new(mapping.Set), mapped: map[string][]byte{}}
		a := &array{Shape: []int{c.side, c.side}, Entries: fmt.Appendf(nil, `{"file":%q,"offset":%d}`, path, c.offset)}
		read, err := a.content(t.Context(), s, "A")
		if c.refusal != "" && !strings.Contains(fmt.Sprint(err), c.refusal) || c.refusal == "" && err != nil || len(s.mapped) != c.mappings {
			t.Fatalf("%+v: %v, with %d mappings", c, err, len(s.mapped))
		}
		if err == nil {
			m, first := read.(*data.Array).Matrix, c.offset/8
			if got := []float64{m.At(0, 0), m.At(1, 0)}; !slices.Equal(got, []float64{entries[first], entries[first+c.side]}) {
				t.Errorf("%+v: the first column starts with %v", c, got)
			}
		}
		if err := s.mappings.Close(); err != nil {
			t.Error(err)
		}
	}
}

func TestNullIsAKeyLeftOutButNeverAnIndex(t *testing.T) {
	for array, want := range map[string]string{
		`"starts":null,"indices":null`:      "<nil>",
		`"starts":[0,2],"indices":[null,1]`: "null is not a whole number",
		`"starts":[null,2],"indices":[0,1]`: "null is not a whole number",
	} {
		r, err := parse([]byte(`{"model":"","start":null,"draw":null,"data":{"A":{"shape":[1,2],"entries":[1,2],` + array + `}}}`))
		if err != nil || r.Start != nil {
			t.Fatalf("got the start %s and the error %v", r.Start, err)
		}
		if err := compileWith(t, r.Data); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %s", array, err, want)
		}
	}
}
