# What to bake when the odds of each kind of day are in doubt: an adversary weighs convex losses.
param doubt = 0.3
let goods = ["loaves", "rolls", "cakes"]
let cost = [1.1, 0.25, 4]
let price = [3, 0.8, 11]
let oven = [0.5, 0.1, 2.5]
let days = ["rainy", "plain", "market", "holiday"]
let odds = [0.2, 0.5, 0.2, 0.1]
let demand = [[60, 150, 6], [90, 240, 10], [140, 300, 14], [70, 420, 30]]
let profit(made, day) = price' * min(made, demand[day, :]) - cost' * made

max bake in nonneg(goods)
min chance in simplex(days)
objective sum([chance[d] * profit(bake, d) for d in 1..len(days)])
subject to oven_time: oven' * bake <= 85
subject to near_the_odds: norm(chance - odds, 1) <= doubt
