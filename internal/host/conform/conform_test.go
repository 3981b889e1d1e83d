package conform_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/runtime/estimator"
	"github.com/mgsolve/mgsolve/runtime/geometry"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// cube is [0, 1]^n, but for its flaw.
type cube struct {
	n    int
	flaw string
}

func (c cube) Dim() int { return c.n }

func (c cube) Center(dst []float64) {
	copy(dst, slices.Repeat([]float64{pick(c.flaw == "centre outside", 1.5, 0.5)}, c.n))
}

func (c cube) Project(z []float64) {
	for k, v := range z {
		z[k] = min(max(v, 0), pick(c.flaw == "projection overshoots", 1.000001, 1))
		if c.flaw == "projection not nearest" && v > 1 {
			z[k] = 0.999
		}
	}
	if c.flaw == "panic" {
		panic("a bug")
	}
}

func (c cube) Support(g []float64) (sum float64) {
	for _, v := range g {
		sum += max(v, 0)
	}
	return sum * pick(c.flaw == "support too small", 0.9999, pick(c.flaw == "support too large", 1.0001, 1))
}

func (c cube) Constraints() saddle.Constraints {
	return saddle.Constraints{Lower: make([]float64, c.n), Upper: slices.Repeat([]float64{pick(c.flaw == "wrong constraints", 0.9, 1)}, c.n)}
}

func pick(test bool, yes, no float64) float64 {
	if test {
		return yes
	}
	return no
}

type flawedMaintainer struct {
	saddle.Maintainer
	flaw string
}

func (m flawedMaintainer) Reset(course saddle.Course) {
	if m.flaw == "decay ignored" {
		course.Decay = 0
	}
	m.Maintainer.Reset(course)
}

func (m flawedMaintainer) Mean(dst []float64) {
	m.Maintainer.Mean(dst)
	dst[0] += pick(m.flaw == "wrong mean", 1e-4, 0)
}

type flawedEstimator struct {
	saddle.Estimator
	flaw string
}

func (e flawedEstimator) Draw(rng *rand.Rand) (*matrix.Line, float64) {
	line, scale := e.Estimator.Draw(rng)
	return line, scale * pick(e.flaw == "biased", 0.9, 1)
}

func (e flawedEstimator) Bound() float64 {
	return e.Estimator.Bound() * pick(e.flaw == "bound too small", 0.7, 1)
}

// stuck passes for a setup where it is asked about points of the domain, but takes no step.
type stuck struct {
	saddle.Setup
}

func (s *stuck) Mirror(dst, z []float64) {
	for k, v := range z {
		dst[k] = v * math.MaxUint64
	}
}

func (s *stuck) Unmirror(w []float64) {
	for k := range w {
		w[k] /= math.MaxUint64
	}
	s.Setup.Unmirror(w)
}

func flawed(flaw string) geometry.Geometry {
	stock := estimator.Stock(nil)[0]
	g := geometry.Geometry{
		Name: "cubes",
		Domains: []saddle.DomainType{{
			Name: "cube", Params: []saddle.Param{{Name: "n", Kind: saddle.Size}, {Name: "side", Kind: saddle.Number}},
			New: func(args saddle.Args) (saddle.Domain, error) {
				if args.Number("side") != 1 || flaw == "no arguments fit" {
					return nil, errors.New("the side must be 1")
				}
				return cube{args.Size("n"), flaw}, nil
			},
		}},
		Samplings: []saddle.Sampling{{Name: "own", New: func(seat saddle.Seat) saddle.Player {
			player := stock.New(seat)
			return saddle.Player{Maintainer: flawedMaintainer{player.Maintainer, flaw}, Estimator: flawedEstimator{player.Estimator, flaw}}
		}}},
	}
	switch flaw {
	case "no domain":
		g.Domains = nil
	case "no steps":
		g.Samplings, g.Setup = nil, func(d saddle.Domain) saddle.Setup { return &stuck{Setup: saddle.Euclidean{Domain: d}} }
	}
	return g
}

func TestEachFlawFailsItsTrial(t *testing.T) {
	for flaw, trial := range map[string]string{
		"none":                   "",
		"no domain":              "declaration",
		"no arguments fit":       "arguments",
		"panic":                  "land in the domain",
		"projection overshoots":  "land in the domain",
		"support too small":      "land in the domain",
		"projection not nearest": "agree with the support function",
		"support too large":      "agree with the support function",
		"centre outside":         "the centre lies",
		"wrong constraints":      "listed constraints",
		"decay ignored":          "naive twin",
		"wrong mean":             "naive twin",
		"biased":                 "unbiased",
		"bound too small":        "keep their constant",
		"no steps":               "mirror_prox converges",
	} {
		t.Run(flaw, func(t *testing.T) {
			h := host.New(host.Config{BuiltIn: []geometry.Geometry{flawed(flaw)}})
			defer h.Close()
			ctx, enough := context.WithCancel(t.Context())
			defer enough()
			var failed host.Trial
			passed := 0
			err := h.Check(ctx, "cubes", func(trial host.Trial) {
				if passed++; trial.Err != nil && failed.Err == nil {
					failed = trial
				}
				if failed.Err != nil && passed > 6 {
					enough() // the rest only takes time
				}
			})
			if _, blamed := errors.AsType[*host.PluginError](err); blamed != (trial != "") && ctx.Err() == nil {
				t.Errorf("the check ends with %v", err)
			}
			if !strings.Contains(failed.Name, trial) || trial == "" && (failed.Err != nil || passed < 20) {
				t.Errorf("of %d trials the first to fail is %q, with %v; want %q", passed, failed.Name, failed.Err, trial)
			}
		})
	}
}
