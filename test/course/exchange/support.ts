// Runs the steps of the exchange in this process, which is far quicker than a command for each.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import "age-encryption";
import { parseDue } from "../../../src/course/due.ts";
import { openCourse } from "../../../src/course/exchange/course.ts";
import { handOut } from "../../../src/course/exchange/published.ts";
import { STEPS } from "../../../src/course/exchange/steps.ts";
import { tempFolder } from "../../support/folders.ts";

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

/** A deadline this far from now, as assignment.json takes it. */
export function dueIn(ms) {
  return `${new Date(Date.now() + ms).toISOString().slice(0, 19)}Z`;
}

/**
 * Somebody with a home of their own. With a `login`, which takes root, they are that account too.
 * `as` changes the whole process, so the tests are serial.
 */
export function person(t, login) {
  const home = tempFolder(t);
  const id = (flag) => Number(execFileSync("id", [flag, login], { encoding: "utf8" }));
  const [uid, gid] = login ? [id("-u"), id("-g")] : [process.getuid(), process.getgid()];
  fs.chownSync(home, uid, gid);

  async function as(act) {
    process.env.XDG_DATA_HOME = path.join(home, "data");
    if (!login) return act();
    process.setgroups([]);
    process.setegid(gid);
    process.seteuid(uid);
    try {
      return await act();
    } finally {
      process.seteuid(0);
      process.setegid(0);
    }
  }
  const step = (name, request) => as(() => STEPS[name](request));
  return { home, uid, login, as, step, at: (...names) => path.join(home, ...names) };
}

/** A course with the assignment `sum`, handed out with no run of its tests. */
export async function classroom(t, { teacher: login, starter, ...settings } = {}) {
  const teacher = person(t, login);
  const course = path.join(tempFolder(t), "cs101");
  fs.chmodSync(path.dirname(course), 0o1777);
  await teacher.step("newCourse", course);

  async function publish(texts = { "sum.c": "TODO\n" }, { due, by = teacher, ...rest } = settings) {
    const files = new Map(
      Object.entries(texts).map(([name, text]) => [name, { bytes: Buffer.from(text) }]),
    );
    const about = { name: "sum", title: "Sum", files: ["sum.c"], due: due && parseDue(due) };
    return by.as(async () => handOut(await openCourse(course), { ...about, ...rest }, files));
  }
  await publish(starter);

  async function student(login) {
    const self = person(t, login);
    const folder = self.at("sum");
    const get = () => self.step("getAssignment", { course, name: "sum", cwd: self.home });
    const read = (name) => fs.readFileSync(path.join(folder, name), "utf8");
    const write = (name, text) => self.as(() => fs.writeFileSync(path.join(folder, name), text));
    async function submit(text) {
      if (text !== undefined) await write("sum.c", text);
      const before = new Set(entries());
      await self.step("submit", { folder, mayCostMarks: true });
      return entries().find((file) => !before.has(file));
    }
    const status = async () => (await self.step("status", { folder })).lines.join("\n");
    await get();
    return { ...self, folder, get, read, write, submit, status };
  }

  const box = path.join(course, "hand-ins");
  const entries = () =>
    fs.readdirSync(box).flatMap((name) => (name.startsWith(".") ? [] : path.join(box, name)));

  async function collect({ by = teacher, into = "in", ...options } = {}) {
    const folder = by.at(into);
    const report = await by.step("collect", { course, name: "sum", folder, ...options });
    const { students } = JSON.parse(fs.readFileSync(path.join(folder, "collected.json")));
    const work = (who) => fs.readFileSync(path.join(folder, who, "sum.c"), "utf8");
    return { folder, students, work, warnings: report.warnings.join("\n") };
  }

  return { teacher, course, box, entries, publish, student, collect };
}
