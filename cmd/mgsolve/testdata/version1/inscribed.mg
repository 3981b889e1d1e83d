problem inscribed_ball([[-1, 0.1], [0.3, -1], [3, 4], [1, 0]], [0, 0, 12, 9])
