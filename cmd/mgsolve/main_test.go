package main

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"image/png"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/santhosh-tekuri/jsonschema/v6"
)

var update = flag.Bool("update", false, "rewrite the expected output in scripts and docs")

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"mgsolve": main})
}

// isolated keeps the user's plugins away, and the race detector from lingering at each exit.
func isolated(home string) []string {
	return []string{"HOME=" + home, "XDG_CONFIG_HOME=" + home, "MGSOLVE_PLUGIN_PATH=", "GORACE=atexit_sleep_ms=0"}
}

func TestScripts(t *testing.T) { runScripts(t, "testdata/script") }

func runScripts(t *testing.T, dir string, variables ...string) {
	testscript.Run(t, testscript.Params{
		Dir: dir, RequireExplicitExec: true, RequireUniqueNames: true, UpdateScripts: *update,
		Setup: func(env *testscript.Env) error {
			env.Vars = slices.Concat(env.Vars, isolated(env.WorkDir), variables)
			return os.CopyFS(filepath.Join(env.WorkDir, "version1"), os.DirFS("testdata/version1"))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "refuses": refuses, "near": near, "answers": answers, "picture": validPicture, "forge": forge, "awaits": awaits,
		},
	})
}

// exits CODE ARGS... runs mgsolve and wants that exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code, err := 0, ts.Exec("mgsolve", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code, err = exit.ExitCode(), nil
	}
	if ts.Check(err); strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// refuses TEXT ARGS... wants exit code 1, no output, and the text in the message.
func refuses(ts *testscript.TestScript, _ bool, args []string) {
	exits(ts, false, append([]string{"1"}, args[1:]...))
	if ts.ReadFile("stdout") != "" || !strings.Contains(ts.ReadFile("stderr"), args[0]) {
		ts.Fatalf("want no output, and a message with %q", args[0])
	}
}

// near FILE PATH NUMBER [WITHIN] checks a number in lines of JSON. A path such as 0.variables.x.2 starts with the line.
func near(ts *testscript.TestScript, _ bool, args []string) {
	raw := json.RawMessage("[" + strings.ReplaceAll(strings.TrimSpace(ts.ReadFile(args[0])), "\n", ",") + "]")
	for step := range strings.SplitSeq(args[1], ".") {
		var list []json.RawMessage
		var object map[string]json.RawMessage
		if k, err := strconv.Atoi(step); err == nil && json.Unmarshal(raw, &list) == nil && k < len(list) {
			raw = list[k]
		} else {
			ts.Check(json.Unmarshal(raw, &object))
			raw = object[step]
		}
	}
	number := func(text string) float64 {
		top, bottom, _ := strings.Cut(text+"/1", "/")
		v, errTop := strconv.ParseFloat(top, 64)
		w, errBottom := strconv.ParseFloat(strings.TrimSuffix(bottom, "/1"), 64)
		ts.Check(errors.Join(errTop, errBottom))
		return v / w
	}
	if within := append(args, "1e-9")[3]; !(math.Abs(number(string(raw))-number(args[2])) <= number(within)) {
		ts.Fatalf("%s is %s, want %s within %s", args[1], raw, args[2], within)
	}
}

// awaits FILE waits until a command in the background has made the file.
func awaits(ts *testscript.TestScript, _ bool, args []string) {
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(20 * time.Millisecond) {
		if _, err := os.Stat(ts.MkAbs(args[0])); err == nil || time.Now().After(deadline) {
			ts.Check(err)
			return
		}
	}
}

// forge FROM TO PATTERN REPLACEMENT copies a file with the pattern's one match replaced.
func forge(ts *testscript.TestScript, _ bool, args []string) {
	text, pattern := ts.ReadFile(args[0]), regexp.MustCompile(args[2])
	if count := len(pattern.FindAllStringIndex(text, -1)); count != 1 {
		ts.Fatalf("%s matches %d times in %s", args[2], count, text)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(pattern.ReplaceAllString(text, args[3])), 0o666))
}

// answers FILE COUNT wants that many lines, each of which fits the schema.
func answers(ts *testscript.TestScript, _ bool, args []string) {
	text := ts.ReadFile(args[0])
	if count := strings.Count(text, "\n"); strconv.Itoa(count) != args[1] {
		ts.Fatalf("%d lines, want %s", count, args[1])
	}
	for line := range strings.Lines(text) {
		ts.Check(fitsSchema(line))
	}
}

var schema = sync.OnceValues(func() (*jsonschema.Schema, error) {
	return jsonschema.NewCompiler().Compile("../../docs/answer.schema.json")
})

// fitsSchema is stricter than the schema, which leaves room for later keys: today's must all be described.
func fitsSchema(line string) error {
	s, err := schema()
	instance, unreadable := jsonschema.UnmarshalJSON(strings.NewReader(line))
	var keys map[string]json.RawMessage
	if err = errors.Join(err, unreadable, json.Unmarshal([]byte(line), &keys)); err != nil {
		return err
	}
	for key := range keys {
		if s.Properties[key] == nil {
			return fmt.Errorf("the schema does not describe %q", key)
		}
	}
	return s.Validate(instance)
}

// picture FILE TEXT... wants a PNG, or a well-formed SVG that shows each text.
func validPicture(ts *testscript.TestScript, _ bool, args []string) {
	content := []byte(ts.ReadFile(args[0]))
	if filepath.Ext(args[0]) == ".png" {
		_, err := png.Decode(bytes.NewReader(content))
		ts.Check(err)
		return
	}
	shown, err := svgText(content)
	ts.Check(err)
	for _, want := range args[1:] {
		if !strings.Contains(shown, want) {
			ts.Fatalf("%s does not show %q, but:\n%s", args[0], want, shown)
		}
	}
}

func svgText(content []byte) (shown string, err error) {
	if bytes.Contains(content, []byte("NaN")) || bytes.Contains(content, []byte("Inf")) {
		return "", errors.New("a coordinate is not finite")
	}
	for decoder := xml.NewDecoder(bytes.NewReader(content)); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return shown, nil
		} else if err != nil {
			return "", err
		}
		if text, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(text)) > 0 {
			shown += string(text) + "\n"
		}
	}
}

// command returns a program to be run in a folder, with mgsolve on its path.
func command(t *testing.T, dir, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), isolated(dir)...)
	return cmd
}
