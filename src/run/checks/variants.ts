// The flags and the runtime that each kind of run adds to a build.
import { digest } from "../c/cache.ts";
import type { Variant, VariantContext } from "../c/variant.ts";
import { REWRITE_VERSION, rewriteAssembly } from "./assembly/rewrite.ts";
import { obstacleToChecks } from "./obstacles.ts";
import { CHECKS_RUNTIME, CHECKS_RUNTIME_FLAGS, CRASH_REPORTER } from "./runtime/index.ts";
import { CRASH_CHILDREN_VARIABLE, CRASH_REPORT_VARIABLE } from "./runtime/report.ts";
import { THREAD_LINK_FLAGS } from "./runtime/threads.ts";
import { GCC_SHADOW } from "./shadow.ts";

const UNOPTIMISED = ["-O0", "-fstack-protector-strong"];
const SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
const FILL_LOCALS = "-ftrivial-auto-var-init=pattern";

/**
 * A check that may return costs registers, and gcc can tell a debugger where variables are only
 * while it has one to spare. So only those may return whose handlers let an idiom pass.
 */
const FINAL_CHECKS = "bounds,signed-integer-overflow,integer-divide-by-zero";
const LENIENT_CHECKS = "shift-exponent,vla-bound";

const CHECK_FLAGS = [
  ...UNOPTIMISED,
  // The kernel's kind needs no library. gcc only spaces the variables out: the checks are ours.
  `-fsanitize=kernel-address,${FINAL_CHECKS},${LENIENT_CHECKS},return`,
  `-fno-sanitize-recover=${FINAL_CHECKS}`,
  `-fsanitize-recover=${LENIENT_CHECKS}`,
  `-fasan-shadow-offset=${GCC_SHADOW}`,
  ...["stack=1", "globals=1", "instrument-allocas=1"].map((each) => `--param=asan-${each}`),
  ...["reads", "writes"].map((each) => `--param=asan-instrument-${each}=0`),
  // A variable that shared its place with another would seem to be set by it.
  "-fstack-reuse=none",
  "-U__SANITIZE_ADDRESS__",
  "-D_GLIBCXX_ASSERTIONS",
  // What the rewritten code counts on.
  ...[
    "-ffixed-r11",
    "-ffixed-r15",
    "-mno-red-zone",
    "-fno-omit-frame-pointer",
    "-fno-stack-clash-protection",
  ],
  ...["-fasynchronous-unwind-tables", "-fno-verbose-asm", "-fno-lto"],
];

/**
 * With its check of indexes, gcc 12 miscompiles `(this->*table[i])()`: the call reads an index that
 * was never computed. The gaps between variables still catch most overruns in such a file.
 */
function flagsForCpp(text: string): string[] {
  return /(->|[\w)\]]\s*\.)\*[^;"\n]*\[/.test(text) ? ["-fno-sanitize=bounds"] : [];
}

const BARE: Variant = {
  name: "bare",
  compileFlags: UNOPTIMISED,
  linkFlags: [],
  runtime: [],
  env: {},
};

/** For conditions such as `i == LAST`. */
function macroFlags({ isClang }: VariantContext): string[] {
  return isClang ? ["-g3", "-fdebug-macro"] : ["-g3"];
}

/** Under a debugger the report stays in the program's memory, but a child may be out of its sight. */
function reportFile(context: VariantContext): Variant["env"] {
  const file = { [CRASH_REPORT_VARIABLE]: context.newPath(".crash") };
  return context.request.debug ? { ...file, [CRASH_CHILDREN_VARIABLE]: "1" } : file;
}

function checked(context: VariantContext): Variant {
  // The flag changes nothing, but keeps apart the objects that were made for another runtime.
  const version = `-frandom-seed=${digest([REWRITE_VERSION, CHECKS_RUNTIME])}`;
  return {
    name: context.request.debug ? "checked-debug" : "checked",
    compileFlags: [...CHECK_FLAGS, version, ...(context.request.debug ? macroFlags(context) : [])],
    linkFlags: THREAD_LINK_FLAGS,
    runtime: [{ name: "checks", text: CHECKS_RUNTIME, flags: CHECKS_RUNTIME_FLAGS }],
    rewriteAssembly,
    flagsForCpp,
    env: reportFile(context),
  };
}

async function fillFlags(context: VariantContext): Promise<string[]> {
  const fills = context.request.debug && (await context.probe([FILL_LOCALS, "-c"]));
  return fills ? [FILL_LOCALS] : [];
}

async function sanitized(context: VariantContext): Promise<Variant> {
  const { request, env, workspace } = context;
  // The leak checker cannot work under a debugger. The user's own options come last, and so win.
  const stopping = request.debug ? ["abort_on_error=1", "detect_leaks=0"] : [];
  const options = (name: string, own: string[]): Record<string, string> => ({
    [name]: [...own, ...stopping, env[name]].filter(Boolean).join(":"),
  });
  // Older sanitizers crash at random where a new kernel places a position-independent program.
  const fixed = workspace.info.platform === "linux" ? ["-no-pie"] : [];
  return {
    name: "sanitized",
    compileFlags: [
      ...UNOPTIMISED,
      ...SANITIZERS,
      ...(request.debug ? macroFlags(context) : []),
      ...(await fillFlags(context)),
    ],
    linkFlags: [...SANITIZERS, ...fixed],
    flagsForCpp,
    runtime: [],
    env: {
      ...options("ASAN_OPTIONS", ["detect_stack_use_after_return=1", "print_legend=0"]),
      ...options("UBSAN_OPTIONS", ["print_stacktrace=1"]),
    },
  };
}

async function withoutChecks(context: VariantContext): Promise<Variant[]> {
  const { request, workspace } = context;
  if (request.debug) {
    const compileFlags = [...UNOPTIMISED, ...macroFlags(context), ...(await fillFlags(context))];
    return [{ ...BARE, name: "debug", compileFlags }];
  }
  const bare = request.fast ? { ...BARE, name: "bare-fast", compileFlags: ["-O2"] } : BARE;
  const reporting = {
    ...bare,
    name: request.fast ? "fast" : "plain",
    linkFlags: THREAD_LINK_FLAGS,
    runtime: [{ name: "reporter", text: CRASH_REPORTER }],
    env: reportFile(context),
  };
  return workspace.info.platform === "linux" ? [reporting, bare] : [bare];
}

/** The best first. A build goes on to the next where one cannot be linked into the program. */
export async function variantsFor(context: VariantContext): Promise<Variant[]> {
  const variants = await variantsByChecks(context);
  if (!context.request.mpi) return variants;
  const mpi = (await import("../cluster/mpi-runtime.ts")).mpiRuntime(context.flags);
  return variants.map((each) => ({ ...each, runtime: [...each.runtime, mpi] }));
}

async function variantsByChecks(context: VariantContext): Promise<Variant[]> {
  const { request, flags } = context;
  if (request.sanitize) return [await sanitized(context)];
  // A program that asks for a sanitizer has chosen its own checks.
  const hasOwn = flags.some((flag) => flag.startsWith("-fsanitize="));
  if (request.fast || request.checks === false || hasOwn) return withoutChecks(context);
  const [obstacle, others] = await Promise.all([
    obstacleToChecks(context, CHECK_FLAGS),
    withoutChecks(context),
  ]);
  const unchecked = obstacle ?? "they could not be linked into it";
  return [
    ...(obstacle ? [] : [checked(context)]),
    ...others.map((each) => ({ ...each, unchecked })),
  ];
}
