// `run` and `debugger`.
import { AsyncLocalStorage } from "node:async_hooks";
import type { Registration } from "../base/disposable.ts";
import {
  Breakpoint,
  Data,
  Frame,
  Scope,
  Source,
  Variable,
  type BreakpointFields,
} from "../debug/data.ts";
import type { Runner, RunnerDefinition, RunOptions, RunProcess } from "../features/runs/api.ts";
import { splitCallback, type Context, type Keeper } from "./context.ts";
import { extend, unsupported, unwrap, wrapping } from "./objects.ts";
import { createEvents, only, relayOf } from "./plugin.ts";

const STATES = { CLEANING: -2, STOPPING: -1, STOPPED: 0, STARTING: 1, STARTED: 2 };

type Follow = (process: RunProcess) => void;

/** `create` fires before `run.run` has given its process. This tells whose call led to the event. */
const followers = new AsyncLocalStorage<Map<Context, Follow>>();

export function run(context: Context): object {
  const { run } = context.services;
  const definitionOf = ({ name, definition }: Runner): object => ({ caption: name, ...definition });
  const added = new Map<string, Registration>();

  /** Events give the object that `run` returned, so that a plugin can tell its own process. */
  const wrappers = new WeakMap<RunProcess, object>();

  /** A plugin has the process at once, though the run behind it comes a moment later. */
  function processFor(start: (follow: Follow) => Promise<RunProcess>): object {
    const names = "starting started stopping stopped data";
    const { api, emit } = createEvents(context, only(context, "a run's process", names));
    let process: RunProcess | undefined;
    const follow: Follow = (started) => {
      if (process) return;
      wrappers.set(started, api);
      process = started;
      for (const name of ["starting", "started", "stopping", "stopped"] as const) {
        const relay = context.own(started.on(name, () => emit(name, {})));
        void started.exited.then(() => setImmediate(() => relay.dispose()));
      }
      const output = context.own(started.on("output", (data) => emit("data", data)));
      void started.exited.then(() => setImmediate(() => output.dispose()));
    };
    const starting = start(follow);
    starting.then(follow, () => emit("stopped", {}));
    return extend(api, {
      ...STATES,
      ...unsupported("process", "run detach getState insertVariables"),
      meta: {},
      // A run reports its own end, so there is nothing to check.
      checkState: context.withCallback(() => {}),
      get name() {
        return process?.name;
      },
      get pid() {
        return process?.pid ?? 0;
      },
      get running() {
        return process?.running ?? STATES.STARTING;
      },
      get runner() {
        return process?.runner && definitionOf(process.runner);
      },
      stop: context.withCallback(async () => (await starting).stop()),
    });
  }
  const wrap = (process: RunProcess): object =>
    wrappers.get(process) ?? processFor((follow) => (follow(process), Promise.resolve(process)));
  run.on("create", ({ process }) => followers.getStore()?.get(context)?.(process));

  const place = (given?: string): string | undefined =>
    given && /^[/~]/.test(given) ? context.eitherPath(given) : given;

  const relay = relayOf(run, ({ process }: { process: RunProcess }) => ({
    process: wrap(process),
    runner: process.runner && definitionOf(process.runner),
  }));
  const names = "create starting started stopping stopped problems";
  return extend(createEvents(context, only(context, "run", names, relay)).api, {
    ...STATES,
    ...unsupported("run", "restoreProcess"),
    get processes() {
      return run.processes.map(wrap);
    },
    run(runner: string | RunnerDefinition, options: RunOptions = {}, ...rest: unknown[]) {
      const [[name], callback] = splitCallback(rest);
      if ("deferred" in options) context.note("run.run ignores deferred, and starts at once.");
      const placed = { ...options, path: place(options.path), cwd: place(options.cwd) };
      let starting!: Promise<RunProcess>;
      const wrapper = processFor((follow) => {
        const start = (): Promise<RunProcess> =>
          run.run(runner, placed, name as string | undefined);
        return (starting = followers.run(new Map([[context, follow]]), start));
      });
      const stopping = context.owner.onDispose(
        () =>
          void starting.then(
            (it) => it.stop(),
            () => {},
          ),
      );
      context.answer(callback, async () => {
        const process = await starting;
        void process.exited.then(() => stopping.dispose());
        if (process.running === STATES.STARTING) {
          await Promise.race([
            process.exited,
            new Promise((started) => process.once("started", started)),
          ]);
        }
        if (process.pid === 0 && callback) throw new Error(`${process.name} could not start.`);
        return process.pid;
      });
      return wrapper;
    },
    addRunner: (name: string, definition: RunnerDefinition, keeper?: Keeper) =>
      void added.set(name, context.own(run.addRunner(name, definition), keeper)),
    removeRunner(name: string) {
      if (!added.has(name)) context.note(`The runner ${name} stays: this plugin did not add it.`);
      added.get(name)?.dispose();
    },
    getRunner: context.withCallback(async (name: string) =>
      definitionOf(await run.getRunner(name)),
    ),
    listRunners: context.withCallback(() => run.listRunners()),
    detectRunner: context.withCallback(async ({ path }: { path: string }) =>
      definitionOf(await run.detectRunner({ path: place(path) ?? path })),
    ),
    stopAll: context.withCallback(() => run.stopAll()),
  });
}

