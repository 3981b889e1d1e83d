# Land a rocket on the least fuel: equations of motion, and cones for its thrust and its approach.
let steps = 30
let gravity = [0, -1.62]
param most_thrust = 4
let axes = ["east", "up"]

min place in reals(steps + 1, axes), speed in reals(steps + 1, axes), thrust in reals(steps, axes)
objective sum(rownorms(thrust))
subject to speed[t + 1, :] == speed[t, :] + thrust[t, :] + gravity for t in 1..steps
subject to diff(place) == (speed[1..steps, :] + speed[2..steps + 1, :]) / 2
subject to place[1, :] == [-250, 400], speed[1, :] == [25, -15]
subject to place[steps + 1, :] == 0, speed[steps + 1, :] == 0
subject to engine: rownorms(thrust) <= most_thrust
subject to approach: abs(place[:, "east"]) <= 2 * place[:, "up"]

report worth_of_more_thrust = -sum(dual(engine))
