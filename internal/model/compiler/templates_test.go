package compiler

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/problem"
)

func TestTemplatesStateTheirProblems(t *testing.T) {
	for call, want := range map[string]string{
		"game([[1, 2]])":                            "l1l1 [[1, 2]] <nil> [] 0",
		`max_margin([[1], [2], [3]], [7, 2, 7])`:    "l2l1 [[1], [2], [3]] {[1 -1 1]} [] 0",
		`max_margin([[1], [2]], [-1, -1])`:          "l2l1 [[1], [2]] {[-1 -1]} [] 0",
		"enclosing_ball([1, 2])":                    "l2l1 [[1], [2]] {} [] 0",
		`inscribed_ball(load("flat.ine"))`:          "l2l1 [[1, 0], [-1, 0], [0, -1], [0, 1]] {} [1 1 0 0] 0",
		`least_squares(1..3, load("row.csv"), 0.5)`: "l2l2 [[1], [2], [3]] {} [1 2 3] 1",
		`linear_program(load("ranged.mps"))`:        "box [[1, 2, -1], [1, 0, 0], [1, -1, 0]] {true} [0 1 0] 0",
		`game(load("tree.efg"))`:                    "treeplex [[0, 0, 0], [1, 0, 0], [0, 0, 0], [0, 4, -2], [0, 0, 3]] <nil> [] 0",
	} {
		l := mustCompile(t, "problem "+call, nil).Lowering
		got := fmt.Sprint(l.Geometry, " ", written(Value{Kind: Matrix, Matrix: l.Stated.A}), " ", l.Stated.Goal, " ", l.Stated.Y.Linear, " ", l.Stated.X.Terms(slices.Repeat([]float64{2}, l.Stated.X.Dim())))
		if got = strings.NewReplacer("-0,", "0,", "-0]", "0]").Replace(got); got != want {
			t.Errorf("%s: got %s, want %s", call, got, want)
		}
	}
}

func TestProgramFromAFile(t *testing.T) {
	p := mustCompile(t, `problem linear_program(load("ranged.mps"))`, nil).Lowering.Stated
	const want = "{true} [-3 -5 0] {[0 0 6] [6 +Inf 10]} [0 1 0] {[-Inf -Inf -Inf] [+Inf 0 +Inf]}"
	if got := fmt.Sprint(p.Goal, p.X.Linear, p.X.Bounds(), p.Y.Linear, p.Y.Bounds()); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func spelt(variables []Variable) string {
	var parts []string
	for _, v := range variables {
		parts = append(parts, fmt.Sprintf("{%s %v %v %v}", v.Name, v.Values, v.Names, v.Chances))
	}
	return fmt.Sprint(parts)
}

func TestAnswersHaveAWayBack(t *testing.T) {
	for _, c := range []struct {
		call  string
		point problem.Point
		want  string
	}{
		{`game(load("goods.csv"))`, problem.Point{X: []float64{1, 0}, Y: []float64{0, 0, 1}},
			"[{row [0 0 1] [a b c] true} {column [1 0] [price weight] true}]"},
		{`game(load("tree.efg"))`, problem.Point{X: []float64{1, 0.25, 0.75}, Y: []float64{1, 0.5, 0.5, 0.125, 0.375}},
			"[{row [0.5 0.5 0.25 0.75] [first: stop first: go second: up second: down] true} {column [0.25 0.75] [reply: left reply: right] true}]"},
		{`inscribed_ball(load("flat.ine"))`, problem.Point{X: []float64{0, 0}, Y: []float64{0, 0, 0.5, 0.5}},
			"[{center [0 0] [] false} {weights [0 0 0] [] false}]"},
		{"linear_program([-1, -1], [[1, 2]], 4)", problem.Point{X: []float64{4, 0}, Y: []float64{1}},
			"[{x [4 0] [] false} {duals [-1] [] false}]"},
		{`linear_program(load("ranged.mps"))`, problem.Point{X: []float64{3, 3, 9}, Y: []float64{2, -1, 0}},
			"[{x [3 3] [chairs tables] false} {duals [2 -1 0] [wood demand mix] false}]"},
	} {
		m, values := mustCompile(t, "problem "+c.call, nil), map[string][]float64{}
		shown := m.Variables(c.point)
		if got := spelt(shown); got != c.want {
			t.Errorf("%s: got %s, want %s", c.call, got, c.want)
		}
		for _, v := range shown {
			values[v.Name] = v.Values
		}
		if back, err := m.Point(values); err != nil || !slices.Equal(back.X, c.point.X) || !slices.Equal(back.Y, c.point.Y) {
			t.Errorf("%s: got back %v, %v", c.call, back, err)
		}
	}
}

func TestAnswersThatDoNotFit(t *testing.T) {
	m := mustCompile(t, `problem game(load("tree.efg"))`, nil)
	for want, row := range map[string][]float64{"has 1 entry": {1}, `set "second"`: {1, 0, 0.5, 0.6}, "`column` is missing": {1, 0, 1, 0}} {
		if _, err := m.Point(map[string][]float64{"row": row}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %s", row, err, want)
		}
	}
}
