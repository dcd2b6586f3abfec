// A section of the debugger's panel that lists where the program has paused. In Cloud9's form.
/* global define */
define(function () {
  main.consumes = ["DebugPanel", "debugger", "util"];
  main.provides = ["pause-history"];
  return main;

  function main(options, imports, register) {
    const { DebugPanel, util, debugger: debug } = imports;
    const plugin = new DebugPanel("tty9", main.consumes, { caption: "Pauses", index: 250 });
    let pauses = [];
    let list;

    function render() {
      if (!list) return;
      list.innerHTML = pauses.map((place) => `<li>${util.escapeXml(place)}</li>`).join("");
    }

    plugin.on("draw", (e) => {
      e.html.innerHTML = "<ol></ol><button>Forget</button>";
      list = e.html.querySelector("ol");
      e.html.querySelector("button").onclick = () => {
        pauses = [];
        render();
      };
      render();
    });

    debug.on("break", ({ frame }) => {
      if (frame) pauses.push(`${frame.path}:${frame.line + 1}`);
      render();
    });

    register(null, { "pause-history": plugin });
  }
});
