import { lazy } from "../base/async.ts";
import { definePlugin, serviceOf, type AnyPlugin } from "../kernel/plugin.ts";
import type { Window } from "../kernel/window.ts";
import type { ShareRequest } from "./api.ts";
import type { Broadcasts } from "./broadcast.ts";
import type { Lesson } from "./lesson.ts";
import type { Sharing } from "./sharing.ts";

declare module "../kernel/plugin.ts" {
  interface Services {
    sharing: { load(): Promise<Sharing> };
  }
}

/** `guestPlugins` are those that an editing guest's window loads. */
export default function share(guestPlugins: readonly AnyPlugin[]): AnyPlugin {
  const definition = definePlugin({
    name: "share",
    consumes: [
      "clipboard",
      "commands",
      "debugger.views",
      "documents",
      "input",
      "layout",
      "machine",
      "notify",
      "prompts",
      "run",
      "screen",
      "session",
      "settings",
      "tabManager",
      "textEditors",
      "window",
      "windows",
      "workspace",
    ],
    provides: ["sharing"],
    setup(services, plugin) {
      const { commands, layout, session, settings, window, windows } = services;
      const section = "Teaching";
      const enabled = settings.define({
        key: "share.enabled",
        title: "Allow sharing",
        section,
        default: true,
      });
      const secretNames = settings.define({
        key: "share.secretFiles",
        title: "More files to hide from guests, such as *.cfg",
        section,
        default: "",
      });
      const allowedByDefault = settings.define({
        key: "share.allow",
        title: "Accounts and @groups that may join",
        section,
        default: "",
      });
      const machineName = settings.define({
        key: "share.hostName",
        title: "This machine's name, for guests on a pool's other hosts",
        section,
        default: "",
      });
      let sharing: Sharing | undefined;
      let lesson: Lesson | undefined;
      let broadcasts: Broadcasts | undefined;
      const loadBroadcasts = lazy(async () => {
        const { Broadcasts } = await import("./broadcast.ts");
        return (broadcasts = new Broadcasts(services, secretNames));
      });
      const loadSharing = lazy(async () => {
        const [{ Sharing }, broadcasts] = await Promise.all([
          import("./sharing.ts"),
          loadBroadcasts(),
        ]);
        const options = { enabled, allowedByDefault, machineName, broadcasts, guestPlugins };
        return (sharing = plugin.own(new Sharing(services, options)));
      });
      const loadLesson = lazy(async () => {
        const { Lesson } = await import("./lesson.ts");
        return (lesson = plugin.own(new Lesson(services, await loadBroadcasts())));
      });
      const isSharing = (): boolean => sharing?.share !== undefined;
      const sharer = (): Window | undefined =>
        windows.ready.find((each) => serviceOf(each, "commands").isAvailable("guests"));

      // What is typed here shows to the guests too, if their window has the same file.
      layout.addStatusItem({
        order: 0,
        look: "warning",
        command: "switchwindow",
        text: () => (!isSharing() && sharer() ? "Another window is shared" : undefined),
      });

      const isPaused = (): boolean | undefined => broadcasts?.current?.paused;
      const pause = (paused: boolean): void => {
        if (broadcasts?.current) broadcasts.current.paused = paused;
      };
      layout.addStatusItem({
        order: -1,
        look: "infoBanner",
        command: "resumesharing",
        text: () => (isPaused() ? " Sharing paused " : undefined),
      });

      session.handleRequest("share", async (request) => {
        const { allow, stop } = (request ?? {}) as ShareRequest;
        if (stop) return sharing?.stop();
        // Each window is asked. One that is sharing answers; otherwise the last used that will stay.
        const chosen = sharer() ?? windows.lastUsed(({ temporary }) => !temporary);
        if (window !== (chosen ?? windows.lastUsed())) return undefined;
        const started = await (await loadSharing()).start(allow);
        return (await import("./hosts.ts")).formatAddress(started);
      });

      commands.addCommands("Teaching", [
        {
          name: "share",
          title: "Share",
          menu: ["Tools", 500],
          exec: async () => (await loadSharing()).invite(),
        },
        {
          name: "sharewith",
          title: "Limit Who May Join…",
          menu: ["Tools", 510],
          exec: async () => (await loadSharing()).limit(),
        },
        {
          name: "guests",
          title: "Guests…",
          menu: ["Tools", 520],
          isAvailable: isSharing,
          exec: () => sharing?.manageGuests(),
        },
        {
          name: "takekeyboard",
          title: "Take Keyboard Back",
          menu: ["Tools", 530],
          isAvailable: () => sharing?.othersCanType ?? false,
          exec: () => sharing?.share?.makeReadOnly(),
        },
        {
          name: "chat",
          title: "Chat",
          menu: ["Tools", 532],
          isAvailable: isSharing,
          exec: () => sharing?.toggleChat(),
        },
        {
          name: "pausesharing",
          title: "Pause Sharing",
          menu: ["Tools", 534],
          isAvailable: () => isPaused() === false,
          exec: () => pause(true),
        },
        {
          name: "resumesharing",
          title: "Resume Sharing",
          menu: ["Tools", 536],
          isAvailable: () => isPaused() === true,
          exec: () => pause(false),
        },
        {
          name: "stopsharing",
          title: "Stop Sharing",
          menu: ["Tools", 540],
          isAvailable: isSharing,
          exec: () => sharing?.stop(),
        },
        {
          name: "recordlesson",
          title: "Record Lesson…",
          menu: ["Tools", 550],
          isAvailable: () => !lesson?.isRecording,
          exec: async () => (await loadLesson()).record(),
        },
        {
          name: "stoprecording",
          title: "Stop Recording",
          menu: ["Tools", 560],
          isAvailable: () => lesson?.isRecording ?? false,
          exec: () => lesson?.stop(),
        },
      ]);
      return { sharing: { load: loadSharing } };
    },
  });
  return definition;
}
