// Vim's and Emacs's keys as marked text before and after. The engine's suite has Vim's basics.
import test from "ava";
import { NO_ARGUMENT } from "../../src/features/emacs/argument.ts";
import { EDITING, killCommands } from "../../src/features/emacs/editing.ts";
import { KillRing } from "../../src/features/emacs/kill-ring.ts";
import { MOTION } from "../../src/features/emacs/motion.ts";
import { createEngine } from "../../src/features/vim/adapter/engine.ts";
import { paste } from "../../src/text/commands/clipboard.ts";
import { open, show } from "../text/marked.ts";
import { parseKeys, Rig } from "./vim-rig.ts";

function vim(marked, keys) {
  const engine = createEngine();
  engine.setOption("pcre", false);
  const rig = new Rig(open(marked), engine);
  rig.type = (more) => parseKeys(more).forEach((key) => rig.press(key));
  rig.type(keys);
  return rig;
}

function checkVim(t, cases) {
  for (const [before, keys, after] of cases) t.is(show(vim(before, keys).session), after, keys);
}

test("Vim: an insert, a change or a : command undoes in one step", (t) => {
  checkVim(t, [
    ["|a", "ione two<CR>three<BS><Esc>u", "|a"],
    ["x |old y", "cwnew words<Esc>u", "x |old y"],
    ["|a", "ib<Esc>ic<Esc>u", "|ba"],
    ["|a\na\na", ":%s/a/b/<CR>u", "|a\na\na"],
    ["|a a a", ":s/a/b/gc<CR>ynyu", "|a a a"],
    ["|a a a", ":s/a/b/gc<CR>ynyu<C-r>", "|b a b"],
    ["|a\nb", "<C-v>jI# <Esc>u", "|a\nb"],
  ]);
});

test("Vim: . and macros repeat what was typed", (t) => {
  checkVim(t, [
    ["|a\nb", "Af(x);<Esc>j.", "af(x);\nbf(x)|;"],
    ["|a\n    b", "A<CR>c<Esc>j.", "a\nc\n    b\n    |c"],
    ["|\n", "ione two<C-w>2<Esc>j.", "one 2\none |2"],
    ["|abc abc", "Rxy<Esc>w.", "xyc x|yc"],
    ["|", "3ia-<Esc>", "a-a-a|-"],
    ["|aa\naa", "qq:s/a/b/<CR>jq@q", "ba\nb|a"],
    ["|aqb\naqb", "qa0fqxjq@a", "ab\na|b"],
  ]);
  const rig = vim("|\n", "i");
  rig.session.run(paste({ text: "f(" }));
  rig.type("<Esc>j.");
  t.is(show(rig.session), "f(\nf|(");
});

test("Vim: Escape and the next key may arrive as one Alt key", (t) => {
  checkVim(t, [
    ["|a\nb", "ix<A-j>", "xa\n|b"],
    ["|ab\ncd", "vl<A-j>x", "ab\n|c"],
    ["|ab", "d<A-x>", "|b"],
    ["|ab", ":zz<A-x>", "|b"],
  ]);
});

test("Vim: characters stay whole", (t) => {
  checkVim(t, [
    ["|e\u0301x", "x", "|x"],
    ["|👩‍💻x", "lx", "|👩‍💻"],
    ["|😀x", "ylp", "😀|😀x"],
    ["|e\u0301x", "a-<Esc>", "e\u0301|-x"],
    ["|👍🏽x", "vd", "|x"],
  ]);
});

test("Vim: patterns, :g, = and the clipboard register", (t) => {
  checkVim(t, [
    ["|ab cd", ":s/\\(\\w\\+\\) \\w\\+/[&]\\r\\1\\&/<CR>", "|[ab cd]\nab&"],
    ["|a1\na\na2", ":g/a/s/\\d/x/<CR>", "ax\na\na|x"],
    ["|a\nb\na\nc", ":v/a/d<CR>", "a\n|a"],
    ["|a\nb\nc\nd", ":1,3j<CR>", "a b| c\nd"],
    ["|x f( f(", "/f(<CR>/x<Esc>n", "x f( |f("],
    ["|a\nb", ":g/\\(/d<CR>:%><CR>0", "|    a\n    b"],
    ["|a\nb\nc", ":2m0<CR>", "|b\na\nc"],
    ["|a\nb\nc", ":1,2t$<CR>", "a\nb\nc\na\n|b"],
    ["|if (a) {\nb;\n  }", "=G", "|if (a) {\n    b;\n}"],
    ['f(")", |a)', "di(", "f(|)"],
  ]);
  t.is(vim(`|a\n${"b\n".repeat(4000)}`, ":g/b/d<CR>").session.state.doc.toString(), "a\n");
  const rig = vim("|one two", '"+yw');
  t.is(rig.clipboard.text, "one ");
  rig.clipboard.text = "X";
  rig.type('"+pl');
  t.is(show(rig.session), "oX|ne two");
});

