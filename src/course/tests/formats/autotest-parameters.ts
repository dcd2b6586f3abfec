// The parameters of one test in autotest's tests.txt, by their types.
import { isSlip } from "../../../base/spelling.ts";
import { FileFault } from "../../../base/text-file.ts";
import { COMPUTED, type Specified, type Value } from "./autotest-syntax.ts";

const ALIASES: Readonly<Record<string, string>> = {
  ignore_white_space: "ignore_whitespace",
  ignore_trailing_white_space: "ignore_trailing_whitespace",
  prediff_filter: "postprocess_output_command",
  post_process_output_command: "postprocess_output_command",
  cpu: "max_cpu_seconds",
  max_cpu: "max_cpu_seconds",
  max_wall_clock: "max_real_seconds",
  timeout: "max_real_seconds",
};

const HONOURED = `program arguments command shell files optional_files pre_compile_command
  pre_compile_command_shell checkers compilers compiler_args compile_commands setup_command
  setup_command_shell stdin stdin_file unicode_stdin unicode_stdout unicode_stderr unicode_files
  environment environment_base environment_set expected_stdout expected_stdout_file expected_stderr
  expected_stderr_file expected_file_name expected_file_contents expected_files max_real_seconds
  max_cpu_seconds max_stack_bytes max_rss_bytes max_processes max_file_size_bytes ignore_case
  ignore_whitespace ignore_trailing_whitespace ignore_blank_lines ignore_characters
  compare_only_characters allow_unexpected_stderr postprocess_output_command`.split(/\s+/);

/** These only change how autotest shows a result. A name that begins with `_` is the author's own. */
const COSMETIC =
  /^(_|show_|no_|colou?ri[sz]e_output$|description$|debug$|max_line(s|_length)_shown$|(use_)?dcc_output_checking$|max_core_size$)/;

/** Without these, a test would give a wrong result. */
const ESSENTIAL = ["supplied_files_directory"];

const IGNORED =
  /^(max_(stdout|stderr)_bytes|max_open_files|environment_kept|check_hash_bang_line|default_(checkers|compilers|compiler_args)|upload_\w+|sandbox\w*)$/;

function isComputed(value: Value): boolean {
  const members = value instanceof Map ? [...value.values()] : Array.isArray(value) ? value : [];
  return value === COMPUTED || members.some(isComputed);
}

export class Parameters {
  readonly #values: Map<string, Value>;
  readonly label: string;
  /** Why the test cannot be run, if it cannot. */
  readonly unsupported: string | undefined;
  /** The names that have no effect here. */
  readonly ignored: readonly string[];

  constructor(
    private readonly test: Specified,
    private readonly file: string,
  ) {
    this.label = test.label;
    const all = [...test.parameters].map(
      ([name, value]) =>
        [Object.hasOwn(ALIASES, name) ? (ALIASES[name] ?? name) : name, value] as const,
    );
    const counted = all.filter(([name]) => !COSMETIC.test(name));
    for (const [name] of counted) {
      if (HONOURED.includes(name) || ESSENTIAL.includes(name) || IGNORED.test(name)) continue;
      const meant = HONOURED.find((each) => isSlip(name, each));
      throw this.fault(`autotest has no parameter ${name}${meant ? `. Write ${meant}` : ""}`);
    }
    const [computed] = counted.find(([, value]) => isComputed(value)) ?? [];
    const [essential] =
      counted.find(([name, value]) => ESSENTIAL.includes(name) && value !== "") ?? [];
    this.unsupported = computed
      ? `Its ${computed} is an f-string that only Python can work out`
      : essential && `It needs ${essential}, which tty9 does not have`;
    this.ignored = counted.map(([name]) => name).filter((name) => IGNORED.test(name));
    this.#values = new Map(counted.filter(([, value]) => !isComputed(value)));
  }

  fault(reason: string): FileFault {
    return new FileFault(this.file, this.test.line, reason);
  }

  value(name: string): Value | undefined {
    return this.#values.get(name);
  }

  text(name: string, value: Value | undefined = this.value(name)): string | undefined {
    if (value === undefined || typeof value === "string") return value;
    throw this.fault(`${name} must be one word, or text in quotes`);
  }

  list(name: string, value: Value = this.value(name) ?? []): string[] {
    return (Array.isArray(value) ? value : [value]).map((each) => this.text(name, each) ?? "");
  }

  flag(name: string, usual = false): boolean {
    const text = this.text(name);
    return text === undefined ? usual : /^[^0fF]/.test(text);
  }

  number(name: string): number | undefined {
    const text = this.text(name);
    if (text === undefined || /^\d[\d_]*$/.test(text)) {
      return text === undefined ? text : Number(text.replaceAll("_", ""));
    }
    throw this.fault(`${name} must be a whole number`);
  }

  entries(name: string): [string, Value][] {
    const value = this.value(name) ?? new Map<string, Value>();
    if (value instanceof Map) return [...value];
    throw this.fault(`${name} must be a dict, in { and }`);
  }

  /** Text is for the shell, and a list is not, unless an older flag says so. */
  command(name: string): string[] | undefined {
    const value = this.value(name);
    if (value === undefined || value === "") return undefined;
    const words = this.list(name, value);
    const isScript =
      !Array.isArray(value) || this.flag(name === "command" ? "shell" : `${name}_shell`);
    if (words.length === 0) return undefined;
    return isScript ? ["sh", "-c", words.join(" ")] : words;
  }
}
