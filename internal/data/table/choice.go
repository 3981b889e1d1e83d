package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/source"
)

// Column picks a column by its number, from 1 and not counting the rows' names, or if that is 0 by its name.
type Column struct {
	Name   string
	Number int
}

// Choice says what to take from a table. The zero value takes all of it as it stands.
type Choice struct {
	// Columns lists those to read, or is nil for all. Drop lists those to leave out.
	Columns, Drop []Column
	// Binary lists columns of two words, which are read as 0 and 1.
	Binary []Column
	// Labels, unless it is nil, gives the rows their labels: 1 for Positive, or without it for the later of two values, and else -1.
	Labels   *Column
	Positive *string
	// Empty, unless it is nil, fills the empty cells.
	Empty *float64
	// DropMissing leaves out the rows with a gap in a column that is read.
	DropMissing bool
	// Long says that each row holds a row's name, a column's name and an entry.
	Long bool
}

func (c Choice) choosesColumns() bool { return c.Columns != nil || c.Drop != nil || c.Labels != nil }

// wanted returns the columns that the choice needs as data.
func (c Choice) wanted() []Column {
	all := slices.Concat(c.Columns, c.Binary)
	if c.Labels != nil {
		all = append(all, *c.Labels)
	}
	return all
}

// plan is a choice applied to a layout. It counts columns from the first after the names.
type plan struct {
	headings []string // nil without a header
	kept     []int
	binary   []int
	labels   int // or -1
	// worded lists the columns whose cells are kept as they are written.
	worded []int
}

// answersTo reports whether a heading goes by a name. That of a "#" line does so with the mark too.
func answersTo(heading, name string) bool {
	bare, marked := strings.CutPrefix(name, "#")
	return heading == name || marked && bare != "" && heading == strings.TrimSpace(bare)
}

// newPlan finds the chosen columns. If one of them holds the rows' names, it becomes data.
func (l *layout) newPlan() (*plan, error) {
	choice, all := l.options.Choice, l.readHeadings()
	isCorner := func(c Column) bool {
		named := func(heading string) bool { return answersTo(heading, c.Name) }
		return c.Number == 0 && all != nil && slices.ContainsFunc(all[:l.nameCells], named) && !slices.ContainsFunc(all[l.nameCells:], named)
	}
	drop, shift := slices.DeleteFunc(slices.Clone(choice.Drop), isCorner), 0
	if slices.ContainsFunc(choice.wanted(), isCorner) {
		l.textColumns = append(l.textColumns, false)
		l.textColumns[0] = countInColumn(l.body, 0, word) > 0
		drop, shift, l.nameCells = choice.Drop, l.nameCells, 0
	}
	p := &plan{labels: -1}
	if all != nil {
		p.headings = all[l.nameCells:]
	}
	var failure error
	find := func(option string, columns []Column) []int {
		found, err := p.find(columns, l.cols(), shift)
		if err != nil && failure == nil {
			failure = fmt.Errorf("%s: %w", option, err)
		}
		return found
	}
	p.kept, p.binary = find("columns", choice.Columns), find("labels", choice.Binary)
	dropped := find("drop", drop)
	if choice.Labels != nil {
		if found := find("column", []Column{*choice.Labels}); found != nil {
			p.labels = found[0]
		}
	}
	if failure != nil {
		return nil, failure
	}
	for j := 0; choice.Columns == nil && j < l.cols(); j++ {
		if p.headings == nil || !isOldIndex(p.headings[j]) || l.options.RowNames == HeaderAbsent {
			p.kept = append(p.kept, j)
		}
	}
	p.kept = slices.DeleteFunc(p.kept, func(j int) bool { return slices.Contains(dropped, j) })
	return p, p.complete(choice)
}

func (p *plan) complete(choice Choice) error {
	switch {
	case p.labels >= 0:
		if !slices.Contains(p.kept, p.labels) {
			p.kept = append(p.kept, p.labels)
		}
		p.binary, p.worded = nil, []int{p.labels}
	case len(p.kept) == 0:
		return errors.New("no column is left to read")
	case choice.Long && len(p.kept) != 3:
		return fmt.Errorf("long = true needs three columns, for the row, the column and the value, and there are %d; choose them with columns", len(p.kept))
	case choice.Long:
		p.binary, p.worded = nil, p.kept[:2]
	default:
		p.binary = slices.DeleteFunc(p.binary, func(j int) bool { return !slices.Contains(p.kept, j) })
		p.worded = p.binary
	}
	return nil
}

// find returns the places of columns, of which shift more than the user counts lie on the left.
func (p *plan) find(columns []Column, cols, shift int) (places []int, err error) {
	for _, c := range columns {
		j := c.Number - 1 + shift
		if c.Number == 0 {
			if j, err = p.findName(c.Name); err != nil {
				return nil, err
			}
		} else if c.Number < 0 || j >= cols {
			return nil, fmt.Errorf("there is no column %d: the table has %d", c.Number, cols-shift)
		}
		if slices.Contains(places, j) {
			return nil, fmt.Errorf("column %s is listed twice", p.call(j))
		}
		places = append(places, j)
	}
	return places, nil
}

func (p *plan) findName(name string) (int, error) {
	j := slices.Index(p.headings, name)
	switch {
	case p.headings == nil:
		return 0, fmt.Errorf("the table has no header, so no column is named %s; give its number, or load with header = true", source.Quote(name))
	case j < 0 && answersTo(p.headings[0], name):
		return 0, nil
	case j < 0:
		alike := slices.IndexFunc(p.headings, func(heading string) bool { return strings.EqualFold(heading, strings.TrimSpace(name)) })
		if alike >= 0 {
			return 0, fmt.Errorf("no column is named %s; did you mean %s?", source.Quote(name), p.call(alike))
		}
		return 0, fmt.Errorf("no column is named %s; the table has %s", source.Quote(name), source.QuoteAll(p.headings))
	case slices.Contains(p.headings[j+1:], name):
		return 0, fmt.Errorf("more than one column is named %s, so give its number", source.Quote(name))
	}
	return j, nil
}

// call writes a column as an option would name it.
func (p *plan) call(j int) string {
	if p.headings == nil || p.headings[j] == "" {
		return strconv.Itoa(j + 1)
	}
	return source.Quote(p.headings[j])
}
