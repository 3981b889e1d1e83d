package syntax

const (
	maxNesting = 200
	maxLoops   = 32
	// maxTokens keeps a statement within reasonable memory.
	maxTokens = 2_000_000
	// longText is the size from which parsing takes long enough to delay a refusal.
	longText = 64 << 10
)

// A splitter cuts a text into the tokens of one statement after another, so that a mistake spoils only its own.
// It also enforces the limits, before anything recursive sees the tokens.
type splitter struct {
	source  *Source
	scanner scanner
	ahead   token
	runs    map[int]*Numbers // by their offsets
	// The clause's storage serves one statement after another.
	clause clause
	// skimming keeps no tokens, and ends a statement at a refusal.
	skimming bool
}

// A clause holds the tokens of one statement.
type clause struct {
	tokens []token
	count  int // of the tokens, kept or not
	runs   map[int]*Numbers
	levels []level // the statement itself, then the brackets that are open
	last   token
	// constrains marks a subject to, whose loops may start a line.
	constrains bool
	refusal    *Diagnostic // a limit was passed, and later tokens were dropped
}

// A level is the inside of one pair of brackets.
type level struct {
	opener        token
	list          bool // a literal, as opposed to a subscript, a call or a group
	signs, powers int  // the lengths of the chains that end at the last token
}

func newSplitter(source *Source) *splitter {
	s := &splitter{source: source, runs: map[int]*Numbers{}}
	s.rewind()
	return s
}

func (s *splitter) rewind() {
	s.scanner = scanner{text: s.source.text}
	s.ahead = s.scanner.nextCode()
}

// skim returns the first place where a long text passes a limit, if it does, before anything is parsed.
func (s *splitter) skim() *Diagnostic {
	if len(s.source.text) < longText {
		return nil
	}
	s.skimming = true
	for c := s.next(); c != nil; c = s.next() {
		if c.refusal != nil {
			return c.refusal
		}
	}
	s.skimming = false
	s.rewind()
	return nil
}

// more skips to the next statement, and tells whether there is one.
func (s *splitter) more() bool {
	for s.ahead.is(";") {
		s.ahead = s.scanner.nextCode()
	}
	return s.ahead.kind != tokenEnd
}

// next returns the next statement in place of the one before, or nil at the end of the text.
func (s *splitter) next() *clause {
	if !s.more() {
		return nil
	}
	c := &s.clause
	*c = clause{tokens: c.tokens[:0], runs: s.runs, levels: append(c.levels[:0], level{}), constrains: s.ahead.is(string(SubjectTo))}
	for {
		s.take(c)
		if s.ends(c) || s.skimming && c.refusal != nil {
			return c
		}
	}
}

// ends tells whether the statement ends before the token ahead.
func (s *splitter) ends(c *clause) bool {
	open := len(c.levels) > 1
	switch {
	case s.ahead.kind == tokenEnd:
		return true
	case s.ahead.is(";"):
		return !open || startsStatement(s.scanner)
	case s.ahead.lineBreaks == 0:
		return false
	case startsStatement(scanner{s.scanner.text, s.ahead.Start}):
		return true
	}
	return !open && !c.last.awaitsMore() && s.ahead.kind != tokenSign && (!c.constrains || !s.ahead.is("for"))
}

// startsStatement tells whether subject to, or a keyword and a name, come next. No expression holds such a pair, so
// it shows where to go on after a bracket that was left open.
func startsStatement(s scanner) bool {
	first, second := s.next(), s.next()
	return first.is(string(SubjectTo)) || first.kind == tokenName && isKeyword(first.text) && second.lineBreaks == 0 &&
		(second.kind == tokenName || second.kind == tokenNumber)
}

// take moves the token ahead into the clause.
func (s *splitter) take(c *clause) {
	t := s.ahead
	if c.inner().list && (c.last.is("[") || c.last.is(",")) && c.refusal == nil {
		t = s.widenToRun(c, t)
	}
	s.ahead = s.scanner.nextCode()
	if t.is(",") && s.ahead.closes() && c.last.endsOperand() {
		return // a trailing comma
	}
	if message := c.nest(t); c.refusal == nil && message != "" {
		c.refusal = s.source.Errorf(t.Span, "%s nested more than %d deep", message, maxNesting)
	}
	if c.refusal == nil && c.count == maxTokens {
		c.refusal = s.source.Errorf(t.Span, "the statement is too long: the limit is %d words and signs, beside plain numbers in lists", maxTokens)
	}
	if c.last, c.count = t, c.count+1; c.refusal == nil && !s.skimming {
		c.tokens = append(c.tokens, t)
	}
}

// widenToRun returns the run of plain list items that starts with t, or else t.
func (s *splitter) widenToRun(c *clause, t token) token {
	if t.kind != tokenNumber && t.kind != tokenSign && (!t.is("[") || len(c.levels) > maxNesting) {
		return t
	}
	run := s.runs[t.Start]
	if run == nil {
		run = readNumbers(s.scanner.text, t.Start)
	}
	if run == nil {
		return t
	}
	s.runs[t.Start], s.scanner.offset = run, run.End
	return token{Span: run.Span, kind: tokenNumbers, text: "0", lineBreaks: t.lineBreaks}
}

func (c *clause) inner() *level { return &c.levels[len(c.levels)-1] }

// nest follows the nesting past t, and names what is too deep, if anything is.
func (c *clause) nest(t token) (tooDeep string) {
	inner := c.inner()
	afterOperand := c.last.endsOperand() && (c.count != 1 || c.last.text != string(Objective))
	switch {
	case t.opens() && len(c.levels) > maxNesting:
		return "brackets are"
	case t.opens():
		c.levels = append(c.levels, level{opener: t, list: t.is("[") && !afterOperand})
	case t.closes() && len(c.levels) > 1:
		c.levels = c.levels[:len(c.levels)-1]
	case t.is("not"), t.kind == tokenSign && !afterOperand:
		if inner.signs++; inner.signs > maxNesting {
			return "signs are"
		}
	case t.text == "^", t.text == ".^":
		if inner.powers++; inner.powers > maxNesting {
			return "powers are"
		}
	case t.kind == tokenSign, t.kind == tokenOperator, t.kind == tokenMark:
		inner.signs, inner.powers = 0, 0
	}
	return ""
}
