package compiler

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// FuzzCompile demands of any text either mistakes with places, or a problem whose sizes agree.
func FuzzCompile(f *testing.F) {
	for _, path := range mistakeFiles(f) {
		for _, model := range faultyModels(f, path) {
			var code []string
			for line := range strings.Lines(strings.TrimSpace(model)) {
				code = append(code, strings.TrimSpace(strings.Split(line, "#")[0]))
			}
			f.Add(strings.Join(code, "\n"))
		}
	}
	for k, term := range freeTerms {
		f.Add(objectiveData + "min x in ball(3, 2)\nmax y in simplex(2)\nreport r = A * x\nobjective " + term + " + " +
			strings.NewReplacer("z", "x", "v", "p").Replace(squares[k%len(squares)]))
	}
	f.Add("let P = rand(4, 2)\nproblem game([norm(P[i, :] - P[j, :]) + sum([k * i > j for k in [1, 2]]) for i in 1..4, j in 2..4])")
	f.Add("let S = sprandn(3, 3, 1)\nproblem least_squares(vcat(hcat(S', 1..3), ones(4))[:, 2..4] * S, -ones(4)); report r = x[1..2]'")
	f.Add("let f(n, v) = [[a, v[b]] for a in 0..n, b in 1..n - a if a != b]\nproblem game(kron(cov(f(3, 1..3)), diff(eye(3)))); report r = f(2, row)")
	for constraint := range families {
		f.Add(familyData + "subject to c: " + constraint + "\nreport p = dual(c)")
	}
	for _, text := range shapedModels {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		const limit = 1 << 20
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		budget := memory.NewBudget(limit)
		m, err := Compile(ctx, syntax.Parse("m.mg", []byte(text)), Options{Budget: budget, Domains: pluginDomains()})
		if err == nil {
			checkModel(ctx, t, m)
			m.Close()
		} else if mistakes, _ := errors.AsType[syntax.Diagnostics](err); ctx.Err() == nil && (len(mistakes) == 0 || mistakes[0].Line < 1) {
			t.Errorf("an error without a place: %v", err)
		}
		if budget.Left() != limit {
			t.Errorf("%v bytes are still charged", limit-budget.Left())
		}
	})
}

func checkModel(ctx context.Context, t *testing.T, m *Model) {
	p := m.Lowering.Problem
	if rows, cols := p.A.Dims(); p.X.Dim() != cols || p.Y.Dim() != rows ||
		p.X.Linear != nil && len(p.X.Linear) != cols || p.Y.Linear != nil && len(p.Y.Linear) != rows {
		t.Fatalf("the sides do not fit a %d x %d matrix", rows, cols)
	}
	point := certify.NewJudge(m.Lowering.Stated).Center()
	for _, v := range m.Variables(point) {
		checkNames(t, v)
	}
	for _, c := range m.Prices(point) {
		checkNames(t, c.Variable)
		for k := 0; c.Label != nil && k < len(c.Values); k++ {
			if c.Label(k) == "" {
				t.Errorf("entry %d of %s has no label", k+1, c.Text)
			}
		}
	}
	if _, err := m.Reports(ctx, point, 0); err != nil && ctx.Err() == nil && !errors.As(err, new(syntax.Diagnostics)) {
		t.Errorf("a report's error has no place: %v", err)
	}
}

func checkNames(t *testing.T, v Variable) {
	if v.Names != nil && len(v.Names)*max(v.Cols, 1) != len(v.Values) || v.ColNames != nil && len(v.ColNames) != v.Cols {
		t.Errorf("%s has %d and %d names for the sizes %v", v.Name, len(v.Names), len(v.ColNames), v.Dims())
	}
}
