import { Button } from "../../../widgets/button.ts";
import { DialogBox } from "../../../widgets/dialog-box.ts";
import { Checkbox } from "../../../widgets/form/controls.ts";
import { Label } from "../../../widgets/label.ts";
import type { Screen } from "../../../widgets/screen.ts";
import { Filler, Flow } from "../../../widgets/stack.ts";
import { TextField } from "../../../widgets/text-field.ts";
import { describeError } from "../../base/errors.ts";
import { Search } from "../../text/search.ts";
import type { TextQuery } from "../../workspace/workspace.ts";

const LABEL_COLUMNS = 8;

/** Asks what to find. One box serves every search, so it keeps what was typed last. */
export class QueryBox extends DialogBox {
  override modal = true;
  readonly pattern = new TextField();
  readonly replacement = new TextField();
  readonly #include = new TextField();
  readonly #caseSensitive = checkbox("Match case");
  readonly #wholeWord = checkbox("Whole words");
  readonly #regex = checkbox("Regex");
  readonly #complaint = new Label("", "error");
  readonly #replacementRow = labelled("Replace", this.replacement);
  #accepted = false;

  constructor() {
    super();
    this.geometry = { width: 64 };
    this.#include.placeholder = "All files, or such as *.c, src/";
    this.body.setChildren([
      labelled("Find", this.pattern),
      this.#replacementRow,
      labelled("In", this.#include),
      new Flow([this.#caseSensitive, this.#wholeWord, this.#regex], 3),
      this.#complaint,
    ]);
    const find = new Button("Find", () => this.#accept());
    find.isDefault = true;
    this.bar.setChildren([new Filler(), find, new Button("Cancel", () => this.close())]);
  }

  get query(): TextQuery {
    return {
      pattern: this.pattern.value,
      caseSensitive: this.#caseSensitive.checked,
      wholeWord: this.#wholeWord.checked,
      regex: this.#regex.checked,
      // A comma inside braces belongs to its glob.
      include: this.#include.value.match(/(?:\{[^{}]*\}|[^,])+/g)?.map((glob) => glob.trim()),
    };
  }

  /** Resolves to whether the user went ahead. */
  ask(screen: Screen, title: string, replacing: boolean): Promise<boolean> {
    this.title = title;
    this.#replacementRow.visible = replacing;
    this.#complaint.text = "";
    this.#accepted = false;
    for (const field of [this.pattern, this.replacement, this.#include]) field.selectAll();
    this.open(screen);
    return new Promise((resolve) => this.events.once("close", () => resolve(this.#accepted)));
  }

  #accept(): void {
    try {
      new Search(this.query);
      this.#complaint.text = this.pattern.value === "" ? "Type what to find." : "";
    } catch (error) {
      this.#complaint.text = describeError(error);
    }
    this.#accepted = this.#complaint.text === "";
    if (this.#accepted) this.close();
  }
}

function labelled(label: string, field: TextField): Flow {
  return new Flow([new Label(label.padEnd(LABEL_COLUMNS)), field]);
}

function checkbox(caption: string): Checkbox {
  return Object.assign(new Checkbox(() => {}), { caption });
}
