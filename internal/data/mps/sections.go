package mps

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/program"
	"github.com/mgsolve/mgsolve/internal/data/source"
)

// row is a line of the ROWS section with all that later sections say about it.
type row struct {
	sense           byte // N, L, G or E
	index           int  // among the constraints, unless the sense is N
	rhs, span       float64
	hasRHS, hasSpan bool
	lastColumn      int
}

type parser struct {
	*program.Builder
	src       *source.Source
	fixed     bool
	section   section
	glpkLines int

	rows          []row
	rowNames      *program.Names
	objective     int // among rows, or -1
	objectiveName string
	lowerGiven    []bool
	lateColumns   int

	// A file may hold several sets of right-hand sides, ranges or bounds. The first of each counts.
	firstSet     map[section]string
	inLaterSet   bool
	ignoredLines int

	// A column's lines seldom stand apart. Only from the first that does are all entries looked up.
	lastColumn int
	entries    map[[2]int32]bool
}

func newParser(src *source.Source, fixed bool) *parser {
	return &parser{Builder: program.NewBuilder(src), src: src, fixed: fixed, objective: -1, lastColumn: -1,
		rowNames: program.NewNames(), firstSet: map[section]string{}}
}

func (p *parser) readData(fields [][]byte) error {
	switch p.section {
	case columns:
		return p.readColumn(fields)
	case rows:
		return p.readRow(fields)
	case rhs, ranges:
		return p.readSide(fields)
	case bounds:
		return p.readBound(fields)
	case objSense:
		word, _ := source.Word(fields[0], 0)
		return p.readSense(word)
	case objName:
		p.objectiveName = string(fields[0])
		return nil
	}
	return fmt.Errorf("%s stands outside the sections of an MPS file, whose data starts with ROWS", source.Quote(fields[0]))
}

func (p *parser) readSense(word []byte) error {
	switch strings.ToUpper(string(word)) {
	case "MAX", "MAXIMIZE", "MAXIMISE":
		p.Maximize = true
	case "MIN", "MINIMIZE", "MINIMISE":
		p.Maximize = false
	default:
		return fmt.Errorf("OBJSENSE should be MAX or MIN, and is %s", source.Quote(word))
	}
	return nil
}

func (p *parser) readRow(fields [][]byte) error {
	sense := fields[0][0] &^ ('a' - 'A')
	if len(fields) != 2 || len(fields[0]) != 1 || strings.IndexByte("NLGE", sense) < 0 {
		return errors.New("a line of ROWS should be N, L, G or E, and then a name")
	}
	name := fields[1]
	if _, taken := p.rowNames.Add(name); taken {
		return fmt.Errorf("row %s is declared twice", source.Quote(name))
	}
	r := row{sense: sense, index: len(p.RowNames), lastColumn: -1}
	if r.sense != 'N' {
		p.RowNames = append(p.RowNames, p.src.Name(name))
	} else if p.objective < 0 && (p.objectiveName == "" || p.objectiveName == string(name)) {
		p.objective = len(p.rows)
	}
	p.rows = append(p.rows, r)
	return nil
}

// checkMarker refuses a line that opens a run of integer columns, or a special ordered set.
func checkMarker(fields [][]byte) error {
	for k := 1; k+1 < len(fields) && k <= 2; k++ {
		if len(fields[k]) < len("MARKER") || !bytes.EqualFold(bytes.Trim(fields[k], `'"`), []byte("MARKER")) {
			continue
		}
		if bytes.Contains(fields[k+1], []byte("SOS")) {
			return program.ErrSOS
		}
		return fmt.Errorf("%w; without its MARKER lines the file is the relaxation", program.ErrInteger)
	}
	return nil
}

func (p *parser) column(name []byte) (j int, known bool) {
	if j, known = p.Column(name); !known {
		p.lowerGiven = append(p.lowerGiven, false)
	}
	return j, known
}

func (p *parser) readColumn(fields [][]byte) error {
	err := p.readEntries(fields)
	if err != nil {
		return cmp.Or(checkMarker(fields), err)
	}
	return nil
}

