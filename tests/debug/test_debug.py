"""The `vm` commands, in real gdb."""
import re

import pytest

from debugging import SOURCE, STEPS, batch, find, subject  # noqa: F401

FIVE_STEPS = "vm step; bt full; " * 5 + "print/x $eip"


def faulting_instruction(run):
    return int(find(r"by the instruction at (0x\w+)", run["continue"]), 16)


@pytest.fixture(scope="module")
def first_touch():
    return batch("x/i $eip; print seeded[1024]; vm walk &x; vm catch &x; continue; bt full; "
                 f"print x[0]; print fault; {FIVE_STEPS}; vm step; stepi; vm walk &x; print x[0]; "
                 "vm frames; vm map; vm ps; help vm; continue; print 1",
                 "--add", SOURCE, "--", "/subject")


def test_one_fault_from_trap_to_restart(first_touch):
    run = first_touch
    assert "<_start>" in run["x/i $eip"]
    assert run.steps() == STEPS
    assert "write to" in run["continue"] and "<x>" in run["continue"]
    assert int(find(r"= (0x\w+)", run["print/x $eip"]), 16) == faulting_instruction(run)
    assert "No page fault is being handled" in run.all("vm step")[-1]

    frame = find(r"Frame (\d+) is free", run.all("vm step")[1])
    assert f"frame {frame} was filled with zeros" in run.all("vm step")[2]
    before, after = run.all("vm walk &x")
    find(r"^PTE .*(not present|no page table)", before)
    pte = int(find(r"^PTE +(0x\w+).*P present, W writable, U user, A accessed, D dirty", after), 16)
    assert pte & 0x67 == 0x67 and f"physical 0x{pte & ~0xfff:08x}" in after
    page = find(r"^address +(0x\w+)", after)
    find(rf"^ +{frame} +\d+ +subject +{page} +A +D$", run["vm frames"])
    assert "x is 42\n" in run.all("continue")[1] and run.status == 0


def test_step_1_shows_nothing_of_an_earlier_fault(first_touch):
    find(r"write = true, region = 0x0, pte = 0x0, source = 0x0, frame = 0x0, major = false",
         first_touch.all("print fault")[0])


def test_backtrace_has_the_programs_locals_at_every_step(first_touch):
    backtraces = first_touch.all("bt full")
    assert len(backtraces) == 6
    for backtrace in backtraces:
        find(r"store \(where=\w+ <x>, value=21\).*\n +doubled = 42\n#\d.* main ", backtrace)
    assert all("<page fault>" in backtrace for backtrace in backtraces[:-1])
    assert "<region (anonymous memory" in backtraces[1]


def test_print_says_that_a_page_is_absent(first_touch):
    find(r"not present. It is in the file subject.*\n\$\d+ = 77", first_touch["print seeded[1024]"])
    absent, present = first_touch.all("print x[0]")
    assert "not present" in absent and absent.endswith("= 0\n")
    assert "not present" not in present and present.endswith("= 42\n")


def test_views_agree(first_touch):
    resident = int(find(r"^\* +\d+ +subject +running +\d+ +(\d+)", first_touch["vm ps"]))
    pictures = re.findall(r"^  0x\w+  (\S+)(?:  x(\d+))?", first_touch["vm map"], re.MULTILINE)
    assert sum(len(row.replace(".", "")) * int(times or 1) for row, times in pictures) == resident
    # A page of the file that ends one segment and starts the next is mapped twice.
    assert len(re.findall(r" subject +0x|also pid", first_touch["vm frames"])) == resident
    assert first_touch["vm frames"].count("->") == 1
    for name in ("catch", "step", "walk", "frames", "ps", "map", "swap"):
        assert f"vm {name} -- " in first_touch["help vm"]


def test_a_copy_on_write(subject):  # noqa: F811
    run = batch("vm catch cow &x; continue; vm walk &x; vm step; vm step; vm step",
                "--add", subject, "--", "subject", "fork")
    assert "page present, write" in run["continue"]
    shared = find(r"^page +in frame (\d+)", run["vm walk &x"])
    assert f"Copied frame {shared}," in run.all("vm step")[2]


