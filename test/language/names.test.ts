// In the samples, `@a` stands before the definition of a symbol, `$a` before each other mention of
// it, and `?a` before a mention that can only be guessed. `‸` is the cursor.
import path from "node:path";
import test from "ava";
import { parseFile } from "../../src/language/names/c/file.ts";
import { Meanings } from "../../src/language/names/c/meaning.ts";
import { Scopes } from "../../src/language/names/c/scopes.ts";
import { query } from "../../src/language/queries.ts";
import { detectLanguage } from "../../src/text/syntax/languages.ts";
import { localProject } from "./project.ts";

const MARK = /([@$?])([a-z])(?=[A-Za-z_])|‸/g;

async function sample(t, marked) {
  const marks = [];
  const files = Object.entries(marked).map(([name, text]) => {
    const lines = text.split("\n").map((row, line) => {
      let removed = 0;
      return row.replace(MARK, (all, role = "‸", symbol, at) => {
        marks.push({ role, symbol, name, line, column: at - removed });
        removed += all.length;
        return "";
      });
    });
    return [name, lines.join("\n")];
  });
  const place = await localProject(t, Object.fromEntries(files));
  const ask = (question, { name, line, column }, more = {}) => {
    const [file, language] = [place.path(name), detectLanguage(name, "").name];
    const request = { file, language, position: { line, column }, unsaved: {}, ...more };
    return query(place.workspace, question, request, new AbortController().signal);
  };
  const spell = (it) =>
    `${it.name ?? path.relative(place.folder, it.path)}:${it.line}:${it.column}`;
  return { marks, ask, spell, place };
}

const resolves = test.macro(async (t, marked) => {
  const { marks, ask, spell } = await sample(t, marked);
  for (const definition of marks.filter(({ role }) => role === "@")) {
    const mentions = marks.filter(({ symbol }) => symbol === definition.symbol);
    for (const use of mentions.filter((it) => it !== definition)) {
      const found = await ask("definitions", use);
      t.deepEqual(found.map(spell), [spell(definition)], `from ${spell(use)}`);
      t.is(found[0].isGuess ?? false, use.role === "?", `the guess from ${spell(use)}`);
    }
    const references = await ask("references", definition);
    t.deepEqual(references.map(spell).sort(), mentions.map(spell).sort());
  }
});

test("scopes and shadowing", resolves, {
  "a.c": `int @ax, y;
int f(int @bx) {
  y = $bx; /* x */ puts("x 😀"); y = $bx;
  { y = $bx; char *@cx = 0; y = *$cx; }
  for (int @dx = 0; $dx < 3; $dx++) if (y) y += $dx; else y -= $dx;
  if ($bx) goto $ex;
@ex:
  return $bx;
}
int g(void) { return $ax; }`,
});

test("members, through typedefs, arrays, calls, casts and unnamed unions", resolves, {
  "a.c": `typedef struct $nnode @tNode, *Link;
struct point { int @ax; };
struct @nnode { struct point at[2]; Link @knext; union { int @bx; }; struct { int @cx; } inner; };
Link first(void); $tNode *(*make)(int);
#define AS_NODE(p) ((struct $nnode *)(p))
int f(Link list, void *raw, $tNode all[]) {
  $tNode n = { .$bx = 1, .inner = { .$cx = 2 }, .at = { { .$ax = 3 } } };
  n.$bx = list->$knext->at[n.$bx].$ax + first()->inner.$cx + make(1)->$bx;
  return (*list).$bx + (($tNode *)raw)->$bx + (all + 1)->at->$ax + AS_NODE(raw)->$bx + list++->$bx;
}`,
});

test("a member of a type that cannot be told is a guess", resolves, {
  "a.c": "struct s { int @acount; };\n#define COUNT(p) ((p)->?acount)\n",
});

test("macros, their parameters and enumerators", resolves, {
  "a.c": `#define @aMAX 10
#define TWICE(@bn) ($bn + $bn + $aMAX)
enum color { RED, @cGREEN = $aMAX };
#if $aMAX > 5
int n = $cGREEN;
#endif`,
});

