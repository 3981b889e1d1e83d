# A game with constraints: customs search on a budget, and a smuggler can post only so much.
param budget = 4
let caught = load("customs.csv")
let cost = [9, 6, 4, 2, 0]

problem game(caught)
subject to spending: cost' * row <= budget
subject to parcels: column["post"] <= 0.15

report caught_per_unit_spent = dual(spending)
