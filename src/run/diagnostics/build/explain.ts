import path from "node:path";
import type { Problem, SourcePlace } from "../../problem.ts";
import { MAX_LINE_LENGTH } from "../text.ts";
import { FORMAT_RULES } from "./explanations/formats.ts";
import { HABIT_RULES } from "./explanations/habits.ts";
import { explainLinker, explainMake, type SymbolAdvice } from "./explanations/linker.ts";
import { LOGIC_RULES } from "./explanations/logic.ts";
import { NAME_RULES } from "./explanations/names.ts";
import type { Scene } from "./explanations/rule.ts";
import { SYNTAX_RULES } from "./explanations/syntax.ts";
import { explainByOption, inEnglish } from "./explanations/translated.ts";
import { TYPE_RULES } from "./explanations/types.ts";
import type { BuildMessage } from "./parser.ts";
import { explainTrouble } from "./troubles.ts";

export type { SymbolAdvice };

/** The first rule that has something to say wins, so the more particular come first. */
const RULES = [
  ...HABIT_RULES,
  ...SYNTAX_RULES,
  ...NAME_RULES,
  ...FORMAT_RULES,
  ...TYPE_RULES,
  ...LOGIC_RULES,
];

interface Surroundings {
  readonly place: SourcePlace | undefined;
  /** Of the file that `place` is in. */
  readonly lines: readonly string[];
  readonly related: Problem["related"];
  readonly advice?: SymbolAdvice;
}

function plainQuotes(text: string): string {
  return text.replace(/[‘’`]/g, "'");
}

function sceneOf(message: BuildMessage, { place, lines, related }: Surroundings): Scene {
  const row = place?.line ?? 0;
  const line = (lines[row] ?? "").slice(0, MAX_LINE_LENGTH);
  const other = related[0]?.place;
  const otherFile = other?.path === place?.path ? "line " : `${path.basename(other?.path ?? "")}:`;
  return {
    text: plainQuotes(message.text),
    notes: plainQuotes(message.notes.map(({ text }) => text).join("\n")),
    line,
    before: line.slice(0, place?.column ?? 0),
    after: line.slice(place?.column ?? 0),
    previousLine:
      lines.slice(0, row).findLastIndex((text) => !/^\s*($|\/[/*]|\*[ /]|#)/.test(text)) + 1,
    other: other && `${otherFile}${other.line + 1}`,
    isCpp: /\.(cc|[ch]pp|[ch]xx|c\+\+|C|hh)$/.test(place?.path ?? ""),
  };
}

function explainByRule(scene: Scene): string | undefined {
  const subjects = [scene.text, `${scene.text}\n${scene.notes}`];
  for (const rule of RULES) {
    const matches = rule.when.flatMap((pattern) => subjects.map((text) => pattern.exec(text)));
    const match = matches.find((each) => each !== null);
    if (!match) continue;
    const { name = "", wanted = "", given = "", detail = "" } = match.groups ?? {};
    const explanation = rule.say({ name, wanted, given, detail }, scene);
    if (explanation) return explanation;
  }
  return undefined;
}

function explainCompiler(scene: Scene): string | undefined {
  const text = inEnglish(scene);
  return (
    explainByRule(scene) ??
    (text === undefined ? undefined : explainByRule({ ...scene, text })) ??
    explainByOption(scene)
  );
}

/** What a message means and the usual fix, where it is one that we know. */
export function explain(message: BuildMessage, surroundings: Surroundings): string | undefined {
  const scene = sceneOf(message, surroundings);
  const file = surroundings.place?.path ?? "";
  switch (message.tool) {
    case "compiler":
      // Compilers of other languages print the same shape of message.
      return /\.(java|go|rs|swift|kt|cs|f\d*)$/.test(file) ? undefined : explainCompiler(scene);
    case "linker": {
      const definedOnce = message.notes.length > 0 && scene.other === undefined;
      const inHeader = definedOnce || /\.h\w*$/.test(file);
      return explainLinker(scene, inHeader, surroundings.advice) ?? explainCompiler(scene);
    }
    case "make":
      return explainMake(scene);
    case "machine":
      return explainTrouble(message.text);
    case "summary":
      return undefined;
  }
}
