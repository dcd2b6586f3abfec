// Formats the selected JSON, or the whole file: Edit > Format With > JSON, or Alt-J.
import { definePlugin, UserError } from "tty9";

export default definePlugin({
  name: "format-json",
  developer: "tty9",
  consumes: ["commands", "format", "settings"],
  setup({ commands, format, settings }) {
    const indent = settings.define({
      key: "formatJson.indent",
      title: "Spaces for each level",
      section: "JSON",
      default: 2,
      min: 0,
      max: 8,
    });

    format.addFormatter({
      title: "JSON",
      languages: ["JSON"],
      format(text) {
        try {
          return (
            JSON.stringify(JSON.parse(text), null, indent.value) + (text.endsWith("\n") ? "\n" : "")
          );
        } catch (cause) {
          throw new UserError("That is not valid JSON.", {
            hint: "Select one whole value.",
            cause,
          });
        }
      },
    });

    commands.addCommand({
      name: "formatjson",
      title: "Format JSON",
      menu: ["Tools", 300],
      key: "Alt-J",
      exec: () => format.formatCode("JSON"),
    });
  },
});
