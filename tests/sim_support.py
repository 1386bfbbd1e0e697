"""What the simulator's tests share."""
import json
import random

import harness  # noqa: F401 (it puts tools/ on the path)
from faultline_cli.sim import command as sim

BELADY = "1 2 3 4 1 2 5 1 2 3 4 5".split()


def simulate(*words, **options):
    """The rows of `faultline sim --json`, without the cost of starting Python each time."""
    flags = (f"--{key.replace('_', '-')}" + ("" if value is True else f"={value}")
             for key, value in options.items())
    return json.loads(json.dumps(sim.results([*flags, *map(str, words)])))


def counts(row):
    return row["faults"], row["writebacks"]


def random_string(seed, length=150, pages=12):
    """A mixture of chance, loops and a drifting locality, with some share of writes."""
    draw = random.Random(seed)
    pages, writes = draw.randint(2, pages), draw.choice([0, 0.2, 0.6, 1])
    string = []
    while len(string) < length:
        first, span = draw.randrange(pages), draw.randint(1, pages)
        steps = range(span * draw.randint(1, 3))
        string += [(first + (step if span % 2 else draw.randrange(span)) % span) % pages
                   for step in steps]
    return [f"{page}{'w' * (draw.random() < writes)}" for page in string[:length]]


def references(*words, **options):
    """How the input was read: its pages in order, with a w after each one that is written."""
    row, = simulate(*words, policy="fifo", frames=1, why=True, **options)
    return " ".join(step["page"] + "w" * step["write"] for step in row["steps"])
