"""The host's end of the protocol in lib/abi/link.h."""
from collections.abc import Iterator

PORT = 0xE9
COMMAND_FILE = ".command"
REQUEST_FILE = ".request"
BULK_SLOT = 0x10

PRESENT = 0xA0
BATCH = 1
TRACE = 2
RECORD = 4
DEBUG = 8
PLUGIN = 16

STDOUT = "O"
STDERR = "E"
MESSAGE = "K"
READY = "R"
WANT_INPUT = "I"
WANT_BULK = "J"
BULK = "B"
STACK_AT = "A"
STACK = "W"
CRASH = "P"
FILE_DATA = "F"
FILE_END = "G"
SCHEMA = "D"
EVENTS = "T"
REFERENCES = "C"
LINES = "L"
STATS = "S"
EXIT = "X"

HEADER_SIZE = 3
CRASH_MARK = b"\0"


class Packets:
    """Cuts the link's bytes, in whatever pieces they arrive, into channels and payloads."""

    def __init__(self) -> None:
        self.unread = bytearray()

    def feed(self, data: bytes) -> Iterator[tuple[str, bytes]]:
        self.unread += data
        while len(self.unread) >= HEADER_SIZE:
            end = HEADER_SIZE + int.from_bytes(self.unread[1:HEADER_SIZE], "little")
            if len(self.unread) < end:
                return
            packet = chr(self.unread[0]), bytes(self.unread[HEADER_SIZE:end])
            del self.unread[:end]
            yield packet
