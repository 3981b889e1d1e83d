package gambit

import (
	"fmt"
	"strconv"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// ReadTable reads a .nfg file, in its payoff or its outcome version, as the matrix of player 1's payoffs.
func ReadTable(src *source.Source) (*content.File, error) {
	// A list of names or outcomes can take several times the room of its text.
	if err := src.Borrow(6*float64(len(src.Bytes)), "the game"); err != nil {
		return nil, err
	}
	s := newScanner(src)
	s.prologue("NFG", 1)
	sizes, names := s.strategies()
	s.optionalLabel()
	outcomes := s.outcomes()
	if s.checkCount(sizes, outcomes != nil); s.err != nil {
		return nil, s.err
	}
	a, err := src.NewDense(sizes[0], sizes[1])
	if err != nil {
		return nil, err
	}
	if s.fill(a, outcomes); s.err != nil {
		return nil, s.err
	}
	result := &content.Array{Matrix: a, RowNames: names[0], ColNames: names[1]}
	result.MaxAbs, err = source.MaxAbs(src, a.Data)
	account := fmt.Sprintf("Gambit strategic game, %d x %d", a.Rows, a.Cols)
	if names[0] != nil {
		account += ", row and column names"
	}
	return &content.File{Content: result, Account: account}, err
}

// strategies reads each player's number of strategies, or their names.
func (s *scanner) strategies() (sizes [2]int, names [2][]string) {
	s.open("each player's strategies")
	for player := range sizes {
		if s.peek() == '{' {
			names[player] = numberUnnamed(s.labels("a strategy's name"))
			sizes[player] = len(names[player])
		} else {
			sizes[player] = s.whole(fmt.Sprintf("player %d's strategies", player+1))
		}
	}
	if !s.accept('}') {
		s.expected(`"}" after the strategies of two players`)
	}
	if err := source.CheckShape(sizes[0], sizes[1]); err != nil {
		s.failAt(s.last, "%w", err)
	}
	return sizes, names
}

func numberUnnamed(names []string) []string {
	for k, name := range names {
		if name == "" {
			names[k] = strconv.Itoa(k + 1)
		}
	}
	return names
}

// outcomes reads the list of the outcome version, after the null outcome 0. In the payoff version it returns nil.
func (s *scanner) outcomes() []payoffs {
	if !s.accept('{') {
		return nil
	}
	list := []payoffs{{}}
	for s.more() {
		s.open("an outcome")
		s.optionalLabel()
		list = append(list, s.payoffs())
	}
	return list
}

// checkCount looks ahead, so that no room is made for a size that is only claimed.
func (s *scanner) checkCount(sizes [2]int, byOutcome bool) {
	count, inWord := 0, false
	for _, c := range s.src.Bytes[s.at:] {
		if !inWord && !isSpace(c) {
			count++
		}
		inWord = !isSpace(c)
	}
	want, noun := 2*sizes[0]*sizes[1], "payoffs"
	if byOutcome {
		want, noun = want/2, "outcome numbers"
	}
	if count != want {
		s.failAt(s.at, "a %d x %d game needs %d %s, and the file has %d", sizes[0], sizes[1], want, noun, count)
	}
}

// fill reads the results, in which player 1's strategy changes fastest.
func (s *scanner) fill(a *matrix.Dense, outcomes []payoffs) {
	var constant constantSum
	for k := 0; k < len(a.Data) && s.err == nil; k++ {
		var p payoffs
		if outcomes == nil {
			p = payoffs{s.number("a payoff"), s.number("a payoff")}
		} else if n := s.whole("an outcome's number"); n < len(outcomes) {
			p = outcomes[n]
		} else {
			s.failAt(s.last, "there is no outcome %d: the file lists %d", n, len(outcomes)-1)
		}
		constant.check(s, s.last, p, doubt{}.with(p))
		a.RowView(k % a.Rows)[k/a.Rows] = p[0]
	}
	if s.peek() != 0 {
		s.expected("the end of the file")
	}
	constant.note(s.src)
}
