import { Checkbox } from "../../../widgets/form/controls.ts";
import { Label } from "../../../widgets/label.ts";
import { QuestionBox } from "../../../widgets/question-box.ts";
import type { Screen } from "../../../widgets/screen.ts";
import { Flow } from "../../../widgets/stack.ts";
import { TextField } from "../../../widgets/text-field.ts";
import { describeError } from "../../base/errors.ts";
import { Search } from "../../text/search.ts";
import type { TextQuery } from "../../workspace/workspace.ts";

const LABEL_COLUMNS = 8;

/** Asks what to find. One box serves every search, so it keeps what was typed last. */
export class QueryBox extends QuestionBox<true> {
  readonly pattern = new TextField();
  readonly replacement = new TextField();
  readonly #include = new TextField();
  readonly #caseSensitive = new Checkbox("Match case");
  readonly #wholeWord = new Checkbox("Whole words");
  readonly #regex = new Checkbox("Regex");
  readonly #complaint = new Label("", "error");
  readonly #replacementRow = labelled("Replace", this.replacement);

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
    this.addButton("Find", () => this.#accept());
    this.addButton("Cancel", () => this.close());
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

  ask(screen: Screen, title: string, replacing: boolean): Promise<true | undefined> {
    this.title = title;
    this.#replacementRow.visible = replacing;
    this.#complaint.text = "";
    for (const field of [this.pattern, this.replacement, this.#include]) field.selectAll();
    return this.put(screen);
  }

  #accept(): void {
    try {
      new Search(this.query);
      this.#complaint.text = this.pattern.value === "" ? "Type what to find." : "";
    } catch (error) {
      this.#complaint.text = describeError(error);
    }
    if (this.#complaint.text === "") this.finish(true);
  }
}

function labelled(label: string, field: TextField): Flow {
  return new Flow([new Label(label.padEnd(LABEL_COLUMNS)), field]);
}
