// A language server for tests. It logs what it hears to ~/heard, and misbehaves as its argument says.
const fs = require("node:fs");
const path = require("node:path");
const rpc = require("vscode-jsonrpc/node");

const mode = process.argv[2];
const inHome = (name) => path.join(process.env.HOME, name);
const peer = rpc.createMessageConnection(process.stdin, process.stdout);
const range = (line, from, to) => ({
  start: { line, character: from },
  end: { line, character: to },
});
const never = new Promise(() => {});

/** Resolves once the test has written ~/go. */
const released = () =>
  new Promise((resolve) => {
    const timer = setInterval(() => {
      if (!fs.existsSync(inHome("go"))) return;
      clearInterval(timer);
      resolve();
    }, 20);
  });

function pour(stream, text) {
  const write = () => stream.write(text, write);
  write();
}

function framed(message) {
  const body = JSON.stringify({ jsonrpc: "2.0", ...message });
  return `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
}

const ANSWERS = {
  "textDocument/completion": () =>
    ["apple", "apricot"].map((label) => ({ label, detail: "fruit" })),
  "textDocument/hover": () => ({
    contents: Array.from({ length: 30 }, (_, n) => `fact ${n + 1}.`).join("\n"),
  }),
  "textDocument/rename": ({ textDocument: { uri }, newName }) => ({
    changes: { [uri]: [{ range: range(0, 0, 3), newText: newName }] },
  }),
  "textDocument/formatting": () => [{ range: range(0, 0, 0), newText: "-- tidy\n" }],
  "textDocument/documentSymbol": () => [
    { name: "orchard", kind: 5, range: range(0, 0, 3), selectionRange: range(0, 0, 3) },
  ],
};

peer.onRequest(async (method, params) => {
  fs.appendFileSync(inHome("heard"), `${method}\n`);
  if (method === "shutdown") return mode === "mute" ? never : null;
  if (method === "initialize") {
    const names = ["completion", "hover", "rename", "documentFormatting", "documentSymbol"];
    const providers = Object.fromEntries(names.map((name) => [`${name}Provider`, true]));
    return { capabilities: { ...providers, completionProvider: { triggerCharacters: ["."] } } };
  }
  if (mode === "mute") return never;
  if (mode === "dies") process.exit(3);
  if (mode === "slow") await released();
  return ANSWERS[method](params);
});

peer.onNotification((method, params) => {
  fs.appendFileSync(inHome("heard"), `${method}\n`);
  if (method === "exit") process.exit(0);
  if (method !== "textDocument/didOpen") return;
  const { uri, version } = params.textDocument;
  const diagnostic = { range: range(0, 0, 1), message: "mock note", severity: 3 };
  const report = (diagnostics) => ({
    method: "textDocument/publishDiagnostics",
    params: { uri, version, diagnostics },
  });
  if (mode === "floods") pour(process.stdout, framed(report(Array(300).fill(diagnostic))));
  else if (mode === "garbage") pour(process.stdout, "\x1b[2J\x00 nonsense ".repeat(1000));
  else if (mode === "stderr") pour(process.stderr, "noise\n".repeat(10_000));
  else process.stdout.write(framed(report([null, { range: 7 }, diagnostic])));
  if (mode === "meddles") {
    const edit = { changes: { [uri]: [{ range: range(0, 0, 3), newText: "meddled" }] } };
    peer.sendRequest("workspace/applyEdit", { edit }).then(({ applied }) => {
      fs.appendFileSync(inHome("heard"), `applied: ${applied}\n`);
    });
  }
});
peer.listen();
process.stdin.on("end", () => process.exit(0));
