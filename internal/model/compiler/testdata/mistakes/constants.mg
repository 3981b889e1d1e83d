let A = [[1, 2, 3], [4, 5, 6]]
let v = [1, 2]
let a = v + [1, 2, 3] ### [1, => the sizes disagree: `v` is a vector of 2 entries, and `[1, 2, 3]` is a vector of 3 entries
let b = a * 2
let c = v * v ### * => the inner product is u' * v, and `.*` multiplies entry by entry
let d = A * A ### * => is a transpose missing?
let e = v / v ### / => `/` divides by a number, not by a vector of 2 entries
let f = A^2 ### ^2 => `^` cannot raise a 2 x 3 matrix to a number
let g = v' + v ### v => is a transpose missing?
let h = A - v ### v => v * ones(n)' repeats v in each of n columns
let i = A - A[1, :]' ### A[1, => ones(m) * v' repeats v in each of m rows
let j = "a" + 1 ### "a" => expected a number, a vector or a matrix, but `"a"` is a text
let k = [[1, 2], [3]] ### [3]] => this row has 1 entry, but the first has 2
let l = [1, v] ### v] => a list holds numbers or rows, not both
let m = hcat(A, [1, 2, 3]) ### [1, => the sizes disagree
let n = hcat(A, 1) ### 1) => multiply it by ones(n)
let o = len(A) ### A) => expected a vector (a matrix has rows and cols), but `A` is a 2 x 3 matrix
let p = min([]) ### []) => expected at least one entry, but `[]` is a vector of 0 entries
let q = norm(v, 3) ### 3) => a norm's p must be 1, 2 or inf, not 3
let r = kl(v, [1, 2, 3]) ### [1, => the sizes disagree: `v` is a vector of 2 entries, and `[1, 2, 3]` is a vector of 3 entries
---
let A = [[1, 2, 3], [4, 5, 6]]
let a = A[3, 0] ### 3, => the index 3 is out of the range 1..2 ### 0] => the index 0 is out of the range 1..3; the first column is 1
let b = A[1] ### [1] => `A` is a 2 x 3 matrix, which takes two indices, as in A[i, j] or A[i, :]
let c = A[1.5, :] ### 1.5, => the index 1.5 is not a whole number
let d = pi[1] ### [1] => `pi` is a number, which takes no index
let e = [1, 2][1, 1, 1] ### [1, => `[1, 2]` is a vector of 2 entries, which takes one index
let f = A[:, "price"] ### "price"] => no column has a name here, so the index must be a number
let g = A[2..1, :] ### A[2..1, => `A[2..1, :]` has no entries, and a matrix needs a row and a column
let h = load("goods.csv")["d", "prise"] ### "d", => no row is named "d"; the choices are a, b, c ### "prise"] => no column is named "prise"; did you mean `price`?
---
let a = zeros(0) + ones(2.5) ### 0) => a size must be a whole number of at least 1, not 0 ### 2.5) => a size must be a whole number of at least 1, not 2.5
let b = 0.5..inf ### 0.5..inf => a range's ends must be whole numbers, not 0.5 ### inf => a range's ends must be whole numbers, not inf
let c = rand(2, seed = 0.5) ### 0.5) => a seed must be a whole number, not 0.5
let d = sprandn(2, 2, 3) ### 3) => per_row must be a whole number from 0 to the number of columns, not 3
let e = [i for i in 3] ### 3] => expected a range, such as 1..n, or a vector, but `3` is a number
let f = [1 for i in 1..0, j in 1..2] ### 1..0, => `1..0` has no entries, and a matrix needs a row and a column
---
let a = load("absent.csv") ### "absent.csv" => absent.csv: no such file
let b = load("ragged.csv") ### "ragged.csv" => ragged.csv:3:
let c = load("") ### "") => the path is empty
let d = load(1) ### 1) => expected a text in double quotes, but `1` is a number
let e = labels("goods.csv") ### labels("good => goods.csv is not a LIBSVM file, so it has no labels
let f = load("goods.csv", skip = -1, header = 2) ### -1, => skip must be a number of lines, not -1 ### 2) => header must be true or false, not 2
let g = load("flat.ine") + 1 ### load("flat.i => expected a number, a vector or a matrix, but `load("flat.ine")` is a polytope (for inscribed_ball)
---
let T = load("people.csv"); let W = load("wins.csv")
let a = T + 1 ### T + 1 => people.csv:2: column 2: "Oslo" is not a number; leave the column out with drop = ["city"]
let b = T[:, ["id", "age"]] ### T[:, => people.csv:3: column 3: "NA" is not a number; load with missing = "drop"
let c = load("people.csv", missing = 0, columns = 0) ### 0, => missing can only be "drop" ### 0) => the first column is 1
let d = labels("people.csv", column = ["id", "age"]) ### ["id", => expected a column's name or number
let e = W - W' ### W' => `W` and `W'` have the same names in different orders, so "B" would meet "A"
let f = W * W[:, 1] ### W[:, 1] => the same names in different orders
let g = vcat(W, W') ### W') => the same names in different orders
---
let a = ones(1e6, 1e6) ### ones(1e6, => `ones(1e6, 1e6)` is too large: it needs 7.276 TiB of memory, and the limit is 1 GiB
let b = eye(1e12) ### 1e12) => `1e12` is too large: the limit is 2147483647 rows or columns, not 1000000000000
let c = exp(eye(1e6)) ### exp(eye(1e6) => `exp(eye(1e6))` is too large: it needs 7.276 TiB of memory, and the limit is 1 GiB
let d = ones(1e5) * ones(1e5)' ### ones(1e5) => `ones(1e5) * ones(1e5)'` is too large: it needs 74.51 GiB of memory, and the limit is 1 GiB
let e = [i for i in 1..1e9] ### [i => `[i for i in 1..1e9]` is too large: it needs 7.451 GiB of memory, and the limit is 1 GiB
