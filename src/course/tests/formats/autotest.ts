// The tests.txt of UNSW's autotest.
import path from "node:path/posix";
import { listed } from "../../../run/diagnostics/text.ts";
import { findCandidates } from "../program.ts";
import type { AutotestRules, Expectation, TestLimits } from "../types.ts";
import { Parameters } from "./autotest-parameters.ts";
import { parseAutotest, type Value } from "./autotest-syntax.ts";
import { filesOf, isGlob, programOf, targetOf } from "./autotest-target.ts";
import { type Draft, isHidden, type Search } from "./format.ts";
import { pairsAmong } from "./pairs.ts";

const FOLDERS = ["autotest", "tests", "hidden", "."];
/** Any folder may hold notes that are called tests.txt. */
const IS_SPECIFICATION = /(^|\s)(expected_\w+|command|files|program|arguments|stdin)=/;
const SPACES = " \t\r\v\f";
const MB = 1024 * 1024;

const isInside = (name: string): boolean => !/^(\/|\.\.(\/|$))/.test(path.normalize(name));

function rulesOf(given: Parameters): AutotestRules {
  const ignored =
    (given.text("ignore_characters") ?? "") + (given.flag("ignore_whitespace") ? SPACES : "");
  return {
    kind: "autotest",
    ignoreCase: given.flag("ignore_case"),
    ignoreBlankLines: given.flag("ignore_blank_lines"),
    ignoreTrailingSpace: given.flag("ignore_trailing_whitespace", true),
    ignoreCharacters: ignored.replaceAll("\n", ""),
    onlyCharacters: given.text("compare_only_characters"),
    binary: ["stdout", "stderr", "files"].some((name) => !given.flag(`unicode_${name}`, true)),
  };
}

/** A limit that the test does not set is the assignment's, if there is one, or else autotest's. */
function limitsOf({ assignment }: Search, given: Parameters): Partial<TestLimits> {
  const seconds = given.number("max_cpu_seconds") || (assignment ? undefined : 60);
  const megabytes = (name: string): number => Math.ceil((given.number(name) ?? 0) / MB);
  const limits = {
    seconds,
    realSeconds: given.number("max_real_seconds"),
    memoryMB: megabytes("max_rss_bytes"),
    diskMB: megabytes("max_file_size_bytes"),
    processes: given.number("max_processes"),
  };
  return Object.fromEntries(Object.entries(limits).filter(([, limit]) => limit));
}

class Specification {
  constructor(
    private readonly search: Search,
    private readonly folder: string,
    private readonly given: Parameters,
  ) {}

  async draft(file: string, line: number): Promise<Draft> {
    const { search, folder, given } = this;
    const program = programOf(given);
    const names = filesOf(given, program);
    for (const name of [program, ...names]) this.#inside(name);
    const mains = await findCandidates(search.files, [".", "solution", folder], names);
    const target = targetOf(
      given,
      program,
      names,
      mains.find((name) => names.includes(name) && /\.c/i.test(name)),
    );
    const isOpen = isGlob(path.extname(names[0] ?? ""));
    return {
      name: isHidden(`${folder}/`) ? `hidden/${given.label}` : given.label,
      format: "autotest",
      place: { path: file, line: line - 1 },
      hidden: isHidden(`${folder}/`),
      target,
      command: given.command("command") ?? [program, ...given.list("arguments")],
      setup: given.command("setup_command"),
      args: [],
      env: this.#environment(),
      input: await this.#stream("stdin"),
      expected: await this.#expected(),
      limits: limitsOf(search, given),
      stackMB: Math.ceil((given.number("max_stack_bytes") ?? 32_000_000) / MB),
      unsupported:
        given.unsupported ?? (isOpen ? "It accepts a program in any language" : undefined),
    };
  }

