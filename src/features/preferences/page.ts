import { Form } from "../../../widgets/form/form.ts";
import type { ElementSpec } from "../../../widgets/form/spec.ts";
import { Label } from "../../../widgets/label.ts";
import { Page } from "../../../widgets/page.ts";
import { Stack } from "../../../widgets/stack.ts";
import { Widget, type Hint } from "../../../widgets/widget.ts";
import { textWidth } from "../../base/graphemes.ts";
import type { Setting, Settings, SettingValue } from "../../kernel/settings.ts";
import type { KeyEvent } from "../../protocol/input.ts";

export interface ExtraRows {
  readonly section: string;
  readonly elements: () => readonly ElementSpec[];
}

type Level = "user" | "project";

const LEVELS = [
  { value: "user", caption: "Me, everywhere" },
  { value: "project", caption: "This project" },
];

/** Every declared setting, as a form. A change is stored at once. */
export class PreferencesPage extends Widget {
  #level: Level = "user";
  #forms: Form[] = [];
  #shownSettings: readonly Setting[] = [];
  readonly #sections = new Stack([], 1);
  readonly #scope: Form;

  constructor(
    private readonly settings: Settings,
    private readonly extras: readonly ExtraRows[],
  ) {
    super();
    const onchange = ({ value }: { value: unknown }): void => {
      this.#level = value as Level;
      this.rebuild();
    };
    this.#scope = new Form([{ type: "dropdown", title: "Settings for", items: LEVELS, onchange }]);
    this.add(new Page(new Stack([this.#scope, this.#sections], 1)), { left: 1, right: 1 });
    this.rebuild();
  }

  rebuild(): void {
    const forUser = this.#level === "user";
    this.#shownSettings = this.settings.declared.filter(
      ({ definition }) => forUser || definition.project,
    );
    const rows = [
      ...this.#shownSettings.map((setting) => ({
        section: setting.definition.section,
        spec: this.#rowFor(setting),
      })),
      ...(forUser ? this.extras : []).flatMap(({ section, elements }) =>
        elements().map((spec) => ({ section, spec })),
      ),
    ];
    const names = [...new Set(rows.map(({ section }) => section))].sort();
    this.#forms = names.map(
      (name) => new Form(rows.filter((row) => row.section === name).map((row) => row.spec)),
    );
    const widest = Math.max(12, ...rows.map(({ spec }) => textWidth(spec.title ?? "")));
    for (const form of [this.#scope, ...this.#forms]) form.titleColumns = widest;
    this.#sections.setChildren(
      this.#forms.map((form, i) => new Stack([new Label(names[i], "heading"), form])),
    );
  }

  /** Shows values that were changed from elsewhere, but not under the user's hands. */
  refresh(): void {
    for (const setting of this.#shownSettings) {
      const [element] = this.#forms.flatMap(
        (form) => form.getElement(setting.definition.key) ?? [],
      );
      if (element && !element.widget.hasFocus) element.value = this.#valueOf(setting);
    }
  }

  override hints(): Hint[] {
    return [
      { key: "↑↓", label: "Move" },
      { key: "Space", label: "Change" },
      { command: "closetab", label: "Close" },
    ];
  }

  override onKey({ name }: KeyEvent): boolean {
    if (name === "Enter") this.host?.focusedWidget?.onKey?.({ type: "key", name: "Space" });
    return name === "Enter";
  }

  #valueOf(setting: Setting): SettingValue {
    if (this.#level === "project") return setting.value;
    return setting.at("user") ?? setting.at("site") ?? setting.definition.default;
  }

  #rowFor(setting: Setting): ElementSpec {
    const { key, title, choices, min, max } = setting.definition;
    const value = this.#valueOf(setting);
    const overridden = this.#level === "user" && setting.at("project") !== undefined;
    const plain =
      typeof value === "boolean" ? "checkbox" : typeof value === "number" ? "spinner" : "textbox";
    return {
      name: key,
      value,
      min,
      max,
      type: choices ? "dropdown" : plain,
      title: overridden ? `${title} (the project sets its own)` : title,
      items: choices?.map((choice) => ({ caption: String(choice), value: choice })),
      onchange: (event) => setting.set(event.value as SettingValue, this.#level),
    };
  }
}
