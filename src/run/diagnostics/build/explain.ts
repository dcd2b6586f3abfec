import path from "node:path";
import type { Problem, SourcePlace } from "../../problem.ts";
import { MAX_LINE_LENGTH } from "../text.ts";
import { CLASS_RULES } from "./explanations/classes.ts";
import { CONVERSION_RULES } from "./explanations/conversions.ts";
import { CPP_RULES } from "./explanations/cpp.ts";
import { DIRECTIVE_RULES } from "./explanations/directives.ts";
import { FLOW_RULES } from "./explanations/flow.ts";
import { FORMAT_RULES } from "./explanations/formats.ts";
import { HABIT_RULES } from "./explanations/habits.ts";
import { explainLinker, explainMake, type SymbolAdvice } from "./explanations/linker.ts";
import { LOGIC_RULES } from "./explanations/logic.ts";
import { NAME_RULES } from "./explanations/names.ts";
import { type ExplanationRule, type MessageContext, SYNTAX_ERROR } from "./explanations/rule.ts";
import { SYNTAX_RULES } from "./explanations/syntax.ts";
import { explainByOption, inEnglish } from "./explanations/translated.ts";
import { TYPE_RULES } from "./explanations/types.ts";
import { UNKNOWN_NAME_RULES } from "./explanations/unknown-names.ts";
import type { BuildMessage } from "./parser.ts";
import { oddBracketIn } from "./source/brackets.ts";
import { explainForeign } from "./source/characters.ts";
import { SourceCode } from "./source/code.ts";
import { isOpenQuote } from "./source/tokens.ts";
import { plainQuotes } from "./translations.ts";
import { explainTrouble } from "./troubles.ts";

export type { SymbolAdvice };

/** The first rule that has something to say wins, so the more particular come first. */
const RULES = [
  ...DIRECTIVE_RULES,
  ...HABIT_RULES,
  ...SYNTAX_RULES,
  ...UNKNOWN_NAME_RULES,
  ...NAME_RULES,
  ...FORMAT_RULES,
  ...CLASS_RULES,
  ...CPP_RULES,
  ...TYPE_RULES,
  ...CONVERSION_RULES,
  ...LOGIC_RULES,
  ...FLOW_RULES,
];

const RULES_AFTER: Record<BuildMessage["follows"], readonly ExplanationRule[]> = {
  nothing: RULES,
  errors: RULES.filter(({ tolerates }) => tolerates !== "nothing"),
  "syntax errors": RULES.filter(({ tolerates }) => tolerates === "syntax errors"),
};

interface Surroundings {
  readonly place: SourcePlace | undefined;
  /** Of the file that `place` is in. */
  readonly lines: readonly string[];
  readonly related: Problem["related"];
  readonly advice?: SymbolAdvice;
  readonly offer?: MessageContext["offer"];
}

function sceneOf(
  message: BuildMessage,
  { place, lines, related, offer = () => {} }: Surroundings,
): MessageContext {
  const row = place?.line ?? 0;
  const line = (lines[row] ?? "").slice(0, MAX_LINE_LENGTH);
  const code = SourceCode.of(lines);
  const other = related.find(({ label }) => !/macro|required from/.test(label))?.place;
  const otherFile = other?.path === place?.path ? "line " : `${path.basename(other?.path ?? "")}:`;
  return {
    text: plainQuotes(message.text),
    notes: plainQuotes(message.notes.map(({ text }) => text).join("\n")),
    line,
    after: line.slice(place?.column ?? 0),
    row,
    code,
    at:
      place?.column === undefined || code.isInDirective(row)
        ? NaN
        : code.indexAt(row, place.column),
    other: other && `${otherFile}${other.line + 1}`,
    isCpp: message.isCpp,
    offer,
  };
}

function explainByRule(
  scene: MessageContext,
  rules: readonly ExplanationRule[],
): string | undefined {
  const subjects = [scene.text, `${scene.text}\n${scene.notes}`];
  for (const rule of rules) {
    const matches = rule.when.flatMap((pattern) => subjects.map((text) => pattern.exec(text)));
    const match = matches.find((each) => each !== null);
    if (!match) continue;
    const { name = "", wanted = "", given = "", detail = "" } = match.groups ?? {};
    const explanation = rule.say({ name, wanted, given, detail }, scene);
    if (explanation) return explanation;
  }
  return undefined;
}

function explainCompiler(
  scene: MessageContext,
  { follows, severity, isTranslated }: BuildMessage,
): string | undefined {
  const { code, row } = scene;
  // With one quote missing, the compiler takes text for code, and code for text.
  const isUnquoted = code.tokens.some(({ line, text }) => line === row && isOpenQuote(text));
  if (isUnquoted && !/^missing terminating|^stray '\\[23]|character/.test(scene.text)) {
    return follows === "syntax errors"
      ? undefined
      : "A quote on this line is never closed, so the compiler takes text for code. Each string needs one at both ends.";
  }
  // Whatever is said of a line with a foreign character follows from that character.
  const foreign = code.tokens.find(({ line, kind }) => line === row && kind === "foreign");
  const isUtf16 = scene.line.includes("\0");
  if (foreign && !isUtf16 && !scene.text.startsWith("missing terminating")) {
    return follows === "syntax errors" && !/^stray|character/.test(scene.text)
      ? undefined
      : explainForeign(foreign.text);
  }

  const bracket = oddBracketIn(code);
  if (bracket && row >= bracket.fromLine) {
    const known = explainByRule(scene, RULES_AFTER["syntax errors"]);
    if (known ?? (severity !== "error" || follows === "syntax errors")) return known;
    // A bracket that could not be placed may lie below, so it explains only what brackets can cause.
    const isCause =
      bracket.index !== undefined ||
      (SYNTAX_ERROR.test(scene.text) && !/^expected .*';'/.test(scene.text));
    return isCause ? bracket.explanation : undefined;
  }

  const rules = RULES_AFTER[follows];
  if (!isTranslated) return explainByRule(scene, rules);
  const text = inEnglish(scene);
  return (
    explainByRule({ ...scene, text: text ?? scene.text }, rules) ??
    (follows === "syntax errors" ? undefined : explainByOption(scene))
  );
}

/** What a message means and the usual fix, where it is one that we know. */
export function explain(message: BuildMessage, surroundings: Surroundings): string | undefined {
  const file = surroundings.place?.path ?? "";
  // Compilers of other languages print the same shape of message.
  if (/\.(java|go|rs|swift|kt|cs|f\d*)$/.test(file)) return undefined;
  const scene = sceneOf(message, surroundings);
  switch (message.tool) {
    case "compiler":
      return explainCompiler(scene, message);
    case "linker": {
      const definedOnce = message.notes.length > 0 && scene.other === undefined;
      const inHeader = definedOnce || /\.h\w*$/.test(file);
      return explainLinker(scene, inHeader, surroundings.advice) ?? explainByRule(scene, RULES);
    }
    case "make":
      return explainMake(scene);
    case "machine":
      return explainTrouble(message.text);
    case "summary":
      return undefined;
  }
}
