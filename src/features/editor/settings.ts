import type { Setting, Settings } from "../../kernel/settings.ts";

export interface EditorSettings {
  readonly tabSize: Setting<number>;
  readonly useTabs: Setting<boolean>;
  readonly detectIndentation: Setting<boolean>;
  readonly autoIndent: Setting<boolean>;
  readonly closeBrackets: Setting<boolean>;
  readonly wrap: Setting<boolean>;
  readonly lineNumbers: Setting<boolean>;
  readonly relativeLineNumbers: Setting<boolean>;
  readonly showWhitespace: Setting<boolean>;
  readonly scrollStep: Setting<number>;
}

export function defineSettings(settings: Settings): EditorSettings {
  const common = { section: "Editor", project: true };
  const flag = (name: string, title: string, fallback: boolean): Setting<boolean> =>
    settings.define({ ...common, key: `editor.${name}`, title, default: fallback });
  return {
    tabSize: settings.define({
      ...common,
      key: "editor.tabSize",
      title: "Tab size",
      default: 4,
      min: 1,
      max: 16,
    }),
    useTabs: flag("useTabs", "Indent with tabs", false),
    detectIndentation: flag("detectIndentation", "Indent as the file does", true),
    autoIndent: flag("autoIndent", "Indent new lines", true),
    closeBrackets: flag("closeBrackets", "Close brackets and quotes", true),
    wrap: flag("wrap", "Wrap lines", false),
    lineNumbers: flag("lineNumbers", "Show line numbers", true),
    relativeLineNumbers: flag("relativeLineNumbers", "Number lines from the cursor", false),
    showWhitespace: flag("showWhitespace", "Show white space", false),
    scrollStep: settings.define({
      section: "Editor",
      key: "editor.scrollStep",
      title: "Lines to scroll when the cursor nears an edge (0: by the link's speed)",
      default: 0,
      min: 0,
      max: 50,
    }),
  };
}
