# A trend of straight pieces through readings with outliers: Huber's loss, and a penalty on bends.
param stiffness = 20
let n = 120
let t = 1..n
let truth = 0.1 * t - 0.25 * max(t - 45, 0) + 0.2 * max(t - 85, 0)
let readings = truth + 0.3 * randn(n, seed = 3) + 6 * (mod(t, 17) == 0)

min level in reals(n)
objective sum(huber(level - readings, 0.5)) + stiffness * norm(diff(diff(level)), 1)

report largest_error = norm(level - truth, inf)
