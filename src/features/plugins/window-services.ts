// A plugin from outside runs once, while each window has its own tabs, commands and layout. Here
// each such service becomes one object. A call goes to the current window. What a call registers
// is registered in every window, now and later.
import { cached, lazy } from "../../base/async.ts";
import { Owner, Registration } from "../../base/disposable.ts";
import type { Listener } from "../../base/emitter.ts";
import { reportFailure } from "../../base/errors.ts";
import type { Command } from "../../kernel/commands.ts";
import { serviceOf, type Services, type SessionServices } from "../../kernel/plugin.ts";
import type { Window } from "../../kernel/window.ts";
import type { Windows } from "../../kernel/windows.ts";
import type { StatusItem } from "../layout/api.ts";
import { DialogExit } from "./dialog-exit.ts";
import { inEveryWindow } from "./every-window.ts";
import { RoamingPanel } from "./roaming-panel.ts";
import { sparing, StatusWatch } from "./status-items.ts";
import { noteFaultyKeys } from "./unknown-names.ts";

type Members = Record<string | symbol, unknown>;
type Needs = Pick<SessionServices, "windows" | "documents" | "loader">;
type Subscribe = (name: string, listener: Listener<unknown>) => Registration;

/** By name, for every service that a window has of its own. */
export function windowServices(services: Needs, owner: Owner): Record<string, object> {
  const { windows, loader } = services;
  const names = windows.current.loader.serviceNames.filter((name) => !loader.service(name));
  const routed: Record<string, object> = {};
  const special: Record<string, object | undefined> = specialMembers(
    services,
    routed as never,
    owner,
  );
  for (const name of names) routed[name] = route(windows, name, special[name] ?? {});
  return routed;
}

function route(windows: Windows, name: string, special: object): object {
  const of = (window: Window): Members => window.loader.service(name) as Members;
  const call = (window: Window, key: string | symbol, args: unknown[]): unknown =>
    Reflect.apply(of(window)[key] as () => unknown, of(window), args);

  const method =
    (key: string | symbol) =>
    (...args: unknown[]): unknown => {
      const window = windows.current;
      const registration = call(window, key, args);
      // A subclass is a thing of its own, such as a dialog, and exists once.
      if (!(registration instanceof Registration) || registration.constructor !== Registration) {
        return registration;
      }
      const again = (other: Window): Registration => call(other, key, args) as Registration;
      return inEveryWindow(windows, again, { window, registration });
    };

  const ownEvents = (special as { subscribe?: (...args: Parameters<Subscribe>) => unknown })
    .subscribe;
  const subscriptions = new Set<[string, unknown, Registration]>();
  const subscriber =
    (once: boolean): Subscribe =>
    (event, listener) => {
      const owner = new Owner();
      const hear: Listener<unknown> = (payload) => {
        if (owner.disposed) return undefined;
        if (once) registration.dispose();
        return listener(payload);
      };
      const registration = new Registration(() => owner.dispose());
      const entry: [string, unknown, Registration] = [event, listener, registration];
      subscriptions.add(entry);
      owner.onDispose(() => subscriptions.delete(entry));
      const inWindow = (window: Window): Registration =>
        call(window, "on", [
          event,
          (payload: unknown) => window.enter(() => hear(payload)),
        ]) as never;
      owner.own((ownEvents?.(event, hear) as Registration) ?? inEveryWindow(windows, inWindow));
      return registration;
    };
  const events: Members = {
    on: subscriber(false),
    once: subscriber(true),
    off: (event: string, listener: unknown) =>
      [...subscriptions].find((each) => each[0] === event && each[1] === listener)?.[2].dispose(),
  };

  const methods = new Map<string | symbol, unknown>();
  return new Proxy(
    {},
    {
      has: (_, key) => key in of(windows.current),
      set: (_, key, value) => Reflect.set(of(windows.current), key, value),
      get(_, key): unknown {
        const member = of(windows.current)[key];
        if (typeof member !== "function") return member;
        const own = [special as Members, events].find((each) => Object.hasOwn(each, key));
        return own?.[key] ?? cached(methods, key, () => method(key));
      },
    },
  );
}

/** The members for which the rule at the top would be wrong. `subscribe` is for such events. */
function specialMembers(
  { windows, documents }: Needs,
  routed: Services,
  owner: Owner,
): Record<string, object> {
  function addCommand(command: Command): Registration {
    // A plugin's command may run for long, and the user types on meanwhile.
    const added = inEveryWindow(windows, (it) =>
      serviceOf(it, "commands").addCommand(command, true),
    );
    if (command.key) noteFaultyKeys(command.title ?? command.name, command.key);
    for (const { keys, rival, wins } of command.key ? routed.keymaps.clashesOf(command.name) : []) {
      const [own, other] = [
        command.title ?? command.name,
        routed.commands.find(rival)?.title ?? rival,
      ];
      console.warn(
        wins ? `${own} takes ${keys} from ${other}.` : `${own} lacks ${keys}, which ${other} has.`,
      );
    }
    return added;
  }

  const statusWatch = new StatusWatch(windows);
  function addStatusItem(given: StatusItem): Registration {
    const text = sparing(() => String(given.text() ?? "") || undefined, undefined);
    const item = Object.create(given, { text: { value: text } }) as StatusItem;
    const added = inEveryWindow(windows, (it) => serviceOf(it, "layout").addStatusItem(item));
    const watching = statusWatch.add(item);
    added.whenDisposed(() => watching.dispose());
    return added;
  }

  const exit = lazy(() => new DialogExit(windows, routed.input, owner));
  const dialogs = lazy(() =>
    serviceOf(windows.current, "dialogs").over({
      prompts: routed.prompts,
      input: routed.input,
      get screen() {
        return windows.current.screen;
      },
    }),
  );
  const special: { [Name in keyof Services]?: Partial<Services[Name]> & { subscribe?: unknown } } =
    {
      commands: {
        addCommand,
        addCommands(group, commands) {
          const owner = new Owner();
          for (const command of commands) owner.own(addCommand({ group, ...command }));
          return new Registration(() => owner.dispose());
        },
      },
      dialogs: {
        createDialog: (options) => exit().cover(dialogs().createDialog(options)),
        createWizard: (options) => exit().cover(dialogs().createWizard(options)),
      },
      layout: {
        addPanel: (definition) => new RoamingPanel(windows, definition),
        addStatusItem,
      },
      tabManager: {
        guardClose(guard) {
          // A guard that fails must not keep every tab open for good.
          const spared: typeof guard = (tab) =>
            (async () => guard(tab))().catch((error: unknown) => (reportFailure(error), true));
          return inEveryWindow(windows, (it) => serviceOf(it, "tabManager").guardClose(spared));
        },
        subscribe: (event: string, listener: Listener<void>) =>
          event === "ready"
            ? serviceOf(windows.current, "tabManager").on(event, listener)
            : undefined,
      },
      textEditors: {
        markLine: (...args) => documents.marks.add(...args),
        subscribe: (event: string, listener: Listener<unknown>) =>
          event === "marksMoved" ? documents.marks.on("move", listener) : undefined,
      },
    };
  return special;
}

/** For the manager's own items, which ask for a frame when they change and so need no watching. */
export function addOwnStatusItem({ windows }: Needs, owner: Owner, item: StatusItem): void {
  owner.own(inEveryWindow(windows, (window) => serviceOf(window, "layout").addStatusItem(item)));
}
