package syntax

import "strings"

const indentation = "    "

// Format returns a model in the standard layout: a statement a line, fixed spacing, at most one blank line in a
// row, and continuation lines indented. Comments and the line breaks within a statement are kept.
// A model with syntax errors is refused with its Diagnostics.
func Format(name string, text []byte) ([]byte, error) {
	file := Parse(name, text)
	if len(file.Mistakes) > 0 {
		return nil, file.Mistakes
	}
	var f formatter
	for _, s := range file.Statements {
		if s.Listed {
			f.statements[len(f.statements)-1].End = s.End
		} else {
			f.statements = append(f.statements, s.Span)
		}
	}
	tokens := scanner{text: file.Source.text}
	for t := tokens.next(); t.kind != tokenEnd; t = tokens.next() {
		f.add(t)
	}
	if f.out.Len() > 0 {
		f.out.WriteByte('\n')
	}
	if file.Source.codePage {
		return encodeCodePage(f.out.String()), nil
	}
	return []byte(f.out.String()), nil
}

// A formatter lays out tokens. It changes only the space between them, and so cannot change their meaning.
type formatter struct {
	out        strings.Builder
	statements []Span // those that have not ended
	lineBreaks int    // owed from before a dropped semicolon
	indent     int    // of the current line
	brackets   []int  // for each open bracket, the indent of its line
	last       token  // the last that is not a comment
	isKeyword  bool   // last starts its statement, or a filter
	isPrefix   bool   // last is a sign without a left operand
}

func (f *formatter) add(t token) {
	f.lineBreaks = max(f.lineBreaks, t.lineBreaks)
	if t.is(";") {
		return
	}
	for len(f.statements) > 0 && f.statements[0].End <= t.Start {
		f.statements = f.statements[1:]
	}
	starts := len(f.statements) > 0 && f.statements[0].Start == t.Start
	within := len(f.statements) > 0 && f.statements[0].Start < t.Start
	switch {
	case f.out.Len() == 0:
	case starts || f.lineBreaks > 0:
		f.breakLine(t, within)
	case t.kind == tokenComment:
		f.out.WriteString("  ")
	case f.spaceBefore(t):
		f.out.WriteByte(' ')
	}
	f.lineBreaks = 0
	f.write(t, starts)
}

func (f *formatter) breakLine(t token, withinStatement bool) {
	f.out.WriteString("\n\n"[:min(max(f.lineBreaks, 1), 2)])
	switch {
	case !withinStatement:
		f.indent = 0
	case len(f.brackets) == 0:
		f.indent = 1
	case t.closes():
		f.indent = f.brackets[len(f.brackets)-1]
	default:
		f.indent = f.brackets[len(f.brackets)-1] + 1
	}
	f.out.WriteString(strings.Repeat(indentation, f.indent))
}

func (f *formatter) write(t token, startsStatement bool) {
	switch {
	case t.kind == tokenComment:
		f.out.WriteString(strings.TrimRight(t.text, " \t\x1a"))
		return
	case t.kind == tokenNumber:
		t.text = strings.ReplaceAll(t.text, "−", "-")
	case t.opens():
		f.brackets = append(f.brackets, f.indent)
	case t.closes():
		f.brackets = f.brackets[:len(f.brackets)-1]
	}
	f.out.WriteString(t.text)
	f.isPrefix = t.kind == tokenSign && !f.afterOperand()
	f.last, f.isKeyword = t, startsStatement || t.text == "if" && f.afterOperand()
}

func (f *formatter) afterOperand() bool { return f.last.endsOperand() && !f.isKeyword }

func (f *formatter) spaceBefore(t token) bool {
	switch {
	case f.last.kind == tokenNumber && strings.HasSuffix(f.last.text, ".") && (t.text == "^" || t.text == ".."):
		return true // "2. ^ v" is not "2.^v"
	case f.last.text == ".." && strings.HasPrefix(t.text, "."):
		return true
	case f.last.opens(), f.isPrefix, t.closes(), t.is(","), t.kind == tokenPrime, t.is(":") && len(f.brackets) == 0:
		return false
	case t.opens() && f.afterOperand():
		return false
	}
	return !isTight(t) && !isTight(f.last)
}

func isTight(t token) bool { return t.text == "^" || t.text == ".." }
