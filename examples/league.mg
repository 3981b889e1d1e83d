# Ratings from who beat whom, by Bradley and Terry's model: a logistic likelihood.
let wins = load("league.csv")
let teams = rownames(wins)

max rating in reals(teams)
objective -sum([wins[a, b] * softplus(rating[b] - rating[a]) for a in teams, b in teams if a != b])
subject to mean(rating) == 0

report otters_beat_wrens = 1 / (1 + exp(rating["Wrens"] - rating["Otters"]))
