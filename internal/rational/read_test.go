package rational

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestWhatNumbersStandFor(t *testing.T) {
	for v, want := range map[float64]string{
		0.6: "3/5", 1.0 / 3: "1/3", -12.0 / 19: "-12/19", 0.333333: "333333/1000000", 1.00000000000001: "100000000000001/100000000000000",
		1e-20: "1/100000000000000000000", 1e22: "10000000000000000000000", 1.0 / 30000: "1/30000", 1e9 / 7: "1000000000/7",
		0.30000000000000004: "7500000000000001/25000000000000000",
	} {
		if got := Of(v).RatString(); got != want {
			t.Errorf("%v stands for %s, want %s", v, got, want)
		}
	}
}

func TestShortFractionsAreWhatTheySay(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20000 {
		p, q := random.Int64N(20000)-10000, 1+random.Int64N(9999)
		if got := Of(float64(p) / float64(q)); got.Cmp(big.NewRat(p, q)) != 0 {
			t.Fatalf("%d/%d is read as %v", p, q, got)
		}
	}
}

func FuzzOf(f *testing.F) {
	for _, v := range []float64{0, 5e-324, math.MaxFloat64, math.Pi, 0.1, -1e-13 / 3} {
		f.Add(v)
	}
	f.Fuzz(func(t *testing.T, v float64) {
		if math.Abs(v) <= math.MaxFloat64 && Float(Of(v)) != v {
			t.Errorf("%v stands for %v, which does not round to it", v, Of(v))
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"-3/5", "7", "1/0", "1e999999999", "1/-2", "0x10", "", "010/4"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		r, err := Parse(text)
		if n, wrong := strconv.ParseInt(text, 10, 64); wrong == nil && (err != nil || r.Cmp(big.NewRat(n, 1)) != 0) {
			t.Fatalf("%q gives %v, %v", text, r, err)
		}
		if err != nil {
			return
		}
		if again, err := Parse(r.RatString()); err != nil || again.Cmp(r) != 0 || len(r.RatString()) > len(text) {
			t.Errorf("%q gives %v, and that %v, %v", text, r, again, err)
		}
	})
}
