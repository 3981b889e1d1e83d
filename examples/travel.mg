# How commuters trade time against fares, from the ways they chose: a multinomial logit.
let ways = ["bus", "train", "car"]
let minutes = [[40, 25, 20], [30, 35, 25], [55, 30, 45], [25, 20, 30], [45, 50, 20]]
let fare = [[2, 4, 7], [2, 3, 5], [3, 6, 9], [2, 5, 6], [2, 3, 8]]
let chose = [[21, 44, 35], [38, 20, 42], [22, 61, 17], [52, 33, 15], [30, 17, 53]]

max liking in reals(ways), per_minute in nonneg, per_coin in nonneg
let appeal(town) = liking - per_minute * minutes[town, :] - per_coin * fare[town, :]
objective sum([chose[k, :]' * appeal(k) - sum(chose[k, :]) * logsumexp(appeal(k)) for k in 1..5])
subject to liking["bus"] == 0

report worth_of_an_hour = 60 * per_minute / per_coin