  #inside(name: string): string {
    if (isInside(name)) return name;
    throw this.given.fault(`${name} is not inside the folder`);
  }

  #environment(): Record<string, string> {
    const { given, search } = this;
    const read = (name: string): Record<string, string> =>
      Object.fromEntries(
        given.entries(name).map(([key, value]) => [key, given.text(name, value) ?? ""]),
      );
    const PATH = `/bin:/usr/bin:/usr/local/bin:.:${search.env.PATH ?? ""}`;
    const base = { LC_COLLATE: "POSIX", LC_NUMERIC: "POSIX", PERL5LIB: ".", HOME: ".", PATH };
    return {
      ...base,
      ...read("environment_base"),
      ...read("environment_set"),
      ...read("environment"),
    };
  }

  async #expected(): Promise<Expectation> {
    const { given } = this;
    const files = new Map(given.entries("expected_files"));
    const named = given.text("expected_file_name");
    if (named) {
      files.set(
        named,
        given.text("expected_file_contents") || (await this.#beside("expected_file")),
      );
    }
    const contents = [...files].map(
      async ([name, value]) =>
        [this.#inside(name), await this.#content("expected_files", value)] as const,
    );
    const stderr = await this.#stream("expected_stderr");
    return {
      rules: rulesOf(given),
      filter: given.command("postprocess_output_command"),
      stdout: await this.#stream("expected_stdout"),
      stderr: given.flag("allow_unexpected_stderr") ? undefined : stderr,
      files: Object.fromEntries(await Promise.all(contents)),
    };
  }

  async #stream(name: string): Promise<Buffer> {
    const [own, file] = [this.given.value(name), this.given.text(`${name}_file`)];
    return this.#content(
      name,
      own || (file ? [file] : await this.#beside(name.replace("expected_", ""))),
    );
  }

  /** A file that is named after the test, such as `LABEL.stdin`. */
  async #beside(ending: string): Promise<string[]> {
    const name = `${this.given.label}.${ending}`;
    return (await this.search.files.has(path.join(this.folder, name))) ? [name] : [];
  }

  /** A list names files, to be joined. */
  async #content(parameter: string, value: Value): Promise<Buffer> {
    if (typeof value === "string" || Buffer.isBuffer(value)) return Buffer.from(value);
    const names = this.given
      .list(parameter, value)
      .map((name) => path.join(this.folder, this.#inside(name)));
    if (this.folder === ".") for (const name of names) this.search.publicFiles.add(name);
    // A command may read an input file too, so that one stays among the supplied files.
    if (parameter !== "stdin") for (const name of names) this.search.taken.add(name);
    return Buffer.concat(await Promise.all(names.map((name) => this.search.files.content(name))));
  }
}

async function readSpecification(search: Search, folder: string, name: string): Promise<void> {
  const { files, drafts, notes, taken, support } = search;
  const file = files.pathOf(name);
  const ignored = new Set<string>();
  taken.add(name);
  for (const test of parseAutotest(await files.exactText(name), file)) {
    const given = new Parameters(test, file);
    for (const each of given.ignored) ignored.add(each);
    if (
      /\bdcc\b/.test(JSON.stringify([given.value("compilers"), given.value("compile_commands")]))
    ) {
      notes.push(`${name} asks for dcc. Its programs are built once, with gcc.`);
    }
    drafts.push(await new Specification(search, folder, given).draft(file, test.line));
  }
  if (ignored.size > 0) notes.push(`In ${name}, tty9 ignores ${listed([...ignored])}.`);
  // The files beside the specification are supplied to the tests, in the folder that they run in.
  const supplied = (folder === "." ? [] : await files.list(folder)).filter(
    (each) => !taken.has(each),
  );
  if ([...pairsAmong(supplied).values()].some((pair) => pair.in && (pair.out ?? pair.ans))) {
    notes.push(`The pairs beside ${name} are files for its tests, and are not run by themselves.`);
  }
  for (const each of supplied) {
    taken.add(each);
    support.push({
      file: files.pathOf(each),
      name: path.relative(folder, each),
      hidden: isHidden(each),
    });
  }
}

export async function findAutotest(search: Search): Promise<void> {
  for (const folder of FOLDERS) {
    const name = path.join(folder, "tests.txt");
    // Beside a folder of autotest's own, another tests.txt is a copy of it.
    if (folder === "." && search.taken.has("autotest/tests.txt")) return;
    const text = (await search.files.has(name)) ? await search.files.text(name) : "";
    if (IS_SPECIFICATION.test(text)) await readSpecification(search, folder, name);
  }
}
