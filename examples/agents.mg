# Ranks agents by their win rates against the equilibrium of greatest entropy.
# This is Nash averaging (Balduzzi, Tuyls, Perolat and Graepel, 2018).
# Unlike a mean win rate, it gives nothing for beating a weak agent soundly.
let wins = load("agents.csv")

problem game(wins, select = "max_entropy")
solve ranges = true

report rating = wins * column
report mean_win_rate = rowmeans(wins)
