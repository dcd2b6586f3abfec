// A translated message still names its warning option, and quotes the user's names.
import { cHeaderOf } from "./library.ts";
import { named } from "./rule.ts";

/** Short explanations that need no word of the message. */
export function explainByOption(
  option: string,
  name: string | undefined,
  line: string,
): string | undefined {
  const subject = named(name, "This");
  const header = name && cHeaderOf(name);
  switch (option) {
    case "implicit-function-declaration":
      return `${subject} is called before it is declared. Add ${header ? `\`#include <${header}>\`` : "its prototype or header"} above this line.`;
    case "format=":
      return line.includes("scanf")
        ? "Each conversion needs the address of a variable of its type, such as `&n` for %d."
        : "Each conversion needs one value of its type: %d an `int`, %f a `double`, %s a string.";
    case "unused-variable":
    case "unused-but-set-variable":
      return `${subject} is never read. Remove it, or use it.`;
    case "uninitialized":
    case "maybe-uninitialized":
      return `${subject} is read before it is given a value. Give it one where it is declared.`;
    case "return-type":
      return "What the function returns does not agree with its heading. Check every path through it.";
    case "return-local-addr":
      return "A local variable ends with its function, so its address must not be returned.";
    case "int-conversion":
    case "incompatible-pointer-types":
      return "The types do not agree. Look for an extra or missing `&` or `*`.";
    default:
      return undefined;
  }
}
