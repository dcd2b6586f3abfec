import { terminalTheme } from "../../../widgets/theme.ts";
import { definePlugin } from "../../kernel/plugin.ts";
import { themeNamed } from "./palettes.ts";

const TITLES = {
  terminal: "Terminal's Own",
  dark: "Dark",
  light: "Light",
  "high-contrast": "High Contrast",
};

export default definePlugin({
  name: "themes",
  consumes: ["screen", "settings", "commands"],
  setup({ screen, settings, commands }) {
    const choices = ["terminal", "dark", "light", "high-contrast"] as const;
    const theme = settings.define({
      key: "theme",
      title: "Theme",
      section: "Appearance",
      default: "terminal",
      choices,
    });
    theme.follow((name) => (screen.theme = name === "terminal" ? terminalTheme : themeNamed(name)));
    commands.addCommands(
      "General",
      choices.map((name, index) => ({
        name: `theme${name.replace("-", "")}`,
        title: `${TITLES[name]} Theme`,
        menu: ["View/Theme", 600 + index],
        isChecked: () => theme.value === name,
        exec: () => theme.set(name),
      })),
    );
  },
});
