package spread_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func filled(rows, cols int, entry func(i, j int) float64) *matrix.Dense {
	a := matrix.NewDense(rows, cols)
	for k := range a.Data {
		a.Data[k] = entry(k/cols, k%cols)
	}
	return a
}

func saveNPY(t testing.TB, path string, a *matrix.Dense, fortran bool) {
	order, data := "False", a.Data
	if fortran {
		order, data = "True", matrix.ToDense(matrix.Transpose(a)).Data
	}
	header := fmt.Sprintf("%-117s\n", fmt.Sprintf("{'descr': '<f8', 'fortran_order': %s, 'shape': (%d, %d), }", order, a.Rows, a.Cols))
	must(t, os.WriteFile(path, append([]byte("\x93NUMPY\x01\x00\x76\x00"+header), memory.Bytes(data)...), 0o666))
}

// saveParts writes LIBSVM files of those many rows, whose labels follow the first features.
func saveParts(t testing.TB, pattern string, heights []int, cols, perRow int, rng *rand.Rand) {
	for k, height := range heights {
		var text strings.Builder
		for range height {
			score, row := rng.NormFloat64(), ""
			for n := range perRow {
				j, v := n*(cols/perRow)+rng.IntN(cols/perRow), rng.NormFloat64()
				score, row = score+v*math.Sin(float64(j)), row+fmt.Sprintf(" %d:%.3f", j+1, v)
			}
			fmt.Fprintf(&text, "%+.0f%s\n", math.Copysign(1, score), row)
		}
		must(t, os.WriteFile(fmt.Sprintf(pattern, k), []byte(text.String()), 0o666))
	}
}

// files writes matrices that are just large enough to be spread.
func files(t testing.TB) (dir string) {
	dir, rng := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	save := func(name string, a *matrix.Dense) { saveNPY(t, filepath.Join(dir, name+".npy"), a, false) }
	x := filled(24000, 12, func(_, _ int) float64 { return rng.NormFloat64() })
	height := func(i int) float64 { return x.At(i, 0) - 2*x.At(i, 1) + x.At(i, 5) }
	save("X", x)
	saveNPY(t, filepath.Join(dir, "F.npy"), x, true)
	save("y", filled(x.Rows, 1, func(i, _ int) float64 { return height(i) + rng.NormFloat64() }))
	save("side", filled(x.Rows, 1, func(i, _ int) float64 { return math.Copysign(1, height(i)) }))
	save("A", filled(601, 560, func(_, _ int) float64 { return rng.Float64() }))
	save("near", filled(1100, 1000, func(i, j int) float64 { return (1 + rng.Float64()) * math.Pow(1+math.Abs(float64(i-j)), -2) }))
	save("odd", filled(600, 600, func(i, j int) float64 {
		return 1e9 + rng.Float64() + map[[2]int]float64{{590, 3}: 1e15, {300, 7}: -1e9 + 1e-200}[[2]int{i, j}]
	}))
	saveParts(t, filepath.Join(dir, "tall-%d.svm"), []int{500, 12000, 1, 9000, 6000}, 100, 10, rng)
	saveParts(t, filepath.Join(dir, "wide-%d.svm"), []int{4000, 3000, 7000}, 6000, 20, rng)
	return dir
}

// compiled takes a nil world for one machine.
func compiled(t testing.TB, world *spread.World, dir, text string) (*engine.Model, error) {
	h := host.New(host.Config{BuiltIn: engine.BuiltIn()})
	session, err := engine.Open(engine.Config{Host: h, File: syntax.Parse("model", []byte(text)), Dir: dir, World: world})
	must(t, err)
	t.Cleanup(func() {
		h.Close()
		h.Wait()
		must(t, session.Close())
	})
	return session.Compile(context.Background(), nil, time.Now())
}

func solved(t testing.TB, world *spread.World, dir, text string) (*engine.Model, *answer.Answer, error) {
	model, err := compiled(t, world, dir, text)
	if err != nil {
		return nil, nil, err
	}
	settings, err := model.Resolve(engine.Choices{"time_limit": engine.Number(60)})
	must(t, err)
	a, err := model.Solve(context.Background(), engine.Request{Settings: settings, Began: time.Now()})
	return model, a, err
}
