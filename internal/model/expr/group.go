package expr

import (
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// A group is the tiles of all the terms that have the same variables.
type group struct {
	against, of *Variable
	tiles       []tile
}

// grouped keeps the order in which the variables first appear.
func grouped(terms []term) (groups []group) {
	var known map[[2]*Variable]int // made once a search would be slower
	for n := range terms {
		var k int
		t := &terms[n]
		if known != nil {
			k = known[[2]*Variable{t.against, t.of}] - 1
		} else {
			k = slices.IndexFunc(groups, func(g group) bool { return g.of == t.of && g.against == t.against })
		}
		if k < 0 {
			if k, groups = len(groups), append(groups, group{against: t.against, of: t.of}); known == nil && len(groups) > fewTiles/4 {
				known = make(map[[2]*Variable]int)
			}
			for next := len(known); known != nil && next < len(groups); next++ {
				known[[2]*Variable{groups[next].against, groups[next].of}] = next + 1
			}
		}
		groups[k].tiles = pass.Appended(groups[k].tiles, t.tile)
	}
	return groups
}

// tilesOf returns the tiles of the terms in some variables, in a slice of their own.
func tilesOf(terms []term, against, of *Variable) (tiles []tile) {
	for k := range terms {
		if terms[k].of == of && terms[k].against == against {
			tiles = append(tiles, terms[k].tile)
		}
	}
	return tiles
}

// merged makes one tile, with all of a form's rows, of the tiles of a variable. It has only the columns that they
// touch, so that its cost does not depend on the variable's size.
func (x *Expander) merged(at syntax.Span, tiles []tile, rows int, of *Variable) tile {
	if tiles = x.combined(tiles); len(tiles) == 1 && tiles[0].rows.isAll(rows) {
		return tiles[0]
	}
	cols, touched := upTo(of.Size), 0
	for _, t := range tiles {
		touched += t.cols.count
	}
	if 2*touched < of.Size {
		x.run.Reserve(at, 2*4*float64(touched))
		cols = renumberColumns(tiles)
	}
	return tile{rows: upTo(rows), cols: cols, matrix: new(x.gather(at, tiles, rows, cols.count))}
}

// renumberColumns returns the columns that some tiles touch, and makes theirs count among those.
func renumberColumns(tiles []tile) places {
	var touched []int32
	for _, t := range tiles {
		for k := range t.cols.count {
			touched = append(touched, int32(t.cols.at(k)))
		}
	}
	slices.Sort(touched)
	touched = slices.Compact(touched)
	rank := func(col int) int { k, _ := slices.BinarySearch(touched, int32(col)); return k }
	for k := range tiles {
		cols := &tiles[k].cols
		cols.first, cols.list = rank(cols.first), slices.Clone(cols.list)
		for n, col := range cols.list {
			cols.list[n] = int32(rank(int(col)))
		}
	}
	if first := int(touched[0]); int(touched[len(touched)-1])-first == len(touched)-1 {
		return places{first: first, count: len(touched)}
	}
	return listed(touched)
}

// condensed returns a form's linear terms as few: its large tiles as they are, and for each variable one of the rest.
// Among many variables, one that has a part in few of the entries keeps its tiles, since one would have all rows.
func (x *Expander) condensed(at syntax.Span, f *Form) (terms []term) {
	if len(f.linear.items) < 2 {
		return f.linear.items
	}
	groups := grouped(f.linear.items)
	terms = make([]term, 0, len(groups))
	for _, g := range groups {
		x.run.Tick()
		rows := 0
		small := slices.DeleteFunc(x.combined(g.tiles), func(t tile) bool {
			if t.isLarge() {
				terms = append(terms, term{of: g.of, tile: t})
			} else {
				rows += t.rows.count
			}
			return t.isLarge()
		})
		if len(small) > 1 && (len(groups) <= fewTiles || f.size <= fewTiles*rows) {
			small = []tile{x.merged(at, small, f.size, g.of)}
		}
		for _, t := range small {
			terms = append(terms, term{of: g.of, tile: t})
		}
	}
	return terms
}
