"""Random predicates as trees, and their text.

A tree is a float, a name, or a tuple of an operator and its operands. `T` is the phase.
"""

TRIGONOMETRY = ["sin", "cos", "tan", "asin", "acos", "atan", "tanh"]
UNARY = ["neg", "abs", "sqrt", "exp", "ln", "log10", "floor", "ceil", *TRIGONOMETRY]
BINARY = ["+", "-", "*", "/", "%", "^", "atan2", "hypot", "min", "max"]
ORDERS = ["<", "<=", ">", ">="]


def text(tree, names):
    if isinstance(tree, float):
        return f"({tree!r})"
    if isinstance(tree, str):
        return names[tree]
    operator, *operands = tree
    parts = [text(operand, names) for operand in operands]
    if operator in ("neg", "!"):
        return f"({'-' if operator == 'neg' else '!'}{parts[0]})"
    if operator[0].isalpha():
        return f"{operator}({', '.join(parts)})"
    return "(" + f" {operator} ".join(parts) + ")"


def words(tree):
    """Its operators and names."""
    if isinstance(tree, tuple):
        return {tree[0]}.union(*map(words, tree[1:]))
    return {tree} if isinstance(tree, str) else set()


class Drawer:
    """`typical` gives a value that a tree takes somewhere on the path."""

    def __init__(self, random, typical):
        self.random, self.typical = random, typical

    def pick(self, choices):
        return choices[self.random.integers(len(choices))]

    def constant(self):
        return self.pick([0.0, 1.0, 2.0, 0.5, -1.0, 3.0, round(self.random.uniform(-3, 3), 2)])

    def number(self, depth):
        if depth == 0:
            return self.pick(["X", "X", "Y", "T"])
        operator, first = self.pick(UNARY + BINARY + BINARY), self.number(depth - 1)
        if operator in UNARY:
            return operator, first
        second = self.pick([self.constant(), self.number(self.random.integers(depth))])
        return operator, *self.pick([(first, second), (first, second), (second, first)])

    def comparison(self):
        number = self.number(self.random.integers(1, 4))
        other = self.pick([self.typical(number), self.typical(number), self.number(1)])
        return self.pick(ORDERS), number, other

    def trap(self):
        """A brief spell, or a margin that is zero along a stretch."""
        u = self.number(self.random.integers(2))
        offset, width = ("-", u, self.typical(u)), 10 ** self.random.uniform(-6, -2)
        square, period = ("^", ("/", offset, width), 2.0), self.pick([0.7, 1.0, 1.1, 2.5])
        return self.pick(
            [
                (">", ("/", 1.0, offset), 1 / width),
                (">", ("^", offset, -2.0), width**-2),
                (">", ("tan", u), 1 / width),
                (">", ("exp", ("neg", square)), 0.5),
                (">", ("+", "Y", ("/", 9.0, ("+", 1.0, square))), 5.0),
                ("<", ("abs", offset), width),
                ("<", ("%", ("abs", u), period), width),
                (">", ("%", u, period), period - width),
                ("<", ("-", ("/", u, period), ("floor", ("/", u, period))), width),
                (">", ("sqrt", ("-", 1.0, square)), 0.6),
                ("<", ("ln", offset), -7.0),
                (">", ("acos", ("/", offset, width)), 1.0),
                (">", ("atan2", offset, -1.0), 3.141592653589793 - width),
                ("==", ("floor", ("/", offset, width)), 0.0),
                ("!=", ("ceil", u), ("ceil", ("+", u, width))),
                (">", ("abs", u), u),
                ("==", ("max", u, "Y"), u),
                ("<=", ("min", offset, 0.0, ("-", "X", "Y")), offset),
            ]
        )

    def condition(self, depth=2):
        if depth == 0 or self.random.random() < 0.65:
            return self.pick([self.comparison, self.trap])()
        operator = self.pick(["&&", "&&", "||", "||", "!", "==", "!="])
        return operator, *(self.condition(depth - 1) for _ in range(1 if operator == "!" else 2))
