package resolve

const loading = "path, format?, skip?, header?, sheet?, separator?, decimal?, row_names?, encoding?, cols?, columns?, drop?, missing?"

// topics has every function of the language. A "!" marks one that is Steered.
// After a change, `go test ./internal/model/resolve -update` rewrites the manual's tables.
var topics = []topic{
	{"sizes and names", []Help{
		described("rows(A)", "The number of rows."),
		described("cols(A)", "The number of columns."),
		described("len(v)", "The number of entries of a vector, or of names in a list."),
		described("nnz(A)", "The number of entries that are not 0."),
		described("rownames(A)", "The list of the rows' names. `rownames(A)[argmax(row)]` names a game's likeliest row."),
		described("colnames(A)", "The list of the columns' names."),
	}},
	{"building", []Help{
		described("zeros(m, n?)!", "A vector or a matrix of zeros. The matrix is sparse.", "zeros(m)", "zeros(m, n)"),
		described("ones(m, n?)!", "A vector or a matrix of ones.", "ones(m)", "ones(m, n)"),
		described("eye(n)!", "The n by n identity matrix. It is sparse."),
		described("diag(v)", "The sparse matrix with a vector on its diagonal, or a matrix's diagonal.", "diag(v)", "diag(A)"),
		described("hcat(a, ...)", "The parts side by side."),
		described("vcat(a, ...)", "The parts one above another. Vectors and numbers make a vector; under a matrix, a vector is a row."),
		described("dense(A)", "A sparse matrix or a formula with every entry stored."),
		described("vec(A)", "The entries as a vector, row after row."),
		described("reshape(v, m, n)!", "The entries as an m by n matrix, row after row. Sparse stays sparse."),
		described("kron(A, B)", "The Kronecker product. Sparse stays sparse."),
	}},
	{"over all entries", []Help{
		described("sum(v)", "The sum of all entries of a vector or a matrix."),
		described("min(a, ...)", "The smallest of all entries, or of several arguments entry by entry.", "min(v)", "min(a, b, ...)"),
		described("max(a, ...)", "The largest of all entries, or of several arguments entry by entry.", "max(v)", "max(a, b, ...)"),
		described("mean(v)", "The mean of all entries."),
		described("std(v)", "The standard deviation of all entries. It divides by n - 1."),
		described("norm(v, p?)", "The Euclidean norm of all entries, or their 1-norm or largest magnitude. So `norm(A)` is Frobenius's.",
			"norm(v)", "norm(v, 1)", "norm(v, inf)"),
		described("sqnorm(v)", "The sum of the squares of all entries."),
		described("entropy(x)", "The entropy, -sum x log x."),
		described("kl(x, p)", "The Kullback-Leibler divergence, sum x log(x / p)."),
		described("sum_largest(v, k)!", "The sum of the k largest entries. If k is not whole, a part of the next counts too."),
		described("logsumexp(v)", "The logarithm of the sum of the exponentials, log(sum(exp(v)))."),
	}},
	{"by rows and columns", []Help{
		described("rowsums(A)", "The sum of each row."),
		described("colsums(A)", "The sum of each column."),
		described("rowmeans(A)", "The mean of each row."),
		described("colmeans(A)", "The mean of each column."),
		described("rownorms(A)", "The Euclidean norm of each row."),
		described("cov(X)", "The covariances of the columns. It divides by n - 1."),
		described("standardize(X)", "The columns shifted and scaled to mean 0 and `std` 1. A constant column becomes 0, and the names stay."),
	}},
	{"order", []Help{
		described("diff(v)", "Each entry taken from the next. For a matrix, each row."),
		described("cumsum(v)", "The running sums. For a matrix, those of its rows."),
		described("sort(v)!", "The entries in rising order."),
		described("argmax(v)!", "The place of the first largest entry."),
		described("argmin(v)!", "The place of the first smallest entry."),
		described("find(mask)!", "The places that are not 0. `A[find(group == 1), :]` takes one group's rows."),
	}},
	{"entry by entry", []Help{
		described("abs(x)", "The absolute value of each entry."),
		described("sign(x)", "The sign of each entry: -1, 0 or 1."),
		described("sqrt(x)", "The square root of each entry."),
		described("exp(x)", "The exponential of each entry."),
		described("log(x)", "The natural logarithm of each entry."),
		described("tanh(x)", "The hyperbolic tangent of each entry."),
		described("sin(x)", "The sine of each entry, which is in radians."),
		described("cos(x)", "The cosine of each entry, which is in radians."),
		described("floor(x)", "Each entry rounded down."),
		described("round(x)", "Each entry rounded to the nearest whole number. A half goes away from 0."),
		described("mod(a, b)", "The remainder of a divided by b, entry by entry. It has the sign of b."),
		described("huber(x, delta)!", "The Huber loss of each entry. That is x^2 / 2 up to delta, and delta (abs(x) - delta / 2) beyond."),
		described("softplus(x)", "A smooth max(x, 0) of each entry: log(1 + exp(x))."),
		described("if(test, a, b)!", "The entries of a where the test is not 0, and elsewhere those of b. If the test is a number, only the chosen branch is evaluated."),
	}},
	{"random values and files", []Help{
		described("rand(m, n?, seed?)!", "A vector or a matrix of random entries, uniform in [0, 1).", "rand(m, seed = 1)", "rand(m, n, seed = 1)"),
		described("randn(m, n?, seed?)!", "A vector or a matrix of standard normal entries.", "randn(m, seed = 1)", "randn(m, n, seed = 1)"),
		described("sprandn(m, n, per_row, seed?)!", "A sparse matrix with `per_row` standard normal entries in each row.", "sprandn(m, n, per_row, seed = 1)"),
		described("load("+loading+", empty?, labels?, long?)!", "A file's content: a table, a matrix, a game, a polytope or a linear program. "+
			"A relative path starts in the model's folder. Options such as `header`, `sheet` and `columns` go by name.", "load(path, ...)"),
		described("labels("+loading+", column?, positive?)!", "The labels of a LIBSVM file, or of a table's `column`.", "labels(path, ...)"),
	}},
}

