"""Turn the kernel's event packets into a trace: JSON Lines, with a header and an end line.

Nothing here knows any event. The kernel sends its table (lib/abi/events.h) first.
"""
import json
import struct
from collections.abc import Callable, Iterator

from ..errors import Failure
from ..machine import Machine, Result
from ..tree import version

# Takes a field's numbers from the stream and gives its JSON.
FieldReader = Callable[[Iterator[int]], object]


class TraceWriter:
    def __init__(self, write: Callable[[bytes], None], machine: Machine) -> None:
        self.write = write
        self.machine = machine
        self.kinds: list[tuple[str, list[FieldReader]]] = []
        self.time = 0
        self.count = 0

    def on_schema(self, payload: bytes) -> None:
        self.kinds = [parse_kind(line) for line in payload.decode().splitlines()]
        machine = self.machine
        self.write_object({
            "format": "faultline-trace", "version": 1, "faultline": version(),
            "command": list(machine.command), "options": list(machine.options),
            "memory_mib": machine.memory_mib, "shift": machine.shift,
            "swap_disk": machine.swap_disk is not None,
        })

    def on_events(self, payload: bytes) -> None:
        numbers = leb128(payload)
        lines = []
        try:
            for kind in numbers:
                template, readers = self.kinds[kind]
                self.time += next(numbers)
                lines.append(template % (self.time, *[read(numbers) for read in readers]))
        except (IndexError, StopIteration, struct.error):
            raise Failure("the kernel sent a damaged event") from None
        finally:
            self.count += len(lines)
            self.write("".join(lines).encode())

    def finish(self, result: Result) -> None:
        """The link drops nothing, but a run that is cut short leaves its last events unsent."""
        complete = result.ending == "exit"
        self.write_object({
            "event": "end", "t": self.time, "events": self.count, "lost": 0 if complete else None,
            "status": result.status, "ending": result.ending, "complete": complete,
        })

    def write_object(self, content: dict[str, object]) -> None:
        self.write(json.dumps(content, separators=(",", ":")).encode() + b"\n")


def parse_kind(line: str) -> tuple[str, list[FieldReader]]:
    """A line of the schema, as a template for the JSON and a reader for each field."""
    name, *words = line.split()
    fields = [word.partition(":") for word in ["pid", *words]]
    template = "".join(f',"{key}":%s' for key, _, _ in fields)
    return (f'{{"t":%d,"event":"{name}"{template}}}\n',
            [field_reader(kind) for _, _, kind in fields])


def field_reader(kind: str) -> FieldReader:
    if not kind:
        return next
    if kind == "bool":
        return lambda numbers: "true" if next(numbers) else "false"
    if kind == "text":
        return read_text
    names = [json.dumps(name) for name in kind.split("|")]
    return lambda numbers: names[next(numbers)]


def read_text(numbers: Iterator[int]) -> str:
    text = struct.pack("<4I", *[next(numbers) for _ in range(4)])
    return json.dumps(text.partition(b"\0")[0].decode(errors="replace"))


def leb128(data: bytes) -> Iterator[int]:
    value = shift = 0
    for byte in data:
        if byte < 0x80:
            yield value | byte << shift
            value = shift = 0
        else:
            value |= (byte & 0x7F) << shift
            shift += 7
