package resolve

import (
	"maps"
	"math"
	"slices"
)

// The templates.
const (
	Game          = "game"
	MaxMargin     = "max_margin"
	EnclosingBall = "enclosing_ball"
	InscribedBall = "inscribed_ball"
	LeastSquares  = "least_squares"
	LinearProgram = "linear_program"
)

const loading = "path, format?, skip?, header?, sheet?, separator?, decimal?, row_names?, encoding?, cols?, columns?, drop?, missing?"

// functions has every function of the language. A "!" marks one that is Steered.
var functions = signatures(
	"rows(A)", "cols(A)", "len(v)", "nnz(A)",
	"zeros(m, n?)!", "ones(m, n?)!", "eye(n)!", "diag(v)", "dense(A)", "hcat(a, ...)", "vcat(a, ...)",
	"sum(v)", "min(a, ...)", "max(a, ...)", "norm(v, p?)", "sqnorm(v)", "entropy(x)", "kl(x, p)",
	"huber(x, delta)!", "softplus(x)", "logsumexp(v)", "sum_largest(v, k)!",
	"abs(x)", "sign(x)", "sqrt(x)", "exp(x)", "log(x)", "tanh(x)", "sin(x)", "cos(x)", "floor(x)", "mod(a, b)", "if(test, a, b)!",
	"mean(v)", "std(v)", "cov(X)", "standardize(X)", "rowsums(A)", "colsums(A)", "rowmeans(A)", "colmeans(A)", "rownorms(A)",
	"diff(v)", "cumsum(v)", "sort(v)!", "round(x)", "argmax(v)!", "argmin(v)!", "find(mask)!",
	"vec(A)", "reshape(v, m, n)!", "kron(A, B)", "rownames(A)", "colnames(A)",
	"rand(m, n?, seed?)!", "randn(m, n?, seed?)!", "sprandn(m, n, per_row, seed?)!",
	"load("+loading+", empty?, labels?, long?)!", "labels("+loading+", column?, positive?)!",
)

var templates = signatures(
	"game(A)", "max_margin(X, labels)", "enclosing_ball(P)", "inscribed_ball(A, b?)", "least_squares(A, b, ridge?)", "linear_program(c, A?, b?)",
)

// templateVariables has the names under which reports find each template's answer.
var templateVariables = map[string][]string{
	Game: {"row", "column"}, MaxMargin: {"w", "weights"}, EnclosingBall: {"center", "weights"}, InscribedBall: {"center", "weights"},
	LeastSquares: {"x"}, LinearProgram: {"x", "duals"},
}

var predeclared = map[string]float64{"true": 1, "false": 0, "pi": math.Pi, "inf": math.Inf(1)}

// otherSpellings knows how to write some functions of other languages.
var otherSpellings = map[string]string{
	"length": "len(v)", "size": "rows(A) or cols(A)", "transpose": "A'", "dot": "u' * v",
	"pow": "a^b", "ln": "log(x)", "ceil": "-floor(-x)", "range": "1..n",
	"identity": "eye(n)", "sum_squares": "sqnorm(v)", "maximum": "max(v)", "minimum": "min(v)",
	"read_csv": "load(path)", "read": "load(path)", "hstack": "hcat(a, b)", "vstack": "vcat(a, b)",
	"horzcat": "hcat(a, b)", "vertcat": "vcat(a, b)", "concatenate": "hcat(a, b) or vcat(a, b)", "numel": "len(v)", "shape": "rows(A) or cols(A)",
	"arange": "1..n", "linspace": "a + (b - a) * (0..n - 1) / (n - 1)", "array": "[1, 2] or [[1, 2], [3, 4]]", "matmul": "A * B",
	"multiply": "a .* b", "outer": "u * v'", "square": "x.^2", "power": "x.^p", "trace": "sum(diag(A))", "repmat": "kron(ones(m, n), A)",
	"tile": "kron(ones(m, n), A)", "flatten": "vec(A)", "ravel": "vec(A)", "where": "if(test, a, b) or find(mask)", "nonzero": "find(mask)",
	"average": "mean(v)", "var": "std(v)^2", "zscore": "standardize(X)", "standardise": "standardize(X)", "clip": "min(max(x, lower), upper)",
	"norm1": "norm(v, 1)", "norm2": "norm(v)", "norm_inf": "norm(v, inf)", "pos": "max(x, 0)", "neg": "max(-x, 0)", "quad_form": "x' * Q * x",
	"entr": "entropy(x)", "rel_entr": "kl(x, p)", "csvread": "load(path)", "readmatrix": "load(path)", "loadtxt": "load(path)",
	"Variable": "`min x in DOMAIN` or `max y in DOMAIN`", "Parameter": "`param NAME = VALUE`",
	"Minimize": "`min x in DOMAIN`, and then `objective EXPR`", "Maximize": "`max y in DOMAIN`, and then `objective EXPR`",
}

// alongAnAxis knows how to write what other languages ask for with an axis, or with a second argument.
var alongAnAxis = map[string]string{
	"sum": "rowsums(A) or colsums(A)", "mean": "rowmeans(A) or colmeans(A)", "norm": "rownorms(A) or rownorms(A')",
	"max": "[max(A[i, :]) for i in 1..rows(A)]", "min": "[min(A[i, :]) for i in 1..rows(A)]", "std": "[std(A[:, j]) for j in 1..cols(A)]",
	"argmax": "[argmax(A[i, :]) for i in 1..rows(A)]", "argmin": "[argmin(A[i, :]) for i in 1..rows(A)]",
	"diff": "diff(A) or diff(A')'", "cumsum": "cumsum(A) or cumsum(A')'",
}

// Function returns the signature of one of the language's functions, or nil.
func Function(name string) *Signature { return functions[name] }

// Predeclared returns the constants that every model has, unless it reuses their names.
func Predeclared() map[string]float64 { return maps.Clone(predeclared) }

// Vocabulary lists the names that the language gives a meaning, each kind in order.
type Vocabulary struct{ Constants, Functions, Domains, Templates []string }

// Words returns the language's vocabulary, to which the manual and the editors' grammar are held.
func Words() Vocabulary {
	return Vocabulary{sortedKeys(predeclared), sortedKeys(functions), sortedKeys(domains), sortedKeys(templates)}
}

func sortedKeys[V any](table map[string]V) []string { return slices.Sorted(maps.Keys(table)) }
