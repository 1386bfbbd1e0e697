"""The manual page: faultline.1.in, with each subcommand's own --help, so that the two agree."""
import os
import re
import subprocess
import sys
from pathlib import Path


def manual_page(root: Path) -> str:
    def help_for(*subcommand: str) -> str:
        command = [sys.executable, "-B", str(root / "tools/faultline"), *subcommand, "--help"]
        return subprocess.check_output(command, env={**os.environ, "COLUMNS": "72"}, text=True)

    sections = [f".SS faultline {name}\n{summary[0].upper()}{summary[1:]}.\n"
                f".PP\n.nf\n{escape(help_for(name))}.fi\n"
                for name, summary in re.findall(r"^  (\w+) +(.*)", help_for(), re.MULTILINE)]
    template = (root / "tools/ship/faultline.1.in").read_text()
    return (template.replace("@VERSION@", (root / "VERSION").read_text().strip())
            .replace("@COMMANDS@\n", "".join(sections)))


def escape(text: str) -> str:
    """Plain text, as troff input."""
    text = text.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq").replace("`", r"\(ga")
    text = re.sub(r"[^\0-\x7f]", lambda match: rf"\[u{ord(match[0]):04X}]", text)
    return re.sub(r"^\.", r"\\&.", text, flags=re.MULTILINE)
