"""The same address trace at several page sizes, and what each size costs."""
import argparse
import contextlib
import functools
import os
import shutil
import tempfile

from ..errors import UsageError, complain
from .engine import (DEFAULT_PAGE_SIZE, Outcome, Report, Row, Trace, checked_page_size,
                     make_rows, run_engine)

BLOCK_SIZE = 64  # a block this large counts as used if any byte of it is
ENTRY_SIZE = 4  # of a page-table entry
ADDRESS_SPACE = 1 << 32
MAX_REFERENCES = 500_000_000  # they are stored, to count the pages


def sweep(arguments: argparse.Namespace, trace: Trace) -> Outcome:
    sizes = sizes_that_fit(arguments)
    with contextlib.ExitStack() as stack:
        if trace and not trace.seekable():
            copy = stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(trace, copy)
            copy.seek(0)
            trace = copy
        start = trace.tell() if trace else 0

        def run(size: int, **changes: object) -> Report:
            if trace:
                os.lseek(trace.fileno(), start, os.SEEK_SET)
            return run_engine(arguments, trace, page_size=size, store=MAX_REFERENCES, table="never",
                              **changes)

        block_size = min(BLOCK_SIZE, sizes[0])
        blocks = run(block_size, policy="fifo", frames=1, window=None, last=None)
        if not blocks.trace["addresses"]:
            raise UsageError("page sizes need addresses, and these were read as page numbers; if "
                             "they are addresses, say --format decimal or --format addresses")
        checked_page_size(arguments, blocks)
        whole_pages = blocks.trace["alignment"] >= DEFAULT_PAGE_SIZE
        used = blocks.trace["pages"] * (DEFAULT_PAGE_SIZE if whole_pages else block_size)

        rows: list[Row] = []
        for size in sizes:
            frames = arguments.memory // size if arguments.memory else arguments.frames
            report = run(size, frames=frames)
            rows += make_rows(arguments, report, size,
                              functools.partial(costs, size, report.trace["pages"], used))
    return Outcome(rows)


def sizes_that_fit(arguments: argparse.Namespace) -> list[int]:
    asked = arguments.page_size or [DEFAULT_PAGE_SIZE]
    sizes = [size for size in asked if not arguments.memory or size <= arguments.memory]
    if not sizes:
        raise UsageError(f"--memory {arguments.memory} doesn't hold one page of {asked[0]} bytes")
    if sizes != asked:
        complain(f"pages of {asked[len(sizes)]} bytes and more don't fit in --memory, and are "
                 "left out")
    return sizes


def costs(size: int, pages: int, used_bytes: int, run: Row) -> Row:
    return {"bytes_moved": (run["faults"] + run["writebacks"]) * size,
            "fragmentation_bytes": max(0, pages * size - used_bytes),
            "table_bytes": pages * ENTRY_SIZE,
            "flat_table_bytes": -(-ADDRESS_SPACE // size) * ENTRY_SIZE}
