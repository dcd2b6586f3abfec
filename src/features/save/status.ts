import { binary, utf8 } from "../../text/files/codecs.ts";
import { hasMixedLineEnds, type FileFormat } from "../../text/files/format.ts";
import type { Files } from "./files.ts";
import type { OpenFile } from "./open-file.ts";

const STATE_LABELS = { same: undefined, changed: "Changed on disk", deleted: "Deleted on disk" };

/** The focussed file's state, encoding and line ends. */
export function showInStatusLine(files: Files): void {
  const { layout, tabManager, screen } = files.services;
  // With mixed line ends the format changes at every key, in ways that do not show here.
  const formats = new WeakMap<OpenFile, FileFormat>();
  files.on("open", (file) => {
    const repaint = (): void => screen.invalidate();
    file.on("sync", repaint);
    file.on("deleted", repaint);
    file.content.on("format", () => {
      formats.delete(file);
      repaint();
    });
  });

  function describe(label: (file: OpenFile, format: FileFormat) => string | undefined) {
    return (): string | undefined => {
      const file = files.of(tabManager.focussedTab);
      if (!file?.tab.document.ready) return undefined;
      const format = formats.get(file) ?? file.content.format;
      formats.set(file, format);
      return label(file, format);
    };
  }

  layout.addStatusItem({
    order: 50,
    look: "warning",
    text: describe((file) => STATE_LABELS[file.state] ?? (file.readOnly ? "Read-only" : undefined)),
  });
  layout.addStatusItem({
    order: 400,
    command: "reopenwithencoding",
    text: describe((_, { codec, byteOrderMark }) =>
      codec === utf8 && byteOrderMark ? "UTF-8 BOM" : codec.name,
    ),
  });
  layout.addStatusItem({
    order: 410,
    command: "convertlineendings",
    text: describe((_, format) => {
      if (format.codec === binary) return undefined;
      return hasMixedLineEnds(format) ? `${format.lineEnd} (mixed)` : format.lineEnd;
    }),
  });
}
