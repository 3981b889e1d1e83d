// Starts `mgsolve lsp` for .mg models.
"use strict";

const os = require("node:os");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;
// Starts and stops take turns, so that quick changes of the settings leave one server.
let turn = Promise.resolve();

async function stop() {
  const old = client;
  client = undefined;
  await old?.dispose().catch(() => {}); // it refuses if the server never started
}

async function start(outputChannel) {
  if (!vscode.workspace.isTrusted) {
    return;
  }
  const settings = vscode.workspace.getConfiguration("mgsolve");
  const command = settings.get("path") || "mgsolve";
  // Windows looks for a program in the working folder first, so that must not be the model's.
  const server = { command, args: ["lsp", ...settings.get("arguments")], options: { cwd: os.homedir() } };
  client = new LanguageClient("mgsolve", "mgsolve", server, { documentSelector: [{ language: "mg" }], outputChannel });
  try {
    await client.start();
  } catch (error) {
    vscode.window.showErrorMessage(`Cannot start "${command} lsp": ${error.message ?? error}. Install mgsolve, or set mgsolve.path.`);
  }
}

function activate(context) {
  const output = vscode.window.createOutputChannel("mgsolve", { log: true });
  const restart = () => (turn = turn.then(stop).then(() => start(output)));
  context.subscriptions.push(
    output,
    vscode.commands.registerCommand("mgsolve.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("mgsolve") && restart()),
  );
  return restart();
}

function deactivate() {
  return turn.then(stop);
}

module.exports = { activate, deactivate };
