import type { DebugProtocol } from "@vscode/debugprotocol";
import { cached } from "../../base/async.ts";
import { Emitter } from "../../base/emitter.ts";
import { describeError, messageOf } from "../../base/errors.ts";
import {
  atLine,
  describeAccess,
  hitsToIgnore,
  type Inserted,
  parseDataId,
  placeOf,
  refuseCondition,
  watchpointOf,
} from "./breakpoint-text.ts";
import type { Expressions } from "./expressions.ts";
import type { StoppedBody } from "./extensions.ts";
import { type StepRecorder, WHY_LOST } from "./history.ts";
import type { Halt } from "./inferior.ts";
import type { MiClient } from "./mi-client.ts";
import { quote } from "./mi-parser.ts";
import type { MiBreakpoint } from "./mi-records.ts";
import { sourceAt } from "./stack.ts";
import { looksLikeCall, tidyValue } from "./value-text.ts";
import type { Watchpoints } from "./watchpoints.ts";

const WATCH_COMMANDS = { write: "watch", read: "rwatch", readWrite: "awatch" };

interface Options {
  condition?: string;
  hitCondition?: string;
  logMessage?: string;
}

interface Entry {
  /** The client's request as text. One that comes again keeps its breakpoint, and its hit count. */
  readonly key: string;
  readonly reason: string;
  readonly options: Options;
  /** gdb's number for it, unless gdb refused it. */
  number?: string;
  shown: DebugProtocol.Breakpoint;
}

interface BreakpointEvents {
  changed: DebugProtocol.BreakpointEvent["body"];
  log: string;
  notice: string;
}

export class GdbBreakpoints extends Emitter<BreakpointEvents> {
  /** By what one request replaces: a source's path, `functions` or `data`. */
  readonly #groups = new Map<string, Entry[]>();
  readonly #byNumber = new Map<string, Entry>();
  /** The breakpoint at `main` or at the cursor. */
  #temporary: (MiBreakpoint & { reason: string }) | undefined;

  constructor(
    private readonly gdb: MiClient,
    private readonly watchpoints: Watchpoints,
    private readonly expressions: Expressions,
    private readonly recorder: StepRecorder,
    /** By request. They outlast a restart, so that the client's ids still hold. */
    private readonly ids: Map<string, number>,
  ) {
    super();
    gdb.on("record", ({ name, results }) => {
      if (name.startsWith("breakpoint-")) this.#note(name, results);
    });
  }

