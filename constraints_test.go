package mgsolve_test

import (
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve"
)

const shipping = `param need = 4
min flow in nonneg(["mill", "dock"], ["north", "south"]), spare in nonneg
objective sum([[1, 9], [5, 2]] .* flow) + spare
subject to supply: rowsums(flow) <= 10, demand: colsums(flow) >= [3, need]
subject to floor: spare >= 1`

func TestAnAnswerHasShapesAndDuals(t *testing.T) {
	model := compile(t, mgsolve.Source{Text: shipping})
	for start, run := map[string][]float64(nil), 0; run < 2; run++ {
		a, err := model.Solve(t.Context(), mgsolve.Options{Tol: 1e-9, Start: start})
		if err != nil {
			t.Fatal(err)
		}
		if !floats.EqualApprox(a.Variables["flow"], []float64{3, 0, 0, 4}, 1e-6) || !floats.EqualApprox(a.Duals["demand"], []float64{1, 2}, 1e-6) {
			t.Errorf("got %v and the duals %v", a.Variables, a.Duals)
		}
		shapes := map[string][]int{"flow": {2, 2}, "spare": nil, "dual(supply)": {2}, "dual(demand)": {2}, "dual(floor)": nil}
		if !reflect.DeepEqual(a.Shapes, shapes) || a.Names["flow"][1] != "dock" || a.ColumnNames["flow"][1] != "south" || a.Conflict != nil {
			t.Errorf("got %v, %v, %v and %v", a.Shapes, a.Names, a.ColumnNames, a.Conflict)
		}
		start = a.Variables
	}
}

func TestAConflictNamesItsConstraints(t *testing.T) {
	a := solve(t, shipping, data{"need": mgsolve.Number(50)})
	var names []string
	for _, c := range a.Conflict {
		if names = append(names, c.Name); c.Line != 4 || len(c.Entries) == 0 {
			t.Errorf("got %+v", c)
		}
	}
	if a.Status != mgsolve.Infeasible || !reflect.DeepEqual(names, []string{"supply", "demand"}) || len(a.Duals) > 0 {
		t.Errorf("got %s with %+v and %v", a.Status, a.Conflict, a.Duals)
	}
}

func TestManyEquationsInFewVariablesAreFoundInfeasible(t *testing.T) {
	a := solve(t, "min w in reals(3); objective sum(w); subject to randn(7000, 3) * w == randn(7000, seed = 2)", nil)
	if a.Status != mgsolve.Infeasible || strings.Contains(a.Method, "working_set") {
		t.Errorf("got %s by %s", a.Status, a.Method)
	}
}
