"""build_page.py BUILD LIBRARIES FOLDER: write the page of `make web` and its libraries' licences.

A page that is opened from disk may not fetch other files. So index.html holds everything: the
scripts, the emulator, the kernel and its programs.
"""
import base64
import sys
import zlib
from pathlib import Path

from faultline_cli.report.page import single_file

SOURCES = Path(__file__).parent
LICENCES = {"v86": "v86.txt", "@xterm/xterm": "xterm.js.txt"}


def main(build: Path, libraries: Path, folder: Path) -> None:
    images = {"emulator": libraries / "v86/build/v86.wasm", "kernel": build / "kernel.elf",
              "programs": build / "programs.cpio"}
    worker = (libraries / "v86/build/libv86.js", SOURCES / "worker/worker.js")
    data = {"images": {name: pack(path) for name, path in images.items()},
            "worker": "\n".join(path.read_text("utf-8") for path in worker)}
    (folder / "licences").mkdir(parents=True, exist_ok=True)
    for library, name in LICENCES.items():
        (folder / "licences" / name).write_bytes((libraries / library / "LICENSE").read_bytes())
    (folder / "index.html").write_bytes(single_file(SOURCES / "index.html", data, libraries))


def pack(path: Path) -> str:
    return base64.b64encode(zlib.compress(path.read_bytes())).decode()


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
