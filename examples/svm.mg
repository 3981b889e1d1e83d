# A soft-margin support vector machine: the mean hinge loss, with a ridge.
param λ = 0.05
let n = 200
let side = [if(i <= n / 2, 1, -1) for i in 1..n]
let X = hcat(randn(n, 2, seed = 5) + hcat(side, side / 2), ones(n))  # the last column is the intercept

min w in reals(cols(X))
let margins = side .* (X * w)
objective mean(max(1 - margins, 0)) + λ / 2 * sqnorm(w)

report misclassified = sum(margins <= 0)