var dualHelp = described("dual(constraint)", "The price of a named constraint: the slope of the value in its right-hand side. It stands only in a report.")

// domainHelps has the domains that need no plugin. Without n a variable is one number, and with cols it is a matrix
// of n rows. The arguments of a built-in set are in the order of its problem.Kind.
var domainHelps = []Help{
	described("reals(n?, cols?)", "A free number, or a vector or a matrix of them.", "reals", "reals(n)", "reals(m, n)"),
	described("nonneg(n?, cols?)", "A number that is at least 0, or a vector or a matrix of them.", "nonneg", "nonneg(n)", "nonneg(m, n)"),
	described("box(n, lower?, upper?, cols?)", "Entries between bounds. These are numbers or have the variable's shape, and may be infinite. "+
		"For a matrix give both, or `box(m, n, 1)` is a vector with the lower bound n.", "box(n, lower = -1, upper = 1)", "box(m, n, lower, upper)"),
	described("simplex(n, total?, cap?)", "Probability vectors, or entries from 0 to `cap` that add up to `total`. The cap is a number or a vector.",
		"simplex(n)", "simplex(n, total = 1, cap = inf)"),
	described("simplices(m, n)", "A matrix, each of whose rows is a probability vector."),
	described("ball(n, radius?, center?)", "A Euclidean ball.", "ball(n, radius = 1, center = zeros(n))"),
	described("l1ball(n, radius?)", "Vectors whose magnitudes add up to at most the radius.", "l1ball(n, radius = 1)"),
}

var templateHelps = []Help{
	described("game(A, select?)", "The optimal strategies `row` and `column` of a zero-sum game. `A[i, j]` is what the column player pays the row player. "+
		"`select` chooses among several equilibria.", "game(A)", `game(A, select = "max_entropy")`),
	described("max_margin(X, labels)", "The normal `w` of the hyperplane through the origin that separates the labelled rows of X by the widest margin."),
	described("enclosing_ball(P)", "The smallest ball around the rows of P. Its `center` is in the answer, and its radius is the value."),
	described("inscribed_ball(A, b?)", "The largest ball within the polytope A x <= b. Its `center` is in the answer, and its radius is the value.",
		"inscribed_ball(A, b)", "inscribed_ball(load(path))"),
	described("least_squares(A, b, ridge?)", "The `x` for which `A * x` is nearest to b. The value is the residual's norm.", "least_squares(A, b, ridge = 0)"),
	described("linear_program(c, A?, b?)", "The optimum `x` of a linear program, and its `duals`. It minimises c' x subject to A x <= b and x >= 0, or is a file's.", "linear_program(c, A, b)", "linear_program(load(path))"),
}
