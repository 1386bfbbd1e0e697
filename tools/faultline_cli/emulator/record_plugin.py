"""Find a build of the recording plugin (tools/record) that this machine's QEMU can load."""
import functools
import shutil
import subprocess
from pathlib import Path

from ..errors import Failure, complain
from ..tree import built

PLUGINS = ("record-1.so", "record-2.so", "record-7.so")
COPY = "record.so"


def install(program: str, scratch: Path, link: int) -> list[str]:
    """The arguments that make QEMU load the plugin. With none, the kernel must single-step."""
    plugin = find(program)
    if plugin is None:
        return []
    shutil.copyfile(plugin, scratch / COPY)  # QEMU would split the real path at its commas.
    return ["-plugin", f"./{COPY},link={link}"]


@functools.cache
def find(program: str) -> Path | None:
    try:
        for plugin in built(*PLUGINS):
            if not (reason := refusal(program, plugin)):
                return plugin
    except Failure as failure:
        reason = str(failure)
    complain("recording by single-stepping, which is dozens of times slower, because the "
             f"plugin for QEMU can't be used: {reason}")
    return None


def refusal(program: str, plugin: Path) -> str:
    """Why QEMU can't load the plugin, or "" if it can."""
    done = subprocess.run([program, "-plugin", f"./{plugin.name}", "-machine", "none", "-accel",
                           "tcg", "-nodefaults", "-no-user-config", "-nic", "none", "-display",
                           "none", "-monitor", "stdio"],
                          cwd=plugin.parent, input="quit\n", capture_output=True, errors="replace")
    if done.returncode == 0:
        return ""
    return done.stderr.strip() or f"QEMU ended with status {done.returncode}"
