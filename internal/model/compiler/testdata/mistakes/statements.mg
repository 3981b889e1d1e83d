min x in simplex(2)
max y in simplex(2)
objective y' * x
subject to x < 1 ### < 1 => a constraint cannot be strict, since the best point may lie on its edge; write `<=`
subject to 1 >= x > 0 ### > 0 => write `>=`
subject to sum(x) = 1 ### = 1 => an equality is written `==`
subject to x =< 1 ### =< => write `<=`, with the `=` last
subject to x != 0 ### != => `!=` is not convex
subject to x >> 0 ### >> => there are no semidefinite constraints
subject to sum(x) ### sum => a constraint needs a comparison
subject to x[1], x[2] >= 0 ### x[1] => a constraint needs a comparison
subject to (x >= 0) ### (x => a constraint's comparison stands outside all brackets
subject to [x >= 0, x <= 1] ### [x => constraints are listed without brackets
subject to [x[i] >= 0 for i in 1..2] ### [x[ => a family has no brackets
subject to x >= 0 and x <= 1 ### and => constraints are listed with commas
subject to x <= 0 or x >= 1 ### or => a choice between constraints is not convex
subject to 0 <= x >= 1 ### >= => both comparisons must point the same way
subject to x[1] == x[2] == 1 ### == 1 => `==` does not chain
subject to 0 <= x[1] <= x[2] <= 1 ### <= 1 => at most three sides
subject to x in [0, 1] ### in => for two ends, write lo <= e <= hi
subject to x >= 0 if true ### if => a filter follows a loop
subject to low[i]: x[i] >= 0 for i in 1..2 ### low => a constraint's name is one word
subject to at least: x >= 0 ### least => a constraint's name is one word
subject to for i in 1..2: x[i] >= 0 ### for => a loop follows what it repeats
subject to x[i] >= 0 for i = 1..2 ### = 1 => expected `in` and a range
subject to: x >= 0 ### : => a colon follows only a constraint's name
subject to x <= 1
    -x <= 1 ### -x => a line that starts with a sign continues the one above
report p = dual(low)
---
min x in simplex(2)
max y in simplex(2)
objective y' * x s.t. x >= 0 ### s.t. => constraints follow on a new line, after `subject to`
s.t. x >= 0 ### s.t. => a constraint starts with `subject to`
Subject To x >= 0 ### Subject => a constraint starts with `subject to`
sum(x) == 1 ### sum => a constraint starts with `subject to`
low: x >= 0 ### low => a constraint starts with `subject to`
max(x) <= 1 ### (x) => a constraint starts with `subject to`
for i in 1..2 ### for => a loop follows what it repeats
objective: x[1] ### : => the expression follows at once
objective minimize x[1] ### x[1] => the variables' `min` or `max` gives the direction
min sum(x) ### (x) => and then write `objective EXPR`
---
import cvxpy as cp ### import => a model needs no `import` line
x = cp.Variable(2) ### x => a variable is declared by `min x in DOMAIN`
let u = cp.Variable(2) ### .V => a variable is declared by `min x in DOMAIN`
variable z(2) ### variable => a variable is declared by `min x in DOMAIN`
min a >= 0 ### >= => a variable is declared by `min x in DOMAIN`
min b, c in reals ### , => each variable has a domain of its own
min d in reals, max e in reals ### max => `max` starts a statement of its own
min f[2] in reals ### [2] => the sizes belong to the domain
min g in reals(2, h in reals ### in reals => expected an operator, a comma or `)`
min k in reals, 2 ### 2 => expected a variable's name after the comma
min m in [0, 1] ### [0 => n entries between two ends are box(n, lower, upper)
min n in Reals ### Reals => did you mean `reals`?
min p in box(2, lb = 0) ### lb => here it is called `lower`
objective x[1] + u[1] + z[1] + a + b + c + d + e + f + g + h + k
---
let v = [1, 2]
let a = v[:2] ### 2] => a range is written 1..n, and one to the end 2..len(v)
let b = v(:) ### :) => an index goes in square brackets
let c = norm(v, "inf") ### "inf" => a norm's p is 1, 2 or inf, without quotes
let d = max(v, [], 2) ### [] => max takes no axis; for each row or column
let e = logistic(v) + log_sum_exp(v) ### logistic => write softplus(x) ### log_sum_exp => write logsumexp(v)
let f = logsumexp(v, axis = 1) ### axis => [logsumexp(A[i, :]) for i in 1..rows(A)]
let g = huber(v, 0) ### 0 => huber's delta must be positive, not 0
let h = huber(v, [1, -1]) ### [1, => has an entry that is not
let i = sum_largest(v, 3) ### 3 => at most the number of entries, 2, not 3
let j = [huber(k, k - 2) for k in 1..99] ### huber => every entry must be finite
let k = v.dual_value ### .dual => a report gets a constraint's price by dual(NAME)
