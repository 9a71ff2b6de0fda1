"""The reference: a dense search along a closed form, with NumPy and none of Tidelock's code.

It evaluates a tree on a fine grid, and cuts up each interval in which any node changes its sign or
its branch. So it walks into a narrow bump, since the bump's argument changes sign there.
"""

import numpy as np
from paths import END

GRID = np.linspace(0, END, 8001)
FINEST = 1e-11
MOST_CHANGES = 300
# How far a solver may be from the closed form, and the shortest spell that it must then show.
NUDGE = 2e-9
SHORTEST = 1e-7

FUNCTIONS = {
    **{
        name: getattr(np, name)
        for name in ["abs", "sqrt", "exp", "log10", "floor", "ceil", "hypot"]
    },
    **{name: getattr(np, name) for name in ["sin", "cos", "tan", "tanh"]},
    **{name: getattr(np, "arc" + name[1:]) for name in ["asin", "acos", "atan", "atan2"]},
    "neg": np.negative,
    "ln": np.log,
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "%": np.fmod,
    "^": np.power,
    "min": lambda *operands: np.fmin.reduce(operands),
    "max": lambda *operands: np.fmax.reduce(operands),
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
    "&&": np.logical_and,
    "||": np.logical_or,
    "!": np.logical_not,
}


def evaluate(tree, leaves, marks):
    """Also adds to `marks` the signs and branches of all its nodes."""
    if not isinstance(tree, tuple):
        value = leaves[tree] if isinstance(tree, str) else np.full_like(leaves["T"], tree)
    else:
        operator, operands = tree[0], [evaluate(it, leaves, marks) for it in tree[1:]]
        value = FUNCTIONS[operator](*operands) * 1.0
        if operator in ("floor", "ceil"):
            marks.append(value)
        elif operator in ("sin", "cos"):
            # At a crest it rounds to exactly 1 for a while, which `ceil` or `%` can show.
            marks.append(np.sign(np.sin(2 * operands[0])))
        elif operator == "%":
            marks.append(np.round((operands[0] - value) / operands[1]))
        elif operator in ("min", "max"):
            marks.extend(value == operand for operand in operands)
    marks.append(np.sign(value))
    return value


def along(tree, path, phases, nudge=(0, 0)):
    """Its values, and a row of marks for each node."""
    (x, y), marks = path.at(phases), []
    with np.errstate(all="ignore"):
        values = evaluate(tree, {"X": x + nudge[0], "Y": y + nudge[1], "T": phases}, marks)
    return values, np.nan_to_num(np.array(marks, float), nan=0.5)


def search(tree, path, nudge):
    """The phases at which it turns, starting from false. None if it is too busy to follow."""
    rows, phases, truths = GRID[None], [], []
    while rows.size:
        values, marks = along(tree, path, rows.ravel(), nudge)
        phases.append(rows.ravel())
        truths.append(values != 0)
        # A reset is a change too.
        jumps = np.abs(np.diff(np.reshape(path.at(rows.ravel()), (2, *rows.shape)))) > 0.05
        marks = marks.reshape(-1, *rows.shape)
        changes = (marks[..., 1:] != marks[..., :-1]).any(axis=0) | jumps.any(axis=0)
        changes &= np.diff(rows) > FINEST
        if changes.sum() > MOST_CHANGES:
            return None
        rows = np.linspace(rows[:, :-1][changes], rows[:, 1:][changes], 17, axis=1)
    phases, order = np.unique(np.concatenate(phases), return_index=True)
    return without_instants(phases[np.diff(np.concatenate(truths)[order], prepend=False)])


def without_instants(turns):
    """Drops spells of a few floats, such as that of an equality, which rounding decides."""
    kept = []
    for turn in turns:
        if kept and turn - kept[-1] < SHORTEST / 10:
            kept.pop()
        else:
            kept.append(turn)
    return np.array(kept)


def crossings(tree, path):
    """The turns and the tolerance of each, or None if a solver's error could undo one."""
    turns = search(tree, path, (0, 0))
    if turns is None or len(turns) > 24 or (np.diff([*turns, END]) < SHORTEST).any():
        return None
    tolerances = np.full(len(turns), SHORTEST / 10)
    for x, y in [(1, 1), (-1, -1)] + ([] if path.are_twins else [(1, -1), (-1, 1)]):
        others = search(tree, path, (x * NUDGE, y * NUDGE))
        if others is None or len(others) != len(turns):
            return None
        tolerances = np.maximum(tolerances, np.abs(others - turns) + SHORTEST / 10)
    return (turns, tolerances) if (tolerances < 1e-6).all() else None
