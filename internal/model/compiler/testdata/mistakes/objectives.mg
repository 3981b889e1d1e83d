min x in simplex(2)
max y in simplex(2)
objective y' * x + abs(x[1]) + max(y) + x[1] * x[2] ### max(y) => `max(y)` makes the objective convex in `y` ### x[1] * => `x[1] * x[2]` is not convex
---
min x in simplex(2)
max y in simplex(2)
objective y' * x + norm(x) + sum(x.^3) + y' * x * x[1] ### x.^3) => `x.^3` is unsupported; the only power of a variable is the square ### y' => `y' * x * x[1]` is not convex
---
min x in simplex(2)
max y in simplex(2)
objective entropy(x) + sqnorm(y) ### entropy(x) => with this sign, `entropy(x)` makes the objective concave in `x`, which minimises and so needs it ### sqnorm(y) => with this sign, `sqnorm(y)` makes the objective convex in `y`, which maximises and so needs it
---
min x in simplex(2)
max y in simplex(2)
objective sum(true or 1 / x) ### 1 / x => `1 / x` is unsupported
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
objective -entropy(2 * x) + kl(x, [1, 0]) ### [1, => kl needs a second argument with positive entries, but entry 2 of `[1, 0]` is 0
---
min x in simplex(2)
max y in simplex(2)
objective y' * [[1, 2], [0/0, 4]] * x + [1, inf]' * y ### [[1, => row 2, column 1 of `[[1, 2], [0/0, 4]]` is NaN, but a problem's data must be finite ### [1, => entry 2 of `[1, inf]'` is inf, but a problem's data must be finite
---
min x in simplex(2)
max y in simplex(2)
objective x[1] / 0 + 1 / y[1] ### 0 => `x[1] / 0` divides by 0 ### 1 => `1 / y[1]` is unsupported
---
min x in simplex(2)
max y in simplex(2)
objective 1e200 * (1e200 * y' * x) ### 1e200 => row 1, column 1 of `1e200 * (1e200 * y' * x)` is inf, but a problem's data must be finite
---
min x in simplex(2)
max y in simplex(2)
objective x[3] + (x[1] > 0) ### 3] => the index 3 is out of the range 1..2 ### x[1] => `x[1] > 0` is not convex
---
min x in l1ball(2)
max y in ball(2)
objective sqnorm(x) + entropy(y) ### entropy(y) => `entropy(y)` needs entries that their domain keeps nonnegative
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
