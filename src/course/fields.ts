import { findNodeAtLocation, parseTree } from "jsonc-parser";
import { parseLenientJson } from "../base/lenient-json.ts";
import { isSlip } from "../base/spelling.ts";
import { FileFault, lineAtOffset } from "../base/text-file.ts";
import { isRecord } from "../base/values.ts";

/** A value in a JSON file that somebody wrote by hand. A wrong one is refused by its name and line. */
export class Field {
  private constructor(
    private readonly source: { readonly text: string; readonly file: string },
    private readonly keys: readonly (string | number)[],
    readonly value: unknown,
  ) {}

  static parse(text: string, file: string): Field {
    return new Field({ text, file }, [], parseLenientJson(text, file));
  }

  /** Nothing where the key is left out, or `null`. */
  get given(): Field | undefined {
    return this.value == null ? undefined : this;
  }

  /** Counted from 1. A missing value has the line of what should hold it. */
  get line(): number {
    const tree = parseTree(this.source.text, [], { allowTrailingComma: true });
    const nodes = this.keys.map(
      (_, at) => tree && findNodeAtLocation(tree, this.keys.slice(0, at + 1)),
    );
    return lineAtOffset(this.source.text, nodes.findLast(Boolean)?.offset ?? 0);
  }

  fault(reason: string): FileFault {
    return new FileFault(this.source.file, this.line, reason);
  }

  mustBe(what: string): FileFault {
    const name = this.keys.filter((key) => typeof key === "string").join(".");
    const subject = typeof this.keys.at(-1) === "number" ? `each of "${name}"` : `"${name}"`;
    if (!name) return this.fault(`it must hold ${what}`);
    return this.fault(`${subject} ${this.given ? "must be" : "is missing. It must be"} ${what}`);
  }

  at(key: string): Field {
    const { value } = this;
    if (!isRecord(value)) throw this.mustBe("an object, in { and }");
    const member = Object.hasOwn(value, key) ? value[key] : undefined;
    return new Field(this.source, [...this.keys, key], member);
  }

  entries(): [string, Field][] {
    if (!isRecord(this.value)) throw this.mustBe("an object, in { and }");
    return Object.keys(this.value).map((key) => [key, this.at(key)]);
  }

  /** Refuses any other key, since a misspelt one would be ignored in silence. */
  only(known: readonly string[]): this {
    for (const [key, field] of this.entries()) {
      if (known.includes(key)) continue;
      const meant = known.find((each) => isSlip(key, each));
      const advice = meant ? `Write "${meant}"` : `The keys are ${known.join(", ")}`;
      throw field.fault(`"${key}" is not a key here. ${advice}`);
    }
    return this;
  }

  items(): Field[] {
    if (!Array.isArray(this.value)) throw this.mustBe("a list, in [ and ]");
    return this.value.map((item, at) => new Field(this.source, [...this.keys, at], item));
  }

  text(): string {
    if (typeof this.value !== "string") throw this.mustBe("text, in double quotes");
    return this.value;
  }

  flag(): boolean {
    if (typeof this.value !== "boolean") throw this.mustBe("true or false");
    return this.value;
  }

  number(lowest: number, highest: number): number {
    const { value } = this;
    if (typeof value === "number" && value >= lowest && value <= highest) return value;
    throw this.mustBe(`a number from ${lowest} to ${highest}`);
  }

  oneOf<Choice extends string>(choices: readonly Choice[]): Choice {
    const choice = choices.find((each) => each === this.value);
    if (choice !== undefined) return choice;
    throw this.mustBe(`one of ${choices.map((each) => `"${each}"`).join(", ")}`);
  }
}
