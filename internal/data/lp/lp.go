// Package lp reads linear programs in the LP format of CPLEX, with the habits of the other programs that write it.
package lp

import (
	"bytes"
	"fmt"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/program"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// Recognise reports whether a text, of which it gets both ends, opens with an objective's sense and has constraints or an End.
func Recognise(head, tail []byte) bool {
	s := newScanner(head, 0)
	if first, _ := s.heading(); first != minimise && first != maximise {
		return false
	}
	for ; s.kind != endOfText; s.next() {
		if opened, _ := s.heading(); opened == constraints && s.startsLine {
			return true
		}
	}
	return bytes.HasSuffix(bytes.ToLower(bytes.TrimSpace(tail)), []byte("\nend"))
}

type parser struct {
	*program.Builder
	scanner
	src *source.Source
	// anyNames says that names may start with digits, as HiGHS leaves them. It writes a coefficient before each.
	anyNames bool
}

// Read reads a program.
func Read(src *source.Source) (*content.File, error) {
	p := &parser{program.NewBuilder(src), newScanner(src.Bytes, src.Start), src,
		bytes.HasPrefix(src.Bytes[src.Start:], []byte(`\ File written by HiGHS`))}
	if err := p.readObjective(); err != nil {
		return nil, err
	}
	for {
		heading := p.scanner
		opened := p.openSection()
		var err error
		switch opened {
		case constraints:
			err = p.readEach(p.readConstraint)
		case bounds:
			err = p.readEach(p.readBound)
		case integers:
			err = p.refuseUnlessEmpty(heading, program.ErrInteger)
		case semiContinuous:
			err = p.refuseUnlessEmpty(heading, program.ErrSemiContinuous)
		case orderedSets:
			err = p.refuseUnlessEmpty(heading, program.ErrSOS)
		case end:
			if p.kind != endOfText {
				return nil, p.unexpected("nothing after End")
			}
			return p.Finish("LP")
		case noSection:
			err = p.unexpected("a sign, or the next section")
		default:
			err = src.Errorf(heading.start, "the section %s is not supported: a linear program has one objective, Subject To, Bounds and End",
				source.Quote(bytes.TrimSpace(src.Bytes[heading.start:source.LineEnd(src.Bytes, heading.start)])))
		}
		if err != nil {
			return nil, err
		}
	}
}

// atHeading reports whether a section starts here. Its words are not reserved, so what follows on the line may show one to be a variable.
func (p *parser) atHeading() bool {
	opened, tokens := p.heading()
	if opened == noSection || tokens > 1 {
		return opened != noSection
	}
	ahead := p.peek()
	if ahead.endsLine() {
		return true
	}
	if opened != constraints && opened != bounds && ahead.kind == sign {
		return false
	}
	return ahead.kind != relation && !ahead.is("free") && !p.Columns.Has(p.word())
}

func (p *parser) openSection() section {
	opened, tokens := p.heading()
	for range tokens {
		p.next()
	}
	return opened
}

func (p *parser) readEach(statement func() error) error {
	for !p.atHeading() {
		if err := p.Step(); err != nil {
			return err
		}
		if err := statement(); err != nil {
			return err
		}
	}
	return nil
}

// refuseUnlessEmpty lets the bare headings pass that some programs always write.
func (p *parser) refuseUnlessEmpty(heading scanner, cause error) error {
	if p.atHeading() && !p.Columns.Has(p.word()) {
		return nil
	}
	return p.src.Errorf(heading.start, "%w, and the section %s lists some", cause, source.Quote(heading.word()))
}

func (p *parser) readObjective() error {
	if p.kind == label {
		return p.src.Errorf(p.start, "an LP file starts with Minimize or Maximize, without a colon; if this is lp_solve's format, save it as MPS")
	}
	if opened, _ := p.heading(); opened != minimise && opened != maximise {
		return p.unexpected("Minimize or Maximize")
	}
	if p.Maximize = p.openSection() == maximise; p.kind == label {
		p.next()
	}
	from := p.start
	var costs []source.Sum
	sum, err := p.readSum(func(j int, coefficient float64) {
		if j == len(costs) { // the objective's columns are the first
			costs = append(costs, source.Sum{})
		}
		costs[j] = costs[j].Plus(coefficient)
		p.Cost[j] = costs[j].Value()
	})
	if err != nil {
		return err
	}
	p.Offset = sum.constant.Value()
	return p.readGLPKConstant(from, p.start)
}

// readGLPKConstant finds the objective's constant in the comment that GLPK writes in its place.
func (p *parser) readGLPKConstant(from, to int) error {
	const opening = "\n\\* constant term = "
	k := bytes.Index(p.text[from:to], []byte(opening))
	if k < 0 {
		return nil
	}
	word, _ := source.Word(p.text, from+k+len(opening))
	constant, err := source.Number(word)
	if err != nil {
		return p.src.Errorf(from+k+1, "%w", err)
	}
	p.Offset += constant
	p.src.Note(fmt.Sprintf("the objective's constant %v taken from GLPK's comment", constant))
	return nil
}

// unexpected says what should stand in the current token's place.
func (p *parser) unexpected(wanted string) error {
	switch {
	case p.kind == endOfText:
		return p.src.Errorf(p.start, "the file is cut off: it has no End line")
	case p.isMark('['), p.isMark('^'), p.isMark('*'):
		return p.src.Errorf(p.start, "%w", program.ErrQuadratic)
	case p.isMark(':') && p.start > 0 && p.text[p.start-1] == ':': // as in "S1:: x:1 y:2"
		return p.src.Errorf(p.start, "%w", program.ErrSOS)
	case bytes.HasPrefix(p.text[p.start:], []byte("->")), bytes.HasPrefix(p.text[p.start:], []byte("<->")):
		return p.src.Errorf(p.start, "indicator constraints are not supported: mgsolve solves continuous linear programs")
	}
	return p.src.Errorf(p.start, "expected %s, and found %s", wanted, source.Quote(p.text[p.start:p.at]))
}