test("a function is found in the source that goes with its header", resolves, {
  "include/list.h": "int $apush(int n);\nextern int $bsize;\n",
  "src/list.c":
    '#include "list.h"\nint @bsize;\nstatic int @chelp(void) { return 1; }\nint @apush(int n) { return $chelp(); }',
  "src/main.c":
    '#include "list.h"\nstatic int help(void) { return $bsize; }\nint main(void) { return $apush(help()); }',
  "other/main.c": "int push(int n) { return n; }\nint main(void) { return push(1); }",
});

test("macros around declarations, and old-style definitions", resolves, {
  "a.c": `API(struct s *) $amake(void);
struct s { int @bn; };
local int EXPORT @csum($dp, k) struct s *@dp; int k; { return $dp->$bn + $amake()->$bn; }
API(struct s *) @amake(void) { int @eunused UNUSED = $csum(0, 0); return $eunused; }`,
});

test("a function that is being typed does not spoil the rest", resolves, {
  "a.c": `int @atotal;
void f(void) {
  int total = 1
  int @bn = total;
  if ($bn > (1) {
}
int g(void) { return $atotal; }`,
});

test("classes, their bases, and methods defined outside them", resolves, {
  "shape.hpp":
    "class Base { protected: int @asize; };\nclass Box : public Base {\npublic:\n  Box(int size);\n  int $barea() const;\n};",
  "shape.cpp": '#include "shape.hpp"\nint Box::@barea() const { return $asize * this->$asize; }',
  "main.cpp": `#include "shape.hpp"
#include <vector>
int main() {
  std::vector<Box> all; Box one(1);
  for (auto &each : all) each.$barea();
  return all[0].$barea() + all.back().$barea() + one.$barea() + all.size();
}`,
});

test("a member that a macro measures, and the address of a label", resolves, {
  "a.c": `int v, out;
struct b { int @av; };
int f(void) {
  void *p = &&$bout;
@bout:
  return offsetof(struct b, $av) + (v && out);
}`,
});

test("a condition may declare, and a class means its own Node", resolves, {
  "a.cpp": `int e;
struct Queue { struct Node { int v; }; };
struct Stack {
  struct Node { int @av; };
  int f(Node *n) {
    if (Node *@be = n) return $be->$av; else return !$be;
    if (n && e) return e;
  }
};`,
});

test("a member behind an overloaded operator, or of a type with a namesake, is a guess", async (t) => {
  const { marks, ask } = await sample(t, {
    "a.cpp": `struct B { int n; };
struct W { int n; B *operator->(); B operator[](int); };
namespace a { struct P { int v; }; }
namespace b { struct P { int v; }; }
int f(W w, b::P p) { return w->‸n + w[0].‸n + p.‸v; }`,
  });
  for (const mark of marks) {
    const guesses = (await ask("definitions", mark)).map(({ isGuess }) => isGuess);
    t.deepEqual(guesses, [true, true]);
  }
});

test("a method of a one-file program is its own, and not another exercise's", resolves, {
  "one.cpp":
    "struct L { int $aadd(); };\nint L::@aadd() { auto [@bx, y] = f(); return $bx; }\nint main() { L l; l.$aadd(); }",
  "two.cpp": "struct L { int add(); };\nint L::add() { return 2; }",
});

test("in Python, names are guesses", resolves, {
  "a.py": "from b import ?aarea\nprint(?aarea(2), areas)\n",
  "b.py": "def @aarea(n):\n    return n\n",
});

