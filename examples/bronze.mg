# The cheapest melt of bronze from scrap: named entries, limits with two ends, and their prices.
param batch = 1000
let lots = load("bronze.csv")
let share = lots[:, ["copper", "tin", "zinc", "lead"]]

min melt in box(rownames(lots), 0, lots[:, "stock"])
objective lots[:, "price"]' * melt
subject to weight: sum(melt) == batch
subject to tin: 0.09 * batch <= share[:, "tin"]' * melt <= 0.11 * batch
subject to zinc: share[:, "zinc"]' * melt <= 0.04 * batch
subject to lead: share[:, "lead"]' * melt <= 0.015 * batch

report cost_per_kg = value / batch
report saved_by_a_kg_more_of_lead = -dual(lead)
