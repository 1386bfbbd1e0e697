"""Every policy once more, as slowly and literally as a textbook states it.

This shares nothing with mm/policy: frames are a list, a hand is an index, and each choice is a
search. It is what the simulator and the kernel are both checked against.
"""
from dataclasses import dataclass

NEVER = float("inf")
LOOK = 16


@dataclass(eq=False)
class Page:
    name: object
    loaded: int
    used: int = 0
    count: int = 0
    referenced: bool = False
    dirty: bool = False
    history: int | None = None  # aging's, with no bit ever dropped
    ticks: int = 0  # nfu's: those that found the page referenced
    seen: int = 0  # wsclock's time


def parse(words):
    """["1", "2w", "a:w"] as [("1", False), ("2", True), ("a", True)]."""
    return [(word.removesuffix("w").removesuffix(":"), word.endswith("w")) for word in words]


class Memory:
    def __init__(self, policy, frames, string, window, tick, seed):
        self.policy, self.size, self.string, self.window = policy, frames, string, window
        self.tick = tick or frames
        self.frames = []
        self.hand = self.now = self.last_fault = self.faults = self.writebacks = 0
        self.generator = seed

    def next_use(self, page):
        later = [name for name, _ in self.string[self.now:]]
        return self.now + 1 + later.index(page.name) if page.name in later else NEVER

    def evict(self, page):
        self.writebacks += page.dirty
        index = self.frames.index(page)
        del self.frames[index]
        return index

    def keep(self, condition):
        for page in [page for page in self.frames if not condition(page)]:
            self.evict(page)

    def reference(self, name, write):
        """Returns the frames held."""
        self.now += 1
        page = next((page for page in self.frames if page.name == name), None)
        fault = page is None
        if fault:
            page = self.load(name)
        page.referenced = not (fault and self.policy == "second-chance")
        page.dirty |= write
        page.used = self.now
        page.count += 1

        if self.policy in ("aging", "nfu", "nru") and self.now % self.tick == 0:
            for each in self.frames:
                each.ticks += each.referenced
                each.history = (each.history or 0) >> 1 | each.referenced << len(self.string)
                each.referenced = False
        if self.policy == "ws":
            self.keep(lambda each: each.used >= self.now - self.window)
        if self.policy == "vmin":
            self.keep(lambda each: each is page or self.next_use(each) <= each.used + self.window)
        if self.policy == "pff" and fault:
            if self.now - self.last_fault > self.window:
                self.keep(lambda each: each.used >= self.last_fault)
            self.last_fault = self.now
        return len(self.frames)

    def load(self, name):
        self.faults += 1
        page = Page(name, loaded=self.now, seen=self.now)
        if len(self.frames) == self.size:
            self.replace(page)
        else:
            self.frames.append(page)
        return page

    def replace(self, page):
        orders = {"fifo": lambda p: p.loaded, "lru": lambda p: p.used, "mru": lambda p: -p.used,
                  "lfu": lambda p: (p.count, p.used), "mfu": lambda p: (-p.count, p.used),
                  "lifo": lambda p: -p.loaded, "nfu": lambda p: (p.ticks, p.loaded),
                  "nru": lambda p: (p.referenced, p.dirty, p.loaded),
                  "opt": lambda p: (-self.next_use(p), p.loaded),
                  "aging": lambda p: (NEVER if p.history is None else p.history, p.loaded)}
        if self.policy in orders:
            self.frames.insert(self.evict(min(self.frames, key=orders[self.policy])), page)
        else:
            {"clock": self.clock, "second-chance": self.clock, "clock-dirty": self.clock_dirty,
             "wsclock": self.wsclock, "random": self.random}[self.policy](page)

    def lap(self):
        """Moves the hand past each page in turn."""
        for _ in range(self.size):
            page = self.frames[self.hand]
            self.hand = (self.hand + 1) % self.size
            yield page

    def clock_lap(self, new):
        for page in self.lap():
            if not page.referenced:
                self.frames.insert(self.evict(page), new)
                return True
            page.referenced = False
        return False

    def clock(self, new):
        while not self.clock_lap(new):
            pass

    def clock_dirty(self, new):
        assert self.size <= LOOK, "only then is the rule exact"
        while True:
            for page in self.lap():
                if not page.referenced and not page.dirty:
                    return self.frames.insert(self.evict(page), new)
            if self.clock_lap(new):
                return None

    def wsclock(self, new):
        idle = []
        for page in self.lap():
            if page.referenced:
                page.referenced, page.seen = False, self.now
                continue
            if self.now - page.seen > self.window and not page.dirty:
                return self.frames.insert(self.evict(page), new)
            idle.append(page)
            if len(idle) == LOOK:
                break
        self.frames = self.frames[self.hand:] + self.frames[:self.hand]
        self.hand = 0
        self.evict(min(idle, key=lambda page: page.seen) if idle else self.frames[0])
        return self.frames.append(new)

    def random(self, new):
        self.generator = (self.generator * 6364136223846793005 + 1442695040888963407) % 2**64
        index = (self.generator >> 32) * self.size >> 32
        self.frames[index], self.frames[-1] = self.frames[-1], self.frames[index]
        self.frames.insert(self.evict(self.frames[-1]), new)


