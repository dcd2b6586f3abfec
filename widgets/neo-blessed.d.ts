declare module "neo-blessed/lib/widgets/screen.js" {
  import type { Widgets } from "blessed";
  const Screen: { new (options: object): Widgets.Screen; _bound?: boolean };
  export default Screen;
}

declare module "neo-blessed/lib/widgets/element.js" {
  import type { Widgets } from "blessed";
  const Element: new (options: Widgets.ElementOptions) => Widgets.BlessedElement;
  export default Element;
}
