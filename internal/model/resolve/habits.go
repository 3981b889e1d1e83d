package resolve

import "github.com/mgsolve/mgsolve/internal/model/syntax"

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
	"logistic": "softplus(x)", "log_sum_exp": "logsumexp(v)", "log1p": "log(1 + x)", "relu": "max(x, 0)", "hinge": "max(0, 1 - x)",
	"sigmoid": "1 / (1 + exp(-x))", "expit": "1 / (1 + exp(-x))", "softmax": "exp(v - logsumexp(v))", "tv": "norm(diff(v), 1)",
	"kl_div": "kl(x, p) - sum(x) + sum(p)", "sum_smallest": "-sum_largest(-v, k)", "pnorm": "norm(v, p), for p = 1, 2 or inf",
	"cvar": "sum_largest(v, k) / k, the mean of the worst k", "quad_over_lin": "sqnorm(v) / c, for a constant c", "sum_square": "sqnorm(v)",
	"square_pos": "max(x, 0).^2", "norms": "rownorms(A)", "mixed_norm": "sum(rownorms(A))", "vecnorm": "rownorms(A')", "inner": "u' * v",
	"vdot": "sum(a .* b)", "scalar_product": "sum(a .* b)", "saddle_inner": "y' * x", "fabs": "abs(x)", "amax": "max(v)", "amin": "min(v)",
	"ptp": "max(v) - min(v)", "bmat": "vcat(hcat(a, b), hcat(c, d))", "column_stack": "hcat(a, b)", "full": "c * ones(m, n)",
	"duals": "dual(NAME)", "shadow_price": "dual(NAME)", "Problem": "`objective EXPR`, and then `subject to`",
	"minimize": "`objective EXPR`; the variables' `min` gives the direction", "maximize": "`objective EXPR`; the variables' `max` gives the direction",
	"Variable": "`min x in DOMAIN` or `max y in DOMAIN`", "Parameter": "`param NAME = VALUE`",
	"Minimize": "`min x in DOMAIN`, and then `objective EXPR`", "Maximize": "`max y in DOMAIN`, and then `objective EXPR`",
}

// alongAnAxis knows how to write what other languages ask for with an axis, or with a second argument.
var alongAnAxis = map[string]string{
	"sum": "rowsums(A) or colsums(A)", "mean": "rowmeans(A) or colmeans(A)", "norm": "rownorms(A) or rownorms(A')",
	"max": "[max(A[i, :]) for i in 1..rows(A)]", "min": "[min(A[i, :]) for i in 1..rows(A)]", "std": "[std(A[:, j]) for j in 1..cols(A)]",
	"argmax": "[argmax(A[i, :]) for i in 1..rows(A)]", "argmin": "[argmin(A[i, :]) for i in 1..rows(A)]",
	"sqnorm": "rowsums(A.^2) or colsums(A.^2)", "logsumexp": "[logsumexp(A[i, :]) for i in 1..rows(A)]",
	"sum_largest": "[sum_largest(A[i, :], k) for i in 1..rows(A)]", "entropy": "[entropy(A[i, :]) for i in 1..rows(A)]",
	"diff": "diff(A) or diff(A')'", "cumsum": "cumsum(A) or cumsum(A')'",
}

// otherArguments knows what other languages call an argument of one of these functions.
var otherArguments = map[string]string{"norm ord": "p", "huber M": "delta", "box lb": "lower", "box ub": "upper"}

// otherNames knows what some words of other languages are here.
var otherNames = map[string]string{
	"end":       "the last index is len(v), rows(A) or cols(A)",
	"objective": "a report finds the objective's value as `value`", "optval": "a report finds the objective's value as `value`",
	"Infinity": "write inf", "infinity": "write inf", "None": "leave the argument out, or write inf for no bound",
}

// checkHabits refuses the arguments by which other languages choose a norm or an axis.
func (w *walker) checkHabits(call *syntax.Call) {
	if len(call.Arguments) < 2 {
		return
	}
	switch second, word := call.Arguments[1].Value, call.Function.Text; second := second.(type) {
	case *syntax.String:
		if word == "norm" {
			w.complain(second.Span, "a norm's p is 1, 2 or inf, without quotes; norm(A) alone is Frobenius's")
		}
	case *syntax.List:
		if (word == "min" || word == "max") && second.Items == nil && len(call.Arguments) == 3 {
			w.complain(second.Span, "%s takes no axis%s", word, functions[word].axisHint())
		}
	}
}
