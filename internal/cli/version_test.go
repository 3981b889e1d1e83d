package cli

import (
	"runtime/debug"
	"testing"
)

func TestVersionTellsTheCommit(t *testing.T) {
	revision := debug.BuildSetting{Key: "vcs.revision", Value: "0123456789abcdef0123"}
	for want, info := range map[string]debug.BuildInfo{
		"commit 0123456789ab":              {Settings: []debug.BuildSetting{revision}},
		"commit 0123456789ab with changes": {Settings: []debug.BuildSetting{revision, {Key: "vcs.modified", Value: "true"}}},
		"commit abcdef012345":              {Main: debug.Module{Version: "v0.0.0-20260102030405-abcdef012345"}},
		"the commit of tag v1.2.0-rc1":     {Main: debug.Module{Version: "v1.2.0-rc1"}},
		"commit unknown":                   {Main: debug.Module{Version: "(devel)"}},
	} {
		if got := commit(&info); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
