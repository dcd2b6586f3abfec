// Tools > New Header: asks for a name and some options, then writes the file and opens it.
/* global define */
define(function (require) {
  main.consumes = [
    "Wizard",
    "WizardPage",
    "Form",
    "ui",
    "util",
    "commands",
    "menus",
    "fs",
    "tabManager",
    "dialog.error",
  ];
  main.provides = ["new-header"];
  return main;

  function main(options, imports, register) {
    const { Wizard, WizardPage, Form, ui, util, commands, menus, fs, tabManager } = imports;
    const showError = imports["dialog.error"].show;
    const plugin = new Wizard("tty9", main.consumes, { title: "New Header", allowClose: true });
    const naming = new WizardPage({ name: "naming" }, plugin);
    const choosing = new WizardPage({ name: "choosing" }, plugin);
    const summary = new WizardPage({ name: "summary" }, plugin);
    const form = new Form({
      form: [
        { type: "textbox", name: "name", title: "Name", required: true, pattern: /[a-z_]\w*/i },
      ],
    });

    const path = () => `/${form.toJson().name}${options.extension}`;
    const wants = (id) => choosing.container.querySelector(`#${id}`).checked;

    function text() {
      const guard = `${form.toJson().name.toUpperCase()}_H`;
      const body = wants("stdbool") ? "#include <stdbool.h>\n" : "";
      return wants("guard") ? `#ifndef ${guard}\n#define ${guard}\n${body}#endif\n` : body;
    }

    naming.on("draw", (e) => form.attachTo(e.html));
    choosing.on("draw", (e) => ui.insertHtml(e.html, require("text!./options.html"), choosing));
    summary.on("show", () => {
      summary.container.innerHTML = `<b>${path()}</b><pre>${util.escapeXml(text())}</pre>`;
    });

    plugin.startPage = naming;
    plugin.on("next", ({ activePage }) => {
      if (activePage === naming) return form.validate() ? choosing : undefined;
      plugin.showNext = false;
      plugin.showFinish = true;
      return summary;
    });
    plugin.on("finish", () => {
      const [file, content] = [path(), text()];
      fs.exists(file, (exists) => {
        if (exists) return showError(`${file} exists already.`);
        fs.writeFile(file, content, (error) =>
          error ? showError(error) : tabManager.openFile(file, true),
        );
      });
    });

    plugin.on("load", () => {
      commands.addCommand({ name: "newheader", exec: () => plugin.show(true) }, plugin);
      menus.addItemByPath("Tools/New Header…", new ui.item({ command: "newheader" }), 310, plugin);
    });

    register(null, { "new-header": plugin });
  }
});