def test_forked_copies_under_pressure(subject):  # noqa: F811
    run = batch(f"vm catch &big[5000] swap-in; continue; print big[4096]; vm swap; {FIVE_STEPS}; "
                "print 'sched.c'::current->pid; print big[4096]",
                "--add", subject, "frames=24", "load=off", "--", "subject", "fork")
    assert run.steps() == STEPS
    pid, page = find(r"in pid (\d+) .* write to (0x\w+)", run["continue"])
    slot = find(r"in swap slot (\d+)", run["print big[4096]"])
    find(rf"^ *{slot} +{pid} +{page}", run["vm swap"])
    fill = run.all("vm step")[2]
    assert f"Read swap slot {slot} into" in fill
    assert int(find(r"While the process waited, .*subject.* ran, with (\d+) fault", fill)) > 0
    assert run["print 'sched.c'::current->pid"].endswith(f"= {pid}\n")
    assert all(value.endswith("= 2008\n") for value in run.all("print big[4096]"))
    assert all("doubled = 4008" in backtrace for backtrace in run.all("bt full"))


def test_a_files_pages_in_swap(subject):  # noqa: F811
    run = batch("break printf; continue; vm walk current; vm swap",
                "--add", subject, "frames=16", "policy=fifo", "--", "subject", "file")
    page, slot = find(r"(?s)^address +(0x\w+).*in swap slot (\d+)", run["vm walk current"])
    find(rf"^ *{slot} +\d+ +{page} +- +page 1 of the file notes$", run["vm swap"])
    find(r"^ *\d+ +- +- +- +page 0 of the file notes$", run["vm swap"])


def test_a_program_among_others_started_by_the_shell(subject):  # noqa: F811
    """thrash fills memory first, so FIFO's victim is one of its pages.

    There are far more frames than any C library touches on its way to main.
    """
    run = batch(f"vm catch &x; continue; {FIVE_STEPS}; vm catch process thrash; continue; bt",
                "--add", subject, "frames=1024", "policy=fifo", "load=off", "--", "sh", "-c",
                "thrash -n 3 -s 2M -w 100 -d 60s >/dev/null & sleep 500ms; subject")
    assert run.steps() == [*STEPS, "trap"]
    assert "(subject)" in run["continue"] and "(thrash)" in "".join(run.all("vm step"))
    assert all("doubled = 42" in backtrace for backtrace in run.all("bt full"))
    assert int(find(r"= (0x\w+)", run["print/x $eip"]), 16) == faulting_instruction(run)
    assert "user/thrash/" in run["bt"]


def test_backtrace_when_the_stack_has_been_evicted(subject):  # noqa: F811
    run = batch("break sweep; continue; delete; vm catch evict $esp; continue; vm step; "
                "frame function main; vm walk $esp; bt full",
                "--add", subject, "frames=16", "policy=fifo", "--", "subject")
    assert "It was written to swap slot" in run["vm step"]
    assert "in swap slot" in run["vm walk $esp"]
    find(r"store \(.*\n +doubled = 20\d\d\n.* sweep \(rounds=2\)", run["bt full"])


def test_expressions_and_breakpoints(subject):  # noqa: F811
    run = batch("break use_heap; continue; next; print buf; vm catch buf + 8192; continue; "
                "vm walk current; vm catch &deep[3 * 4096]; print/x (int)&'sched.c'::current; "
                "vm catch nothing; vm catch &frame_table; vm catch zero cow; vm map pid 99; "
                "print *(int *)8; vm catch off; frame function use_heap; print &deep[3 * 4096]; "
                "continue", "--add", subject, "--", "subject", "heap")
    buf = int(find(r"= (0x\w+)", run["print buf"]), 16)
    assert f"write to 0x{buf + 8192:08x} " in run.all("continue")[1]
    assert f"address  0x{buf:08x} " in run["vm walk current"]
    deep = int(find(r"= (0x\w+)", run["print &deep[3 * 4096]"]), 16)
    assert f"page 0x{deep & ~0xfff:08x}" in run["vm catch &deep[3 * 4096]"]
    assert 'No symbol "nothing"' in run["vm catch nothing"]
    assert "never paged" in run["vm catch &frame_table"]
    assert "Choose one kind" in run["vm catch zero cow"]
    assert "no pid 99" in run["vm map pid 99"]
    assert "in no region" in run["print *(int *)8"]
    assert "exited normally" in run.all("continue")[2]  # and `use_heap` was hit only once


