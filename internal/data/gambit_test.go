package data

import (
	"fmt"
	"strings"
	"testing"
)

const (
	nfgHead     = `NFG 1 R "A \"small\" game" { "Row" "Column" } `
	payoffGame  = nfgHead + "{ 2 3 }\n\n7 -7 1 -1 -1/2 1/2 3 -3 2 -2 8.25 -8.25\n"
	outcomeGame = nfgHead + `{ { "up" "" } { "a" "b" "c" } } "two
lines" { { "" 8.25, -7.25 } { "x" 7,-6 } { "" 1 0 } { "" -.5, 1.5 } { "" 3, -2 } { "" 2, -1 } }
2 3 4 5 6 1`
	efgHead = "EFG 2 R \"t\" { \"Ann\" \"Bo\" }\n"
	// Chance deals, an inner node pays a fee, and sets and outcomes come again without their descriptions.
	treeGame = efgHead + `"a comment"
c "" 1 "" { "high" 1/4 "low" 3/4 } 0
 p "" 1 5 "card" { "bet" "pass" } 1 "fee" { -1, 1 }
  p "" 2 1 "" { "call" "fold" } 0
   t "" 2 "win" { 9, -7 }
   p "" 1 6 "again" { "x" } 0
    t "" 3 "" { 5 -3 }
  t "" 3
 p "" 1 7 "card" { "bet" "pass" } 0
  p "" 2 1 0
   t "" 4 "" { -4,6 }
   t "" 2 "win"
  t "" 5 "" { 0 2 }
`
)

func TestStrategicGames(t *testing.T) {
	a, _ := mustParse[*Array](t, payoffGame, Options{})
	wantMatrix(t, a.Matrix, sample)
	a, account := mustParse[*Array](t, outcomeGame, Options{})
	wantMatrix(t, a.Matrix, sample)
	wantEqual(t, "row names", a.RowNames, []string{"up", "2"})
	if !strings.HasSuffix(account, "payoffs sum to 1") {
		t.Error(account)
	}
	a, _ = mustParse[*Array](t, nfgHead+`{ 1 3 } { { "" .1 -.1 } } 0 1 0`, Options{})
	wantMatrix(t, a.Matrix, [][]float64{{0, 0.1, 0}})
	a, _ = mustParse[*Array](t, nfgHead+`{ 1 2 } .1 .2 .3 0`, Options{})
	wantMatrix(t, a.Matrix, [][]float64{{0.1, 0.3}})
	wantRefusals(t, "g.nfg", []refusal{
		{nfgHead + "{ 2 2 }\n1 -1 2 -2 3 -3", "g.nfg:2: a 2 x 2 game needs 8 payoffs, and the file has 6"},
		{nfgHead + "{ 1 1 }\n1 -1 2 -2", "needs 2 payoffs, and the file has 4"},
		{nfgHead + "{ 2000000000 2000000000 } 1 -1", "the file has 2"},
		{nfgHead + "{ 2 1 } 1000000 -1000000 1 0", "the payoffs sum to 1 here"},
		{nfgHead + "{ 2 1 } 0.000001 -0.000002 0.000003 -0.000003", "the payoffs sum to 0 here"},
		{nfgHead + "{ 2 1 } 0.333 0.666 0.5 0.5", "and to 0.999"},
		{nfgHead + "{ 2 1 }\n1 -1\n2 -1", "g.nfg:3: the game is not constant-sum"},
		{nfgHead + "{ 2 1 } 1000000000 -1000000000 1000000000.001 -1000000000", "not constant-sum"},
		{nfgHead + "{ 1 1 } 1 x", `"x" is not a number`},
		{nfgHead + "{ 0 1 }", "empty"},
		{nfgHead + `{ 1 1 } { { "" 1 -1 } } 2`, "no outcome 2"},
		{nfgHead + `{ 1 1 } { { "" 1 -1 0 } } 1`, "after two payoffs"},
		{`NFG 1 R "" { "a" "b" "c" } { 1 1 1 } 0 0 0`, "3 players"},
		{`NFG 1 R "open`, "never closed"},
		{"1 2\n", "expected NFG"},
	})
}

