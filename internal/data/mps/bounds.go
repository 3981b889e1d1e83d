package mps

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/number"
	"github.com/mgsolve/mgsolve/internal/data/program"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// readBound reads a type, perhaps a set's name, a column's name and, for some types, a number.
func (p *parser) readBound(fields [][]byte) error {
	kind, rest := strings.ToUpper(string(fields[0])), fields[1:]
	var value float64
	switch kind {
	case "BV", "LI", "UI":
		return fmt.Errorf("%w, and the bound %s asks for one", program.ErrInteger, kind)
	case "SC":
		return fmt.Errorf("%w, and the bound SC asks for one", program.ErrSemiContinuous)
	case "LO", "UP", "FX":
		if len(rest) < 2 {
			return fmt.Errorf("the bound %s needs a column's name and a number", kind)
		}
		var err error
		if value, err = p.Limit(rest[len(rest)-1]); err != nil {
			return err
		}
		rest = rest[:len(rest)-1]
	case "FR", "MI", "PL":
		// Some programs write a number here too, which means nothing.
		if n := len(rest); n >= 2 && p.isIdleNumber(rest[n-2], rest[n-1], n == 3) {
			rest = rest[:n-1]
		}
	default:
		return fmt.Errorf("%s is not a type of bound: those are LO, UP, FX, FR, MI and PL", source.Quote(fields[0]))
	}
	if len(rest) != 1 && len(rest) != 2 {
		return errors.New("a line of BOUNDS should be a type, a set's name, a column's name and a number")
	}
	if !p.inFirstSet(rest[:len(rest)-1]) {
		return nil
	}
	j, known := p.column(rest[len(rest)-1])
	if !known {
		p.lateColumns++
	}
	p.setBound(j, kind, value)
	return p.CheckBounds(j)
}

// isIdleNumber reports whether the last field of a bound that needs no number is one all the same, and not the column's name.
func (p *parser) isIdleNumber(before, last []byte, afterSet bool) bool {
	if p.Columns.Has(before) {
		return afterSet || !p.Columns.Has(last)
	}
	_, isNumber := number.Parse(last, '.')
	return afterSet && isNumber && !p.Columns.Has(last)
}

func (p *parser) setBound(j int, kind string, value float64) {
	switch kind {
	case "LO":
		p.Lower[j] = value
	case "UP":
		p.Upper[j] = value
	case "FX":
		p.Lower[j], p.Upper[j] = value, value
	case "FR":
		p.Lower[j], p.Upper[j] = math.Inf(-1), math.Inf(1)
	case "MI":
		p.Lower[j] = math.Inf(-1)
	case "PL":
		p.Upper[j] = math.Inf(1)
	}
	p.lowerGiven[j] = p.lowerGiven[j] || kind != "UP" && kind != "PL"
}
