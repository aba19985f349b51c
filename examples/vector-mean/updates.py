"""Prints synthetic model updates as CSV: a row per element, a column per node.

Usage: updates.py [NODES [ELEMENTS]]
"""

import random
import sys


def element(generator: random.Random, nodes: int) -> list[float]:
    """A gradient that all nodes share, plus each node's own noise, clipped as training would clip it."""
    shared = generator.gauss(0, 0.15)
    return [max(-1.0, min(1.0, generator.gauss(shared, 0.25))) for _ in range(nodes)]


def main(nodes: int = 100, elements: int = 100_000) -> None:
    generator = random.Random(1)
    print(",".join(f"node{node + 1}" for node in range(nodes)))
    for _ in range(elements):
        print(",".join(f"{value:.3f}" for value in element(generator, nodes)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]))
