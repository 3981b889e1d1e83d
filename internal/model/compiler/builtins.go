package compiler

import (
	"maps"
	"slices"

	"github.com/mgsolve/mgsolve/internal/model/formula"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// A builtin is a function of the language.
type builtin struct {
	signature
	// apply computes it. Where that is nil, op is applied entry by entry.
	apply func(*compiler, arguments) value
	op    formula.Op
	// expands marks one that takes the players' variables.
	expands bool
	// steered marks one whose result's size, or whose failure, depends on the numbers in its arguments.
	steered bool
}

func builtins() map[string]*builtin {
	loading := takes("path", "format?", "skip?", "header?", "sheet?", "separator?", "decimal?", "row_names?", "encoding?")
	table := map[string]*builtin{
		"rows": {signature: takes("A"), apply: (*compiler).rows, expands: true},
		"cols": {signature: takes("A"), apply: (*compiler).cols, expands: true},
		"len":  {signature: takes("v"), apply: (*compiler).len, expands: true},
		"nnz":  {signature: takes("A"), apply: (*compiler).nnz},

		"zeros": {signature: takes("m", "n?"), apply: (*compiler).zeros, steered: true},
		"ones":  {signature: takes("m", "n?"), apply: (*compiler).ones, steered: true},
		"eye":   {signature: takes("n"), apply: (*compiler).eye, steered: true},
		"diag":  {signature: takes("v"), apply: (*compiler).diag},
		"dense": {signature: takes("A"), apply: (*compiler).store},
		"hcat":  {signature: takes("a", "..."), apply: (*compiler).hcat},
		"vcat":  {signature: takes("a", "..."), apply: (*compiler).vcat, expands: true},

		"sum":     {signature: takes("v"), apply: (*compiler).sum, expands: true},
		"min":     {signature: takes("a", "..."), apply: extremum(formula.Min), op: formula.Min},
		"max":     {signature: takes("a", "..."), apply: extremum(formula.Max), op: formula.Max},
		"norm":    {signature: takes("v", "p?"), apply: (*compiler).norm},
		"sqnorm":  {signature: takes("v"), apply: (*compiler).sqnorm, expands: true},
		"entropy": {signature: takes("x"), apply: (*compiler).entropy, expands: true},
		"kl":      {signature: takes("x", "p"), apply: (*compiler).kl, expands: true},

		"mod": {signature: takes("a", "b"), op: formula.Mod},
		"if":  {signature: takes("test", "a", "b"), op: formula.If, steered: true},

		"rand":    {signature: takes("m", "n?", "seed?"), apply: (*compiler).rand, steered: true},
		"randn":   {signature: takes("m", "n?", "seed?"), apply: (*compiler).randn, steered: true},
		"sprandn": {signature: takes("m", "n", "per_row", "seed?"), apply: (*compiler).sprandn, steered: true},

		"load":   {signature: loading, apply: (*compiler).load, steered: true},
		"labels": {signature: loading, apply: (*compiler).labels, steered: true},
	}
	for name, op := range map[string]formula.Op{
		"abs": formula.Abs, "sign": formula.Sign, "sqrt": formula.Sqrt, "exp": formula.Exp, "log": formula.Log,
		"tanh": formula.Tanh, "sin": formula.Sin, "cos": formula.Cos, "floor": formula.Floor,
	} {
		table[name] = &builtin{signature: takes("x"), op: op}
	}
	return table
}

// Vocabulary lists the names that the language gives a meaning, each kind in order.
type Vocabulary struct{ Constants, Functions, Domains, Templates []string }

// Words returns the language's vocabulary, to which the manual and the editors' grammar are held.
func Words() Vocabulary {
	return Vocabulary{slices.Sorted(maps.Keys(predeclared())), slices.Sorted(maps.Keys(builtins())),
		builtInDomains(), slices.Sorted(maps.Keys(templates()))}
}

func (c *compiler) measure(v value) (rows, cols int) {
	c.expect(v.isNumeric() || v.Kind == varying, "a vector or a matrix", v)
	return v.dims()
}

func (c *compiler) rows(a arguments) value {
	return numberValue(float64(first(c.measure(a.values[0]))))
}

func (c *compiler) cols(a arguments) value {
	_, cols := c.measure(a.values[0])
	return numberValue(float64(cols))
}

func (c *compiler) len(a arguments) value {
	rows, cols := c.measure(a.values[0])
	c.expect(rows == 1 || cols == 1, "a vector (a matrix has rows and cols)", a.values[0])
	return numberValue(float64(rows * cols))
}

func (c *compiler) nnz(a arguments) value { return numberValue(float64(c.nonzeros(a.values[0]))) }

// shape returns the one or two sizes that a call starts with.
func (c *compiler) shape(a arguments) (rows, cols int) {
	cols = 1
	c.all(func() { rows = c.size(a.values[0]) }, func() {
		if a.has(1) {
			cols = c.size(a.values[1])
		}
	})
	return rows, cols
}

// shaped returns a vector for a call with one size, and a matrix for one with two.
func shaped(a arguments, rows, cols int, entries []float64) value {
	if a.has(1) {
		return matrixValue(&matrix.Dense{Rows: rows, Cols: cols, Data: entries})
	}
	return vectorValue(entries)
}

func (c *compiler) zeros(a arguments) value {
	rows, cols := c.shape(a)
	if a.has(1) {
		return c.zeroMatrix(a.at, rows, cols)
	}
	return vectorValue(c.newVector(a.at, rows))
}

func (c *compiler) zeroMatrix(at syntax.Span, rows, cols int) value {
	return matrixValue(c.newSparse(at, rows, cols, func(int) int { return 0 })).placed(at).bounded(0)
}

func (c *compiler) ones(a arguments) value {
	rows, cols := c.shape(a)
	return shaped(a, rows, cols, c.fill(c.newDense(a.at, rows, cols).Data, 1)).bounded(1)
}

func (c *compiler) fill(entries []float64, number float64) []float64 {
	c.spread(len(entries), 1, func(lo, hi int) { formula.Apply(formula.Add, entries[lo:hi], []float64{number}, []float64{0}, nil) })
	return entries
}

func (c *compiler) eye(a arguments) value { return c.identity(a.at, c.size(a.values[0])) }

func (c *compiler) identity(at syntax.Span, n int) value {
	c.ensureRoom(at, sparseBytes(n, float64(n)))
	return matrixValue(c.picker(at, selection{count: n}, n)).placed(at).bounded(1)
}

// diag makes a diagonal matrix of a vector, and takes the diagonal of any other matrix.
func (c *compiler) diag(a arguments) value {
	v := a.values[0]
	if v.isLine() {
		return c.diagonal(a.at, v)
	}
	c.expect(v.Kind == Matrix, "a vector or a matrix", v)
	entries := c.newVector(a.at, min(v.dims()))
	for k := range entries {
		c.tick()
		entries[k] = v.Matrix.At(k, k)
	}
	c.failFormula(matrix.Err(v.Matrix))
	return vectorValue(entries)
}

func (c *compiler) diagonal(at syntax.Span, v value) value {
	c.expect(v.count() > 0, "at least one entry", v)
	s := c.picker(at, selection{count: v.count()}, v.count())
	copy(s.Value, c.vector(v))
	result := matrixValue(s).placed(at)
	result.rowNames, result.colNames = v.lineNames(), v.lineNames()
	return result
}

// store is dense(A), which keeps every entry of a sparse matrix or a formula.
func (c *compiler) store(a arguments) value {
	v := a.values[0]
	if c.expectNumeric(v); v.isSparse() || v.isFormula() {
		v.Matrix = c.dense(v.placed(a.at))
	}
	return v
}
