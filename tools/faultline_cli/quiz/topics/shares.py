"""Divide frames among processes, equally and in proportion to size."""
from .. import kernel_code
from ..dice import Dice
from ..problem import Block, Problem, Table, listed
from ..questions import Numbers, Question

LEAST = 6  # as in the kernel: the most pages that one x86 instruction can touch


def division(frames: int, sizes: list[int], shares: list[int]) -> Table:
    return Table([["pages", "frames x pages / all pages", "rounded down"],
                  *([size, f"{frames} x {size} / {sum(sizes)} = {truncated(frames, size, sizes)}",
                     share] for size, share in zip(sizes, shares))])


def truncated(frames: int, size: int, sizes: list[int]) -> str:
    """Rounding to the nearest could show 4.999 as 5.00, beside a share of 4."""
    hundredths = 100 * frames * size // sum(sizes)
    return f"{hundredths // 100}.{hundredths % 100:02}"


def make(dice: Dice) -> Problem:
    # Only the first process can be so small that its share falls below LEAST.
    frames, least = dice.between(70, 128), dice.choose([0, 0, LEAST])
    sizes = [dice.between(7, 10) if least else dice.between(10, 60),
             *dice.sample(range(150, 300) if least else range(120, 250), dice.between(2, 3))]
    return problem(frames, least, sizes)


def problem(frames: int, least: int, sizes: list[int]) -> Problem:
    count = len(sizes)
    equal = kernel_code.shares(frames, least, [1] * count)[0]
    plain, shares = kernel_code.shares(frames, 0, sizes), kernel_code.shares(frames, least, sizes)
    free = frames - sum(shares)
    rule = "Every share is rounded down, and frames that are left over stay free."
    if least:
        rule += (f" A process whose share would be less than {least} frames gets {least}, and the "
                 "other processes divide the remaining frames by the same method.")
    working: list[Block] = [
        f"Equal allocation: {frames} / {count} is {equal}, with {frames - count * equal} left "
        "over.", f"Proportional allocation: the processes have {sum(sizes)} pages in all.",
        division(frames, sizes, plain)]
    if shares != plain:
        working += [f"The first share is less than {least}, so it becomes {least}. The other "
                    f"processes divide {frames - least} frames:",
                    division(frames - least, sizes[1:], shares[1:])]
    working.append(f"Free frames: {frames} - ({' + '.join(map(str, shares))}) = {free}.")
    return Problem(
        "Shares of frames", {"frames": frames, "least": least, "sizes": sizes},
        [f"{count} processes, of {listed(sizes)} pages, share {frames} frames. {rule}"],
        [Question("equal", "How many frames does each get under equal allocation?", equal),
         Numbers("proportional", "How many does each get, in order, under allocation in "
                 "proportion to size?", shares),
         Question("free", "How many frames stay free under proportional allocation?", free)],
        working)