func (p *parser) readEntries(fields [][]byte) error {
	j, pairs := p.lastColumn, fields[len(fields)%2:]
	// In the fixed format, a blank name continues the column above.
	named := len(pairs) < len(fields)
	if len(pairs) != 2 && len(pairs) != 4 || !named && (!p.fixed || j < 0) {
		return errors.New("a line of COLUMNS should be a column's name, and one or two pairs of a row's name and a number")
	}
	if named && (j < 0 || !bytes.Equal(fields[0], p.Columns.At(j))) {
		var known bool
		if j, known = p.column(fields[0]); known && p.entries == nil {
			p.entries = map[[2]int32]bool{}
		}
		p.lastColumn = j
	}
	for pair := pairs; len(pair) > 0; pair = pair[2:] {
		id, err := p.rowID(pair[0])
		if err != nil {
			return err
		}
		value, err := source.Number(pair[1])
		switch r := &p.rows[id]; {
		case err != nil:
			return err
		case r.lastColumn == j, id == p.objective && p.Cost[j] != 0, r.sense != 'N' && p.hasEntry(r.index, j):
			return fmt.Errorf("column %s has two entries in row %s", source.Quote(p.Columns.At(j)), source.Quote(pair[0]))
		case id == p.objective:
			p.Cost[j] = value
		case r.sense != 'N':
			p.Add(r.index, j, value)
		}
		p.rows[id].lastColumn = j
	}
	return nil
}

func (p *parser) hasEntry(i, j int) bool {
	if p.entries == nil {
		return false
	}
	for k := len(p.entries); k < len(p.Row); k++ {
		p.entries[[2]int32{p.Row[k], p.Col[k]}] = true
	}
	return p.entries[[2]int32{int32(i), int32(j)}]
}

func (p *parser) rowID(name []byte) (int, error) {
	id, known := p.rowNames.Find(name)
	if !known {
		return 0, fmt.Errorf("row %s is not declared in ROWS", source.Quote(name))
	}
	return id, nil
}

// inFirstSet reports whether a line counts, given its set's name if it has one. One without continues the set above.
func (p *parser) inFirstSet(set [][]byte) bool {
	if len(set) > 0 {
		first, seen := p.firstSet[p.section]
		if p.inLaterSet = seen && first != string(set[0]); !seen {
			p.firstSet[p.section] = string(set[0])
		}
	}
	if p.inLaterSet {
		p.ignoredLines++
	}
	return !p.inLaterSet
}

// readSide reads a line of RHS or RANGES. An odd count of fields shows that the set's name is there.
func (p *parser) readSide(fields [][]byte) error {
	if len(fields) < 2 || len(fields) > 5 {
		return fmt.Errorf("a line of %s should be a set's name, and one or two pairs of a row's name and a number", p.section)
	}
	counts := p.inFirstSet(fields[:len(fields)%2])
	for pair := fields[len(fields)%2:]; len(pair) > 0; pair = pair[2:] {
		id, err := p.rowID(pair[0])
		if err != nil {
			return err
		}
		r := &p.rows[id]
		target, given := &r.rhs, &r.hasRHS
		if p.section == ranges {
			target, given = &r.span, &r.hasSpan
		}
		read := p.Limit
		if id == p.objective && p.section == rhs {
			read = source.Number // the constant is no limit
		}
		value, err := read(pair[1])
		switch {
		case err != nil:
			return err
		case !counts:
		case *given:
			return fmt.Errorf("row %s has two entries in %s", source.Quote(pair[0]), p.section)
		case math.IsInf(value, 0) && target == &r.rhs && !r.allowsInfinite(value):
			return fmt.Errorf("row %s cannot have the infinite right-hand side %s: 1e20 or more is infinite", source.Quote(pair[0]), source.Quote(pair[1]))
		default:
			*target, *given = value, true
		}
	}
	return nil
}

func (r *row) allowsInfinite(side float64) bool {
	return r.sense == 'N' || r.sense == 'L' && side > 0 || r.sense == 'G' && side < 0
}
