package paper_test

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// storages returns a matrix in each form that a game may have.
func storages() map[string]matrix.Matrix {
	a := spiky(9, 70, newRand(1))
	single := &matrix.Dense32{Rows: a.Rows, Cols: a.Cols}
	for _, v := range a.Data {
		single.Data = append(single.Data, float32(v))
	}
	forms := map[string]matrix.Matrix{}
	for name, base := range map[string]matrix.Matrix{"dense": a, "single": single, "sparse": scattered(30, 2, newRand(2))} {
		forms[name], forms[name+" view"] = base, matrix.Scale(matrix.Transpose(base), -3)
		forms[name+" mirror"] = matrix.Transpose(&matrix.Mirror{Base: base})
	}
	return forms
}

func TestTheSetUpTakesThreePassesAtMost(t *testing.T) {
	for form, a := range storages() {
		rows, _ := a.Dims()
		for kind, p := range map[string]*problem.Problem{"game": gameOn("l2l1", a), "margin": certify.NewMargin(a, filled(rows, -1))} {
			if kind == "margin" && matrix.IsSparse(a) && matrix.Unview(a).Transposed { // its rows are copied out first
				continue
			}
			for name, want := range map[string][2]int64{paper.MirrorProx: {1, 1}, paper.RowColumn: {1, 2}, paper.Coordinate: {3, 3}} {
				run := method.NewRun(p, method.Options{Method: name}, certify.Target{})
				err := paper.SetUp(run, partsOf("l2l1"))
				if _, entries := run.Work(); err != nil || entries < want[0]*a.Stored() || entries > want[1]*a.Stored() {
					t.Errorf("%s on a %s %s read %d entries of %d: %v", name, form, kind, entries, a.Stored(), err)
				}
			}
		}
	}
}

func TestTheSetUpGivesEachSeatItsLinesAndNorms(t *testing.T) {
	for form, a := range storages() {
		for _, name := range []string{paper.RowColumn, paper.Coordinate} {
			t.Run(fmt.Sprint(form, "/", name), func(t *testing.T) {
				parts, seen := partsOf("box"), 0
				for k, stock := range parts.Samplings {
					parts.Samplings[k].New = func(seat saddle.Seat) saddle.Player {
						lines := a
						if seen++; !problem.IsDistribution(seat.Domain) {
							lines = matrix.Transpose(a)
						}
						rows, cols := matrix.Norms(lines)
						if !floats.Equal(matrix.ToDense(seat.Lines).Data, matrix.ToDense(lines).Data) || !sameNorms(seat.Rows, rows) || !sameNorms(seat.Cols, cols) {
							t.Errorf("the seat of the %T has other lines or norms", seat.Domain)
						}
						return stock.New(seat)
					}
				}
				if err := paper.SetUp(method.NewRun(gameOn("box", a), method.Options{Method: name}, certify.Target{}), parts); err != nil || seen != 2 {
					t.Errorf("%d seats: %v", seen, err)
				}
			})
		}
	}
}

func sameNorms(a, b matrix.LineNorms) bool {
	return floats.EqualApprox(a.Peak, b.Peak, 1e-12) && floats.Equal(a.Mass[0], b.Mass[0]) &&
		floats.EqualApprox(a.Mass[1], b.Mass[1], 1e-12) && floats.EqualApprox(a.Mass[2], b.Mass[2], 1e-12)
}
