//go:build unix

package main

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

const exitCutShort, exitInterrupted = 3, 130

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func endsAs(t *testing.T, cmd *exec.Cmd, code int, line, status string) {
	t.Helper()
	if got := cmd.ProcessState.ExitCode(); got != code || !strings.Contains(line, `"status":"`+status+`"`) {
		t.Errorf("exit code %d with %.300s, want %d and %s", got, line, code, status)
	}
	must(t, fitsSchema(line))
}

// A pipe that nobody writes to stands for a file that takes long to load.
func TestLoadingCanBeCutShort(t *testing.T) {
	const model = `problem game(load("slow"))`
	for name, c := range map[string]struct {
		args   []string
		signal os.Signal
	}{
		"SIGINT in the model": {[]string{"slow"}, syscall.SIGINT},
		"SIGTERM in the data": {[]string{"-e", model}, syscall.SIGTERM},
		"flag in the model":   {[]string{"slow", "--time-limit", "0.1"}, nil},
		"flag in the data":    {[]string{"-e", model, "--time-limit", "100ms"}, nil},
		"statement":           {[]string{"-e", model + "; solve time_limit = 0.1"}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			must(t, syscall.Mkfifo(filepath.Join(dir, "slow"), 0o600))
			must(t, os.WriteFile(filepath.Join(dir, "a.json"), []byte("earlier"), 0o666))
			var output bytes.Buffer
			cmd := command(t, dir, "mgsolve", append([]string{"solve", "--json", "--out", "a.json"}, c.args...)...)
			cmd.Stdout = &output
			must(t, cmd.Start())
			code, status := exitCutShort, "time_limit"
			if c.signal != nil {
				pipe, err := os.OpenFile(filepath.Join(dir, "slow"), os.O_WRONLY, 0) // returns once mgsolve reads
				must(t, err)
				defer func() { _ = pipe.Close() }()
				must(t, cmd.Process.Signal(c.signal))
				code, status = exitInterrupted, "interrupted"
			}
			_ = cmd.Wait()
			endsAs(t, cmd, code, output.String(), status)
			if kept, _ := os.ReadFile(filepath.Join(dir, "a.json")); string(kept) != "earlier" {
				t.Errorf("the earlier answer became %s", kept)
			}
		})
	}
}

func TestAnInterruptedSweepKeepsItsRuns(t *testing.T) {
	dir := t.TempDir()
	cmd := command(t, dir, "mgsolve", "solve", "-e", "param g = 1; problem game(randn(40, 40)); solve gap = g",
		"--method", "coordinate", "--sweep", "g=10,1e-12,10", "--json", "--out", "a.json")
	pipe, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	lines := bufio.NewReader(pipe)
	first, err := lines.ReadString('\n') // comes while the second run goes on without end
	must(t, err)
	must(t, cmd.Process.Signal(syscall.SIGINT))
	rest, err := io.ReadAll(lines)
	must(t, err)
	_ = cmd.Wait()
	endsAs(t, cmd, exitInterrupted, string(rest), "interrupted")
	if kept, _ := os.ReadFile(filepath.Join(dir, "a.json")); string(kept) != first+string(rest) {
		t.Errorf("the file holds %s", kept)
	}
}

func TestAClosedPipeLosesNoFile(t *testing.T) {
	dir := t.TempDir()
	reader, writer, err := os.Pipe()
	must(t, err)
	must(t, reader.Close())
	cmd := command(t, dir, "mgsolve", "solve", "-e", "param s = 1; problem game([[s]])", "--sweep", "s=1..3", "--out", "a.json")
	cmd.Stdout = writer
	must(t, cmd.Run())
	if kept, _ := os.ReadFile(filepath.Join(dir, "a.json")); bytes.Count(kept, []byte("\n")) != 3 {
		t.Errorf("the file holds %s", kept)
	}
}