test("the system's headers are read, and an #include leads to its file", async (t) => {
  const { marks, ask } = await sample(t, {
    "a.c": "#include ‸<time.h>\nint f(struct tm *t) { return ‸mktime(t) + t->‸tm_year; }",
  });
  const found = await Promise.all(marks.map((mark) => ask("definitions", mark)));
  t.deepEqual(
    found.flat().map((it) => path.basename(it.path).replace("struct_tm", "time")),
    ["time.h", "time.h", "time.h"],
  );
  t.regex(await ask("description", marks[1]), /time_t mktime ?\(struct tm/);
});

test("the functions that the C library declares by macros are known", async (t) => {
  const text = "#include <ctype.h>\n#include <math.h>\nint f(void) { return ‸sqrt(‸isdigit(1)); }";
  const { marks, ask } = await sample(t, { "a.c": text });
  t.regex(await ask("description", marks[0]), /double sqrt ?\(double/);
  t.regex(await ask("description", marks[1]), /int isdigit ?\(int/);
});

const TYPES =
  "typedef struct { int x, y; } Point;\nstruct line { Point ends[2]; int width; };\nint wide;\n";
const COMPLETIONS = {
  "l->‸": "ends width",
  "l->ends[1].‸\n  wide = 1;": "x y",
  "if (l->w‸": "width",
  "{ int wider; } int width; wi‸": "width wide",
  "Point l; l.‸": "x y",
  "Point p = { .‸ };": "x y",
  "struct li‸": "line",
  "// l.‸": "",
  'puts("l.‸");': "",
  "wide = 1.‸": "",
  "wide = 1 > (l)->‸": "ends width",
};

test("completion offers what is in scope, and the members of the type at hand", async (t) => {
  const files = Object.keys(COMPLETIONS).map((body, n) => [
    `${n}.c`,
    `${TYPES}void f(struct line *l) {\n  ${body}\n}\nint wilder;\n`,
  ]);
  const { marks, ask } = await sample(t, Object.fromEntries(files));
  const offered = await Promise.all(marks.map((mark) => ask("completions", mark)));
  t.deepEqual(
    offered.map((all) => all.map(({ label }) => label).join(" ")),
    Object.values(COMPLETIONS),
  );
});

test("the project's symbols include those of unsaved text", async (t) => {
  const { marks, ask, place } = await sample(t, { "a.c": "‸int push_all(void);", "lib/b.c": "" });
  const unsaved = place.byPath({ "lib/b.c": "int pop;\nint push_all(void) { int push; }" });
  const found = await ask("symbols", marks[0], { unsaved, query: "psh" });
  t.like(found, [{ name: "push_all", kind: "function", path: place.path("lib/b.c"), line: 1 }]);
  t.is(found.length, 1);
});

test("a source's header is the nearest of its name", async (t) => {
  const files = { "src/net/io.c": "‸", "include/net/io.h": "", "include/disk/io.h": "" };
  const { marks, ask, place } = await sample(t, files);
  t.deepEqual(await ask("counterparts", marks[0]), [place.path("include/net/io.h")]);
});

// FUZZ_SEED and FUZZ_COUNT give a longer run.
test("any soup of tokens is read to its end, and each declaration is where its name is", (t) => {
  const pieces =
    "a B_ T int struct class enum typedef auto for if else case template operator using namespace extern this ( ) [ ] { } < > * & . -> :: : ; , = ~ ? \" ' /* */ \n \n#define\n#if \n#else 1".split(
      " ",
    );
  let seed = Number(process.env.FUZZ_SEED ?? 1);
  const random = (n) => (seed = (seed * 48271) % 2147483647) % n;
  const texts = Array.from({ length: Number(process.env.FUZZ_COUNT ?? 1500) }, () =>
    Array.from({ length: random(60) }, () => pieces[random(pieces.length)]).join(" "),
  );
  const deep = ["{", "(", "struct a {", "for (;;)", "a<", "a.", "(*", "B_(", "={", "[](){"].map(
    (it) => `int f() { ${it.repeat(2000)} a.a`,
  );
  for (const [round, text] of [...texts, ...deep, ...deep.toReversed()].entries()) {
    const work = parseFile("/a.c", text, round % 2 === 1);
    let step = work.next();
    while (!step.done) step = work.next();
    const { summary, locals, tokens } = step.value;
    const meanings = new Meanings(new Scopes(step.value, []));
    for (let at = Math.max(0, tokens.all.length - 60); at < tokens.all.length; at++) {
      if (tokens.isName(at)) meanings.of(at);
    }
    for (const { name, at } of [...summary.declarations.values(), ...locals.values()].flat()) {
      if (!text.startsWith(name, at)) t.fail(`${name} in ${JSON.stringify(text)}`);
    }
  }
  t.pass();
});