  setLines(
    path: string,
    wanted: readonly DebugProtocol.SourceBreakpoint[],
  ): Promise<DebugProtocol.Breakpoint[]> {
    return this.#replace(`file ${path}`, "breakpoint", wanted, async (breakpoint) => {
      const { number, shown } = await this.#insert(atLine(path, breakpoint.line), breakpoint);
      return { number, shown: { line: breakpoint.line, ...shown, source: sourceAt(path) } };
    });
  }

  setFunctions(
    wanted: readonly DebugProtocol.FunctionBreakpoint[],
  ): Promise<DebugProtocol.Breakpoint[]> {
    return this.#replace("functions", "function breakpoint", wanted, (breakpoint) =>
      this.#insert(`--function ${quote(breakpoint.name)}`, breakpoint),
    );
  }

  setData(wanted: readonly DebugProtocol.DataBreakpoint[]): Promise<DebugProtocol.Breakpoint[]> {
    return this.#replace("data", "data breakpoint", wanted, async (breakpoint) => {
      const { expression, context, byLocation } = parseDataId(breakpoint.dataId);
      const ignored = hitsToIgnore(breakpoint.hitCondition);
      const condition = await this.expressions.condition(breakpoint.condition);
      const command = [
        WATCH_COMMANDS[breakpoint.accessType ?? "write"],
        byLocation ? `-location ${expression}` : `(${expression})`,
        condition ? `if ${condition}` : "",
      ];
      const { number, warning } = await this.watchpoints.set(command.join(" "), context);
      if (warning) this.emit("notice", warning);
      if (ignored) await this.gdb.send(`-break-after ${number} ${ignored}`);
      return { number, shown: { verified: true } };
    });
  }

  /** Returns whether the program has a `main` that gdb can find. */
  async stopAtMain(): Promise<boolean> {
    // Go's has its package in its name.
    const inserted =
      (await this.gdb.attempt<Inserted>("-break-insert main")) ??
      (await this.gdb.attempt<Inserted>("-break-insert main.main"));
    this.#temporary = inserted && { ...inserted.bkpt, reason: "entry" };
    return inserted !== undefined;
  }

  async stopOnceAt(path: string, line: number): Promise<void> {
    const { bkpt } = await this.gdb.send<Inserted>(`-break-insert ${atLine(path, line)}`);
    this.#temporary = { ...bkpt, reason: "goto" };
  }

  /** Call at each stop, wherever it is. */
  dropTemporary(): void {
    if (!this.#temporary) return;
    void this.gdb.attempt(`-break-delete ${this.#temporary.number}`);
    this.#temporary = undefined;
  }

  /** Sends `action`'s commands with the client's breakpoints turned off. */
  suspended<T>(action: () => Promise<T>): Promise<T> {
    const numbers = [...this.#byNumber.keys()].join(" ");
    if (numbers) void this.gdb.attempt(`-break-disable ${numbers}`);
    const result = action();
    if (numbers) void this.gdb.attempt(`-break-enable ${numbers}`);
    return result;
  }

  /** Call after going back. gdb would compare with the values from before, and miss a change. */
  rereadWatched(): void {
    for (const { number } of this.#groups.get("data") ?? []) {
      if (this.#byNumber.has(number ?? "")) void this.gdb.attempt(`-break-enable ${number}`);
    }
  }

  /** Whether one counts hits on a condition that calls a function. Only gdb can test that. */
  get countsCalls(): boolean {
    return [...this.#byNumber.values()].some(
      ({ options }) => options.hitCondition && looksLikeCall(options.condition ?? ""),
    );
  }

  /** A call in a condition would corrupt the record. So gdb halts there, and `explain` tests it. */
  async whileRecorded(resume: () => Promise<Halt>): Promise<Halt> {
    const hasConditions = [...this.#byNumber.values()].some(({ options }) => options.condition);
    if (!hasConditions || !this.recorder.recording) return resume();
    void this.gdb.attempt("-gdb-set may-call-functions off");
    return resume().finally(() => void this.gdb.attempt("-gdb-set may-call-functions on"));
  }

  concerns(halt: Halt): boolean {
    return !!(halt.bkptno ?? halt.wpnum ?? watchpointOf(halt));
  }

  /** The stop to report, or nothing where the program should go on. */
  async explain(halt: Halt): Promise<StoppedBody | undefined> {
    const watchpoint = watchpointOf(halt);
    const number = watchpoint?.number ?? halt.bkptno;
    if (halt.wpnum) {
      const description = "A watched variable went out of scope, so its watchpoint was removed.";
      this.emit("notice", description);
      const pastMain = !halt.frame?.fullname;
      if (!number) return pastMain ? undefined : { reason: "data breakpoint", description };
    }
    const entry = this.#byNumber.get(number ?? "");
    const context = `--thread ${halt["thread-id"]} --frame 0`;
    if (/Error in testing/.test(halt.log) && !(await this.#retest(entry, halt, context))) {
      return undefined;
    }
    const hitBreakpointIds = entry?.shown.id ? [entry.shown.id] : undefined;
    if (watchpoint) {
      const description = describeAccess(watchpoint.exp, halt.value ?? {});
      return { reason: "data breakpoint", description, hitBreakpointIds };
    }
    if (entry?.options.logMessage) {
      this.emit("log", await this.#interpolate(entry.options.logMessage, context));
      // gdb names only one of the breakpoints at an address.
      if (this.#temporary?.addr === halt.frame?.addr) return { reason: "goto" };
      if (!this.#alsoStopsAt(entry)) return undefined;
    }
    if (this.#temporary && number === this.#temporary.number) {
      return { reason: this.#temporary.reason };
    }
    return { reason: entry?.reason ?? "breakpoint", hitBreakpointIds };
  }

  #alsoStopsAt({ shown }: Entry): boolean {
    return [...this.#byNumber.values()].some(
      ({ options, shown: other }) =>
        !(options.logMessage || options.condition || options.hitCondition) &&
        other.instructionReference === shown.instructionReference,
    );
  }

  /** Whether to stop, where gdb could not test a condition. One that fails is taken as true. */
  async #retest(entry: Entry | undefined, { log }: Halt, context: string): Promise<boolean> {
    const { condition } = entry?.options ?? {};
    let cause = log.split("\n").at(-1);
    try {
      if (condition && /may-call-functions/.test(log)) {
        return /^(1|true)$/.test(await this.#evaluate(`!!(${condition})`, context));
      }
    } catch (error) {
      cause = messageOf(error);
    }
    this.emit("notice", `The breakpoint's condition could not be tested: ${cause}`);
    return true;
  }

  async #interpolate(message: string, context: string): Promise<string> {
    const parts = message.split(/\{([^{}]+)\}/);
    const show = (text: string): Promise<string> =>
      this.#evaluate(text, context).then(tidyValue, (error) => `<${messageOf(error)}>`);
    const shown = parts.map(async (part, index) => (index % 2 === 0 ? part : show(part)));
    return (await Promise.all(shown)).join("");
  }

  /** A call cannot be recorded, so it ends the history. */
  async #evaluate(text: string, context: string): Promise<string> {
    const { gdb, recorder } = this;
    const expression = await this.expressions.translate(text, context);
    const evaluate = (): Promise<string> => gdb.evaluate(expression, context);
    if (!recorder.recording && !looksLikeCall(expression)) return evaluate();
    return gdb.withoutCalls(evaluate).catch((error: unknown) => {
      if (!/may-call-functions/.test(messageOf(error))) throw error;
      if (recorder.recording) void recorder.drop(WHY_LOST.call);
      return this.suspended(evaluate);
    });
  }

  async #replace<Wanted extends Options>(
    group: string,
    reason: string,
    wanted: readonly Wanted[],
    insert: (breakpoint: Wanted) => Promise<Pick<Entry, "number" | "shown">>,
  ): Promise<DebugProtocol.Breakpoint[]> {
    const old = new Set(this.#groups.get(group));
    const kept = wanted.map((breakpoint) => {
      const key = JSON.stringify(breakpoint);
      const entry = [...old].find((each) => each.key === key);
      if (entry) old.delete(entry);
      return { breakpoint, key, entry };
    });
    for (const { number } of old) {
      if (number && this.#byNumber.delete(number)) void this.gdb.attempt(`-break-delete ${number}`);
    }
    const entries = await Promise.all(
      kept.map(async ({ breakpoint, key, entry }) => {
        if (entry) return entry;
        const id = cached(this.ids, `${group} ${key}`, () => this.ids.size + 1);
        const { number, shown } = await insert(breakpoint).catch((error: unknown) => ({
          number: undefined,
          shown: { verified: false, reason: "failed" as const, message: describeError(error) },
        }));
        entry = { key, reason, options: breakpoint, number, shown: { ...shown, id } };
        if (number) this.#byNumber.set(number, entry);
        return entry;
      }),
    );
    this.#groups.set(group, entries);
    return entries.map(({ shown }) => shown);
  }

  async #insert(location: string, options: Options): Promise<Pick<Entry, "number" | "shown">> {
    const condition = await this.expressions.condition(options.condition);
    const flags = `-f -i ${hitsToIgnore(options.hitCondition)}`;
    const inserted = await this.gdb
      .send<Inserted>(`-break-insert ${flags}${condition && ` -c ${quote(condition)}`} ${location}`)
      .catch((error: unknown) => {
        throw condition ? refuseCondition(messageOf(error)) : error;
      });
    return { number: inserted.bkpt.number, shown: placeOf(inserted) };
  }

  /** Follows a breakpoint as libraries load, and as the user's own gdb commands change it. */
  #note(name: string, { bkpt, locations, id }: Partial<Inserted> & { id?: string }): void {
    const entry = this.#byNumber.get(bkpt?.number ?? id ?? "");
    if (bkpt && bkpt.number === this.#temporary?.number) this.#temporary.addr = bkpt.addr;
    if (name === "breakpoint-deleted" && entry?.number) {
      this.#byNumber.delete(entry.number);
      entry.shown = { id: entry.shown.id, verified: false, message: "gdb has removed it." };
      this.emit("changed", { reason: "removed", breakpoint: entry.shown });
    }
    if (name !== "breakpoint-modified" || !entry || bkpt?.type !== "breakpoint") return;
    const before = entry.shown;
    const place = placeOf({ bkpt, locations });
    const source = before.source ?? place.source;
    entry.shown = { id: before.id, line: before.line, ...place, source };
    if (entry.shown.verified !== before.verified || entry.shown.line !== before.line) {
      this.emit("changed", { reason: "changed", breakpoint: entry.shown });
    }
  }
}
