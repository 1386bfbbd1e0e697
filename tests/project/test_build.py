"""Building and shipping, in a copy of the checkout whose folder has spaces in its name."""
import os
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness import ROOT, make
from faultline_cli.tree import build_folder

# The copy is built once, so one worker runs them all.
pytestmark = pytest.mark.xdist_group("checkout")

NOBODY = {"user": 65534, "group": 65534, "extra_groups": []} if os.getuid() == 0 else {}
UNSET = {name: value for name, value in os.environ.items() if name != "FAULTLINE_BUILD"}


@pytest.fixture(scope="module")
def checkout(tmp_path_factory, faultline):
    """Its build is finished by two commands at once. Most objects are ours, to save time."""
    copy = tmp_path_factory.mktemp("checkout") / "my OS course, week 1"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns("build*", ".*", "__pycache__"))
    shutil.copytree(build_folder(), copy / "build", ignore=shutil.ignore_patterns(
        "kernel.elf", "fault.*", "programs.cpio", "echo*", "faultline[-_.]*", "clang", "tests",
        "glibc", "*.files"))
    with ThreadPoolExecutor() as pool:
        runs = pool.map(lambda word: faultline("run", "--", "echo", word, cwd="/", env=UNSET,
                                               program=copy / "tools/faultline"), "ab")
    assert [(run.stdout, run.stderr) for run in runs] == [("a\n", ""), ("b\n", "")]
    return copy


@pytest.fixture
def public():
    """A folder that any user can reach, which pytest's own are not."""
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o777)
        yield Path(folder)


def rebuilt_by_make(checkout):
    def times():
        return {path: path.stat().st_mtime_ns for path in (checkout / "build").rglob("*")
                if path.is_file()}
    before = times()
    make("-j2", cwd=checkout).ok()
    return {path.name for path, time in times().items() if before.get(path) != time}


def test_make_rebuilds_what_changed_and_nothing_else(checkout):
    make("-j2", cwd=checkout).ok()
    assert rebuilt_by_make(checkout) == set()
    (checkout / "mm/fault.h").touch()
    rebuilt = rebuilt_by_make(checkout)
    assert "kernel.elf" in rebuilt and "programs.cpio" not in rebuilt


def test_a_program_is_one_file(checkout, faultline):
    def run():
        return faultline("run", "--", "novel", program=checkout / "tools/faultline", env=UNSET)
    source = checkout / "user/novel.c"
    source.write_text("int main(void) { return 9; }\n")
    assert run().status == 9
    source.write_text("int main(void) { return nine; }\n")
    broken = run()
    assert (broken.status, broken.stdout) == (125, "") and "novel.c:1" in broken.stderr
    source.unlink()
    assert run().status == 127


def test_help_lists_the_targets():
    listed = {line.split()[1] for line in make("-s", "help").ok().stdout.splitlines()}
    assert listed >= {"run", "test", "iso", "lint", "install", "uninstall", "deb", "clean"}


def works_for_another_user(faultline, command, checkout, folder):
    """With the checkout gone."""
    def run(*arguments):
        return faultline(*arguments, program=command, cwd=folder, env=UNSET, **NOBODY)
    (folder / "prog.c").write_text("int main(void) { return 5; }")
    away = checkout.rename(checkout.with_name("away"))
    try:
        assert run("run", "--add", "prog.c", "--", "/prog").status == 5
        debugged = run("debug", "--batch", "--ex", "vm catch", "--ex", "continue", "--", "true")
        assert "fault_trap(&fault, trap);" in debugged.ok().stdout  # the source has been found
        assert '"faults": 9' in run("sim", "--json", "--policy", "fifo", "--frames", "3",
                                    *"123412512345").ok().stdout
    finally:
        away.rename(checkout)


def test_install_and_uninstall(checkout, faultline, public):
    prefix = public / "it's mine"
    for _ in ("first", "over the first"):
        make("install", f"PREFIX={prefix}", cwd=checkout).ok()
    works_for_another_user(faultline, prefix / "bin/faultline", checkout, public)
    assert (prefix / "lib/faultline/mm/fault.c").is_file()
    manual = (prefix / "share/man/man1/faultline.1").read_text()
    assert r"\-\-swap\-disk" in manual and ".SS faultline sim" in manual
    make("uninstall", f"PREFIX={prefix}", cwd=checkout).ok()
    assert [path for path in prefix.rglob("*") if not path.is_dir()] == []


def test_uninstall_removes_only_an_installation(tmp_path):
    notes = tmp_path / "lib/faultline/notes"
    notes.parent.mkdir(parents=True)
    notes.touch()
    run = make("uninstall", f"PREFIX={tmp_path}")
    assert run.status != 0 and "not an installation" in run.stderr and notes.exists()


def test_the_debian_package(checkout, faultline, public):
    make("deb", cwd=checkout).ok()
    package, = (checkout / "build").glob("faultline_*.deb")
    depends = subprocess.check_output(["dpkg-deb", "--field", package, "Depends"], text=True)
    assert {entry.split()[0] for entry in depends.split(",")} >= {
        "libc6", "python3", "qemu-system-x86", "libc6-dev-i386-cross", "grub-pc-bin", "gdb"}
    subprocess.run(["dpkg-deb", "--extract", package, public / "root"], check=True)
    works_for_another_user(faultline, public / "root/usr/bin/faultline", checkout, public)