def test_a_breakpoint_on_an_instruction_that_faults_is_hit_once(subject):  # noqa: F811
    """Every run of this instruction has the same registers. Only the first of them faults."""
    run = batch("break increment; break increment; continue; next; continue; print x[0]; "
                "continue; print x[0]; continue", "--add", subject, "--", "subject", "count")
    assert "Breakpoint" not in run["next"]
    assert [find(r"= (\d+)$", value) for value in run.all("print x[0]")] == ["1", "2"]
    assert "exited normally" in run.all("continue")[3]


def test_nothing_is_optimised_out_unless_asked(first_touch):
    assert not [trace for trace in first_touch.all("bt full") if "optimized out" in trace]
    run = batch(f"vm catch swap-in; continue; {FIVE_STEPS}; info files",
                "--optimised", "frames=16", "--", "thrash", "-s", "128K")
    assert run.steps() == STEPS and "checked/" not in run["info files"]


def test_faults_in_a_system_call(subject):  # noqa: F811
    run = batch(f"vm catch x; continue; {FIVE_STEPS}; vm catch refused; continue; vm step; c",
                "--add", subject, "--", "subject", "read")
    assert run.steps() == [*STEPS, "trap", "validate"]
    assert "by the kernel, on its behalf" in run["continue"]
    find(r"(?s)<page fault>.* user_copy .*<system call 3>.* make_calls \(file=3\)", run["bt full"])
    assert "gets EFAULT" in run.all("vm step")[-1] and run.status == 0


def test_backtrace_from_a_system_call_of_our_own_programs():
    run = batch("break sys_write; continue; bt", "--", "echo", "hi")
    find(r"(?s)<system call 4>.* syscall6 .* main \(", run["bt"])


def test_a_segmentation_fault_stops_gdb(subject):  # noqa: F811
    run = batch("continue; bt; vm step; continue", "--add", subject, "--", "subject", "crash")
    assert "no region holds the address. The process gets SIGSEGV" in run["continue"]
    assert "store (where=0x0, value=1)" in run["bt"]
    assert "no more steps" in run["vm step"] and run.status == 139


def test_every_refusal_has_its_reason():
    run = batch("ptype enum fault_outcome; python import faultline_gdb.story; "
                "python print(*faultline_gdb.story.REFUSALS)", "--", "true")
    (_, outcomes), _, (_, reasons) = run.outputs
    assert set(re.findall(r"FAULT_(\w+)", outcomes)) == {"HANDLED", *reasons.upper().split()}


def test_a_catch_stops_the_machine_only_for_its_own_fault():
    run = batch("vm catch swap-in; set debug remote 1; continue; set debug remote 0; vm ps; bt",
                "swap.latency=0", "--", "thrash", "-s", "16M")
    assert int(find(r"thrash +running(?: +\S+){5} +(\d+)", run["vm ps"])) > 4096
    assert run["continue"].count("Packet received: T05") < 10
    assert "pages_touch" in run["bt"]


def test_reverse_continue_finds_the_eviction(subject):  # noqa: F811
    run = batch("vm catch &big[5000] swap-in; continue; vm step; reverse-continue; bt; vm step; "
                "continue",
                "--reverse", "--add", subject, "frames=24", "--", "subject", "fork")
    pid, page = find(r"in pid (\d+) .* write to (0x\w+)", run["continue"])
    find(rf"The victim is frame \d+, page {page} of pid {pid} .*dirty", run["reverse-continue"])
    find(r"(?s) evict \(.* fault_frame .*<page fault>", run["bt"])
    slot = find(r"page is in swap slot (\d+)", run["vm step"])
    assert f"written to swap slot {slot}." in run.all("vm step")[1]
    assert run.all("continue")[1] == run["continue"]


def test_both_ends_of_a_replay():
    run = batch("vm catch zero; continue; reverse-continue; reverse-continue; vm catch off; "
                "continue; continue", "--reverse", "--", "sh", "-c", "cat; false",
                input="a line that is longer than the serial port's buffer\n")
    assert "a line that is longer than the serial port's buffer\n" in run.greeting
    assert "no such eviction" in run["reverse-continue"]
    assert "start of the program already" in run.all("reverse-continue")[1]
    _, end, beyond = run.all("continue")
    assert "the end of the recording" in end and "link_power_off (status=1" in end
    assert "exited" in beyond and run.status == 1
