"""tools/setup, on a pretend machine whose package manager only takes notes."""
import shutil

import pytest

from harness import ROOT

SETUP = ROOT / "tools/setup"


class Host:
    """A PATH that holds the basic tools and those for building, apart from nasm."""

    def __init__(self, folder):
        self.folder = folder
        for name in "cat cut dirname env ln printenv sed sort xargs echo".split():
            (folder / name).symlink_to(shutil.which(name))
        (folder / "awk").symlink_to(shutil.which("original-awk"))  # macOS's, and the strictest
        self.tool("uname", "echo x86_64")
        for name in "make cpio i686-linux-gnu-gcc i686-linux-gnu-ld".split():
            self.tool(name)

    def tool(self, name, script=""):
        (self.folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (self.folder / name).chmod(0o755)

    def debian(self, user, installs=True):
        self.tool("id", f"echo {user}")
        self.tool("apt-get", 'case "$*" in *-y*) echo "apt-get $*"; '
                  + ('ln -s make "$PATH/nasm"' if installs else "") + ";; esac")


@pytest.fixture
def host(tmp_path):
    return Host(tmp_path)


@pytest.fixture
def set_up(faultline, host):
    return lambda *words: faultline(*words, program=SETUP, env={
        "PATH": str(host.folder), "POSIXLY_CORRECT": "1"})


def test_only_what_is_lacking_is_installed_and_only_once(host, set_up):
    host.debian(user=0)
    announcement, command = set_up("build", "--also", "debug").ok().stderr.splitlines()
    assert announcement.endswith("Installing: gdb nasm qemu-utils")
    assert command.endswith(" install gdb nasm qemu-utils")
    assert set_up("build", "--also", "debug").ok().stderr == ""


def test_a_user_goes_through_sudo(host, set_up):
    host.debian(user=1000)
    run = set_up("build")
    assert run.status == 1 and "without sudo" in run.stderr and "package nasm" in run.stderr
    host.tool("sudo", 'echo "sudo $1"; "$@"')
    assert "sudo apt-get\nsudo env\napt-get " in set_up("build").ok().stderr


def test_an_installation_that_did_not_help_is_a_failure(host, set_up):
    host.debian(user=0, installs=False)
    run = set_up("build")
    assert run.status == 1 and "still missing" in run.stderr


def test_an_optional_purpose_is_installed_if_it_can_be(host, set_up):
    host.tool("nasm")
    host.debian(user=1000)
    assert set_up("build", "--optional", "iso").ok().stderr == ""
    host.debian(user=0, installs=False)
    assert "install grub-common grub-pc-bin xorriso" in set_up("--optional", "iso").ok().stderr


def test_debian_for_arm_gets_gdb_multiarch_and_no_grub(host, set_up):
    host.debian(user=0)
    host.tool("uname", "echo aarch64")
    host.tool("gdb")
    run = set_up("build", "--optional", "iso", "--also", "debug").ok()
    assert run.stderr.endswith(" install gdb-multiarch nasm qemu-utils\n")
    assert set_up("build", "--optional", "iso").ok().stderr == ""
    assert set_up("--list", "iso").stdout.split() == ["grub-common", "xorriso"]


@pytest.mark.parametrize("manager, package",
                         [("dnf", "grub2-pc-modules"), ("brew", "i686-elf-grub")])
def test_other_systems_are_told_their_own_packages(host, set_up, manager, package):
    host.tool(manager, "exit 1")
    run = set_up("build", "iso")
    assert run.status == 1 and "nasm" in run.stderr and f"package {package}" in run.stderr
