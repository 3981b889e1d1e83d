let f(a) = f(a) + 1 ### f(a) + => the function `f` cannot call itself
let g(a, a) = b ### a) => two arguments are named `a` ### b => unknown name `b`
let h(a, b = 2) = a ### = 2 => expected a comma or `)`, but found `=`
let k() = 1 ### ) => expected an argument's name
let l(a) a ### a # => expected `=` and a value
let twice(a) = later(a) + h(1) ### later( => `later` is used before it is declared, on line 7
let later(a) = pi * a ### pi => `pi` is used before it is declared, on line 8
let pi = 3
let m = twice + twice(1, 2) + twise(1) ### twice + => `twice` is a function; write twice(a) ### 2) => too many arguments for twice(a) ### twise => did you mean `twice`?
let twice(a) = a ### twice => `twice` is already declared, on line 6
param p(a) = a ### (a) => expected `=` and a value
q(a) = a ### q( => a function is declared with `let`
def r(a): a ### def => a function is declared with `let`
let s = q(1) + r(1)
---
let third(v) = v[3] ### 3] => at k = 2: in `third(1..k)` on line 17: the index 3 is out of the range 1..2
let a = [third(1..k) for k in [3, 2]]
let hidden(a) = k ### k => unknown name `k`
let b = [hidden(k) for k in 1..2]
---
min x in simplex(2)
let first(a) = a * x[1]
let size(a) = sin(a) ### sin(a) => in `size(x[2])` on line 26: `sin(a)` is not convex
param a = first(1) ### first => `first` uses the player's variable `x`, which only the objective, constraints and reports may
max y in simplex(2)
objective first(y[1]) + size(x[2])
---
let a = [k for k in 1..3 if [1, 0]] ### [1, 0] => at k = 1: expected a number, but `[1, 0]` is a vector of 2 entries
let b = [k for k in 1..3 if 0 / 0] ### 0 / => a filter must be true or false, but `0 / 0` is NaN
let c = [1..j for i in 1..2, j in 1..i] ### 1..j => at i = 2, j = 2: this row has 2 entries, but the first has 1
let d = [1 for i in 1..2, j in 1..2, i in 1..2] ### i in 1..2] => both loops are named `i`
let e = ["a", 1] ### 1] => a list holds names or numbers, not both
let f = ["a", "b"] + 1 ### ["a" => `["a", "b"]` is a list of 2 names
let g = [load("goods.csv")[name, 1] for name in ["a", "z"]] ### name, 1 => at name = "z": no row is named "z"
let h = load("goods.csv")[colnames(load("goods.csv")), 1] ### colnames => no row is named "price"
let i = rownames(eye(2)) ### eye => no row of `eye(2)` has a name
let j = reshape(1..5, 2, 3) ### 1..5 => `1..5` has 5 entries, but a 2 x 3 matrix has 6
let k = argmax([1, 0 / 0]) ### [1, => argmax needs numbers, but entry 2 of `[1, 0 / 0]` is NaN
let l = std(1) + mean([]) + cov([3]) ### 1) => at least two entries ### []) => at least one entry ### [3] => at least two rows
let m = find(eye(2)) ### eye => expected a vector, but `eye(2)` is a 2 x 2 matrix
let n = kron(eye(1e5), eye(1e5)) ### kron => is too large
let o = rowsums([i - j for i in 1..1e5, j in 1..1e5]) ### [i => would read the whole of a 100000 x 100000 formula
---
let A = eye(2)
let a = A @ A ### @ => a product is written with `*`
let b = A.T ### .T => a transpose is written A'
let c = A[2:end, 1] ### :end => a range is written 1..n, and one to the end 2..len(v)
let d = sum(A, axis = 1) ### axis => for each row or column, write rowsums(A) or colsums(A)
let e = mean(A, 2) ### 2) => for each row or column, write rowmeans(A) or colmeans(A)
let f = np.ones(2) ### .ones => functions have no prefix, so leave out `np.`
let g = A.shape ### .shape => the sizes are rows(A), cols(A) and len(v)
let h = A.sum() ### .sum => a function stands before its argument
let i = quad_form(A, A) ### quad_form => write x' * Q * x
---
min x in simplex(2)
max y in simplex(2)
minimize y' * x ### minimize => and then write `objective EXPR`
