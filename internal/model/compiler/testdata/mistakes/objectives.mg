min x in simplex(2)
max y in simplex(2)
objective y' * x + abs(x[1]) + max(y) + x[1] * x[2] ### abs(x[1]) => the objective cannot hold `abs(x[1])` ### max(y) => the objective cannot hold `max(y)` ### x[1] => the objective cannot hold `x[1] * x[2]`
---
min x in simplex(2)
max y in simplex(2)
objective y' * x + norm(x) + sum(x.^3) + y' * x * x[1] ### norm(x) => the objective cannot hold `norm(x)` ### x.^3) => the objective cannot hold `x.^3`; write sqnorm(x) for a sum of squares ### y' => the objective cannot hold `y' * x * x[1]`
---
min x in simplex(2)
max y in simplex(2)
objective entropy(x) + sqnorm(y) ### entropy(x) => with this sign, `entropy(x)` makes the objective concave in `x`, which minimises and so needs it ### sqnorm(y) => with this sign, `sqnorm(y)` makes the objective convex in `y`, which maximises and so needs it
---
min x in simplex(2)
max y in simplex(2)
objective sqnorm(x) - entropy(x) ### entropy(x) => `entropy(x)` cannot be mixed with sqnorm of the same variable
---
min x in simplex(2)
max y in simplex(2)
objective y' * x + x[1]^2 ### x[1]^2 => the objective cannot hold `x[1]^2`
---
min x in simplex(2)
max y in simplex(2)
objective sum([1, 2] .* x.^2) ### x.^2) => the objective cannot hold `x.^2`
---
min x in simplex(2)
max y in simplex(2)
objective sqnorm([[1, 2], [3, 4]] * x) ### sqnorm([[1, => the objective cannot hold `sqnorm([[1, 2], [3, 4]] * x)`
---
min x in simplex(2)
max y in simplex(2)
objective (x .* y)[1] ### (x => the objective cannot hold `(x .* y)[1]`
---
min x in simplex(2)
max y in simplex(2)
objective sum(true or 1 / x) ### 1 / x => the objective cannot hold
---
min x in simplex(2)
max y in simplex(2)
objective x ### x => the objective must be a number, but it is a vector of 2 entries
---
min x in simplex(2)
max y in simplex(2)
objective y * x ### * => the inner product is u' * v, and `.*` multiplies entry by entry
---
min x in simplex(2)
max y in simplex(2)
objective y' * eye(3) * x ### * => cannot multiply a row of 2 entries by a 3 x 3 matrix
---
min x in simplex(2)
max y in simplex(2)
objective -entropy(2 * x) + kl(x, [1, 0]) ### entropy(2 => the objective cannot hold `entropy(2 * x)` ### [1, => kl needs a second argument with positive entries, but entry 2 of `[1, 0]` is 0
---
min x in simplex(2)
max y in simplex(2)
objective y' * [[1, 2], [0/0, 4]] * x + [1, inf]' * y ### [[1, => row 2, column 1 of `[[1, 2], [0/0, 4]]` is NaN, but a problem's data must be finite ### [1, => entry 2 of `[1, inf]'` is inf, but a problem's data must be finite
---
min x in simplex(2)
max y in simplex(2)
objective x[1] / 0 + 1 / y[1] ### 0 => `x[1] / 0` divides by 0 ### 1 => the objective cannot hold `1 / y[1]`
---
min x in simplex(2)
max y in simplex(2)
objective 1e200 * (1e200 * y' * x) ### 1e200 => row 1, column 1 of `1e200 * (1e200 * y' * x)` is inf, but a problem's data must be finite
---
min x in simplex(2)
max y in simplex(2)
objective x[3] + (x[1] > 0) ### 3] => the index 3 is out of the range 1..2 ### x[1] => the objective cannot hold `x[1] > 0`
---
min x in reals(2) ### reals(2) => reals needs a term `+ mu * sqnorm(x)` in the objective, which keeps the solution bounded
max y in ball(2)
objective y' * x
---
min x in l1ball(2)
max y in ball(2)
objective sqnorm(x) + entropy(y) ### sqnorm(x) => `sqnorm(x)` is not available on an l1ball, which is solved as a simplex of its corners ### entropy(y) => `entropy(y)` needs a simplex without a total or a cap, but `y` lies in `ball(2)`
---
min x in simplx(2) ### simplx(2) => unknown domain `simplx`, which no plugin declares
max y in ball(2, radius = 1, center = [1, 2, 3]) ### [1, => expected a number or a vector of 2 entries, but `[1, 2, 3]` is a vector of 3 entries
objective y' * x
---
min x in box(2, lower = -inf, uper = 1) ### uper => box has no argument `uper`; did you mean `upper`?
max y in capped(2, 0.1) ### capped(2, => capped: the cap 0.1 leaves no room
objective y' * x
---
min x in simplex(3, cap = 0.3) ### simplex(3, => the caps add up to 0.9, which is less than the total, 1
max y in ball(3, radius = 0) ### 0) => a radius must be positive and finite, not 0
objective y' * x
---
min x in simplex(2, total = -1) ### -1 => a total must be positive and finite, not -1
max y in simplex(2, cap = [2, -1]) ### [2, => a cap must be at least 0
objective y' * x
---
min x in treeplex(2, [0], [1])
max y in capped(2, 1) ### capped(2, => this domain comes from the plugin capped and that of `x` from treeplex, but one plugin must solve
objective y' * x
---
min x in 2 ### 2 => expected a domain, such as reals, nonneg(n) or simplex(n), but found `2`
objective x[1]
---
min x in simplex(2)
param a = x[1] ### x[1] => `x` is a player's variable, which only the objective, constraints and reports may use
objective x[1]
max y in simplex(2) ### y => the variable `y` must be declared before the objective
---
min x in simplex(2)
max y in simplex(2) ###  => the model has no objective; add one, such as `objective y' * A * x`
