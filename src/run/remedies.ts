const PACKAGES = new Map(
  Object.entries({
    cc: "gcc",
    "c++": "g++",
    java: "default-jdk",
    javac: "default-jdk",
    go: "golang",
    node: "nodejs",
    python: "python-is-python3",
  }),
);

const PACKAGED_BY_NAME =
  /^(bash|gcc|g\+\+|clang|gdb|make|cmake|valgrind|python3|rustc|cargo|ruby|php)$/;

/** What to do about a program that is not installed. */
export function remedyFor(program: string): string {
  const name = PACKAGES.get(program) ?? (PACKAGED_BY_NAME.test(program) ? program : undefined);
  return name
    ? `${program} is not installed, or not on the PATH. Install it (on Debian and Ubuntu: sudo apt install ${name}), or ask your administrator to.`
    : `There is no program called ${program} on the PATH. Check its spelling, or install it.`;
}

/** The last program that a shell reported missing in `output`. */
export function missingProgram(output: string): string | undefined {
  return [...output.matchAll(/: ([^\s:]+): (?:command )?not found/g)].at(-1)?.[1];
}
