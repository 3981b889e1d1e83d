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
	"game(A, select?)", "max_margin(X, labels)", "enclosing_ball(P)", "inscribed_ball(A, b?)", "least_squares(A, b, ridge?)", "linear_program(c, A?, b?)",
)

// templateVariables has the names under which reports find each template's answer.
var templateVariables = map[string][]string{
	Game: {"row", "column"}, MaxMargin: {"w", "weights"}, EnclosingBall: {"center", "weights"}, InscribedBall: {"center", "weights"},
	LeastSquares: {"x"}, LinearProgram: {"x", "duals"},
}

var predeclared = map[string]float64{"true": 1, "false": 0, "pi": math.Pi, "inf": math.Inf(1)}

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
