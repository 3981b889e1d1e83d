let v = [1, 2, 3]
let a = [1 / (t - 2) for t in 1..3] ### 1 => at t = 2: `1 / (t - 2)` is inf, but every entry must be finite
let b = [v[i + j] for i in 1..2, j in 1..2] ### v[i => at i = 2, j = 2: `v[i + j]` has the index 4, which is out of the range 1..3
let c = [v[i / 2] for i in 1..2] ### v[i => at i = 1: `v[i / 2]` has the index 0.5, which is not a whole number
let d = [sqrt(j - i) + 1 for i in 1..3, j in 1..3] ### sqrt(j => at i = 2, j = 1: `sqrt(j - i)` is NaN, but every entry must be finite
let e = [v for i in 1..2, j in 1..2] ### v => at i = 1, j = 1: expected a number, but `v` is a vector of 3 entries
let f = [ones(i) for i in 1..2] ### ones(i) => at i = 2: this row has 2 entries, but the first has 1
let g = [sum(1..i) / (j - 2) for i in 1..2, j in 1..2] ### sum(1..i) => at i = 1, j = 2: `sum(1..i) / (j - 2)` is inf, but every entry must be finite
let h = [sum([v[i + k] for k in 1..2]) for i in 1..2] ### v[i => at i = 2: `v[i + k]` has the index 4, which is out of the range 1..3
let l = [norm(v - [i, j]) for i in 1..2, j in 1..2] ### [i, => at i = 1, j = 1: the sizes disagree: `v` is a vector of 3 entries, and `[i, j]` is a vector of 2
---
let n = 100000
let F = [i - j for i in 1..n, j in 1..n]
let a = sum(F) ### F) => sum of `F` would read the whole of a 100000 x 100000 formula
let b = F * F ### F => a product of matrices with `F` would read the whole of a 100000 x 100000 formula
let c = F * ones(n) ### F => `F * ones(n)` would read 100000 lines of 100000 entries from a formula
let d = dense(F) ### dense(F) => `dense(F)` is too large: it needs 74.51 GiB of memory, and the limit is 1 GiB
let e = [1 / (i - j) for i in 1..n, j in 1..n] ### 1 => at i = 1, j = 1: `1 / (i - j)` is inf, but every entry must be finite
let f = [F[i + 1, j] for i in 1..n, j in 1..n] ### F[i => at i = 100000, j = 1: `F[i + 1, j]` has the index 100001, which is out of the range 1..100000
let g = [1 + sum(i..j) for i in 1..n, j in 1..n] ### i..j) => a matrix of more than 2^27 entries stays a formula, in which `i..j`, since it depends on both `i`
let h = [i * j + [1][2] for i in 1..n, j in 1..n] ### [1][2] => at i = 1, j = 1: `[1][2]` has the index 2, which is out of the range 1..1
let k = [1 / (i - 7) for i in 1..n, j in 1..n][7, 3] ### 1 => at i = 7, j = 3: `1 / (i - 7)` is inf, but every entry must be finite
problem enclosing_ball(F) ### F) => enclosing_ball of `F` would read the whole of a 100000 x 100000 formula
report r = F ### F => a report of `F` would read the whole of a 100000 x 100000 formula
---
min x in ball(100000) ### ball(100000) => `x` would have no zeros, so each product would read the whole of a 100000 x 100000 formula
max y in simplex(100000)
objective y' * [i - j for i in 1..100000, j in 1..100000] * x - 0 * entropy(y)
