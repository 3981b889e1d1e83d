package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/mgsolve/mgsolve/internal/system/atomicfile"
	"github.com/mgsolve/mgsolve/lang"
)

type fmtCommand struct {
	Files []string `arg:"" name:"file" help:"Model files, or - for standard input."`
	Check bool     `xor:"action" help:"Change nothing; exit 1 if a file is not in the standard layout."`
	Write bool     `xor:"action" short:"w" help:"Rewrite the files."`
}

// Run goes on after a file with mistakes, and prints only if there is none.
func (c *fmtCommand) Run(p *process) error {
	var printout []byte
	code := exitCode(exitOptimal)
	for _, path := range c.Files {
		tidy, err := c.format(p, path)
		if p.ctx.Err() != nil {
			return p.ctx.Err()
		} else if err != nil {
			complain(err)
			code = exitBadInput
		}
		printout = append(printout, tidy...)
	}
	if code != exitOptimal || c.Check || c.Write {
		return code
	}
	return say(string(printout))
}

func (c *fmtCommand) format(p *process, path string) ([]byte, error) {
	if c.Write && path == "-" {
		return nil, errors.New("-w cannot rewrite standard input")
	}
	text, _, err := readModel(p.ctx, path)
	if err != nil {
		return nil, err
	}
	tidy, err := lang.Format(modelName(path), text)
	switch {
	case err != nil || bytes.Equal(text, tidy):
	case c.Check:
		err = fmt.Errorf("%s is not in the standard layout", modelName(path))
	case c.Write:
		err = atomicfile.Write(path, func(w io.Writer) error {
			_, err := w.Write(tidy)
			return err
		})
	}
	return tidy, err
}
