package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
)

type versionCommand struct{}

func (versionCommand) Run() error {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		info = new(debug.BuildInfo)
	}
	return say(fmt.Sprintf("mgsolve %s (%s, %s, %s/%s)\n", release(info), commit(info), runtime.Version(), runtime.GOOS, runtime.GOARCH))
}

func release(info *debug.BuildInfo) string {
	if version := info.Main.Version; strings.HasPrefix(version, "v") {
		return version
	}
	return "devel"
}

// commit comes from the checkout that was built, or under go install from the end of the module's pseudo-version.
func commit(info *debug.BuildInfo) string {
	const short = 12
	settings := map[string]string{}
	for _, setting := range info.Settings {
		settings[setting.Key] = setting.Value
	}
	version := info.Main.Version
	tail := version[strings.LastIndexByte(version, '-')+1:]
	switch revision := settings["vcs.revision"]; {
	case revision != "" && settings["vcs.modified"] == "true":
		return fmt.Sprintf("commit %.*s with changes", short, revision)
	case revision != "":
		return fmt.Sprintf("commit %.*s", short, revision)
	case len(tail) == short && strings.Trim(tail, "0123456789abcdef") == "":
		return "commit " + tail
	case strings.HasPrefix(version, "v"):
		return "the commit of tag " + version
	}
	return "commit unknown"
}
