// A custom editor: shows .csv files as a table. Delete removes a row, and Undo brings it back.
// To stay short, it takes every comma for a separator, even inside quotes.
import { definePlugin } from "tty9";

export default definePlugin({
  name: "csv-table",
  developer: "tty9",
  consumes: ["editors", "ui"],
  setup({ editors, ui }) {
    editors.register({
      type: "csv-table",
      title: "Table",
      extensions: ["csv"],
      createSession(document) {
        /** @type {number[]} */
        let widths = [];
        const list = new ui.List((/** @type {string[]} */ cells) => ({
          spans: cells.flatMap((cell, column) => [
            { text: ` ${cell.padEnd(widths[column] ?? 0)} ` },
            { text: "│", look: /** @type {const} */ ("divider") },
          ]),
        }));

        function read() {
          const rows = document.value
            .trimEnd()
            .split("\n")
            .map((line) => line.split(","));
          widths = [];
          for (const row of rows) {
            row.forEach(
              (cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)),
            );
          }
          list.setItems(rows);
        }

        const widget = new ui.Widget();
        widget.add(list);
        widget.hints = () => [{ key: "Del", label: "Remove row" }];
        widget.onKey = ({ name }) => {
          if (name !== "Delete") return false;
          document.value = document.value.split("\n").toSpliced(list.index, 1).join("\n");
          return true;
        };

        read();
        const edits = document.buffer.on("change", read);
        return { widget, dispose: () => edits.dispose() };
      },
    });
  },
});
