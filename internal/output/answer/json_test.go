package answer

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
)

func holding(values []float64, names ...string) *Answer {
	return &Answer{Status: "optimal", Score: certify.Between(1, 2), Variables: []compiler.Variable{{Name: "μ", Values: values, Names: names}}}
}

func roundTrip(t rapid.TB, a *Answer) *Saved {
	var text bytes.Buffer
	if err := a.WriteJSON(&text); err != nil || bytes.Count(text.Bytes(), []byte("\n")) != 1 {
		t.Fatalf("not one line: %v", err)
	}
	saved, err := read(&text)
	if err != nil {
		t.Fatal(err)
	}
	return saved[0]
}

func TestNumbersAndNamesReadBackExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values, names := rapid.SliceOf(rapid.Float64()).Draw(t, "values"), rapid.SliceOfN(rapid.String(), 1, 4).Draw(t, "names")
		saved := roundTrip(t, holding(values, names...))
		if !slices.Equal(saved.Variables["μ"].Values, values) || !slices.Equal(saved.Names["μ"], names) {
			t.Fatalf("read back %v and %q", saved.Variables, saved.Names)
		}
	})
}

func TestShapesReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, cols := rapid.IntRange(1, 3).Draw(t, "rows"), rapid.IntRange(0, 3).Draw(t, "cols")
		v := compiler.Variable{Name: "v", Cols: cols, Values: rapid.SliceOfN(rapid.Float64(), rows*max(cols, 1), rows*max(cols, 1)).Draw(t, "values")}
		v.Number = rows == 1 && cols == 0 && rapid.Bool().Draw(t, "number")
		saved := roundTrip(t, &Answer{Variables: []compiler.Variable{v}, Prices: []compiler.Constraint{{}, {Variable: v}}})
		for _, got := range []Array{saved.Variables["v"], saved.Duals["v"]} {
			if !slices.Equal(got.Values, v.Values) || !slices.Equal(got.Dims, v.Dims()) || len(saved.Duals) != 1 {
				t.Fatalf("read back %v and %v", saved.Variables, saved.Duals)
			}
		}
	})
}

func scattered(n int, density float64) []float64 {
	random, values := rand.New(rand.NewPCG(1, 2)), make([]float64, n)
	for k := range values {
		if random.Float64() < density {
			values[k] = random.NormFloat64()
		}
	}
	return values
}

func TestLongVectorsKeepTheirOrder(t *testing.T) {
	for n, density := range map[int]float64{2 * shortestBlock: 1, 2*shortestBlock + 1: 1, 5000: 0, 70001: 0.3, 300007: 1e-4} {
		values := scattered(n, density)
		if !slices.Equal(roundTrip(t, holding(values)).Variables["μ"].Values, values) {
			t.Errorf("a vector of %d entries at density %v came back changed", n, density)
		}
	}
}

func TestWhatIsNotProvedIsNull(t *testing.T) {
	a := holding([]float64{1})
	a.Upper, a.Proof = math.Inf(1), certify.Unbounded
	if s := roundTrip(t, a); s.Value != nil || s.Upper != nil || s.Gap != nil || *s.Lower != 1 {
		t.Errorf("got %+v", s)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestAFailedWriteIsReported(t *testing.T) {
	if err := holding(scattered(100000, 0.1)).WriteJSON(fullDisk{}); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v", err)
	}
}

func TestBadFilesNameTheCause(t *testing.T) {
	for text, want := range map[string]string{
		``:                                    "empty",
		`{"variables": {"x": [1, 2`:           "cut off",
		`{"variables": {"x": [1, null]}}`:     "finite numbers",
		`{"variables": {"x": [1e999]}}`:       "finite numbers",
		`{"version": 2, "variables": 1}`:      "version 2",
		`{"lower": "low"}`:                    `"lower" cannot be a JSON string`,
		`[1]`:                                 "not an object",
		`{"variables": {"x": [[1], [2, 3]]}}`: "list of rows",
		`{"variables": {"x": [[1], null]}}`:   "list of rows",
		`{"variables": {"x": [[[1]]]}}`:       "list of rows",
		`{"variables": {"x": [1, [2]]}}`:      "finite numbers",
		`{"variables": {"x": "1"}}`:           "finite number",
		`{"variables": {"x": null}}`:          "finite number",
		`{"variables": {"x": 1e999}}`:         "finite number",
		`{"variables": 1}`:                    `"variables" cannot be`,
		`{}`:                                  "variables",
		`{"variables": {}} trailing`:          "at byte",
	} {
		if _, err := read(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", text, err, want)
		}
	}
}

func TestMarkedFilesAreRead(t *testing.T) {
	const text = `{"variables":{"x":[1]}}`
	for _, saved := range []string{"\ufeff" + text, "\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00") + "\x00"} {
		if list, err := read(strings.NewReader(saved)); err != nil || list[0].Variables["x"].Values[0] != 1 {
			t.Errorf("%q gives %v", saved, err)
		}
	}
}

func BenchmarkWriteJSON(b *testing.B) {
	for name, values := range map[string][]float64{"zeros": scattered(4_000_000, 1e-6), "dense": scattered(200_000, 1)} {
		b.Run(name+"/ours", func(b *testing.B) {
			for b.Loop() {
				_ = holding(values).WriteJSON(io.Discard)
			}
		})
		b.Run(name+"/standard", func(b *testing.B) {
			for b.Loop() {
				_ = json.NewEncoder(io.Discard).Encode(values)
			}
		})
	}
}
