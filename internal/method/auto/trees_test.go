package auto

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Treeplex is lent by geometries_test.go.
var Treeplex saddle.DomainType

// tree gathers a game in sequence form. Player 0 maximises.
type tree struct {
	first          [2]map[string]int32
	parents, sizes [2][]float64
	last           [2]int32
	row, col       []int32
	value          []float64
}

// reach is each player's last action.
type reach [2]int32

// move returns where each action leads, for a player who knows only so much.
func (t *tree) move(who, actions int, from reach, knows ...int) []reach {
	key := fmt.Sprint(knows)
	if t.first[who] == nil {
		t.first[who] = map[string]int32{}
	}
	if t.first[who][key] == 0 {
		t.first[who][key], t.last[who] = t.last[who]+1, t.last[who]+int32(actions)
		t.parents[who], t.sizes[who] = append(t.parents[who], float64(from[who])), append(t.sizes[who], float64(actions))
	}
	next := slices.Repeat([]reach{from}, actions)
	for k := range next {
		next[k][who] = t.first[who][key] + int32(k)
	}
	return next
}

func (t *tree) pay(at reach, amount float64) {
	t.row, t.col, t.value = append(t.row, at[0]), append(t.col, at[1]), append(t.value, amount)
}

func (t *tree) problem() *problem.Problem {
	side := func(who int) problem.Player {
		domain, err := Treeplex.New(saddle.Args{"n": {float64(t.last[who] + 1)}, "parents": t.parents[who], "sizes": t.sizes[who]})
		if err != nil {
			panic(err)
		}
		return problem.In(problem.SetOf(domain))
	}
	return &problem.Problem{A: matrix.FromTriplets(int(t.last[0]+1), int(t.last[1]+1), t.row, t.col, t.value), X: side(1), Y: side(0)}
}

// signalling deals each player one of some types. They then move in turn and in the open, for payoffs that are drawn.
func signalling(types, moves, actions int, payoff func() float64) *problem.Problem {
	var t tree
	var play func(own [2]int, history []int, at reach)
	play = func(own [2]int, history []int, at reach) {
		if len(history) == moves {
			t.pay(at, payoff()/float64(types*types))
			return
		}
		who := len(history) % 2
		for k, next := range t.move(who, actions, at, append(history, own[who])...) {
			play(own, append(history, k), next)
		}
	}
	for deal := range types * types {
		play([2]int{deal / types, deal % types}, nil, reach{})
	}
	return t.problem()
}

// betting deals each player a card. Each in turn folds, calls or doubles the stake, and the higher card wins.
func betting(cards, raises int) *problem.Problem {
	var t tree
	for deal := range cards * cards {
		own, at, stake := [2]int{deal / cards, deal % cards}, reach{}, 1/float64(cards*cards)
		for round := range raises + 1 {
			who := round % 2
			next := t.move(who, min(3, 2+raises-round), at, own[who], round)
			t.pay(next[0], float64(2*who-1)*stake/2)
			t.pay(next[1], float64(min(max(own[0]-own[1], -1), 1))*stake)
			at, stake = next[len(next)-1], 2*stake
		}
	}
	return t.problem()
}

func TestRegretStepsAgreeWithTheFactor(t *testing.T) {
	for seed := range uint64(6) {
		c := seeded(seed)
		for name, p := range map[string]*problem.Problem{
			"signalling":  signalling(1+c.IntN(4), 2+c.IntN(3), 1+c.IntN(3), c.NormFloat64),
			"far payoffs": signalling(12, 4, 4, func() float64 { return 1e7 + c.NormFloat64() }),
			"tiny":        signalling(3, 3, 2, func() float64 { return 1e-170 * c.NormFloat64() }),
			"betting":     betting(3+c.IntN(20), 1+c.IntN(4)),
		} {
			if seed%2 == 1 {
				p.X.Linear = c.vector(p.X.Dim())
				floats.Scale(matrix.MaxAbs(p.A), p.X.Linear)
			}
			want, s := solved(t, newSolver(p, interiorPart, 1e-6)), newSolver(p, regretPart, 1e-3)
			if got := solved(t, s); !s.wanted.Met(got) || got.Lower > want.Upper || got.Upper < want.Lower {
				t.Errorf("%s, seed %d: %+v, where the factor finds %+v", name, seed, got, want)
			}
		}
	}
}

func TestATreeIsFactoredOnlyForASmallGap(t *testing.T) {
	p := signalling(20, 4, 4, seeded(1).NormFloat64)
	for tol, want := range map[float64][]string{1e-2: {regretPart}, 1e-9: {regretPart, interiorPart}} {
		s := newSolver(p, Name, tol)
		if score := solved(t, s); !s.wanted.Met(score) || !slices.Equal(s.Parts(), want) {
			t.Errorf("at %g: %+v after %v", tol, score, s.Parts())
		}
	}
}

func TestDeepTreesAreFactoredToRoundingError(t *testing.T) {
	s := newSolver(signalling(4, 10, 2, seeded(4).cauchy), interiorPart, 1e-12)
	if score := solved(t, s); !s.wanted.Met(score) {
		t.Errorf("%+v", score)
	}
}
