"""`viability sessf` on a 10 x 10 grid: its time, its memory, and what a second worker gains.

python benchmarks/experiments.py [STEPS REPLICATES]
"""

import sys

from measure import command, show


def viability(steps: int, replicates: int, workers: int) -> tuple[float, float]:
    return command("viability", "sessf", f"--steps={steps}", f"--replicates={replicates}", f"--workers={workers}")


def main(steps: int = 10, replicates: int = 100) -> None:
    viability(2, 1, workers=1)  # compiles
    runs, fewer = steps**2 * replicates, max(replicates // 10, 1)
    (seconds, memory), (_, less_memory) = viability(steps, replicates, 2), viability(steps, fewer, 2)
    show(f"viability sessf, {runs:,} runs on two workers", seconds, "s", at_most=120)
    show("  peak memory of all its processes", memory, "GB", at_most=1)
    show(f"  that, over the peak of {steps**2 * fewer:,} runs", memory / less_memory, "times", at_most=1.1)
    show("  speed of two workers over one", viability(steps, replicates, 1)[0] / seconds, "times", at_least=1.7)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
