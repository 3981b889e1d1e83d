"""A round of poker as a game tree, beside discounted CFR."""
from pathlib import Path
from typing import Iterator, NamedTuple

import numpy as np

from peers import Answer
from tasks import Task

# By a node's history, the chance of each action (columns) with each hand.
Plan = dict[str, np.ndarray]


class Node(NamedTuple):
    history: str
    mover: int
    stakes: tuple[int, int]
    children: list["Node"]


def betting(history: str = "", stakes: tuple[int, int] = (1, 1)) -> Node:
    """Fold, check or call, and up to three raises of one or two pots."""
    mover, top = len(history) % 2, max(stakes)
    if history[-1:] == "f" or history[1:][-1:] == "c":
        return Node(history, mover, stakes, [])
    moves = {"f": stakes[mover]} if stakes[mover] < top else {}
    moves["c"] = top
    if len(history.lstrip("c")) < 3:
        moves |= {"r": 3 * top, "R": 5 * top}
    return Node(history, mover, stakes, [
        betting(history + move, (top, stake) if mover else (stake, top))
        for move, stake in moves.items()])


def decisions(node: Node) -> Iterator[Node]:
    if node.children:
        yield node
    for child in node.children:
        yield from decisions(child)


def winnings(leaf: Node, ahead: np.ndarray) -> np.ndarray:
    """The first player's, by the signs of its hand less the other's."""
    if leaf.history[-1] == "c":
        return leaf.stakes[0] * ahead
    return np.full_like(ahead, min(leaf.stakes) * (1 - 2 * leaf.mover))


def write_tree(path: Path, root: Node, hands: int) -> None:
    places = {node.history: k for k, node in enumerate(decisions(root))}
    outcomes: dict[int, int] = {}

    def lines(node: Node, deal: tuple[int, int]) -> Iterator[str]:
        if not node.children:
            won = int(winnings(node, np.sign(np.subtract(*deal))))
            number = outcomes.setdefault(won, len(outcomes) + 1)
            yield f't "" {number} "" {{ {won}, {-won} }}\n'
            return
        number = deal[node.mover] * len(places) + places[node.history] + 1
        moves = " ".join(f'"{child.history[-1]}"' for child in node.children)
        yield f'p "" {node.mover + 1} {number} "" {{ {moves} }} 0\n'
        for child in node.children:
            yield from lines(child, deal)

    with path.open("w") as file:
        chances = f'"" 1/{hands**2} ' * hands**2
        file.write('EFG 2 R "Poker" { "First" "Second" }\n""\n'
                   f'c "" 1 "" {{ {chances}}} 0\n')
        for deal in np.ndindex(hands, hands):
            file.writelines(lines(root, (deal[0], deal[1])))


class Poker:
    """Works on all hands at once, as the fastest poker solvers do."""

    def __init__(self, hands: int) -> None:
        self.root, self.hands = betting(), hands
        self.nodes = [[node for node in decisions(self.root)
                       if node.mover == player] for player in (0, 1)]

    def filled(self, number: float) -> Plan:
        return {node.history: np.full((self.hands, len(node.children)), number)
                for node in decisions(self.root)}

    def worth(self, node: Node, player: int, others: np.ndarray, plan: Plan,
              regrets: Plan | None = None) -> np.ndarray:
        """Each hand's winnings: by the plan if regrets are kept, or best."""
        if not node.children:
            if node.history[-1] == "c":
                beaten = 2 * others.cumsum() - others - others.sum()
                return node.stakes[0] * beaten
            sign = 1 if node.mover == player else -1
            return np.full(self.hands, sign * min(node.stakes) * others.sum())
        chances = plan[node.history]
        each = np.column_stack([
            self.worth(child, player, others if node.mover == player
                       else others * chances[:, k], plan, regrets)
            for k, child in enumerate(node.children)])
        if node.mover != player:
            return np.asarray(each.sum(1))
        if regrets is None:
            return np.asarray(each.max(1))
        mixed = np.asarray((each * chances).sum(1))
        regrets[node.history] += each - mixed[:, None]
        return mixed

    def gap(self, plan: Plan) -> float:
        deal = np.full(self.hands, 1 / self.hands)
        return float(sum(self.worth(self.root, player, deal, plan).mean()
                         for player in (0, 1)))

    def tally(self, node: Node, player: int, reach: np.ndarray, plan: Plan,
              sums: Plan) -> None:
        own = bool(node.children) and node.mover == player
        if own:
            sums[node.history] += reach[:, None] * plan[node.history]
        for k, child in enumerate(node.children):
            onward = reach * plan[node.history][:, k] if own else reach
            self.tally(child, player, onward, plan, sums)

    def discounted_cfr(self, goal: float) -> Answer:
        """Brown and Sandholm's, with alpha 1.5, beta 0 and gamma 2."""
        regrets, sums = self.filled(0.0), self.filled(0.0)
        plan, step = shares(regrets), 0
        while step % 20 or self.gap(shares(sums)) > goal:
            step += 1
            for player, nodes in enumerate(self.nodes):
                ones = np.ones(self.hands)
                self.worth(self.root, player, ones, plan, regrets)
                self.tally(self.root, player, step**2 * ones, plan, sums)
                own = {node.history: regrets[node.history] for node in nodes}
                for regret in own.values():
                    regret *= np.where(regret > 0, 1 / (1 + step**-1.5), 0.5)
                plan |= shares(own)
        mean = shares(sums)
        return {name: np.hstack([mean[node.history] for node in nodes]).ravel()
                for name, nodes in zip(("row", "column"), self.nodes)}

    def plan_of(self, answer: Answer) -> Plan:
        plan: Plan = {}
        for name, nodes in zip(("row", "column"), self.nodes):
            ends = np.cumsum([len(node.children) for node in nodes])
            parts = np.hsplit(answer[name].reshape(self.hands, -1), ends)
            plan |= {node.history: part for node, part in zip(nodes, parts)}
        return plan


def shares(weights: Plan) -> Plan:
    kept = {key: part.clip(0) + 1e-300 for key, part in weights.items()}
    return {key: part / part.sum(1)[:, None] for key, part in kept.items()}


def poker(folder: Path, tol: float, hands: int) -> Task:
    game, path = Poker(hands), folder / "poker.efg"
    write_tree(path, game.root, hands)
    goal = tol * game.gap(shares(game.filled(1.0)))
    return Task("game", [path], ["--gap", repr(goal)],
                lambda answer: game.gap(game.plan_of(answer)), lambda _: goal,
                {"discounted CFR": lambda: game.discounted_cfr(goal)})