test("Vim: a runaway changes nothing, and the keys still work", (t) => {
  for (const [text, keys] of [
    [`|${"a".repeat(60)}!`, "/\\(a\\+\\)\\+$<CR>"],
    [`|${"a".repeat(200)}!`, "y$9999999P"],
    ["|ab!", "qaia<Esc>u@aq@a"],
  ]) {
    const rig = vim(text, keys);
    t.regex(rig.messages.at(-1), /too long|128 MB|without end/, keys);
    rig.type("$x");
    t.regex(rig.session.state.doc.toString(), /^[ab]+$/);
  }
  t.false("document" in globalThis);
});

/** A step is a command's name, with a count or `C-u` before it. */
function checkEmacs(t, cases) {
  for (const [before, steps, after] of cases) {
    const clipboard = { text: "", write: (text) => (clipboard.text = text) };
    const commands = { ...MOTION, ...EDITING, ...killCommands(new KillRing(clipboard)) };
    const session = open(before);
    for (const step of steps.split(", ")) {
      const [name, prefix] = step.split(" ").reverse();
      const argument = { count: Number(prefix) || 4, given: true, bare: prefix === "C-u" };
      commands[name](session, prefix ? argument : NO_ARGUMENT);
    }
    t.is(show(session), after, steps);
  }
}

test("Emacs: motion and the mark", (t) => {
  checkEmacs(t, [
    ["|a_b, cd", "2 forward-word", "a_b|, cd"],
    ["ab\n|  cd", "backward-word", "|ab\n  cd"],
    ["ab|c\n\nabc", "next-line, next-line", "abc\n\nab|c"],
    ["  a|b", "move-beginning-of-line, back-to-indentation", "  |ab"],
    ["|a\nb\n\nc", "forward-paragraph", "a\nb\n|\nc"],
    ["a|bc", "set-mark-command, move-end-of-line, exchange-point-and-mark", "a»bc«"],
    ["a|b\ncd", "end-of-buffer, C-u set-mark-command", "a|b\ncd"],
  ]);
});

test("Emacs: kills add up, and the ring goes round", (t) => {
  checkEmacs(t, [
    ["|a\nb\nc", "kill-line, kill-line, kill-line, end-of-buffer, yank", "\nca\nb|"],
    ["a b c|", "backward-kill-word, backward-kill-word, yank, yank", "a b cb c|"],
    ["|a b", "kill-word, forward-char, kill-word, yank, yank-pop", " a|"],
    ["|a b", "kill-word, forward-char, kill-word, yank, yank-pop, yank-pop", " b|"],
    ["|a\nb\nc", "2 kill-line", "|c"],
    ["|ab", "set-mark-command, forward-char, kill-ring-save, yank, kill-region", "a|b"],
  ]);
});

test("Emacs: transposing, case, space and comments", (t) => {
  checkEmacs(t, [
    ["a|bc", "transpose-chars", "ba|c"],
    ["abc|", "transpose-chars", "acb|"],
    ["one, |two x", "transpose-words", "two, one| x"],
    ["a\n|b\nc", "transpose-lines", "b\na\n|c"],
    ["|éa bB cC", "upcase-word, downcase-word, capitalize-word", "ÉA bb Cc|"],
    ["a b|", "-1 upcase-word", "a B|"],
    ["a  |  b", "just-one-space", "a |b"],
    ["a\n   |b", "delete-indentation", "a| b"],
    ["|x;", "comment-dwim", "x; // |"],
    ["«x;\ny;»", "comment-dwim", "// x;\n// y;|"],
    ["// |a\n// b\nx;", "fill-paragraph", "// |a b\nx;"],
  ]);
});
