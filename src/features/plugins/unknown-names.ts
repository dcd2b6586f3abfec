// A misspelt name matches nothing, so its listener or provider would never run. It is only logged:
// a later plugin may add the language, and released plugins must go on loading.
import { terminalTheme } from "../../../widgets/theme.ts";
import { messageOf } from "../../base/errors.ts";
import { normalizeKeys } from "../../kernel/key-syntax.ts";
import { languageNamed } from "../../text/syntax/languages.ts";
import { listOf, text, type Shape } from "./shapes.ts";

/** By service. A test keeps this equal to the reference. */
export const EVENTS: Readonly<Record<string, string | undefined>> = {
  commands: "change beforeExec afterExec",
  debugger: "attach detach stateChange break exception framesLoad frameActivate breakpointUpdate",
  documents: "open change save write rename close",
  ext: "disconnect connect",
  fileTree: "select change",
  notify: "show hide blame",
  run: "create starting started problems stopping stopped",
  save: "beforeSave afterSave",
  tabManager:
    "ready beforeOpen open focus blur tabCreate tabDestroy tabBeforeActivate tabAfterActivate tabBeforeClose tabAfterClose tabOrder tabBeforeReparent tabAfterReparent switchEditor paneCreate paneDestroy",
  textEditors: "create update gutterClick marksMoved",
};

export function eventOf(service: string): Shape {
  const known = EVENTS[service]?.split(" ");
  return (value, name) => {
    text(value, name);
    if (!known || known.includes(value as string)) return;
    console.warn(`${service} has no event called ${String(value)}. It has ${known.join(", ")}.`);
  };
}

/** `keys` has bars between alternatives. The keymap passes over those that it cannot read. */
export function noteFaultyKeys(command: string, keys: string): void {
  for (const written of keys.split(/(?<![-+])\|/)) {
    try {
      normalizeKeys(written);
    } catch (error) {
      console.warn(`${command} lacks a key: ${messageOf(error)}`);
    }
  }
}

export const languageName: Shape = (value, name) => {
  text(value, name);
  if (languageNamed(value as string)) return;
  console.warn(`No language is called ${String(value)}. Use the status line's name, such as C++.`);
};

export const languageNames = listOf(languageName);

export const lookName: Shape = (value) => {
  if (typeof value !== "string" || Object.hasOwn(terminalTheme, value)) return;
  console.warn(`The theme has no look called ${value}.`);
};
