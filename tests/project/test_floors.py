"""tools/check-floors, which `make lint` runs."""
import shutil
import subprocess

import pytest

from harness import ROOT


@pytest.mark.parametrize("file, line, complaint", [
    ("mm/evict.c", '#include "mm/load/daemon.h"', "includes mm/load/daemon.h"),
    ("mm/frame.h", '#include "shares/shares.h"', "includes mm/shares/shares.h"),
    ("kernel/base/sched.c", '#include "mm/frame.h"', "includes mm/frame.h"),
    ("mm/policy/fifo.c", '#include "mm/frame.h"', "includes mm/frame.h"),
    ("kernel/fs/pipe.c", '#include "kernel/process/process.h"', "not below kernel/fs/"),
    ("mm/new/new.c", "", "not in the table"),
])
def test_an_include_that_points_up_is_reported(tmp_path, file, line, complaint):
    for folder in ("kernel", "mm", "drivers", "lib", "docs"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / file).parent.mkdir(exist_ok=True)
    with (tmp_path / file).open("a") as source:
        print(line, file=source)
    run = subprocess.run([ROOT / "tools/check-floors", tmp_path], capture_output=True, text=True)
    report, = run.stdout.splitlines()
    assert run.returncode == 1 and report.startswith(file) and complaint in report
