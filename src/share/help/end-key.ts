/** Ends a request for help. It is heard before any widget or keymap, so no dialog or program can keep it. */
export const END_KEY = "Alt-Shift-Q";