class ClockPro(Memory):
    """One list in the order of the paper's clock, holding hot, cold and evicted pages alike."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.order = []  # [kind, page]; a "cold" or "ghost" one is on test
        self.ghosts = []  # the same entries, in order of eviction; "back" once it has returned
        self.target = 0

    def all(self, *kinds):
        return [entry for entry in self.order if entry[0] in kinds]

    def place(self, entry, kind):
        self.order = [each for each in self.order if each is not entry] + [[kind, entry[1]]]

    def held(self):
        return len(self.all("fresh", "cold", "demoted", "hot"))

    def hot_room(self):
        cold = max(self.target, 2 + self.held() // 32)
        return max(0, self.held() - cold) - len(self.all("hot"))

    def on_test(self, entry):
        hot = self.all("hot")
        return entry[0] in ("cold", "ghost") and (
            not hot or self.order.index(hot[0]) < self.order.index(entry))

    def move_first(self, kind, if_referenced, if_not):
        entry = self.all(kind)[0]
        self.place(entry, if_referenced if entry[1].referenced else if_not)
        entry[1].referenced = False

    def passes(self, entry):
        while self.on_test(entry) and self.all("hot") and self.all("hot")[0][1].referenced:
            self.move_first("hot", "hot", "demoted")
        return self.on_test(entry)

    def promote(self, entry):
        self.place(entry, "hot")
        self.target = min(self.target + 1, self.held())

    def load(self, name):
        page = super().load(name)
        page.referenced = True
        ghost = next((entry for entry in self.all("ghost") if entry[1].name == name), None)
        if ghost and self.passes(ghost):
            self.promote([None, page])
        else:
            self.place([None, page], "hot" if self.hot_room() > 0 else "fresh")
        if ghost:
            ghost[0] = "back"
        if len(self.all("fresh")) > min(4, 1 + self.held() // 32):
            self.move_first("fresh", "cold", "cold")
        return page

    def replace(self, new):
        while True:
            while self.hot_room() < 0:
                self.move_first("hot", "hot", "demoted")
            if not self.all("cold", "demoted"):
                self.move_first("fresh", "cold", "cold")
            while self.ghosts and (not self.on_test(self.ghosts[0])
                                   or len(self.ghosts) >= 2 * self.size):
                self.target = max(0, self.target - (self.ghosts[0][0] == "ghost"))
                self.order.remove(self.ghosts.pop(0))

            entry = self.all("cold", "demoted")[0]
            if not entry[1].referenced:
                break
            entry[1].referenced = False
            if self.passes(entry):
                self.promote(entry)
            else:
                self.place(entry, "cold")

        if self.on_test(entry):
            entry[0] = "ghost"
            self.ghosts.append(entry)
        else:
            self.order.remove(entry)
        self.frames.insert(self.evict(entry[1]), new)


FIXED = ["aging", "clock", "clock-dirty", "clock-pro", "fifo", "lfu", "lifo", "lru", "mfu", "mru",
         "nfu", "nru", "opt", "random", "second-chance", "wsclock"]
VARIABLE = ["pff", "vmin", "ws"]


def run(policy, frames, words, warm=(), window=100, tick=None, seed=1):
    """(faults, write-backs, the frames held after each counted reference)."""
    string = parse([*warm, *words])
    memory = (ClockPro if policy == "clock-pro" else Memory)(policy, frames, string, window, tick,
                                                             seed)
    for reference in string[:len(warm)]:
        memory.reference(*reference)
    memory.faults = memory.writebacks = 0
    sizes = [memory.reference(*reference) for reference in string[len(warm):]]
    return memory.faults, memory.writebacks, sizes
