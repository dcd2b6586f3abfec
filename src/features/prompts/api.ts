import type { MenuEntry } from "../../../widgets/menu.ts";
import type { PickerOptions } from "../../../widgets/picker.ts";
import type { Point } from "../../protocol/frame.ts";

export interface Question<Answer extends string> {
  readonly title: string;
  readonly message: string;
  /** The buttons' captions. The first is the default. Alt with a caption's initial presses it. */
  readonly answers: readonly Answer[];
  /** For one that the user did nothing to raise: typing on dismisses it, and loses no key. */
  readonly interrupts?: boolean;
}

export interface TextQuestion {
  readonly title: string;
  readonly message?: string;
  /** Starts out selected, so that typing replaces it. */
  readonly value?: string;
  /** Leaves `value` unselected, so that typing adds to it. */
  readonly append?: boolean;
  readonly password?: boolean;
  /** The default button's caption. */
  readonly action?: string;
  /** What is wrong with a value, if anything. The dialog stays until nothing is. */
  validate?(value: string): string | undefined | Promise<string | undefined>;
}

/** Quick questions. Each gives `undefined` where the user backs out or `signal` aborts. */
export interface Prompts {
  /** A modal dialog. Questions asked at the same time come one after another. */
  ask<const Answer extends string>(
    question: Question<Answer>,
    signal?: AbortSignal,
  ): Promise<Answer | undefined>;
  askText(question: TextQuestion, signal?: AbortSignal): Promise<string | undefined>;
  pick<Item>(options: PickerOptions<Item>): Promise<Item | undefined>;
  /** `pick` from a fixed list, narrowed by fuzzy matching on each item's label. */
  choose<Item extends Choice>(title: string, items: readonly Item[]): Promise<Item | undefined>;
  menu(at: Point, entries: readonly MenuEntry[]): void;
  /** Runs `show` once every dialog queued before it has closed. It resolves when its own has. */
  inTurn<T>(show: () => Promise<T>): Promise<T>;
}

export interface Choice {
  readonly label: string;
  /** Shown on the right, such as a key. */
  readonly detail?: string;
  readonly disabled?: boolean;
}

declare module "../../kernel/plugin.ts" {
  interface Services {
    prompts: Prompts;
  }
}
