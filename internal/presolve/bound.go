package presolve

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// Bound replaces the whole space by the unit ball, for methods that need a bounded set. The worst case over the opponent is
// strongly convex, so with p the anchor of the player's term, Weight/2 sqnorm(p - solution) is at most the gap of any point that
// has p in it. The ball about p is somewhat larger than that, so that the opponent's solutions stay the same too.
func Bound(p *problem.Problem) (problem.Step, error) {
	const slack = 1.25
	q, gap := *p, math.NaN()
	var lines []string
	for _, player := range q.Players() {
		block := player.Blocks[0]
		if !problem.IsWhole(block.Set) {
			continue
		}
		if math.IsNaN(gap) {
			gap = gapAtAnchors(*p)
		}
		pull := block.Term.Pull()
		radius := cmp.Or(slack*math.Sqrt(2*gap)/math.Sqrt(pull.Weight), 1)
		if !(pull.Weight*radius*radius <= math.MaxFloat64) {
			return problem.Step{}, errors.New("the objective overflows, so no ball can be found for reals; scale the model towards 1")
		}
		block.Set = problem.Ball{N: block.Set.Dim(), Radius: radius, Middle: pull.Anchor}
		player.Blocks = []problem.Block{block}
		lines = append(lines, fmt.Sprintf("reals becomes a ball of radius %.4g about the centre of its sqnorm term, which holds the solution", radius))
	}
	if lines == nil {
		return problem.Same(p), nil
	}
	step := problem.Same(&q).Then(Standardize)
	step.Lines = slices.Clip(lines)
	return step, nil
}

func gapAtAnchors(p problem.Problem) float64 {
	p.Constant = 0
	judge := certify.NewJudge(&p)
	point := judge.Center()
	for seat, player := range p.Players() {
		if block := player.Blocks[0]; problem.IsWhole(block.Set) {
			copy(*point.Vector(seat), block.Term.Pull().Anchor)
		}
	}
	return judge.Score(point).Gap()
}
