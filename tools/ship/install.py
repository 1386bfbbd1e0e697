"""install.py install BUILD | uninstall, under $DESTDIR$PREFIX.

PREFIX/lib/faultline is laid out as the checkout is, so the command and gdb find their files in
the same places in both. The sources are there for gdb to show, and for the exercises.
"""
import compileall
import os
import shutil
import sys
import tempfile
from pathlib import Path

from manual import manual_page

ROOT = Path(__file__).resolve().parents[2]
SHIPPED = ("boot", "docs", "drivers", "kernel", "lib", "mm", "tools", "user", "README.md",
           "VERSION")
FOR_EXERCISES = ("exercises", "linker.ld", "tests/cases/cases.h", "tests/cases/support.c",
                 "tests/guest/vm.h", "tests/guest/workers.h", ".clang-format", ".gitignore",
                 ".vscode", ".devcontainer")
NOT_SHIPPED = shutil.ignore_patterns("__pycache__", ".*", "*~", "ship", "lint", "in-debian",
                                     "faultline.gdb")

HOME = "lib/faultline"
COMMAND = "bin/faultline"
MANUAL = "share/man/man1/faultline.1"


def main(action: str, build: str = "") -> None:
    os.umask(0o022)
    destination = os.path.expanduser(os.environ.get("DESTDIR", ""))
    prefix = Path(destination + os.path.abspath(os.path.expanduser(os.environ["PREFIX"] or "/")))
    try:
        check_ours(prefix)
        if action == "install":
            install(prefix, Path(build), staged=bool(destination))
        else:
            uninstall(prefix)
    except OSError as error:
        hint = "; use sudo, or PREFIX=~/.local" if isinstance(error, PermissionError) else ""
        sys.exit(f"cannot {action} in {prefix}: {error}{hint}")


def check_ours(prefix: Path) -> None:
    """We replace and remove only an earlier installation: never a checkout or a namesake."""
    home, command = prefix / HOME, prefix / COMMAND
    if home.exists() and (not (home / "tools/faultline").exists() or (home / "Makefile").exists()):
        sys.exit(f"{home} is not an installation of Faultline; move it away first")
    if command.exists() and command.resolve() != (home / "tools/faultline").resolve():
        sys.exit(f"{command} is not part of this installation; move it away first")


def install(prefix: Path, build: Path, staged: bool) -> None:
    home, command, manual = prefix / HOME, prefix / COMMAND, prefix / MANUAL
    page = manual_page(ROOT)
    for path in (home, command, manual):
        path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=home.parent) as draft:
        fill(Path(draft, "new"), build)
        uninstall(prefix)
        Path(draft, "new").rename(home)
    command.symlink_to(os.path.relpath(home.resolve() / "tools/faultline",
                                       command.parent.resolve()))
    manual.write_text(page)
    if not staged:  # Users can't write here, so without this each run would compile afresh.
        compileall.compile_dir(home / "tools", quiet=1)
        print(f"Installed {command}. `faultline doctor` says whether it lacks anything.")


def fill(home: Path, build: Path) -> None:
    for name in (*SHIPPED, *FOR_EXERCISES):
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, home / name, ignore=NOT_SHIPPED)
        elif (ROOT / name).exists():
            shutil.copy2(ROOT / name, home / name)
    shutil.copy2(ROOT / "Makefile", home / "exercises/Makefile")
    if build == Path("build"):  # With these objects, `exercise check` compiles only what differs.
        shutil.copytree(build / "checked/kernel", home / "build/checked/kernel")
    for name in (build / "products").read_text().split():
        (home / "build" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(build / name, home / "build" / name)
    command = home / "tools/faultline"
    command.write_text(f"#!{sys.executable}\n" + command.read_text().partition("\n")[2])
    for path in home.rglob("*"):  # The checkout's modes may shut other users out.
        path.chmod(0o755 if path.stat().st_mode & 0o100 else 0o644)


def uninstall(prefix: Path) -> None:
    (prefix / COMMAND).unlink(missing_ok=True)
    (prefix / MANUAL).unlink(missing_ok=True)
    if (prefix / HOME).exists():
        shutil.rmtree(prefix / HOME)


if __name__ == "__main__":
    main(*sys.argv[1:])
