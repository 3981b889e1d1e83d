min x in reals(2)
max y in box(3, 0, 1)
objective y' * [[1, 2], [-3, 1], [0.5, -2]] * x + sum(y) + 0.5 * sqnorm(x)
