min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective y' * x - norm(x, 1) ### norm => with this sign, `norm(x, 1)` makes the objective concave in `x`
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective min(x) ### min => `min(x)` makes the objective concave in `x`
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective -y' * abs(x) ### abs => `abs(x)` makes the objective concave in `x`
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective (y - 0.5)' * abs(x) ### abs => the weight of `abs(x)` may be negative
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective x' * abs(y) ### abs => the weight of `abs(y)` may be negative, and then the objective is not concave in `y`
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective x' * [[1, 3], [3, 1]] * x + sqnorm(x) ### x' => is not convex, even with the other terms of second degree
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective y' * [[2, 1], [1, 2]] * y ### y' => for a negative semidefinite Q
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective sqnorm(x) - 2 * x[2]^2 ### x[2] => `x[2]^2` makes the objective concave in `x`
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective -sqnorm(x + w) ### sqnorm => makes the objective concave in `x`
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective w' * abs(x) ### w' => `w' * abs(x)` is not convex by the rules
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective abs(y)' * abs(x) ### abs(x) => the product of `abs(x)` and `abs(y)` is unsupported
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective norm(x - y) ### norm => `norm(x - y)` holds both players' variables
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective max(-abs(x)) ### abs => `abs(x)` curves against `max(-abs(x))`, which is then not convex
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective sqnorm(abs(x) - 1) ### sqnorm => what it takes must be linear, or else convex and never negative
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective sum(exp(x)) ### exp => `exp(x)` is unsupported
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective -sum(log(w)) ### log => `log(w)` is unsupported
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective -sqrt(w[1] * w[2]) ### sqrt => is unsupported; a root takes a sum of squares
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective sqrt(x' * [[1, 3], [3, 1]] * x) ### x' => is not convex
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective y' * softplus(x) ### softplus => `softplus(x)` is unsupported here
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective -entropy(x) ### entropy => needs entries that their domain keeps nonnegative
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective sum_largest(x, 3) + sum(huber(x, 0)) ### 3) => at most the number of entries, 2 ### 0) => huber's delta must be positive, not 0
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective std(x) + sum(round(x)) ### std => write norm(e - mean(e)) ### round => is not convex
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective 1e200 * (1e200 * norm(x)) ### norm => the factor of `norm(x)` is not finite
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective 0
subject to x[1] + y[1] <= 1 ### x[1] => holds both players' variables
subject to norm(x) == 1 ### norm => `==` takes linear sides
subject to norm(x) >= 1 ### norm => with `norm(x)` on this side, the constraint is not convex
subject to 1 <= sqnorm(x) <= 2 ### sqnorm => the constraint is not convex
subject to x[1] * x[2] <= 1 ### x[1] => is not convex
subject to [1, 3] <= 2 ### [1 => `[1, 3] <= 2` can never hold, at entry 2
subject to x[k] >= [0, inf][k] for k in 1..2 ### x[k] => can never hold, at k = 2
---
min x in reals(2), w in nonneg(2)
max y in simplex(2)
objective 0
subject to entropy(w) >= 1 ### entropy => may only be summed in the objective
---
problem game([i * j for i in 1..20000, j in 1..20000]) ### [i => would read the whole of a 20000 x 20000 formula
subject to row <= 0.5
---
min w in nonneg(2)
objective sum(w .* log(w)) ### log => the sum of x log x is -entropy(x)
---
min x in reals(3)
objective sum([(2.5 - i) * abs(x[i]) for i in 1..3]) ### abs => at i = 3: with this sign, `abs(x[i])` makes the objective concave
---
min x in reals(3)
objective sum([(i - 1.5) * x[i]^2 for i in 1..3]) ### x[i] => at i = 1: with this sign
---
let cost(e) = abs(e) ### abs => at side = "b", i = 2: in `cost(x[i])` on line 
min x in reals(3)
objective 0
subject to if(side == "b" and i == 2, -1, 1) * cost(x[i]) <= 1 for side in ["a", "b"], i in 1..3
---
min x in reals(8760), Z in reals(1000, 100)
objective 0
subject to cumsum(x) <= 1 ### cumsum => have 38373180 coefficients; declare the sums as a variable
subject to cumsum(Z) <= 1 ### cumsum => is too long
