min x in nonneg(0), y in simplices(2, "a") ### 0) => a size must be a whole number of at least 1 ### "a") => a number or a list of names
max z in box(2, 2, 0, [1, 2]), w in box(2, inf, inf) ### [1, => expected a number or a 2 x 2 matrix ### box(2, inf => the box is empty
objective sum(x) + sum(z)
---
min x in nonneg(2, 3, 4) ### 4) => too many arguments
max y in reals(1e5, 1e5) ### reals => is too large
objective sum(x)
---
let T = load("goods.csv")
min x in box(["weight", "price"], 0, T[1, :]) ### T[1, => have the same names in different orders
min y in reals(["weight", "price"])
objective sum(T * y) + y["wieght"] ### y) => "price" would meet "weight" ### "wieght" => did you mean
---
min X in reals(2, 3), x in reals(3)
max y in simplex(2)
objective X[1] + sum(X + x) + sum(y' * X) ### [1] => `X` is a 2 x 3 matrix, which takes two indices ### x) => `X` is a 2 x 3 matrix, and `x` is a vector of 3 entries; ones(m) * v' repeats ### y' => a product of variables must be a number
subject to X * ones(2) <= 1 ### * => cannot multiply a 2 x 3 matrix by a vector of 2 entries
subject to X <= X', x >= [1, 2] ### X', => `X` is a 2 x 3 matrix, and `X'` is a 3 x 2 matrix ### [1, => `x` is a vector of 3 entries, and `[1, 2]` is a vector of 2 entries
subject to hcat(X, x) >= 0, [x, x[1..2]] >= 0, [X] >= 0 ### x) => the sizes disagree ### x[1..2] => this row has 2 entries, but the first has 3 ### X] => expected a number or a row
subject to reshape(X, 4, 2) >= 0, kron(x, x) >= 0, x / [1, 2, 3] <= 1 ### X, => `X` has 6 entries ### x) => expected a constant ### / => write `./`
subject to x[i] <= "a" for i in 1..2 ### "a" => at i = 1: expected a number, a vector or a matrix
subject to x[i + 1] >= 0 for i in 1..3 ### i + 1 => at i = 3: the index 4 is out of the range 1..3
subject to norm(x) >= 1 ### norm => convex
---
min x in reals(2)
let e = x + [1, 2, 3] ### [1, => the sizes disagree
let s = sum(x)
min y in reals(s) ### s) => `s` uses the player's variable `x`, which only the objective, constraints and reports may use
objective sum(e) + e[1]
subject to e >= 0, x[i] >= 0 for i in 1..s ### s => `s` uses the player's variable `x`, which cannot decide
---
min x in reals(2)
let e = pi * x ### e => `pi` is used before it is declared
let pi = 3
objective sum(e)
---
problem game(load("tree.efg")) ### load => only a game that is a table takes constraints
subject to row[1] <= 0.5
---
min x in nonneg(["a", "b", "a"]) ### ["a", "b", "a"] => has the name "a" twice
objective sum(x)
