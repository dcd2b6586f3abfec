// `dialog.*`, with Cloud9's arguments and callbacks.
import path from "node:path/posix";
import { addTo } from "../base/disposable.ts";
import { reportFailure } from "../base/errors.ts";
import { isRecord } from "../base/values.ts";
import type { Answer, Wording } from "../features/dialogs/api.ts";
import { type Context, type Method } from "./context.ts";
import { describeFile } from "./file-stats.ts";
import { extend } from "./objects.ts";
import { createEvents, only } from "./plugin.ts";
import { plainText, textOf } from "./ui.ts";

interface Options {
  readonly isHTML?: boolean;
  readonly showDontShow?: boolean;
  readonly showDontAsk?: boolean;
  readonly all?: boolean;
  readonly cancel?: boolean;
  readonly merge?: boolean;
  readonly yes?: string;
  readonly no?: string;
  /** Handed back to a question's callbacks. */
  readonly metadata?: unknown;
}

/** After the three texts come callbacks, and then options. */
type Show = (
  wording: Wording,
  callbacks: (Method | undefined)[],
  options: Options,
) => Promise<unknown>;

function worded(context: Context, callbackCount: number, ask: Show): object {
  let remembered = false;
  const showing: AbortController[] = [];
  const { api, emit } = createEvents(context, only(context, "a built-in dialog", "show hide"));
  context.owner.onDispose(() => showing.forEach((each) => each.abort()));
  return extend(api, {
    hide: () => showing[0]?.abort(),
    get dontShow() {
      return remembered;
    },
    get dontAsk() {
      return remembered;
    },
    show(title: unknown, heading?: unknown, message?: unknown, ...rest: unknown[]) {
      // The options may stand in place of the callbacks.
      const options = (rest.find(isRecord) ?? {}) as Options;
      const closer = new AbortController();
      const text = options.isHTML ? plainText : textOf;
      const wording =
        heading === undefined
          ? { title: "Notice", heading: text(title) }
          : { title: textOf(title), heading: text(heading), message: text(message) };
      const callbacks = rest
        .slice(0, callbackCount)
        .map((callback) => (answer: unknown, ...args: unknown[]) => {
          remembered = (answer as Partial<Answer<string>>).remember ?? false;
          if (typeof callback === "function" && !context.owner.disposed) {
            (callback as Method)(...args);
          }
        });
      const entry = addTo(showing, closer);
      ask({ ...wording, signal: closer.signal }, callbacks, options)
        .catch(reportFailure)
        .finally(() => {
          entry.dispose();
          emit("hide", {});
        });
      emit("show", {});
    },
  });
}

function question(name: "dialog.question" | "dialog.fileoverwrite") {
  return (context: Context): object =>
    worded(context, 2, async (wording, [onYes, onNo], options) => {
      const answer = await context.services[name].show({ ...options, ...wording });
      if (answer.choice === "yes") onYes?.(answer, answer.all, options.metadata);
      else onNo?.(answer, answer.all, answer.choice === "cancel", options.metadata);
    });
}

function banner(name: "dialog.error" | "dialog.info") {
  return ({ services }: Context): object => ({
    show: (message: { message?: unknown; html?: unknown } | string, timeout?: number) =>
      services[name].show(
        typeof message === "string" ? message : plainText(message.html) || textOf(message.message),
        timeout,
      ),
    hide: () => services[name].hide(),
  });
}

function file(context: Context): object {
  return {
    show(title: string, start?: string, onChoose?: Method, onCancel?: Method, options?: object) {
      context.answer(undefined, async () => {
        const given = { ...options, title, path: start && context.realPath(start) };
        const chosen = await context.services["dialog.file"].show(given);
        if (chosen === undefined) return onCancel?.();
        const stat = await describeFile(context, chosen).catch(() => false);
        // The third argument hides the dialog, which here has gone already.
        return onChoose?.(context.cloud9Path(chosen), stat, () => {});
      });
    },
  };
}

export const BUILT_IN_DIALOGS: Record<string, (context: Context) => object> = {
  "dialog.alert": (context) =>
    worded(context, 1, async (wording, [onHide], { showDontShow }) => {
      const answer = await context.services["dialog.alert"].show({ ...wording, showDontShow });
      onHide?.(answer);
    }),
  "dialog.confirm": (context) =>
    worded(context, 2, async (wording, [onConfirm, onCancel], { yes, no }) => {
      const confirmed = await context.services["dialog.confirm"].show({ ...wording, yes, no });
      (confirmed ? onConfirm : onCancel)?.({});
    }),
  "dialog.question": question("dialog.question"),
  "dialog.fileoverwrite": question("dialog.fileoverwrite"),
  "dialog.filechange": (context) =>
    worded(context, 3, async (wording, [local, remote, merge], options) => {
      const answer = await context.services["dialog.filechange"].show({ ...options, ...wording });
      ({ local, remote, merge, cancel: local })[answer.choice]?.(answer, answer.all);
    }),
  "dialog.fileremove": (context) => ({
    show: (files: readonly { path: string }[], onRemove: Method) =>
      context.answer(undefined, async () => {
        const message = `Remove ${files.map((each) => path.basename(each.path)).join(", ")}?`;
        const wording = { title: "Remove", message, yes: "Remove" };
        if (await context.services["dialog.confirm"].show(wording)) {
          files.forEach((it) => onRemove(it));
        }
      }),
  }),
  "dialog.file": file,
  "dialog.error": banner("dialog.error"),
  "dialog.info": banner("dialog.info"),
};
