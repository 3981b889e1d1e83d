package plain

import (
	"encoding/json"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestNamesStayText(t *testing.T) {
	for _, c := range []struct{ name, text, cell string }{
		{"döwn μ 左", "döwn μ 左", "döwn μ 左"},
		{"\x1b[2Jup\r\n", `\x1b[2Jup\r\n`, `\x1b[2Jup\r\n`},
		{"a\u009b\u202eb\xff", `a\u009b\u202eb\xff`, `a\u009b\u202eb\xff`},
		{"=1+1", "=1+1", "'=1+1"},
		{"  @sum", "  @sum", "'  @sum"},
		{"-2+3", "-2+3", "'-2+3"},
		{"+inf", "+inf", "'+inf"},
		{"-0.5", "-0.5", "-0.5"},
	} {
		if text, cell := Text(c.name), Cell(c.name); text != c.text || cell != c.cell {
			t.Errorf("%q gives %s and %s, want %s and %s", c.name, text, cell, c.text, c.cell)
		}
	}
}

func TestJSONKeepsItsMeaning(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.String().Draw(t, "name")
		quoted, _ := json.Marshal(name)
		escaped := JSON(string(quoted))
		var back string
		if err := json.Unmarshal([]byte(escaped), &back); err != nil || back != name || strings.ContainsFunc(escaped, func(r rune) bool { return !Visible(r) }) {
			t.Fatalf("%q became %q, which reads as %q (%v)", name, escaped, back, err)
		}
	})
}

func TestClipCountsColumns(t *testing.T) {
	for text, want := range map[string]string{"abcd": "abcd", "abcde": "abc…", "左右左": "左…", "e\u0301e\u0301e\u0301": "e\u0301e\u0301e\u0301"} {
		if got := Clip(text, 4); got != want {
			t.Errorf("Clip(%q) = %q, want %q", text, got, want)
		}
	}
}
