# Radiotherapy along a line: dose a tumour evenly, and limit the hottest part of the organ beside it.
param limit = 20
let reach = [exp(-((cell - 4 * beam) / 5)^2) for cell in 1..60, beam in 1..14]
let tumour = reach[22..36, :]
let organ = reach[39..50, :]

min beams in nonneg(14)
objective mean((tumour * beams - 60) .^ 2) + 0.05 * mean(reach * beams)
subject to hottest_third: sum_largest(organ * beams, 4) / 4 <= limit
subject to peak: max(reach * beams) <= 66

report coldest_tumour_cell = min(tumour * beams)
