// Two things that only gdb's Python can find out. Where gdb has none, they go unsaid.
import { EVALUATION_LIMIT_MS, type MiClient } from "./mi-client.ts";
import type { Frame } from "./stack.ts";

// Runs under Python 2 and 3. Nothing but numbers is ever passed to it.
const SCRIPT = String.raw`
import bisect, json, struct

MAX_HEAP_BYTES = 1 << 24
ASAN_SHADOW = 0x7fff8000
ASAN_REDZONE, ASAN_FREED = 0xfa, 0xfd

def declarations(pc):
    function = gdb.block_for_pc(pc)
    while not function.function:
        function = function.superblock
    table = function.function.symtab.linetable()
    lines = sorted((row.pc, row.line) for row in table if function.start <= row.pc < function.end)
    blocks = {}
    for address, _ in lines:
        block = gdb.block_for_pc(address)
        while not block.is_static:
            blocks[block.start, -block.end] = block
            block = block.superblock
    locals = []
    for _, block in sorted(blocks.items()):
        inside = [row for row in lines if block.start <= row[0] < block.end]
        for symbol in block:
            if symbol.is_variable and symbol.needs_frame and inside:
                # A block that starts on the variable's own line is a "for", which comes back to it.
                later = [at for at, line in inside if line > symbol.line != inside[0][1]]
                ready = later[0] if later else block.start + 1
                locals.append([symbol.name, block.start, ready, block.end])
    return {"start": function.start, "end": function.end, "locals": locals}

def read(address, length):
    return bytearray(gdb.selected_inferior().read_memory(address, length))

class Heap:
    """The chunks of glibc's main heap, by the addresses that malloc returns."""

    def __init__(self, stamp):
        self.stamp, self.starts, self.sizes, self.free = stamp, [], {}, set()
        with open("/proc/%d/maps" % gdb.selected_inferior().pid, "rb") as maps:
            lines = maps.readlines()
        self.sanitized = any(b"libasan" in line for line in lines)
        spans = [line.split()[0].split(b"-") for line in lines if line.endswith(b" [heap]\n")]
        if spans and not self.sanitized:
            self.base, end = int(spans[0][0], 16), int(spans[-1][1], 16)
            self.bytes = read(self.base, min(end - self.base, MAX_HEAP_BYTES))
            self.walk()
            self.find_cached()

    def word(self, address):
        return struct.unpack_from("<Q", self.bytes, address - self.base)[0]

    def walk(self):
        start, end = self.base + 16, self.base + len(self.bytes)
        while True:
            size = self.word(start - 8) & ~7
            if size < 32 or size % 16 or start + size >= end:
                return
            self.starts.append(start)
            self.sizes[start] = size
            if not self.word(start + size - 8) & 1:
                self.free.add(start)
            start += size

    def find_cached(self):
        """Small blocks are freed to lists. The first chunk holds the heads of the nearest."""
        cache = self.starts[0] if self.starts else None
        if self.sizes.get(cache) not in (0x250, 0x290):
            return
        full = set()
        for index in range(64):
            start, count = self.word(cache + self.sizes[cache] - 0x210 + 8 * index), 0
            while start in self.sizes and start not in self.free:
                self.free.add(start)
                link, count = self.word(start), count + 1
                start = link if link in self.sizes else link ^ (start >> 12)
            if count == 7:
                full.add(32 + 16 * index)
        # Past a full list come the fast bins, known only by their scrambled links.
        cached = set(self.free)
        for start in self.starts:
            link, size = self.word(start) ^ (start >> 12), self.sizes[start]
            linked = self.sizes.get(link + 16) == size and link + 16 not in cached
            if size in full and size <= 128 and (link == 0 or linked):
                self.free.add(start)

    def block(self, address):
        if address in self.sizes and address not in self.free:
            size = self.sizes[address]
            return {"least": 1 if size == 32 else size - 23, "most": size - 8}
        index = bisect.bisect(self.starts, address) - 1
        if index >= 0 and address < self.starts[index] + self.sizes[self.starts[index]]:
            return {"freed": self.starts[index] in self.free}
        return mapped_block(address) if address % 4096 == 16 else {}

def mapped_block(address):
    before, size = struct.unpack_from("<QQ", read(address - 16, 16))
    return {"least": max(1, size - 4121), "most": size - 18} if not before and size % 4096 == 2 else {}

def sanitized_block(address):
    shadow = (address >> 3) + ASAN_SHADOW
    before, first = read(shadow - 1, 2)
    if first == ASAN_FREED or before != ASAN_REDZONE or address % 8:
        return {"freed": first == ASAN_FREED}
    for offset in range(0, MAX_HEAP_BYTES // 8, 4096):
        marks = read(shadow + offset, 4096)
        rest = marks.lstrip(b"\0")
        if rest:
            size = 8 * (offset + len(marks) - len(rest)) + (rest[0] if rest[0] < 8 else 0)
            return {"least": size, "most": size}
    return {}

heaps = []

def block(address, stamp):
    if not heaps or heaps[0].stamp != stamp:
        heaps[:] = [Heap(stamp)]
    return sanitized_block(address) if heaps[0].sanitized else heaps[0].block(address)

def show(value):
    gdb.write(json.dumps(value) + "\n")
`;

/** A block from `malloc`. glibc rounds sizes up, so the size asked for is known within bounds. */
export interface HeapBlock {
  least?: number;
  most?: number;
  freed?: boolean;
}

/** A function's addresses, and where each local is in scope and set. Inner blocks come last. */
interface Declarations {
  start: number;
  end: number;
  locals: [name: string, start: number, ready: number, end: number][];
}

export class Insight {
  #functions: Declarations[] = [];
  #available = true;
  /** Tells the script when its picture of the heap is out of date. */
  #stamp = 0;

  constructor(private readonly gdb: MiClient) {
    const load = `python tty9 = {"gdb": gdb}; exec(${JSON.stringify(SCRIPT)}, tty9)`;
    gdb.cli(load).catch(() => (this.#available = false));
    gdb.on("record", ({ name }) => {
      if (name === "thread-group-started") this.#functions = [];
    });
  }

  memoryChanged(): void {
    this.#stamp++;
  }

  /** The locals whose declarations have yet to run. Asks gdb once for each function. */
  async undeclared({ address, level }: Frame): Promise<string[]> {
    // A caller's address is that of the instruction after its call.
    const pc = Number(address) - (level > 0 ? 1 : 0);
    let known = this.#functions.find(({ start, end }) => start <= pc && pc < end);
    if (!known) {
      known = await this.#call<Declarations>("declarations", `${pc}`);
      if (known) this.#functions.push(known);
    }
    const waiting = new Map<string, boolean>();
    for (const [name, start, ready, end] of known?.locals ?? []) {
      if (start <= pc && pc < end) waiting.set(name, pc < ready);
    }
    return [...waiting.keys()].filter((name) => waiting.get(name));
  }

  /** The sizes are given only where a block starts at `address`. */
  async blockAt(address: string): Promise<HeapBlock> {
    return (await this.#call<HeapBlock>("block", `${BigInt(address)}, ${this.#stamp}`)) ?? {};
  }

  async #call<T>(name: string, args: string): Promise<T | undefined> {
    if (!this.#available) return undefined;
    return this.gdb
      .cli(`python tty9["show"](tty9["${name}"](${args}))`, "", EVALUATION_LIMIT_MS)
      .then((json) => JSON.parse(json) as T)
      .catch(() => undefined);
  }
}
