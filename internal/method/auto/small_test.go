package auto

import (
	"flag"
	"math"
	"strings"
	"testing"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

var seeds = flag.Uint64("seeds", 10, "problems to draw from each small family")

// awkward are matrices of the kinds that break solvers.
var awkward = map[string]func(c chance, rows, cols int) matrix.Matrix{
	"gaussian": func(c chance, rows, cols int) matrix.Matrix { return c.gaussian(rows, cols) },
	"ties": func(c chance, rows, cols int) matrix.Matrix {
		return table(rows, cols, func(_, _ int) float64 { return float64(c.IntN(3) - 1) })
	},
	"repeats": func(c chance, rows, cols int) matrix.Matrix {
		few := c.gaussian(1+rows/3, 1+cols/2)
		return table(rows, cols, func(i, j int) float64 { return few.At(i%few.Rows, j%few.Cols) })
	},
	"rank two": func(c chance, rows, cols int) matrix.Matrix {
		u, v := c.gaussian(rows, 2), c.gaussian(cols, 2)
		return table(rows, cols, func(i, j int) float64 { return u.At(i, 0)*v.At(j, 0) + u.At(i, 1)*v.At(j, 1) })
	},
	"sparse": func(c chance, rows, cols int) matrix.Matrix { return c.scattered(rows, cols, 2, 1) },
	"uneven": func(c chance, rows, cols int) matrix.Matrix {
		u, v := c.vector(rows), c.vector(cols)
		return table(rows, cols, func(i, j int) float64 { return c.NormFloat64() * math.Exp(2*(u[i]+v[j])) })
	},
	"smooth": func(c chance, rows, cols int) matrix.Matrix {
		width := 1 + 20*c.Float64()
		return table(rows, cols, func(i, j int) float64 {
			return 1 / (1 + width*math.Pow(float64(i)/float64(rows)-float64(j)/float64(cols), 2))
		})
	},
}

var smallKinds = map[string]func(c chance, a matrix.Matrix) *problem.Problem{
	"game":      func(_ chance, a matrix.Matrix) *problem.Problem { return game(a) },
	"huge game": func(_ chance, a matrix.Matrix) *problem.Problem { return game(matrix.Scale(a, 1e150)) },
	"tiny game": func(_ chance, a matrix.Matrix) *problem.Problem {
		return game(matrix.Scale(matrix.Transpose(a), 1e-170))
	},
	"margin":     func(c chance, a matrix.Matrix) *problem.Problem { return c.separable(a, -1) },
	"no margin":  func(c chance, a matrix.Matrix) *problem.Problem { return c.mixed(a) },
	"enclosing":  func(_ chance, a matrix.Matrix) *problem.Problem { return points(a) },
	"inscribed":  func(c chance, a matrix.Matrix) *problem.Problem { return c.polytope(a, 1) },
	"far inside": func(c chance, a matrix.Matrix) *problem.Problem { return c.polytope(a, 1e5) },
	"any faces": func(c chance, a matrix.Matrix) *problem.Problem {
		p := c.polytope(a, 1)
		p.Y.Linear = c.vector(len(p.Y.Linear))
		return p
	},
	"squares": func(c chance, a matrix.Matrix) *problem.Problem { return c.regression(a, 0) },
	"ridge":   func(c chance, a matrix.Matrix) *problem.Problem { return c.regression(a, 0.1) },
	"program": func(c chance, a matrix.Matrix) *problem.Problem {
		rows, _ := a.Dims()
		return c.program(a, c.IntN(rows))
	},
	"any program": func(c chance, a matrix.Matrix) *problem.Problem {
		rows, cols := a.Dims()
		p := c.program(a, c.IntN(rows)/2)
		p.X.Linear, p.Y.Linear = c.vector(cols), c.vector(rows)
		return p
	},
	"feasible program": func(c chance, a matrix.Matrix) *problem.Problem {
		rows, cols := a.Dims()
		p := c.program(a, rows/2)
		p.X.Linear = c.vector(cols)
		return p
	},
	"ball": func(c chance, a matrix.Matrix) *problem.Problem {
		p := game(a)
		p.X, p.Y.Linear = problem.In(problem.UnitBall(p.X.Dim())), c.vector(p.Y.Dim())
		return p
	},
	"two balls": func(c chance, a matrix.Matrix) *problem.Problem {
		rows, cols := a.Dims()
		return &problem.Problem{A: a, X: problem.In(problem.Ball{N: cols, Radius: 1}),
			Y: problem.In(problem.Ball{N: rows, Radius: 1}).Priced(c.vector(rows))}
	},
	"penalties": func(c chance, a matrix.Matrix) *problem.Problem {
		p := game(a)
		p.X = p.X.Paying(problem.Entropic{Weight: math.Exp(2*c.NormFloat64() - 2)})
		p.Y = p.Y.Paying(problem.TermSpelling{Number: c.Int32N(3), Weight: math.Exp(2*c.NormFloat64() - 2)}.Term())
		return p
	},
}

// eachSmall visits seeded problems of one kind, on every awkward matrix.
func eachSmall(kind string, visit func(family string, seed uint64, p *problem.Problem)) {
	for family, build := range awkward {
		for seed := range *seeds {
			c := seeded(seed)
			visit(family, seed, smallKinds[kind](c, build(c, 1+c.IntN(60), 1+c.IntN(30))))
		}
	}
}

// solved runs auto and scores its answer afresh.
func solved(t testing.TB, s *solver) certify.Score {
	t.Helper()
	run := (*solver).followPlan
	if s.alone {
		run = partNamed(s.Method).run
	}
	if err := run(s); err != nil {
		t.Fatal(err)
	}
	point, _ := s.Best()
	judge := certify.NewJudge(s.Problem)
	if err := judge.Admit(point); err != nil {
		t.Fatal(err)
	}
	return judge.Score(point)
}

func TestSmallProblemsMeetATightTolerance(t *testing.T) {
	for kind := range smallKinds {
		t.Run(kind, func(t *testing.T) {
			eachSmall(kind, func(family string, seed uint64, p *problem.Problem) {
				if strings.HasSuffix(kind, "program") && family == "smooth" {
					return // its equations depend on one another to the last digit, so rounding decides the optimum
				}
				s := newSolver(p, Name, 1e-7)
				if score := solved(t, s); !s.wanted.Met(score) {
					rows, cols := p.A.Dims()
					t.Errorf("%s %d by %d, seed %d: %+v after %v", family, rows, cols, seed, score, s.Parts())
				}
			})
		})
	}
}

func TestDegenerateGamesReachRoundingError(t *testing.T) {
	eachSmall("game", func(family string, seed uint64, p *problem.Problem) {
		if gap := solved(t, newSolver(p, interiorPart, 0)).Gap(); gap > 1e-12*matrix.MaxAbs(p.A) {
			t.Errorf("%s, seed %d: the gap is %g", family, seed, gap)
		}
	})
}
