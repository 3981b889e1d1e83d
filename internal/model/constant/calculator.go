// Package constant is the arithmetic of the language's constants: its operators and functions on numbers, vectors, and
// dense, sparse and computed matrices. It knows neither names nor variables.
package constant

import (
	"slices"
	"weak"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/value"
	"github.com/mgsolve/mgsolve/internal/spread"
)

// A Calculator computes with constants. Its methods abandon the run's step at a mistake.
type Calculator struct {
	// fetched has the share of each spread matrix that has been copied here.
	fetched map[weak.Pointer[spread.Matrix]]float64

	run   *pass.Run
	files *Files
	sites map[sourceSpan]*formula.Site
	// places indexes the long lists of names that were searched last.
	places map[nameList]map[string]int32
	// afterSolve allows a report what has cost as much to verify already.
	afterSolve bool
}

// NewCalculator returns a calculator that charges a run for its results.
func NewCalculator(run *pass.Run, files *Files) *Calculator {
	return &Calculator{run: run, files: files, sites: map[sourceSpan]*formula.Site{}}
}

// NewReportCalculator is NewCalculator for reports, which may multiply a formula by any vector.
func NewReportCalculator(run *pass.Run, files *Files) *Calculator {
	c := NewCalculator(run, files)
	c.afterSolve = true
	return c
}

// A function computes a call. The signatures are the resolver's.
type function func(*Calculator, value.Arguments) value.Value

var functions = map[string]function{
	"rows": (*Calculator).rows, "cols": (*Calculator).cols, "len": (*Calculator).len, "nnz": (*Calculator).nnz,

	"zeros": (*Calculator).zeros, "ones": (*Calculator).ones, "eye": (*Calculator).eye, "diag": (*Calculator).diag,
	"dense": (*Calculator).store, "hcat": (*Calculator).hcat, "vcat": (*Calculator).vcat,

	"sum": (*Calculator).sum, "min": extremum(formula.Min), "max": extremum(formula.Max), "norm": (*Calculator).norm,
	"sqnorm": (*Calculator).sqnorm, "entropy": (*Calculator).entropy, "kl": (*Calculator).kl,
	"huber": (*Calculator).huber, "softplus": (*Calculator).softplus, "logsumexp": (*Calculator).logSumExp, "sum_largest": (*Calculator).sumLargest,

	"mean": (*Calculator).mean, "std": (*Calculator).std, "cov": (*Calculator).cov, "standardize": (*Calculator).standardize,
	"rowsums": (*Calculator).rowSums, "colsums": byColumns((*Calculator).rowSums), "rownorms": (*Calculator).rowNorms,
	"rowmeans": (*Calculator).rowMeans, "colmeans": byColumns((*Calculator).rowMeans),

	"diff": (*Calculator).diff, "cumsum": (*Calculator).cumsum, "sort": (*Calculator).sort, "round": (*Calculator).round,
	"argmax": placeOf(slices.Max), "argmin": placeOf(slices.Min), "find": (*Calculator).find,

	"vec": (*Calculator).vec, "reshape": (*Calculator).reshape, "kron": (*Calculator).kron,
	"rownames": namesOf("row"), "colnames": namesOf("column"),

	"rand": (*Calculator).rand, "randn": (*Calculator).randn, "sprandn": (*Calculator).sprandn,
	"load": (*Calculator).load, "labels": (*Calculator).labels,
}

var entrywiseFunctions = map[string]formula.Op{
	"abs": formula.Abs, "sign": formula.Sign, "sqrt": formula.Sqrt, "exp": formula.Exp, "log": formula.Log,
	"tanh": formula.Tanh, "sin": formula.Sin, "cos": formula.Cos, "floor": formula.Floor,
	"mod": formula.Mod, "if": formula.If, "min": formula.Min, "max": formula.Max,
}

// EntryOperation returns what a function does entry by entry, if it works that way.
func EntryOperation(function string) (op formula.Op, ok bool) {
	op, ok = entrywiseFunctions[function]
	return op, ok
}

// Call applies one of the language's functions.
func (c *Calculator) Call(a value.Arguments) value.Value {
	if apply := functions[a.Name]; apply != nil {
		return apply(c, a)
	}
	return c.Entrywise(entrywiseFunctions[a.Name], a.At, a.Values...)
}
