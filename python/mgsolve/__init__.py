"""Zero-sum games, linear programs and convex models, with proved bounds.

>>> import mgsolve
>>> round(mgsolve.game([[3, -1], [-2, 1]]).value, 6)
0.142857
"""
from ._answer import Answer, Exact
from ._errors import Mistake, ModelError, ServerError, SolveWarning
from ._picture import Picture
from ._solve import solve
from ._templates import (enclosing_ball, game, inscribed_ball, least_squares,
                         linear_program, max_margin)
from ._version import __version__

__all__ = [
    "Answer", "Exact", "Mistake", "ModelError", "Picture", "ServerError",
    "SolveWarning", "__version__", "enclosing_ball", "game", "inscribed_ball",
    "least_squares", "linear_program", "max_margin", "solve",
]

# Tracebacks and pickles then use the names that are promised.
for _type in (Answer, Exact, Mistake, ModelError, Picture, ServerError,
              SolveWarning):
    _type.__module__ = __name__
