package resolve

import (
	"maps"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/saddle"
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

const loading = "path, format?, skip?, header?, sheet?, separator?, decimal?, row_names?, encoding?"

// functions has every function of the language. A "!" marks one that is Steered.
var functions = signatures(
	"rows(A)", "cols(A)", "len(v)", "nnz(A)",
	"zeros(m, n?)!", "ones(m, n?)!", "eye(n)!", "diag(v)", "dense(A)", "hcat(a, ...)", "vcat(a, ...)",
	"sum(v)", "min(a, ...)", "max(a, ...)", "norm(v, p?)", "sqnorm(v)", "entropy(x)", "kl(x, p)",
	"abs(x)", "sign(x)", "sqrt(x)", "exp(x)", "log(x)", "tanh(x)", "sin(x)", "cos(x)", "floor(x)", "mod(a, b)", "if(test, a, b)!",
	"rand(m, n?, seed?)!", "randn(m, n?, seed?)!", "sprandn(m, n, per_row, seed?)!",
	"load("+loading+")!", "labels("+loading+")!",
)

// domains has those that need no plugin, as the table of built-in sets spells them.
var domains = builtInDomains()

func builtInDomains() map[string]*Signature {
	table := map[string]*Signature{}
	for _, kind := range problem.Kinds() {
		table[kind.Name] = DomainSignature(kind.Name, kind.Params)
	}
	return table
}

// DomainSignature returns the signature of a built-in domain, or of one that a plugin declares.
func DomainSignature(name string, params []saddle.Param) *Signature {
	s := &Signature{Name: name}
	for _, p := range params {
		s.Params = append(s.Params, Param{p.Name, p.Optional})
	}
	return s
}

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
	"length": "len(v)", "size": "rows(A) or cols(A)", "transpose": "A'", "dot": "u' * v", "mean": "sum(v) / len(v)",
	"pow": "a^b", "ln": "log(x)", "ceil": "-floor(-x)", "round": "floor(x + 0.5)", "range": "1..n",
	"identity": "eye(n)", "sum_squares": "sqnorm(v)", "maximum": "max(v)", "minimum": "min(v)",
	"read_csv": "load(path)", "read": "load(path)", "hstack": "hcat(a, b)", "vstack": "vcat(a, b)",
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
