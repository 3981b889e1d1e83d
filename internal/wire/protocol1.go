package wire

import (
	"errors"
	"fmt"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/presolve"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Protocol 1 numbers the goals, and has fields of their own for the simplex and the ball. A plugin has the
// solver of its own release inside, so what came later is sent only to one that lists the ability.

// The abilities that Describe may list.
const (
	// StockSets is that of taking every built-in set, by its spelling.
	StockSets = "stock sets"
	// CappedTargets is that of taking a tolerance on the terms at the answer, with a floor and a cap.
	CappedTargets = "capped targets"
	// Blocks is that of taking several blocks a player, a grid of tiles, every term on every set, and constraints.
	Blocks = "blocks"
)

// Abilities returns those of this release.
func Abilities() []string { return []string{StockSets, CappedTargets, Blocks} }

// The kinds of problem.
const (
	valueKind = iota
	marginKind
	enclosingKind
	inscribedKind
	squaresKind
	programKind
	modelKind
)

// Problem encodes a lowered problem.
func (e *Encoder) Problem(p *problem.Problem) *pb.Problem {
	m := &pb.Problem{A: e.matrix(p.A), Constant: p.Constant, Doubt: p.Doubt}
	switch goal := p.Goal.(type) {
	case certify.Margin:
		m.Kind, m.B = marginKind, e.floats(goal.Labels)
	case certify.Enclosing:
		m.Kind = enclosingKind
	case certify.Inscribed:
		m.Kind, m.B = inscribedKind, e.floats(p.Y.Linear)
	case certify.Squares:
		m.Kind, m.B, m.Ridge = squaresKind, e.floats(p.Y.Linear), certify.Ridge(p)
	case certify.Program:
		m.Kind, m.Maximize, m.X, m.Y = programKind, goal.Maximize, e.side(p.X), e.side(p.Y)
	case certify.Model:
		m.Kind, m.Depth, m.X, m.Y = modelKind, int32(goal.Depth), e.side(p.X), e.side(p.Y)
		m.XDefines, m.YDefines = e.array(memory.Bytes(goal.Defines[0])), e.array(memory.Bytes(goal.Defines[1]))
	default:
		m.X, m.Y = e.side(p.X), e.side(p.Y)
	}
	return m
}

// Problem decodes a problem.
func (d *Decoder) Problem(m *pb.Problem) *problem.Problem {
	a, b := d.matrix(m.GetA()), numbers[float64](d, m.GetB())
	if d.Err != nil {
		return nil
	}
	switch m.GetKind() {
	case marginKind:
		return certify.NewMargin(a, b)
	case enclosingKind:
		return certify.NewEnclosing(a)
	case inscribedKind:
		return certify.NewInscribed(a, b)
	case squaresKind:
		return certify.NewSquares(a, b, m.GetRidge())
	case programKind:
		return d.sides(m, a, certify.Program{Maximize: m.GetMaximize()})
	case modelKind:
		return d.sides(m, a, certify.Model{Defines: [2][]int32{numbers[int32](d, m.GetXDefines()), numbers[int32](d, m.GetYDefines())}, Depth: int(m.GetDepth())})
	}
	return d.sides(m, a, nil)
}

func (d *Decoder) sides(m *pb.Problem, a matrix.Matrix, goal problem.Goal) *problem.Problem {
	return &problem.Problem{A: a, X: d.side(m.GetX()), Y: d.side(m.GetY()), Constant: m.GetConstant(), Doubt: m.GetDoubt(), Goal: goal}
}

// Domain encodes a block's set, by its Call if it has one.
func (e *Encoder) Domain(b problem.Block) *pb.Domain {
	if b.Call != nil {
		return &pb.Domain{Form: &pb.Domain_Call{Call: e.call(*b.Call)}}
	}
	switch set := b.Set.(type) {
	case problem.Simplex:
		return &pb.Domain{Form: &pb.Domain_Simplex{Simplex: int64(set.N)}}
	case problem.Ball:
		return &pb.Domain{Form: &pb.Domain_Ball{Ball: &pb.Ball{Size: int64(set.N), Radius: set.Radius, Middle: e.floats(set.Middle)}}}
	case problem.Spelt:
		return &pb.Domain{Form: &pb.Domain_Stock{Stock: e.call(set.Spelling())}}
	}
	e.fail(fmt.Errorf("a set of type %T cannot be sent to a plugin", b.Set))
	return nil
}

// Domain decodes a block's Set and Call.
func (d *Decoder) Domain(m *pb.Domain) (b problem.Block) {
	var err error
	switch form := m.GetForm().(type) {
	case *pb.Domain_Simplex:
		b.Set = problem.Simplex{N: int(form.Simplex)}
	case *pb.Domain_Ball:
		b.Set = problem.Ball{N: int(form.Ball.Size), Radius: form.Ball.Radius, Middle: numbers[float64](d, form.Ball.Middle)}
	case *pb.Domain_Stock:
		kind, known := problem.SpeltKind(form.Stock.Name)
		if args := d.args(form.Stock.Args); !known {
			err = fmt.Errorf("this plugin does not know the set %s; rebuild it against this release", form.Stock.Name)
		} else if d.Err == nil {
			b.Set, err = kind.New(args)
		}
	case *pb.Domain_Call:
		var domain saddle.Domain
		if b.Call = (&problem.Call{Name: form.Call.Name, Args: d.args(form.Call.Args)}); d.Err == nil {
			domain, err = d.Build(*b.Call)
			b.Set = problem.SetOf(domain)
		}
	default:
		err = errors.New("a domain is of no known form")
	}
	d.fail(err)
	return b
}

// Fit lowers a problem further for a plugin with those abilities, or says that it must be rebuilt.
func Fit(l *problem.Lowering, abilities []string) (*problem.Lowering, error) {
	if !slices.Contains(abilities, Blocks) && needsBlocks(l.Problem) {
		return nil, fmt.Errorf("the plugin %s was built against an earlier release, whose plugins take one variable a player, "+
			"without constraints or further terms; rebuild it against this one", l.Geometry)
	}
	if slices.Contains(abilities, StockSets) {
		return l, nil
	}
	bounded, err := presolve.Bound(l.Problem)
	if err != nil {
		return nil, err
	}
	for _, player := range bounded.Players() {
		if stock := new(Encoder).Domain(player.Blocks[0]).GetStock(); stock != nil {
			return nil, fmt.Errorf("the plugin %s was built against an earlier release, whose plugins cannot stand opposite this %s; rebuild it against this one",
				l.Geometry, stock.Name)
		}
	}
	return &problem.Lowering{Stated: l.Stated, Step: l.Then(func(*problem.Problem) problem.Step { return bounded }), Geometry: l.Geometry}, nil
}

func needsBlocks(p *problem.Problem) bool {
	_, constrained := p.Goal.(certify.Model)
	return constrained || p.IsComposite() || slices.ContainsFunc(slices.Concat(p.X.Blocks, p.Y.Blocks), func(b problem.Block) bool {
		return b.Term != nil && !b.Term.Pull().Smooth && !problem.IsDistribution(b.Set)
	})
}

// SetTarget puts a target in a task for a plugin with those abilities. One that cannot cap it gets the gap that meets it at a likely unit.
func SetTarget(task *pb.Task, t certify.Target, unit float64, abilities []string) {
	if t.Cap > 0 && !slices.Contains(abilities, CappedTargets) {
		t = certify.Target{Gap: t.GapAt(unit)}
	}
	task.Tol, task.Gap, task.Cap = t.Tol, t.Gap, t.Cap
}

// Target returns a task's.
func Target(task *pb.Task) certify.Target {
	return certify.Target{Tol: task.GetTol(), Gap: task.GetGap(), Cap: task.GetCap()}
}
