package lp

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func (u units) applySparse(p Program) Program {
	q := Program{A: &matrix.Sparse{Rows: p.A.Rows, Cols: p.A.Cols, Start: p.A.Start, Index: p.A.Index, Value: slices.Clone(p.A.Value)}}
	for i, r := range u.rows {
		q.RowLower, q.RowUpper = append(q.RowLower, p.RowLower[i]*r), append(q.RowUpper, p.RowUpper[i]*r)
		row := q.A.RowView(i)
		for k, j := range row.Index {
			row.Value[k] = row.Value[k] * r * u.cols[j]
		}
	}
	for j, c := range u.cols {
		q.Cost, q.Lower, q.Upper = append(q.Cost, p.Cost[j]*c), append(q.Lower, p.Lower[j]/c), append(q.Upper, p.Upper[j]/c)
	}
	return q
}

func TestNetlibShrinksAlikeInAnyUnits(t *testing.T) {
	const folder = "../../../../shared/data/netlib"
	text, err := os.ReadFile(filepath.Join(folder, "expected.json"))
	if err != nil {
		t.Skip("Netlib's programs are absent")
	}
	var expected map[string]json.RawMessage
	if err := json.Unmarshal(text, &expected); err != nil {
		t.Fatal(err)
	}
	var before, after int
	for name, answer := range expected {
		if filepath.Ext(name) != ".gz" {
			continue
		}
		file, err := data.NewLoader(nil, nil).Load(t.Context(), filepath.Join(folder, name), data.Options{})
		if err != nil {
			t.Fatal(err)
		}
		c := file.Content.(*content.Program)
		p := Program{A: c.A, Cost: c.Cost, Lower: c.Lower, Upper: c.Upper, RowLower: c.RowLower, RowUpper: c.RowUpper}
		r := Reduce(p, nil)
		other := Reduce(drawUnits(rand.New(rand.NewPCG(1, 1)), p.A.Rows, p.A.Cols).applySparse(p), nil)
		if hasOptimum := answer[0] != '"'; other.Verdict != r.Verdict || hasOptimum && (r.Verdict != Open || !sameShape(r, other)) {
			t.Errorf("%s, whose answer is %s: %s, and in other units %s", name, answer, r.Summary(), other.Summary())
		}
		before, after = before+p.A.Rows, after+r.A.Rows
	}
	if 4*after > 3*before {
		t.Errorf("%d of %d rows are left, want at most three quarters", after, before)
	}
}
