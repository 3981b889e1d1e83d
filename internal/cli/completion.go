package cli

import (
	"embed"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/host"
)

// Each script asks `mgsolve __complete` for words, and completes file names where it gets none.
//
//go:embed shells
var shells embed.FS

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish,powershell" help:"bash, zsh, fish or powershell."`
}

func (c *completionCommand) Run() error {
	script, err := shells.ReadFile("shells/" + c.Shell)
	if err != nil {
		return err
	}
	return say(string(script))
}

type completeCommand struct {
	// Words are those before the cursor's, without the program's name, and then the cursor's word after a colon,
	// since some shells cannot pass an empty argument.
	Words []string `arg:"" optional:""`
}

func (c *completeCommand) Run(parsed *kong.Context) error {
	if len(c.Words) == 0 {
		return nil
	}
	before, word := c.Words[:len(c.Words)-1], strings.TrimPrefix(c.Words[len(c.Words)-1], ":")
	prefix := ""
	if flag, value, joined := strings.Cut(word, "="); joined && strings.HasPrefix(flag, "--") {
		before, word, prefix = append(slices.Clip(before), flag), value, flag+"="
	}
	if at := strings.LastIndexByte(word, ','); at >= 0 {
		prefix, word = prefix+word[:at+1], word[at+1:]
	}
	var lines strings.Builder
	for _, candidate := range candidates(parsed.Model.Node, before, word) {
		if strings.HasPrefix(candidate, word) {
			lines.WriteString(prefix + candidate + "\n")
		}
	}
	return say(lines.String())
}

func candidates(node *kong.Node, before []string, word string) (words []string) {
	last := ""
	for _, earlier := range before {
		if k := slices.IndexFunc(node.Children, func(child *kong.Node) bool { return child.Name == earlier }); k >= 0 {
			node = node.Children[k]
		}
		if earlier != "=" { // bash makes a word of it
			last = earlier
		}
	}
	for _, flag := range slices.Concat(node.AllFlags(true)...) {
		if last == "--"+flag.Name && !flag.IsBool() {
			return flagValues(flag.Name)
		}
		words = append(words, "--"+flag.Name)
	}
	if strings.HasPrefix(word, "-") {
		return words
	}
	return arguments(node)
}

func flagValues(flag string) []string {
	return map[string][]string{"method": host.Methods(), "methods": host.Methods(), "sampling": engine.Samplings(), "steps": engine.Steps()}[flag]
}

func arguments(node *kong.Node) (words []string) {
	switch node.FullPath() {
	case "mgsolve examples":
		return exampleNames()
	case "mgsolve completion":
		return node.Positional[0].EnumSlice()
	case "mgsolve plugins check":
		for _, geometry := range engine.BuiltIn() {
			words = append(words, geometry.Name)
		}
	}
	for _, child := range node.Children {
		if !child.Hidden {
			words = append(words, child.Name)
		}
	}
	return words
}
