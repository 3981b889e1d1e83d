# A broken statement spoils only itself, and its name is not reported again.
let a = [1, 2 ### [1, => this `[` is never closed: a `]` is missing
let b = (1 + * 2) ### * => expected a value after `+`, but found `*`
let c = 1 2 ### 2 => a product is written with `*`
let d = a + b + c + nope ### nope => unknown name `nope`
lett e = 3 ### lett => unknown statement `lett`; did you mean `let`?
f = 4 ### f => a constant is declared with `let`: write let NAME = VALUE
report g = e + f
---
let a = [1, 2; 3, 4] ### ; => a matrix is a list of rows, as in [[1, 2], [3, 4]]
let b = [1 2] ### 2] => is a comma missing?
let c = 1:5 ### :5 => a range is written 1..n
let d = 2 ** 3 ### ** => unexpected `**`; a power is written with `^`
let e = 1 < 2 < 3 ### < => comparisons do not chain; write a < b and b < c
let f = 1..2..9 ### ..9 => a range has two ends and no step; for a step of 2, write 2 * (1..n)
let g = (1, 2) ### , => a vector goes in square brackets
let h = 1,5 ### ,5 => decimals take a point, and a vector goes in square brackets
let i = 2(3) ### (3) => a product is written with `*`
let j = 'text' ### 'text' => expected a value after `=`, but found `'`; text goes in double quotes
let k = 1e999 ### 1e999 => `1e999` is too large; numbers reach about 1.8e308
let l = 1 + not 2 ### not => `not` binds more loosely than the operator before it; write (not ...)
let m = (1] ### ] => expected `)` to close the `(` at 22:9, but found `]`
let n = 1) ### ) => `)` closes no bracket
let o = 3 × 4 ### × => unexpected `×`; a product is written with `*`
let p = 5 % 2 ### % => a remainder is written mod(a, b), and a comment starts with `#`
let q = 1 if 2 else 3 ### if => a choice is written if(test, a, b)
let r = sum(i for i in 1..2) ### for => a comprehension has square brackets of its own, as in [i^2 for i in 1..n]
let s = [i for i in 1..2 if i else 0] ### else => a choice is written if(test, a, b)
let t = [i for 1 in 1..2] ### 1 => expected a loop, such as i in 1..n, but found `1`
let u = [i for i 1..2] ### 1..2] => expected `in` and a range, but found `1`
let v = f(1 = 2) ### 1 => expected an argument's name before `=`; to compare, write `==`
let w = 1 let x = 2 ### let => statements on one line are separated by `;`
---
let for = 1 ### for => expected a name after `let`, but found `for`; that word is reserved
let a 1 ### 1 => expected `=` and a value, but found `1`
param = 2 ### = => expected a name after `param`, but found `=`
solve 1e-6 ### 1e-6 => expected an option, such as tol = 1e-8, but found `1e-6`
solve tol ###  => expected `=` and a value, but found the end of the line
let b = 1
* 2 ### * => a line cannot start with `*`
game([[1]]) ### game([[1]]) => a statement cannot start with `game`
---
minimize x in simplex(2) ### minimize => unknown statement `minimize`; did you mean `min`?
max y simplex(2) ### simplex(2) => expected `in` and a domain, but found `simplex`
objective y' * x = 0 ### = => to compare, write `==`
