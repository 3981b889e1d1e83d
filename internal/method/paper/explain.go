package paper

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Explanation describes a problem in the paper's terms. Its numbers are finite.
type Explanation struct {
	Geometry string `json:"geometry"`
	Rows     int    `json:"rows"`
	Columns  int    `json:"columns"`
	// NNZ counts the nonzeros, and RCS the most of them in a row or a column.
	NNZ int64 `json:"nnz"`
	RCS int64 `json:"rcs"`
	// Theta is the range of the setup, or 0 where a domain is unbounded. The Ls are those of the paper's Table 1.
	Theta float64 `json:"theta"`
	Lmv   float64 `json:"L_mv"`
	Lrc   float64 `json:"L_rc"`
	Lco   float64 `json:"L_co"`
	// Estimated says that the counts and the Ls come from a few rows and columns of a formula.
	Estimated bool `json:"estimated,omitempty"`
	// Sampling is the coordinate methods' default.
	Sampling string `json:"sampling,omitempty"`
	// Route says how the methods solve a template. The numbers are then those of the route's game.
	Route string `json:"route,omitempty"`
	// Step says what a sampled step costs on a product of domains.
	Step string `json:"step,omitempty"`
	// Gap is the absolute gap for which Work counts entries. Where the target sets none, it and the counts are 0.
	Gap  float64 `json:"gap"`
	Work []Work  `json:"work"`
}

// Work is a method's bound from the paper's Table 2, without constants and logarithms.
type Work struct {
	Method  string  `json:"method"`
	Bound   string  `json:"bound"`
	Entries float64 `json:"entries"`
	// Obstacle, if not empty, says why the method cannot take the problem.
	Obstacle string `json:"obstacle,omitempty"`
}

// Explain describes a lowered problem. Of a formula it reads a few rows and columns.
func Explain(p *problem.Problem, target certify.Target, parts Parts) (Explanation, error) {
	ex := Explanation{Geometry: parts.Name, Estimated: matrix.IsImplicit(p.A)}
	ex.Rows, ex.Columns = p.A.Dims()
	target = certify.NewJudge(p).Resolve(target)
	switch {
	case ex.Estimated:
		ex.Gap = max(target.Gap, target.Cap)
		ex.describeFormula(p)
		ex.Theta = parts.rangeOf(p)
	case needsProducts(p):
		ex.describeProducts(p, target, parts)
	default:
		r, err := newRoute(p, new(surveyor))
		if err != nil {
			return ex, err
		}
		ex.Theta = parts.rangeOf(ex.describeStored(r, target, parts))
	}
	ex.Lmv, ex.Lrc, ex.Lco, ex.Gap = finite(ex.Lmv), finite(ex.Lrc), finite(ex.Lco), finite(ex.Gap)
	for _, name := range Names() {
		work := ex.work(name)
		work.Obstacle = obstacle(p, name, parts)
		ex.Work = append(ex.Work, work)
	}
	return ex, nil
}

// rangeOf returns the range of a game's setups, or 0 if that is infinite.
func (parts Parts) rangeOf(game *problem.Problem) float64 {
	if theta := parts.setup(game.X.Domain()).Range() + parts.setup(game.Y.Domain()).Range(); !math.IsInf(theta, 1) {
		return theta
	}
	return 0
}

func (ex *Explanation) count(rows, cols matrix.LineNorms) {
	ex.NNZ, ex.RCS = int64(floats.Sum(rows.Mass[0])), int64(max(slices.Max(rows.Mass[0]), slices.Max(cols.Mass[0])))
}

// describeStored returns the game that it has described. A direct route's is in the problem's own units.
func (ex *Explanation) describeStored(r route, target certify.Target, parts Parts) *problem.Problem {
	game := *r.game()
	ex.Route, ex.Gap = r.describe(), r.gameGap(target)
	if d, ok := r.(direct); ok {
		game, ex.Gap = *d.bounded.Problem, ex.Gap/d.scale
	}
	scale := moderation(matrix.MaxAbs(game.A))
	game.A = matrix.Scale(game.A, scale)
	x, y := problem.Seats(&game)
	c := newConstants(x, y)
	lmv, _ := c.lmv(game.A)
	ex.Lmv, ex.Lrc, ex.Lco = lmv/scale, c.rc/scale, c.co/scale
	ex.count(y.Rows, x.Rows)
	if samplings := parts.samplings(Coordinate); len(samplings) > 0 && samplings[0].New != nil {
		ex.Sampling = choose(samplings, "", x, y).Name
	}
	return &game
}

// describeFormula measures evenly spaced lines, each of which stands for those around it.
func (ex *Explanation) describeFormula(p *problem.Problem) {
	rows, cols := spacedLines(p.A), spacedLines(matrix.Transpose(p.A))
	scale := moderation(max(matrix.MaxAbs(rows), matrix.MaxAbs(cols)))
	seat := func(d saddle.Domain, lines *matrix.Dense) saddle.Seat {
		norms, _ := matrix.Norms(matrix.Scale(lines, scale))
		for power, masses := range norms.Mass {
			norms.Mass[power] = slices.Repeat(masses, d.Dim()/len(masses)+1)[:d.Dim()]
		}
		return saddle.Seat{Domain: d, Rows: norms}
	}
	x, y := seat(p.X.Domain(), cols), seat(p.Y.Domain(), rows)
	c := newConstants(x, y)
	ex.Lmv, ex.Lrc, ex.Lco = c.rc/scale, c.rc/scale, c.co/scale
	ex.count(y.Rows, x.Rows)
}

func spacedLines(a matrix.Matrix) *matrix.Dense {
	rows, cols := a.Dims()
	lines := matrix.NewDense(max(min(rows, 16, 1<<23/cols), 1), cols)
	var buf matrix.Buffer
	for k := range lines.Rows {
		a.Row(k*(rows-1)/max(lines.Rows-1, 1), &buf).AddTo(lines.RowView(k), 1)
	}
	return lines
}

// work evaluates a row of Table 2. Without a gap there is no count.
func (ex *Explanation) work(name string) Work {
	nnz, rcs, w := float64(ex.NNZ), float64(ex.RCS), Work{Method: name}
	switch name {
	case MirrorProx:
		w.Bound, w.Entries = "nnz L_mv / gap", nnz*ex.Lmv/ex.Gap
	case RowColumn:
		w.Bound, w.Entries = "rcs (L_rc / gap)^2", rcs*square(ex.Lrc/ex.Gap)
	case RowColumnVR:
		w.Bound, w.Entries = "nnz + sqrt(nnz rcs) L_rc / gap", nnz+math.Sqrt(nnz*rcs)*ex.Lrc/ex.Gap
	case Coordinate:
		w.Bound, w.Entries = "nnz + (L_co / gap)^2", nnz+square(ex.Lco/ex.Gap)
	case CoordinateVR:
		w.Bound, w.Entries = "nnz + sqrt(nnz) L_co / gap", nnz+math.Sqrt(nnz)*ex.Lco/ex.Gap
	}
	if w.Entries = finite(w.Entries); ex.Gap == 0 {
		w.Entries = 0
	}
	return w
}

func finite(v float64) float64 { return min(v, math.MaxFloat64) }

func square(v float64) float64 { return v * v }
