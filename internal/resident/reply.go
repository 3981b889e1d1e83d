package resident

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/output/plain"
	"github.com/mgsolve/mgsolve/lang"
)

type reply struct {
	ID       json.RawMessage `json:"id,omitempty"`
	Error    *failure        `json:"error,omitempty"`
	Text     string          `json:"text,omitempty"`
	Picture  []byte          `json:"picture,omitempty"`
	Warnings []string        `json:"warnings,omitempty"`
	// CutShort says that work which was given up may still read the mappings.
	CutShort bool `json:"cut_short,omitempty"`
	// answer is JSON already, and may be too long to be worth a second look.
	answer bytes.Buffer
}

type failure struct {
	Message  string    `json:"message"`
	Mistakes []mistake `json:"mistakes"`
}

type mistake struct {
	Line    int    `json:"line"`
	Column  int    `json:"column"`
	Message string `json:"message"`
}

func failureOf(err error) *failure {
	f := &failure{Message: plain.Lines(err.Error()), Mistakes: []mistake{}}
	if placed, ok := errors.AsType[*lang.Error](engine.Exported(err)); ok {
		for _, m := range placed.Mistakes {
			f.Mistakes = append(f.Mistakes, mistake{m.Line, m.Column, plain.Lines(m.Message)})
		}
	}
	return f
}

func (r *reply) warn(troubles ...error) {
	for _, trouble := range troubles {
		if trouble != nil {
			r.Warnings = append(r.Warnings, plain.Lines(trouble.Error()))
		}
	}
}

func (r *reply) write(w io.Writer) error {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(r); err != nil {
		return err
	}
	if r.answer.Len() > 0 {
		if text.Truncate(text.Len() - len("}\n")); text.Len() > len("{") {
			text.WriteByte(',')
		}
		text.WriteString(`"answer":`)
		text.Write(bytes.TrimSpace(r.answer.Bytes()))
		text.WriteString("}\n")
	}
	_, err := text.WriteTo(w)
	return err
}
