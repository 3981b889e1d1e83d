// Package mps reads linear programs in the fixed and the free MPS format.
package mps

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/program"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// Recognise reports whether a text starts with a section's name and has a ROWS section.
func Recognise(text []byte) bool {
	first := true
	for at, line := range source.Lines(text, 0) {
		words := source.Words(nil, line, 2)
		if len(words) == 0 || line[0] == '*' {
			continue
		}
		switch name := strings.ToUpper(string(words[0])); {
		case name == "ROWS" && (len(words) == 1 || words[1][0] == '$'):
			next, _ := source.Word(bytes.TrimSpace(text[source.LineEnd(text, at):]), 0)
			return !first || len(next) == 1 && strings.Contains("NLGE", string(next))
		case first && name != "NAME" && name != "OBJSENSE" && name != "OBJNAME":
			return false
		}
		first = false
	}
	return false
}

// Read reads a program. Parting fields at blanks serves both formats, unless names hold blanks;
// so the fixed columns are tried only if that fails.
func Read(src *source.Source) (*content.File, error) {
	p, err := parse(src, false)
	var free, fixed *source.LineError
	if errors.As(err, &free) {
		p.Abandon()
		if other, otherErr := parse(src, true); otherErr == nil || errors.As(otherErr, &fixed) && fixed.Line > free.Line {
			p, err = other, otherErr
		}
	}
	if err != nil {
		return nil, err
	}
	return p.result()
}

func parse(src *source.Source, fixed bool) (*parser, error) {
	p := newParser(src, fixed)
	var fields [][]byte
	for at, line := range source.Lines(src.Bytes, src.Start) {
		err := p.Step()
		if err != nil {
			return p, err
		}
		handled := len(line) == 0
		if !handled && !source.IsBlank(line[0]) {
			handled, err = p.readMarkup(line)
		}
		if !handled && p.section != endata {
			if fields, err = p.fields(fields, line); err == nil && len(fields) > 0 {
				err = p.readData(fields)
			}
		}
		if err != nil {
			return p, src.Errorf(at, "%w", err)
		}
	}
	if p.section != endata {
		return p, src.Errorf(len(src.Bytes), "the file is cut off: it has no ENDATA line")
	}
	return p, nil
}

type section string

const (
	title    section = "NAME"
	objSense section = "OBJSENSE"
	objName  section = "OBJNAME"
	rows     section = "ROWS"
	columns  section = "COLUMNS"
	rhs      section = "RHS"
	ranges   section = "RANGES"
	bounds   section = "BOUNDS"
	endata   section = "ENDATA"
)

// readMarkup handles an unindented line that is a comment or the start of a section, and reports whether it was one.
func (p *parser) readMarkup(line []byte) (bool, error) {
	if line[0] == '*' {
		p.readComment(line)
		return true, nil
	}
	word, end := source.Word(line, 0)
	next, _ := source.Word(line, end)
	// In the free format, data too may start in the first column, but it has more than one field.
	alone, early := len(next) == 0 || p.startsRemark(next), len(p.rows) == 0
	switch name := section(bytes.ToUpper(word)); {
	case name == "QSECTION", name == "QCMATRIX", alone && (name == "QUADOBJ" || name == "QMATRIX"):
		return true, fmt.Errorf("the section %s is not supported: the file must hold a linear program, without quadratic terms", source.Quote(word))
	case p.section == endata: // some programs append the quadratic part, so the rest is searched for that alone
	case name == title && early:
		p.section, p.Name = title, p.src.Name(next)
	case name == objSense, name == "OBJSENS", name == objName && early:
		if p.section = objSense; name == objName {
			p.section = objName
		}
		if !alone {
			return true, p.readData([][]byte{bytes.TrimSpace(line[end:])})
		}
	case name == "CSECTION":
		return true, unsupported(word)
	case !alone, word[0] == '$':
		return false, nil
	case name == rows, name == columns, name == rhs, name == ranges, name == bounds, name == endata:
		p.section, p.inLaterSet = name, false
	case p.section == objSense, p.section == objName:
		return false, nil
	case name == "SOS":
		return true, program.ErrSOS
	default:
		return true, unsupported(word)
	}
	return true, nil
}

// glpkHeader is how the comments start with which GLPK opens a file.
var glpkHeader = [...]string{"* Problem:", "* Class:", "* Rows:", "* Columns:", "* Non-zeros:", "* Format:"}

func (p *parser) readComment(line []byte) {
	switch {
	case p.section != "":
	case bytes.HasPrefix(line, []byte("*SENSE:Maximize")): // PuLP records the sense here alone
		p.Maximize = true
	case p.glpkLines < len(glpkHeader) && bytes.HasPrefix(line, []byte(glpkHeader[p.glpkLines])):
		p.glpkLines++
	}
}

func unsupported(name []byte) error {
	return fmt.Errorf("the section %s is not supported: a linear program has NAME, OBJSENSE, ROWS, COLUMNS, RHS, RANGES, BOUNDS and ENDATA", source.Quote(name))
}
