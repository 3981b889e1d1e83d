# The fewest nursing posts for a ward, each of five days in a row: a family of sums with a filter.
let days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
let needed = [22, 18, 19, 21, 24, 14, 12]

# Variables are not whole numbers, so a post may be a part of one.
min starting in nonneg(days)
objective sum(starting)
subject to cover: sum([starting[s] for s in 1..7 if mod(d - s, 7) < 5]) >= needed[d] for d in 1..7
