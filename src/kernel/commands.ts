import { deferred } from "../base/async.ts";
import { addTo, Owner, Registration } from "../base/disposable.ts";
import { Emitter, type TimeLimit } from "../base/emitter.ts";
import { reportFailure, UserError } from "../base/errors.ts";

/** The one record behind a menu item, a palette entry, a key and its line in the key reference. */
export interface Command {
  readonly name: string;
  /** For the palette and menus. Without one, the name stands there. */
  readonly title?: string;
  /** Its heading in the key reference. */
  readonly group?: string;
  /** A menu's path and the place in it. A divider falls between hundreds. */
  readonly menu?: readonly [path: string, order: number];
  /** Keys for a plugin's command, as in a keymap, with `|` between alternatives. */
  readonly key?: string;
  /** The keymap section of `key`; `global` unless given. */
  readonly keyContext?: string;
  isAvailable?(): boolean;
  /** Makes its menu item a toggle. */
  isChecked?(): boolean;
  /**
   * Keys typed ahead wait until a command is done, or asks something. This lets them go on at once.
   * @internal
   */
  readonly inBackground?: boolean;
  /** A `UserError` is shown to the user as it is. */
  exec(args?: unknown): unknown;
}

interface CommandEvents {
  change: void;
  /** Returning false cancels. */
  beforeExec: { command: Command; args: unknown };
  afterExec: { command: Command; args: unknown };
}

/** What commands need of the keyboard. */
export interface CommandInput {
  hold(work: Promise<unknown>): unknown;
  readonly limit: TimeLimit;
}

/** One window's commands. */
export class Commands extends Emitter<CommandEvents> {
  /** A later command hides an earlier one of its name, until it is removed. */
  readonly #byName = new Map<string, Command[]>();
  readonly #inBackground = new WeakSet<Command>();

  /** @internal */
  constructor(
    private readonly input?: CommandInput,
    private readonly report = reportFailure,
  ) {
    super();
  }

  addCommand(command: Command): Registration;
  /** @internal */
  addCommand(command: Command, inBackground: boolean | undefined): Registration;
  addCommand(command: Command, inBackground = command.inBackground): Registration {
    if (typeof command.name !== "string" || typeof command.exec !== "function") {
      throw new TypeError("A command needs a name and an exec function.");
    }
    if (inBackground) this.#inBackground.add(command);
    const namesakes = this.#byName.get(command.name) ?? [];
    this.#byName.set(command.name, namesakes);
    return addTo(namesakes, command, () => this.emit("change"));
  }

  /** Adds commands that share a `group`. */
  addCommands(group: string, commands: readonly Command[]): Registration {
    const owner = new Owner();
    for (const command of commands) owner.own(this.addCommand({ group, ...command }));
    return new Registration(() => owner.dispose());
  }

  get all(): Command[] {
    return [...this.#byName.values()].flatMap((namesakes) => namesakes.slice(-1));
  }

  find(name: string): Command | undefined {
    return this.#byName.get(name)?.at(-1);
  }

  isAvailable(name: string): boolean {
    const command = this.find(name);
    try {
      return command !== undefined && (command.isAvailable?.() ?? true);
    } catch (error) {
      reportFailure(error);
      return false;
    }
  }

  /** Starts the command at once. Resolves, when it is done, to whether it was available. */
  async exec(name: string, args?: unknown): Promise<boolean> {
    const command = this.find(name);
    if (!command) throw new UserError(`There is no command named ${name}.`);
    if (!this.isAvailable(name)) return false;
    const vetoed = this.veto("beforeExec", { command, args }, this.input?.limit);
    if (vetoed !== false && (await vetoed)) return false;
    await command.exec(args);
    this.emit("afterExec", { command, args });
    return true;
  }

  /** `exec` on the user's behalf: their next keys wait for it, and a failure is shown to them. */
  run(name: string, args?: unknown): void {
    const [command, finish] = [this.find(name), deferred()];
    // Before the command starts, since it may open a dialog at once.
    if (command && !this.#inBackground.has(command)) this.input?.hold(finish.promise);
    this.exec(name, args).catch(this.report).finally(finish.resolve);
  }
}
