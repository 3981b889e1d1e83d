# Power stations through a day: a matrix of variables, a family of constraints, and the hourly price.
let plants = ["coal", "gas", "peaker"]
let periods = ["night", "dawn", "morning", "noon", "evening", "late"]
let demand = [310, 380, 560, 470, 690, 420]
let capacity = [400, 250, 150]
let ramp = [60, 150, 150]
let fuel = [22, 38, 70]
let wear = [0.02, 0.03, 0.1]

min output in nonneg(periods, plants)
objective sum(output * fuel) + sum(output .^ 2 * wear)
subject to supply: rowsums(output) == demand
subject to full: output[t, :] <= capacity for t in periods
subject to ramping: abs(diff(output[:, p])) <= ramp[p] for p in 1..3

report dearest = periods[argmax(dual(supply))]
