# Reweigh a survey to match a census, staying as near as can be to what it found: relative entropy.
let ages = ["young", "middle", "old"]
let places = ["city", "town", "country"]
let answered = [[42, 18, 6], [71, 55, 30], [60, 68, 50]]

min share in nonneg(ages, places)
objective kl(share, answered / sum(answered))
subject to by_age: rowsums(share) == [0.3, 0.42, 0.28]
subject to by_place: colsums(share) == [0.5, 0.3, 0.2]

report weights = share ./ answered * sum(answered)