interface DebugPayload {
  readonly frame?: Frame;
  readonly frames?: readonly Frame[];
  readonly breakpoint?: Breakpoint;
}

export function debug(context: Context): object {
  const service = context.services.debugger;

  /** A view of a frame, a breakpoint or a source whose `path` is Cloud9's. */
  const located = wrapping(
    (native: { path?: string }): object =>
      Object.create(native, {
        path: { get: () => native.path && context.cloud9Path(native.path) },
      }) as object,
  );
  const relay = relayOf(service, ({ frame, frames, breakpoint, ...rest }: DebugPayload) => ({
    ...rest,
    frame: frame && located(frame),
    frames: frames?.map(located),
    breakpoint: breakpoint && located(breakpoint),
  }));
  function fieldsOf(given: BreakpointFields): BreakpointFields {
    const native = unwrap<BreakpointFields>(given);
    const fields = native instanceof Data ? (native.json as BreakpointFields) : native;
    return { ...fields, path: native === given ? context.realPath(given.path) : native.path };
  }
  const setBreakpoint = context.withCallback((given: BreakpointFields) =>
    located(service.setBreakpoint(fieldsOf(given))),
  );

  const moves = ["stop", "suspend", "resume", "stepInto", "stepOver", "stepOut"] as const;
  const names =
    "attach detach stateChange break exception framesLoad frameActivate breakpointUpdate";
  return extend(createEvents(context, only(context, "debugger", names, relay)).api, {
    Data,
    Frame,
    Scope,
    Variable,
    Breakpoint,
    Source,
    ...unsupported("debugger", "registerDebugger unregisterDebugger run getSource setScriptSource"),
    ...unsupported(
      "debugger",
      "setBreakBehavior checkAttached showDebugFrame showDebugFile openFile",
    ),
    debug: context.withCallback((process?: object) => {
      if (process) context.note("debugger.debug cannot attach to a process. It does what F8 does.");
      return service.debug();
    }),
    findTopFrame: (frames: readonly { istop?: boolean }[]) =>
      frames.find(({ istop }) => istop) ?? frames[0],
    ...Object.fromEntries(moves.map((move) => [move, context.withCallback(() => service[move]())])),
    get state() {
      return service.state;
    },
    get activeFrame() {
      return service.activeFrame && located(service.activeFrame);
    },
    set activeFrame(frame: object | undefined) {
      if (frame) context.answer(undefined, () => service.activateFrame(unwrap(frame)));
    },
    get sources() {
      return service.sources.map(located);
    },
    get breakpoints() {
      return service.breakpoints.map(located);
    },
    getFrames: context.withCallback(() => service.frames.map(located)),
    listBreakpoints: context.withCallback(() => service.breakpoints.map(located)),
    evaluate: context.withCallback(
      (expression: string, frame?: object | null, global?: boolean) => {
        if (global) context.note("debugger.evaluate ignores global, and evaluates in a frame.");
        return service.evaluate(expression, frame ? unwrap<Frame>(frame) : undefined);
      },
    ),
    getScope: context.withCallback((_frame: object, scope: Scope) => service.getScope(scope)),
    getProperties: context.withCallback((variable: Variable) => service.getProperties(variable)),
    setVariable: context.withCallback((variable: Variable, ...rest: unknown[]) =>
      service.setVariable(variable, String(rest.find((each) => typeof each !== "object"))),
    ),
    setBreakpoint,
    changeBreakpoint: setBreakpoint,
    clearBreakpoint: context.withCallback((given: BreakpointFields) =>
      service.clearBreakpoint(new Breakpoint(fieldsOf(given))),
    ),
  });
}
