package display

import (
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/output/answer"
)

func TestAnExactAnswerIsNotCalledFloatingPoint(t *testing.T) {
	text := unfinished(&answer.Answer{Exact: &answer.Exact{}, Missing: []string{"the ranges"}}, "Time ran out")
	if strings.Contains(text, "floating-point") || !strings.Contains(text, "exact answer") {
		t.Errorf("got %q", text)
	}
}
