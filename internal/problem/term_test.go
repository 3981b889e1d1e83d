package problem

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/outward"
)

// eachSteepBlock visits the terms with logarithms on boxes, at sizes from tiny to huge.
func eachSteepBlock(t *testing.T, visit func(t *testing.T, b Block, random *rand.Rand)) {
	for name, build := range map[string]func(weight float64, ends []float64) Block{
		"logistic": func(weight float64, ends []float64) Block {
			return Block{Set: Box{make([]float64, size), ends}, Term: Logistic{weight, ends}}
		},
		"entropy": func(weight float64, ends []float64) Block {
			return Block{Set: BoxOf(size, 0, math.Inf(1)), Term: Entropic{weight, ends}}
		},
		"entropy between bounds": func(weight float64, ends []float64) Block {
			return Block{Set: Box{floats.ScaleTo(make([]float64, size), 0.3, ends), ends}, Term: Entropic{Weight: weight}}
		},
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(200) {
				random := rand.New(rand.NewPCG(seed, 2))
				ends := normals(random, size, 4)
				for k, v := range ends {
					ends[k] = math.Exp(v)
				}
				visit(t, build(math.Exp(2*random.NormFloat64()), ends), random)
			}
		})
	}
}

// A proximal step from z ends where the slope is (z - end) / step, so there Fenchel's inequality is an equation.
func TestAProximalStepAttainsTheConjugate(t *testing.T) {
	eachSteepBlock(t, func(t *testing.T, b Block, random *rand.Rand) {
		const step = 0.7
		from, end, ones := normals(random, size, 5), make([]float64, size), slices.Repeat([]float64{1}, size)
		NewProx(b).Step(end, from, ones, make([]float64, size), step)
		slope := floats.ScaleTo(from, 1/step, floats.SubTo(from, from, end))
		attained, terms := floats.Dot(slope, end)-b.Term.Value(end), 1+math.Abs(b.Term.Value(end))+floats.Norm(slope, 2)*floats.Norm(end, 2)
		estimate := b.Term.Conjugate(b.Set, slices.Clone(slope))
		above := b.Term.ConjugateAbove(b.Set, outward.Vector{Middle: slope, Radius: make([]float64, size)})
		if math.Abs(estimate-attained) > 1e-9*terms || above < attained-1e-15*terms || above > attained+1e-9*terms {
			t.Fatalf("the step gains %v, the conjugate is %v, and its bound %v", attained, estimate, above)
		}
	})
}

func TestDerivativesAndEnclosuresAgreeWithTheValue(t *testing.T) {
	eachSteepBlock(t, func(t *testing.T, b Block, random *rand.Rand) {
		z := make([]float64, size)
		for k := range z {
			lower, upper := b.Set.(Separable).Interval(k)
			z[k] = lower + (0.1+0.8*random.Float64())*min(upper-lower, 10)
		}
		const share = 1e-6
		var sum outward.Sum
		b.Term.Enclose(&sum, z, 2*share)
		moved, rise, bend := floats.ScaleTo(make([]float64, size), 1+share, z), 0.0, 0.0
		for k, v := range z {
			slope, curvature := b.Term.Derivatives(k, v)
			next, _ := b.Term.Derivatives(k, moved[k])
			if rise, bend = rise+(slope+next)/2*share*v, bend+curvature*v*v; math.Abs((next-slope)/(share*v)/curvature-1) > 1e-4 {
				t.Fatalf("the slope goes from %v to %v, where the curvature is %v", slope, next, curvature)
			}
		}
		if after := b.Term.Value(moved); math.Abs(after-b.Term.Value(z)-rise) > 1e-12*(bend+math.Abs(after)) || after < sum.Below() || after > sum.Above() {
			t.Fatalf("the value goes from %v to %v, not by %v within [%v, %v]", b.Term.Value(z), after, rise, sum.Below(), sum.Above())
		}
	})
}

// By Moreau's theorem, v less its projection lies in the polar cone, at right angles to the projection.
func TestAConesProjectionSplitsAVector(t *testing.T) {
	cone := Cone{size}
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 3))
		v := normals(random, size, 1)
		v[seed%size] *= math.Exp(6 * random.NormFloat64())
		near, length := slices.Clone(v), floats.Norm(v, 2)
		cone.Project(near)
		rest := floats.SubTo(make([]float64, size), v, near)
		polar := slices.Clone(rest)
		cone.Project(polar)
		if err := In(cone).Admit(slices.Clone(near)); err != nil || floats.Norm(polar, 2) > 1e-14*length || math.Abs(floats.Dot(rest, near)) > 1e-14*length*length {
			t.Fatalf("%v projects to %v (%v)", v, near, err)
		}
	}
}
