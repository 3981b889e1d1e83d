param stake = 2
let a = steak + stakes * Stake ### steak => unknown name `steak`; did you mean `stake`? ### stakes => unknown name `stakes`; did you mean `stake`? ### Stake => unknown name `Stake`; did you mean `stake`?
let a = 1 ### a => `a` is already declared, on line 2
let b = later ### later => `later` is used before it is declared, on line 5
let later = later + 1 ### later => `later` is used in its own declaration
let c = sqr(2) + length([1]) ### sqr(2) => unknown function `sqr`; did you mean `sqrt`? ### length([1]) => unknown function `length`; write len(v)
let d = sqrt ### sqrt => `sqrt` is a function; write sqrt(x)
let e = stake(1) ### stake(1) => an index goes in square brackets, and a product is written with `*`
let f = simplex(2) + game(1) ### simplex(2) => `simplex` is a domain, which stands alone after `min NAME in` or `max NAME in` ### game(1) => `game` is a template, which stands alone after `problem`
let g = if(true, 1, nope) ### nope) => unknown name `nope`
let h = [1, 2][end] ### end] => unknown name `end`; the last index is len(v), rows(A) or cols(A)
let i = [k for k in 1..2][1] + k ### k => unknown name `k`
let j = [1 for k in 1..2, k in 1..2] ### k => both loops are named `k`
let l = [1 for m in 1..n if n, n in 1..m] ### n if => unknown name `n` ### n, => unknown name `n`
---
let a = sqrt(1, 2) ### 2) => too many arguments for sqrt(x)
let b = mod(1) ### mod(1) => the argument `b` of mod(a, b) is missing
let c = rand(2, sed = 1) ### sed => rand has no argument `sed`; did you mean `seed`?
let d = rand(2, seed = 1, seed = 2) ### seed => `seed` is given twice
let e = rand(seed = 1, 2) ### 2) => an argument without a name cannot follow one with a name
---
solve tol = 1, tol = 2 ### tol => `tol` is already set, on line 22
solve method = auto ### auto => unknown name `auto`; a text goes in double quotes
solve gap = [1, 2] ### [1, => expected a number or a text, but `[1, 2]` is a vector of 2 entries
---
problem game([[1, 2], [3, 4]])
report a = colum[1] ### colum[1] => unknown name `colum`; did you mean `column`?
report a = row[3] ### a => `a` is already reported, on line 27 ### 3] => the index 3 is out of the range 1..2
report b = row + [1, 2, 3] ### [1, => the sizes disagree: `row` is a vector of 2 entries, and `[1, 2, 3]` is a vector of 3 entries
report c = load("tree.efg") ### load("tree.e => expected a number, a text, a vector or a matrix, but `load("tree.efg")` is a game tree (for game)
report d = b + 1
---
let x = [1, 2]
problem least_squares(eye(2), x)
report r = x ### x => `x` is both a constant and a variable of least_squares
