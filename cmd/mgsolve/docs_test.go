package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/examples"
)

// TestDocs follows each page of the manual in a folder of its own, which holds the examples.
// A block with a file name after its language is saved there, an mg block that states a problem
// must compile, and the commands of a console block must print what it shows.
func TestDocs(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the manual's commands need sh")
	}
	pages, _ := filepath.Glob("../../docs/*.md")
	for _, path := range append(pages, "../../README.md") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			p := page{t, t.TempDir()}
			text, err := os.ReadFile(path)
			p.must(err)
			p.must(os.CopyFS(filepath.Join(p.dir, "examples"), examples.Models()))
			if fresh := p.follow(string(text)); *update && fresh != string(text) {
				p.must(os.WriteFile(path, []byte(fresh), 0o666))
			}
		})
	}
}

type page struct {
	*testing.T
	dir string
}

func (p page) must(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

// follow returns the page with the output that its commands print today.
func (p page) follow(text string) string {
	fence := regexp.MustCompile("(?ms)^```(\\w*) ?(\\S*)\n(.*?)^```$")
	return fence.ReplaceAllStringFunc(text, func(block string) string {
		parts := fence.FindStringSubmatch(block)
		language, name, body := parts[1], parts[2], parts[3]
		if name != "" {
			p.must(os.WriteFile(filepath.Join(p.dir, name), []byte(body), 0o666))
		}
		switch {
		case language == "console":
			return "```console\n" + p.session(body) + "```"
		case language == "mg" && name == "" && regexp.MustCompile(`(?m)^(problem|objective) `).MatchString(body):
			p.compiles(body)
		}
		return block
	})
}

// compiles forgives a model whose only fault is that the reader's own data is not here.
func (p page) compiles(model string) {
	output, _ := command(p.T, p.dir, "mgsolve", "check", "-e", model).CombinedOutput()
	mistakes := regexp.MustCompile(`(?m)^(<eval>|mgsolve):.*`).FindAllString(string(output), -1)
	for _, mistake := range mistakes {
		if !strings.Contains(mistake, "no such file") {
			p.Errorf("this model does not compile:\n%s\n%s", model, mistake)
		}
	}
	if mistakes == nil && !strings.HasPrefix(string(output), "ok") {
		p.Errorf("checking this model gives %s:\n%s", output, model)
	}
}

func (p page) session(body string) (fresh string) {
	for _, step := range strings.Split("\n"+strings.TrimSuffix(body, "\n"), "\n$ ")[1:] {
		line, shown, _ := strings.Cut(step+"\n", "\n")
		output, _ := command(p.T, p.dir, "sh", "-c", line).CombinedOutput()
		if !matches(shown, string(output)) {
			if !*update || strings.Contains("\n"+shown, "\n...\n") {
				p.Errorf("$ %s\nprints\n%s\nbut the page shows\n%s", line, output, shown)
			} else {
				shown = string(output)
			}
		}
		fresh += "$ " + line + "\n" + shown
	}
	return fresh
}

// matches lets a line of three dots stand for any lines.
func matches(shown, output string) bool {
	pattern := "^"
	for line := range strings.Lines(steady(shown)) {
		if line == "...\n" {
			pattern += `(?:.*\n)*`
		} else {
			pattern += regexp.QuoteMeta(line)
		}
	}
	return regexp.MustCompile(pattern + "$").MatchString(steady(output))
}

// steady masks what differs between machines: times, and the line that tells auto's path.
func steady(text string) string {
	text = regexp.MustCompile(`(?m)^method .* iterations?, .*`).ReplaceAllString(text, "method")
	text = regexp.MustCompile(`\[.*\], equal to rounding error| (0|[\d.]+e-1[4-9])  +[\d.]+ m?s\b`).ReplaceAllString(text, " rounding") // its last bit depends on the kernels
	text = regexp.MustCompile(`[\d.]+ m?s\b`).ReplaceAllString(text, "time")
	return regexp.MustCompile(` +`).ReplaceAllString(strings.TrimRight(text, "\n")+"\n", " ")
}
