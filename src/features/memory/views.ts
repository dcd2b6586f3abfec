// Puts a subject in a tab, and keeps it up with the debugger while the tab is in view.
import type { Span } from "../../../widgets/canvas.ts";
import { Owner } from "../../base/disposable.ts";
import { describeError } from "../../base/errors.ts";
import type { Frame } from "../../debug/data.ts";
import type { Services } from "../../kernel/plugin.ts";
import type { EditorSession, Tab } from "../tabs/api.ts";
import { AutoZoom } from "./auto-zoom.ts";
import { MemoryBytes } from "./bytes.ts";
import { MemoryDiagram } from "./diagram.ts";
import { Disassembly } from "./disassembly.ts";
import { DiagramSheet, type Subject } from "./sheet.ts";

export type ViewType = "memorydiagram" | "memorybytes" | "disassembly";

type Imports = Pick<
  Services,
  "debugger" | "debugger.views" | "tabManager" | "commands" | "screen" | "layout"
>;

const WAITING = "This shows a paused program. F8 starts one; Shift-F8 pauses one that runs.";

export function openView(
  imports: Imports,
  type: ViewType,
  tab: Tab,
  state: unknown,
): EditorSession {
  const views = imports["debugger.views"];
  const subject = subjectFor(imports, type, state);
  const sheet = new DiagramSheet();
  const owner = new Owner();
  const zoom = owner.own(new AutoZoom(imports, tab, type === "memorydiagram"));
  sheet.show(imports.debugger.state === "stopped" ? "Reading…" : WAITING);
  sheet.onOverrun = (direction) => void (subject.turn?.(direction) && views.refresh());
  owner.own(
    views.add({
      editorType: type,
      async read(pause, frame) {
        if (!tab.active) return () => sheet.show("");
        const page = await subject.read(pause, frame).catch(describeError);
        return () => {
          sheet.show(page);
          // What a crash means is said in the panel and the console, which a zoom would cover.
          if (pause.cause.reason === "exception") zoom.end();
          else zoom.begin();
        };
      },
      blank() {
        sheet.show(WAITING);
        zoom.end();
      },
    }),
  );
  owner.own(imports.debugger.on("detach", () => subject.forget?.()));
  owner.own(tab.on("deactivate", () => zoom.end()));
  owner.own(tab.on("activate", () => views.refresh()));
  void views.refresh();
  return { widget: sheet, drawAt: (width) => sheet.drawAt(width), dispose: () => owner.dispose() };
}

function subjectFor({ tabManager }: Imports, type: ViewType, state: unknown): Subject {
  const sourceLine = (path: string, line: number): string => {
    const text = tabManager.findTab(path)?.document.buffer.text;
    if (!text || line >= text.lines) return "";
    const source = text.line(line + 1).text;
    return source.trim().replaceAll("\t", " ");
  };
  // The user may zoom the diagram over the source, so it says where the program is.
  const whereabouts = (frame: Frame | undefined): Span[] =>
    frame?.path
      ? [
          { text: `▶ ${frame.script}:${frame.line + 1}  `, look: "success" },
          { text: sourceLine(frame.path, frame.line) },
        ]
      : [];
  if (type === "memorydiagram") return new MemoryDiagram(whereabouts);
  return type === "disassembly" ? new Disassembly(sourceLine) : new MemoryBytes(String(state));
}
