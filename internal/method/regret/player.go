package regret

import (
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

// player is one side. Its vectors have an entry for each sequence.
type player struct {
	// groves share no sequence, so each may have a thread. Within one, parents come first.
	groves [][]problem.Decision
	// price comes in as the opponent's product, which sign turns into what this side pays.
	price, linear []float64
	sign          float64

	regret, chance, plan, mean []float64
	discount, blend            float64
	task                       func(grove int)
}

func newPlayer(side problem.Player, sign float64, start []float64) *player {
	n := side.Dim()
	p := &player{groves: grovesOf(side), price: make([]float64, n), linear: side.Linear, sign: sign,
		regret: make([]float64, n), chance: make([]float64, n), plan: slices.Clone(start), mean: slices.Clone(start)}
	for _, d := range slices.Concat(p.groves...) {
		total := 0.0
		for _, v := range start[d.Lo:d.Hi] {
			total += v
		}
		for a := d.Lo; a < d.Hi; a++ {
			if p.chance[a] = start[a] / total; total == 0 {
				p.chance[a] = 1 / float64(d.Hi-d.Lo)
			}
		}
	}
	p.task = func(grove int) {
		p.ascend(p.groves[grove])
		p.descend(p.groves[grove])
	}
	return p
}

// grovesOf leaves out the decisions whose one action is certain, and deals the trees that remain into groves of about one size.
func grovesOf(side problem.Player) [][]problem.Decision {
	const certain, workPerSequence = -1, 16
	var decisions []problem.Decision
	var sizes []int // of the trees
	treeOf, total := make([]int32, side.Dim()), 0
	for span, b := range side.All() {
		for _, d := range b.Set.(problem.Branching).Decisions() {
			first, tree := int32(span.Lo), int32(certain)
			if d.Lo, d.Hi = first+d.Lo, first+d.Hi; d.Parent != problem.Root {
				d.Parent += first
				tree = treeOf[d.Parent]
			}
			if tree == certain && d.Hi-d.Lo == 1 {
				treeOf[d.Lo] = certain
				continue
			}
			if tree == certain {
				d.Parent, tree, sizes = problem.Root, int32(len(sizes)), append(sizes, 0)
			}
			for a := d.Lo; a < d.Hi; a++ {
				treeOf[a] = tree
			}
			decisions, sizes[tree], total = append(decisions, d), sizes[tree]+int(d.Hi-d.Lo), total+int(d.Hi-d.Lo)
		}
	}
	groves := make([][]problem.Decision, parallel.Shards(workPerSequence*int64(total)))
	groveOf, before := make([]int, len(sizes)), 0
	for tree, size := range sizes {
		groveOf[tree], before = (before+size/2)*len(groves)/total, before+size
	}
	for _, d := range decisions {
		grove := &groves[groveOf[treeOf[d.Lo]]]
		*grove = append(*grove, d)
	}
	return slices.DeleteFunc(groves, func(grove []problem.Decision) bool { return grove == nil })
}

func (p *player) learn(discount, blend float64) {
	p.discount, p.blend = discount, blend
	kernel.Axpy(p.price, p.sign, p.linear)
	parallel.Run(len(p.groves), p.task)
}

// ascend adds to each action's regret what it would have saved, sets the chances in proportion, and hands each decision's price to its parent.
func (p *player) ascend(decisions []problem.Decision) {
	const faint = 1e-100 // keeps a sum of regrets from 0, and with it a branch from the loop
	prices, regrets, chances, sign, half := p.price, p.regret, p.chance, p.sign, p.discount/2
	for k := len(decisions) - 1; k >= 0; k-- {
		d := decisions[k]
		price := prices[d.Lo:d.Hi]
		regret, chance := regrets[d.Lo:d.Hi][:len(price)], chances[d.Lo:d.Hi][:len(price)]
		paid, total := 0.0, faint*float64(len(price))
		for a, v := range price {
			paid += chance[a] * v
		}
		for a, v := range price {
			r := regret[a] + sign*(paid-v)
			r = half * (r + math.Abs(r))
			regret[a], total = r, total+r
		}
		share := 1 / total
		for a, r := range regret {
			chance[a] = share * (r + faint)
		}
		if d.Parent != problem.Root {
			prices[d.Parent] += paid
		}
	}
}

// descend multiplies the chances into a plan, and blends that into the mean.
func (p *player) descend(decisions []problem.Decision) {
	plans, means, chances, blend := p.plan, p.mean, p.chance, p.blend
	for _, d := range decisions {
		reach := 1.0
		if d.Parent != problem.Root {
			reach = plans[d.Parent]
		}
		chance := chances[d.Lo:d.Hi]
		plan, mean := plans[d.Lo:d.Hi][:len(chance)], means[d.Lo:d.Hi][:len(chance)]
		for a, v := range chance {
			v = v*reach + dust - dust
			plan[a], mean[a] = v, mean[a]+blend*(v-mean[a])
		}
	}
}

// dust, added and taken away, rounds what is far smaller to 0. Products of faint chances would be subnormal, and slow.
const dust = 0x1p-100
