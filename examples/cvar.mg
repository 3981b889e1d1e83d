# The portfolio with the least CVaR: the mean loss over the worst tenth of the scenarios.
param tail = 0.1
let n = 500
let mean = [0.02, 0.05, 0.08, 0.11]
let spread = [0.02, 0.06, 0.12, 0.2]
let losses = -randn(n, 4, seed = 6) * diag(spread) - ones(n, 4) * diag(mean)

min portfolio in simplex(4)
objective sum_largest(losses * portfolio, tail * n) / (tail * n)

report value_at_risk = sort(losses * portfolio)[n - floor(tail * (n - 1))]
report mean_return = mean' * portfolio
