// `ui.blessed`: the half of Blessed that draws. It is a bundle of its own, loaded on first use.
import Box from "neo-blessed/lib/widgets/box.js";
import Button from "neo-blessed/lib/widgets/button.js";
import Checkbox from "neo-blessed/lib/widgets/checkbox.js";
import Element from "neo-blessed/lib/widgets/element.js";
import Form from "neo-blessed/lib/widgets/form.js";
import Input from "neo-blessed/lib/widgets/input.js";
import Layout from "neo-blessed/lib/widgets/layout.js";
import Line from "neo-blessed/lib/widgets/line.js";
import List from "neo-blessed/lib/widgets/list.js";
import ListTable from "neo-blessed/lib/widgets/listtable.js";
import Log from "neo-blessed/lib/widgets/log.js";
import ProgressBar from "neo-blessed/lib/widgets/progressbar.js";
import RadioButton from "neo-blessed/lib/widgets/radiobutton.js";
import RadioSet from "neo-blessed/lib/widgets/radioset.js";
import ScrollableBox from "neo-blessed/lib/widgets/scrollablebox.js";
import ScrollableText from "neo-blessed/lib/widgets/scrollabletext.js";
import Table from "neo-blessed/lib/widgets/table.js";
import Text from "neo-blessed/lib/widgets/text.js";
import Textarea from "neo-blessed/lib/widgets/textarea.js";
import Textbox from "neo-blessed/lib/widgets/textbox.js";
import { maskBlessedNames } from "../blessed.ts";
import type { Blessed, StockName } from "./api.ts";
import { confineClimbing } from "./climbing.ts";
import type { StockClass } from "./internals.ts";
import { repairReading } from "./reading.ts";
import { escape, repairListeners, repairTables, repairWidths, stripTags } from "./repairs.ts";
import { refuse } from "./screen.ts";
import { joinTrees } from "./tree.ts";

const CLASSES: Record<StockName, unknown> = {
  Box,
  Button,
  Checkbox,
  Element,
  Form,
  Input,
  Layout,
  Line,
  List,
  ListTable,
  Log,
  ProgressBar,
  RadioButton,
  RadioSet,
  ScrollableBox,
  ScrollableText,
  Table,
  Text,
  Textarea,
  Textbox,
};

/** What a program written for Blessed may ask for, and what serves in its place. */
const REFUSED = {
  screen: "Add the widget to a tab, a panel or a dialog.",
  program: "Add a widget to a tab, a panel or a dialog.",
  terminal: "Open a terminal tab.",
};

maskBlessedNames();
joinTrees();
confineClimbing();
repairListeners();
repairReading();
repairTables();
repairWidths();

const members: Record<string, unknown> = { ...CLASSES, escape, stripTags };
for (const [name, Class] of Object.entries(CLASSES)) {
  members[name.toLowerCase()] = (options = {}) => new (Class as StockClass)(options);
}
for (const [name, hint] of Object.entries(REFUSED)) members[name] = () => refuse(name, hint);

export const blessed = Object.freeze(members) as Blessed;
