package main

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/output/answer"
)

// TestExamples prints each example in an empty folder, and solves, draws and verifies it there.
func TestExamples(t *testing.T) {
	known := map[string]float64{"agents": 0.5, "rps": 0, "duel": 0, "kuhn": -1.0 / 18, "kuhn_tree": -1.0 / 18, "workshop": -2200}
	// These values are CVXPY's, with Clarabel, and are good to about nine digits.
	peers := map[string]float64{
		"bakery": 285, "bronze": 8410.05, "customs": 0.1695876289, "dispatch": 93616, "dose": 3.71597886, "landing": 70.43345327,
		"league": -34.80469532, "roster": 79.0 / 3, "survey": 0.08390321148, "travel": -504.795843, "trend": 32.84086783,
	}
	quicker := map[string][]string{"duel": {"--gap", "0.05"}}
	for _, name := range exampleNames(t) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			run := func(args ...string) []byte {
				var message bytes.Buffer
				cmd := command(t, dir, "mgsolve", args...)
				cmd.Stderr = &message
				output, err := cmd.Output()
				if err != nil {
					t.Fatalf("mgsolve %q: %v\n%s%.500s", args, err, &message, output)
				}
				return output
			}
			if err := os.WriteFile(filepath.Join(dir, "m.mg"), run("examples", name), 0o666); err != nil {
				t.Fatal(err)
			}
			run("fmt", "--check", "m.mg")
			line := run(append([]string{"solve", "m.mg", "--json", "--out", "a.json", "--plot", "a.svg"}, quicker[name]...)...)
			run("verify", "m.mg", "a.json")
			var saved answer.Saved
			if err := json.Unmarshal(line, &saved); err != nil {
				t.Fatal(err)
			}
			if want, ok := known[name]; ok && math.Abs(*saved.Value-want) > *saved.Gap+1e-9 {
				t.Errorf("the value is %v, want %v", *saved.Value, want)
			}
			if want, ok := peers[name]; ok && math.Abs(*saved.Value-want) > 1e-6*math.Abs(want) {
				t.Errorf("the value is %v, want %v", *saved.Value, want)
			}
			drawing, _ := os.ReadFile(filepath.Join(dir, "a.svg"))
			if shown, err := svgText(drawing); err != nil || shown == "" {
				t.Errorf("no picture: %v", err)
			}
		})
	}
}

func exampleNames(t *testing.T) []string {
	paths, err := filepath.Glob("../../examples/*.mg")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no examples: %v", err)
	}
	for k, path := range paths {
		paths[k] = strings.TrimSuffix(filepath.Base(path), ".mg")
	}
	return paths
}
