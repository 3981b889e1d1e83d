package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/output/answer"
)

const examplePlugin = "../../examples/plugin"

func TestThePluginTutorialQuotesItsExample(t *testing.T) {
	read := func(path string) string {
		text, err := os.ReadFile(path)
		page{T: t}.must(err)
		return string(text)
	}
	source := read(examplePlugin+"/main.go") + read(examplePlugin+"/portfolio.mg")
	quotes := regexp.MustCompile("(?ms)^```(?:go|text)\n(.*?)^```$").FindAllStringSubmatch(read("../../docs/plugins.md"), -1)
	if len(quotes) == 0 {
		t.Fatal("the tutorial quotes nothing")
	}
	for _, quote := range quotes {
		if !strings.Contains(source, quote[1]) {
			t.Errorf("this is not in the example:\n%s", quote[1])
		}
	}
}

// TestTheExamplePlugin builds a module that sees only the public packages, and solves through it what a built-in box can solve too.
func TestTheExamplePlugin(t *testing.T) {
	if _, err := exec.LookPath("go"); err != nil || testing.Short() {
		t.Skip("it builds a program")
	}
	t.Parallel()
	dir, program := t.TempDir(), "mgsolve-geometry-capped"
	if runtime.GOOS == "windows" {
		program += ".exe"
	}
	build := exec.CommandContext(t.Context(), "go", "build", "-C", examplePlugin, "-buildvcs=false", "-ldflags=-s -w", "-o", filepath.Join(dir, program))
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	model, err := os.ReadFile(examplePlugin + "/portfolio.mg")
	page{T: t}.must(err)
	page{T: t}.must(os.WriteFile(filepath.Join(dir, "m.mg"), model, 0o666))
	if output, err := command(t, dir, "mgsolve", "solve", "m.mg").CombinedOutput(); err == nil || !strings.Contains(string(output), "unknown domain") {
		t.Errorf("a plugin beside the model was used: %v\n%s", err, output)
	}
	if output, err := command(t, dir, "mgsolve", "plugins", "check", "capped", "--plugin-dir", ".").CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
	solve := func(args ...string) (saved answer.Saved) {
		output, err := command(t, dir, "mgsolve", append([]string{"solve", "--json", "--plugin-dir", "."}, args...)...).Output()
		page{T: t}.must(err)
		page{T: t}.must(json.Unmarshal(output, &saved))
		return saved
	}
	// By Rockafellar and Uryasev, the same CVaR is a linear program over the weights, a threshold t - s, and each scenario's excess.
	want := *solve("-e", `let R = 0.01 + 0.05 * randn(200, 8, seed = 3)
		let excess = hcat(-R, -ones(200), ones(200), -eye(200))
		let total = vcat(ones(8), zeros(202))'
		problem linear_program(vcat(zeros(8), 1, -1, ones(200) / 20), vcat(excess, total, -total), vcat(zeros(200), 1, -1))`).Value
	for _, method := range []string{"auto", "coordinate_vr"} {
		got := solve("m.mg", "--method", method, "--tol", "0.05")
		if *got.Lower > want+1e-7 || *got.Upper < want-1e-7 {
			t.Errorf("%s gives [%v, %v], which misses %v", method, *got.Lower, *got.Upper, want)
		}
	}
	t.Run("scripts", func(t *testing.T) { runScripts(t, "testdata/plugin", "MGSOLVE_PLUGIN_PATH="+dir) })
}
