problem linear_program([1, 1], [[1, 0.3], [-1, -0.3]], [1, -2])
