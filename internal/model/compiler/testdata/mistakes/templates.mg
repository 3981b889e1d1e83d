problem gam([[1]]) ### gam([[1]]) => unknown template `gam`; did you mean `game`?
---
problem [[1]] ### [[1]] => expected a template, such as game(A), but found `[[1]]`
---
problem game([[1, inf]]) ### [[1, => row 1, column 2 of `[[1, inf]]` is inf, but a problem's data must be finite
---
problem game("goods.csv") ### "goods.csv") => expected a matrix, but `"goods.csv"` is a text
---
problem game(load("flat.ine")) ### load("flat.i => expected a matrix, but `load("flat.ine")` is a polytope (for inscribed_ball)
---
min x in simplex(1) ### min => the problem on line 12 has players of its own, so min has no place here
problem game([[1]])
problem game([[2]]) ### problem => a model has one objective or one problem, and line 12 already gives it
---
problem max_margin(eye(3), [1, 2, 3]) ### [1, => max_margin separates two classes, but the labels have 3 values (1, 2, 3)
---
problem max_margin(eye(3), [1, 2]) ### [1, => the sizes disagree: `eye(3)` has 3 rows, but `[1, 2]` has 2 entries
---
problem inscribed_ball(eye(2)) ### inscribed_ba => inscribed_ball takes A and b, or a polytope from an .ine file
---
problem inscribed_ball(load("flat.ine"), [1]) ### [1]) => `load("flat.ine")` is a polytope (for inscribed_ball), which needs no other argument
---
problem least_squares(eye(2), [1, 0/0], ridge = -1) ### [1, => entry 2 of `[1, 0/0]` is NaN, but a problem's data must be finite ### -1) => a ridge must be finite and at least 0, not -1
---
problem linear_program([1, 2]) ### linear_progr => linear_program takes c, A and b, or a program from an MPS or LP file
---
problem linear_program([1, 2, 3], eye(2), [1, 1]) ### [1, => the sizes disagree: `[1, 2, 3]` has 3 entries, but `eye(2)` has 2 columns
