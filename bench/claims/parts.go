package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method/paper"
)

// patience is the time limit of a run that a target depends on.
const patience = 2 * time.Minute

// claim says that the first method reads at most that many times nnz, and at most that share of what each other one reads.
type claim struct {
	instance
	methods     []string
	most, share float64
}

func (c claim) check(trials []trial) error {
	read := trials[0].last().entries
	if !trials[0].met || read > c.most {
		return fmt.Errorf("%v: %s read %.3g nnz, and the target is %g", c.instance, trials[0].method, read, c.most)
	}
	for _, rival := range trials[1:] {
		if read > c.share*rival.last().entries {
			return fmt.Errorf("%v: %s read %.3g nnz, and %s only %.3g", c.instance, trials[0].method, read, rival.method, rival.last().entries)
		}
	}
	return nil
}

func targets(o options) error {
	reduced := []string{paper.CoordinateVR, paper.MirrorProx, paper.RowColumnVR}
	var missed []error
	for _, c := range []claim{
		{instance{geometry: "l2l2", n: 2000, decay: 1.5, tol: 1e-3}, reduced, 50, 0.25},
		{instance{geometry: "l2l1", n: 2000, decay: 1.5, tol: 1e-2}, reduced, 50, 0.25},
		{instance{geometry: "l2l1", n: 4000, decay: 1.5, tol: 1e-1}, []string{paper.Coordinate, paper.MirrorProx}, 4, math.Inf(1)},
	} {
		t := newTable(fmt.Sprintf("%s may read %g nnz", c.methods[0], c.most), "seed", c.methods)
		for seed := 1; seed <= o.seeds; seed++ {
			trials, err := t.row(c.instance, uint64(seed), fmt.Sprint(seed), patience)
			if err != nil {
				return err
			}
			missed = append(missed, c.check(trials))
		}
	}
	return errors.Join(missed...)
}

// sparsity runs every method as the entries decay faster.
func sparsity(o options) error {
	t := newTable("Numerical sparsity", "decay, L_co / L_rc", paper.Names())
	var grid [][]panel
	for _, in := range []instance{{geometry: "l1l1", n: 1000, tol: 0.1}, {geometry: "l2l1", n: 1000, tol: 1e-2}, {geometry: "l2l2", n: 1000, tol: 1e-2}} {
		var panels []panel
		for _, in.decay = range []float64{0.5, 1.5, 3} {
			ex, _ := paper.Explain(in.problem(1), certify.Target{}, in.parts()) // only a whole space can fail it
			trials, err := t.row(in, 1, fmt.Sprintf("%g, %.3g", in.decay, ex.Lco/ex.Lrc), cmp.Or(o.limit, 2*time.Second))
			if err != nil {
				return err
			}
			panels = append(panels, panel{fmt.Sprintf("%s, decay %g", in.geometry, in.decay), trials})
		}
		grid = append(grid, panels)
	}
	return errors.Join(
		drawGrid(o.folder, "claims-entries.png", "entries read / nnz", grid, func(m mark) float64 { return m.entries }),
		drawGrid(o.folder, "claims-seconds.png", "seconds", grid, func(m mark) float64 { return m.seconds }))
}

// size looks for where coordinate_vr wins in seconds.
func size(o options) error {
	t := newTable("Size", "decay, skew", []string{paper.MirrorProx, paper.RowColumnVR, paper.CoordinateVR})
	for _, family := range []struct {
		instance
		sizes []int
	}{
		{instance{geometry: "l2l1", decay: 1.5, tol: 1e-2}, []int{1000, 4000}},
		{instance{geometry: "l2l2", decay: 1.5, tol: 1e-3}, []int{1000, 4000, 8000}},
		{instance{geometry: "l2l2", decay: 3, tol: 0.03, skew: 0.5}, []int{1000, 4000}},
	} {
		for _, family.n = range family.sizes {
			if _, err := t.row(family.instance, 1, fmt.Sprintf("%g, %g", family.decay, family.skew), cmp.Or(o.limit, 12*time.Second)); err != nil {
				return err
			}
		}
	}
	return nil
}

// one runs the instance and the methods that the flags name.
func one(o options) error {
	methods := strings.Split(o.methods, ",")
	for _, name := range methods {
		if !slices.Contains(paper.Names(), name) {
			return fmt.Errorf("there is no method %q; use %s", name, strings.Join(paper.Names(), ", "))
		}
	}
	if err := o.validate(); err != nil {
		return err
	}
	t := newTable(fmt.Sprintf("Decay %g, skew %g", o.decay, o.skew), "seed", methods)
	for seed := 1; seed <= o.seeds; seed++ {
		if _, err := t.row(o.instance, uint64(seed), fmt.Sprint(seed), cmp.Or(o.limit, patience)); err != nil {
			return err
		}
	}
	return nil
}
