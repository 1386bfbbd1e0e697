"""The audit can fail: gdb spoils each structure in turn, calls audit(), and then mends it."""
import pytest

from debugging import batch, find

# A job is larger than memory, so it has both resident and swapped pages when the audit starts.
COMMAND = "thrash -s 400K -d 100s >/dev/null & sleep 300ms; vmctl audit"

# Finds a frame in the job's mapped memory, which lies between the heap and the stack. From it
# follow its PTE, and a neighbouring page in swap with its slot.
FIND = """
set $frame = frame_table.frames
while $frame->flags & (FRAME_BUSY | FRAME_TAKEN) || !$frame->allotment || $frame->object || \\
      $frame->index < 0x80000 || $frame->index >= 0xbff00
    set $frame = $frame + 1
end
set $entry = $frame->index % 1024
set $table = (struct page_table *)((char *)($frame->mappings.next - $entry) - 4096)
set $pte = &$table->entry[$entry]
set $swapped = $table->entry
while !($swapped->bits & PTE_SWAPPED)
    set $swapped = $swapped + 1
end
set $slot = &swap_area.slots[$swapped->bits >> 12]
set $space = $table->space
set $region = region_find(&$space->regions, $frame->index * 4096)
"""

# What to spoil, its wrong value, and words of the check that must object.
SPOILED = {
    "a PTE that names another frame": ("$pte->bits", "$old ^ 0x1000", "pte_frame(mapping_pte"),
    "a PTE that is lost": ("$pte->bits", "0", "resident == space->resident"),
    "a PTE that is locked": ("$pte->bits", "$old | PTE_LOCKED", "PTE_LOCKED) == locked"),
    "a swapped PTE that is lost": ("$swapped->bits", "0", "swap_holders(slot) == 0"),
    "a table's range": ("$table->end", "$table->first", "i < table->end"),
    "a directory entry": ("$space->directory[$table->base >> 22]", "0", "directory_table"),
    "a region's rights": ("$region->protection", "1", "region_allows(region, true)"),
    "a region's end": ("$region->end", "$old + 4096", "pages == space_size"),
    "a space's count": ("$space->swapped", "$old + 1", "swapped == space->swapped"),
    "a frame's page number": ("$frame->index", "$old + 1", "frame->index =="),
    "a frame that looks free": ("$frame->flags", "0", "!mappings && !frame->object"),
    "a frame in no allotment": ("$frame->allotment", "0", "frame->allotment &&"),
    "a frame's slot": ("$frame->slot", "$swapped->bits >> 12", "swap_frame(frame->slot) == frame"),
    "a frame's list of mappings": ("$frame->mappings.prev", "0", "link->next->prev == link"),
    "the count of used frames": ("frame_table.used", "$old + 1", "used == frame_table.used"),
    "the count of free frames": ("frame_table.free", "$old + 1", "frames_spare()"),
    "an allotment's count": ("$frame->allotment->count", "$old + 1", "allotment->audited"),
    "a slot's holders": ("$slot->holders", "$old + 1", "swap_holders(slot) == 0"),
    "a slot's frame": ("$slot->frame", "$frame", "swap_frame(slot)->slot == slot"),
    "the count of used slots": ("swap_area.used", "$old + 1", "used == swap_area.used"),
    "the count of locked pages": ("locked_pages", "$old + 1", "seen.locked == locked_pages"),
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    script = tmp_path_factory.mktemp("audit") / "spoil.gdb"
    script.write_text(FIND + "".join(
        f"set $old = {place}\nset var {place} = {wrong}\n"
        f'printf "{name}: %d", audit()\nset var {place} = $old\nprintf " then %d\\n", audit()\n'
        for name, (place, wrong, _) in SPOILED.items()))
    return batch(f"tbreak audit; continue; source {script}; continue",
                 "frames=64", "load=off", "--", "sh", "-c", COMMAND)


@pytest.mark.parametrize("name", SPOILED)
def test_the_audit_reports(run, name):
    spoiled, mended = find(rf"{name}: (\d+) then (\d+)", run.text)
    assert int(spoiled) > 0 and int(mended) == 0
    assert SPOILED[name][2] in run.text