func TestGameTree(t *testing.T) {
	tree, _ := mustParse[*Tree](t, treeGame, Options{})
	wantMatrix(t, tree.Payoff, [][]float64{{0, 0, 0}, {0, 2, 0}, {1, 0, 0}, {0, 0, 1}, {0, -3, 6.75}, {0, 0, 0}})
	ann, bo := tree.Players[0], tree.Players[1]
	wantEqual(t, "sizes", ann.Sizes, []int{2, 1, 2})
	wantEqual(t, "parents", ann.Parents, []int{0, 1, 0})
	wantEqual(t, "sets", ann.SetNames, []string{"card (5)", "again", "card (7)"})
	wantEqual(t, "actions", ann.ActionNames, []string{"bet", "pass", "x", "bet", "pass"})
	wantEqual(t, "Bo's name and sets", append([]string{bo.Name}, bo.SetNames...), []string{"Bo", "1"})
}

func TestRoundedChancesAreScaled(t *testing.T) {
	tree, account := mustParse[*Tree](t, efgHead+`c "" 1 "" { "" .499999 "" .499999 } 0 t "" 1 "" { 4 -4 } t "" 1`, Options{})
	if wantMatrix(t, tree.Payoff, [][]float64{{4}}); !strings.Contains(account, "scaled") {
		t.Error(account)
	}
}

func TestDeepTree(t *testing.T) {
	const depth = 20_000
	var text strings.Builder
	for k := range depth {
		fmt.Fprintf(&text, "p \"\" 1 %d \"\" { \"on\" \"off\" } 0\n", k+1)
	}
	tree, _ := mustParse[*Tree](t, efgHead+text.String()+strings.Repeat("t \"\" 0\n", depth+1), Options{})
	if got := tree.Players[0].Parents[depth-1]; got != 2*depth-3 {
		t.Errorf("the last set's parent is %d", got)
	}
}

func TestGameTreeMistakes(t *testing.T) {
	const choice, leaf = "p \"\" 1 1 \"\" { \"l\" \"r\" } 0\n", "t \"\" 0\n"
	const forgetful = "p \"\" 1 2 \"\" { \"x\" } 0\n" + leaf
	wantRefusals(t, "g.efg", []refusal{
		{efgHead + choice + forgetful + forgetful, "g.efg:5: the game lacks perfect recall"},
		{efgHead + choice + choice + leaf + leaf + leaf, "g.efg:3: the game lacks perfect recall"},
		{efgHead + choice + leaf, "cut off"},
		{efgHead + leaf + leaf, "g.efg:3: expected the end of the file"},
		{efgHead + choice + leaf + `t "" 1 "" { 1 1 }`, "g.efg:4: the game is not constant-sum"},
		{efgHead + choice + `t "" 1 "" { 1 -1 } t "" 1 "" { 2 -2 }`, "outcome 1 has the payoffs"},
		{efgHead + `t "" 1`, "before its payoffs"},
		{efgHead + `p "" 3 1 "" { "l" } 0`, "no player 3"},
		{efgHead + `p "" 1 1 "" { } 0`, "no actions"},
		{efgHead + choice + `c "" 1 "" { "" .5 "" .5 } 0` + "\n" + leaf + leaf + `c "" 1 "" { "" .25 "" .75 } 0`, "other probabilities here"},
		{efgHead + `c "" 1 "" { "" .5 "" .4 } 0`, "sum to 0.9"},
		{efgHead + `c "" 1 "" { "" 2 "" -1 } 0`, "negative"},
		{efgHead + `c "" 1 "" { "" .5 "" .5 } 0 ` + choice + leaf + leaf + `p "" 1 1 "" { "r" "l" } 0`, "other actions"},
	})
}

func TestPayoffsRoundedToSixDigits(t *testing.T) {
	a, account := mustParse[*Array](t, nfgHead+"{ 3 1 } 0.666667 0.333333 0.0111111 0.988889 33.3333 -32.3333", Options{})
	wantMatrix(t, a.Matrix, [][]float64{{0.666667}, {0.0111111}, {33.3333}})
	wantMention(t, account, "sums differ by up to 1e-07")
}
