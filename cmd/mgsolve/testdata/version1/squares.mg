let t = 1..5
problem least_squares(hcat(ones(5), t), [3, 5, 5, 9, 9.5], ridge = 0.1)
