package lp

import (
	"math"
	"strconv"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/program"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// sum is what remains of a linear expression once its variables have been handed on.
type sum struct {
	constant source.Sum
	terms    int
}

// moved returns a limit with the constant brought over to its side.
func (s sum) moved(limit float64) float64 { return 0 - s.constant.Plus(-limit).Value() }

// readSum reads terms for as long as signs join them.
func (p *parser) readSum(add func(j int, coefficient float64)) (s sum, err error) {
	for ; p.kind == sign || s.terms == 0 && (p.kind == numeral || p.kind == name && (!p.startsLine || !p.atHeading())); s.terms++ {
		if err := p.Step(); err != nil {
			return s, err
		}
		coefficient := p.readSigns()
		if p.kind == numeral {
			if coefficient *= p.value; !number.Finite(coefficient) {
				return s, p.src.Errorf(p.start, "%w", source.NotNumber(p.word()))
			}
			if p.next(); p.anyNames && p.kind == numeral {
				p.takeAsName()
			} else if p.isMark('*') {
				p.next()
			} else if p.kind != name || p.startsLine && p.atHeading() {
				s.constant = s.constant.Plus(coefficient)
				continue
			}
		} else if p.kind == name && source.NamesNonFinite(p.word()) && p.peek().kind == name && !p.peek().startsLine {
			return s, p.src.Errorf(p.start, "%w", source.NotNumber(p.word()))
		}
		if p.kind != name {
			return s, p.unexpected("a number or a variable")
		}
		j, _ := p.Column(p.word())
		add(j, coefficient)
		p.next()
	}
	return s, nil
}

func (p *parser) readSigns() float64 {
	product := 1.0
	for ; p.kind == sign; p.next() {
		product *= p.value
	}
	return product
}

// readLimit reads a number with its sign, which may be infinite.
func (p *parser) readLimit() (float64, error) {
	limit := p.readSigns()
	switch {
	case p.kind == numeral && (p.end == len(p.text) || endsName(p.text[p.end])):
		limit = p.Widen(limit * p.value)
	case p.kind == numeral:
		word, _ := source.Word(p.text, p.start)
		return 0, p.src.Errorf(p.start, "%w", source.NotNumber(word))
	case p.kind == name && program.NamesInfinity(p.word()):
		limit *= math.Inf(1)
	default:
		return 0, p.unexpected("a number")
	}
	p.next()
	return limit + 0, nil // adding 0 turns -0 into 0
}

// atLeftLimit reports whether a number and a relation come next.
func (p *parser) atLeftLimit() bool {
	ahead := p.scanner
	for ahead.kind == sign {
		ahead.next()
	}
	isNumber := ahead.kind == numeral || ahead.kind == name && program.NamesInfinity(ahead.word()) && !p.Columns.Has(ahead.word())
	return isNumber && ahead.peek().kind == relation
}

// interval is where a constraint or a bound confines what stands between its limits.
type interval struct{ lower, upper *float64 }

func (in interval) confine(sense byte, limit float64) {
	if sense != '<' {
		*in.lower = limit
	}
	if sense != '>' {
		*in.upper = limit
	}
}

// comparison is a relation with its limit, as if that stood on the right. Its sense is 0 if there is none.
type comparison struct {
	sense byte
	limit float64
}

func (p *parser) readLeft() (c comparison, err error) {
	if !p.atLeftLimit() {
		return c, nil
	}
	if c.limit, err = p.readLimit(); err != nil {
		return c, err
	}
	if c.sense = p.sense; c.sense != '=' {
		c.sense ^= '<' ^ '>'
	}
	p.next()
	return c, nil
}

// readRight reads the comparison on the right, which may be missing after one on the left, and applies both.
func (p *parser) readRight(left comparison, in interval) error {
	if left.sense != 0 {
		if in.confine(left.sense, left.limit); p.kind != relation {
			return nil
		}
	}
	if p.kind != relation {
		return p.unexpected("a sign, <=, >= or =")
	}
	sense := p.sense
	if left.sense != 0 && (sense == left.sense || sense == '=' || left.sense == '=') {
		return p.src.Errorf(p.start, "the two relations of a range must both be <= or both be >=")
	}
	p.next()
	limit, err := p.readLimit()
	in.confine(sense, limit)
	return err
}

func (p *parser) readConstraint() error {
	i, start := len(p.RowNames), p.start
	if p.kind == label {
		p.RowNames = append(p.RowNames, p.src.Name(p.word()))
		p.next()
	} else {
		p.RowNames = append(p.RowNames, "c"+strconv.Itoa(i+1))
	}
	left, err := p.readLeft()
	if err != nil {
		return err
	}
	s, err := p.readSum(func(j int, coefficient float64) { p.Add(i, j, coefficient) })
	if err != nil {
		return err
	}
	lower, upper := math.Inf(-1), math.Inf(1)
	if err := p.readRight(left, interval{&lower, &upper}); err != nil {
		return err
	}
	switch {
	case !p.endsLine() && p.kind != label && !p.atHeading():
		return p.unexpected("the end of the line, since only a number may stand on the right of a constraint")
	case left.sense != 0 && s.terms == 0:
		return p.src.Errorf(start, "the constraint %s has nothing to compare", source.Quote(p.RowNames[i]))
	}
	if lower, upper = s.moved(lower), s.moved(upper); math.IsInf(lower, 1) || math.IsInf(upper, -1) || !number.Finite(s.constant.Value()) {
		return p.src.Errorf(start, "the constraint %s cannot have this infinite right-hand side: 1e20 or more is infinite", source.Quote(p.RowNames[i]))
	}
	p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
	return nil
}

// findLeadingName decides whether a bound such as "7 <= 12" starts with its variable.
func (p *parser) findLeadingName() error {
	if !p.anyNames || p.kind != numeral {
		return nil
	}
	words := source.Words(nil, p.text[p.start:source.LineEnd(p.text, p.start)], 4)
	if len(words) > 3 {
		return nil
	}
	first, last := words[0], words[len(words)-1]
	_, firstIsNumber := number.Parse(first, '.')
	_, lastIsNumber := number.Parse(last, '.')
	switch {
	case len(words) < 3, !firstIsNumber, string(words[1]) == "=":
	case !lastIsNumber:
		return nil
	case p.Columns.Has(first) == p.Columns.Has(last):
		return p.src.Errorf(p.start, "either of %s and %s may be the variable; have HiGHS write MPS, since these names are numbers", source.Quote(first), source.Quote(last))
	case p.Columns.Has(last):
		return nil
	}
	p.takeAsName()
	return nil
}

// readBound reads "x free", or a variable with a limit on one side or on both.
func (p *parser) readBound() error {
	start := p.start
	if err := p.findLeadingName(); err != nil {
		return err
	}
	left, err := p.readLeft()
	if err != nil {
		return err
	}
	if p.anyNames && p.kind == numeral {
		p.takeAsName()
	}
	if p.kind != name {
		return p.unexpected("a bound, such as 0 <= x <= 4 or x free")
	}
	j, _ := p.Column(p.word())
	switch p.next(); {
	case left.sense == 0 && p.is("free"):
		p.Lower[j], p.Upper[j] = math.Inf(-1), math.Inf(1)
		p.next()
	case left.sense == 0 && p.kind != relation:
		return p.unexpected("<=, >=, = or free, since a bound has one variable")
	default:
		if err := p.readRight(left, interval{&p.Lower[j], &p.Upper[j]}); err != nil {
			return err
		}
	}
	if err := p.CheckBounds(j); err != nil {
		return p.src.Errorf(start, "%w", err)
	}
	return nil
}
