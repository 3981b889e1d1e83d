problem enclosing_ball([[2, 5.5], [6, 0], [0, 8], [7, 7]])
