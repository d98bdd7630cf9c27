// Starts `starlang lsp`, and starts it again when the setting that names it changes.
"use strict";

const { existsSync } = require("node:fs");
const { join, resolve } = require("node:path");
const { window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

function findCommand() {
  const folder = workspace.isTrusted && workspace.workspaceFolders?.[0]?.uri.fsPath;
  const chosen = workspace.getConfiguration("starlang").get("path");
  if (chosen) return folder && /[\\/]/.test(chosen) ? resolve(folder, chosen) : chosen;
  const script = process.platform === "win32" ? "Scripts/starlang.exe" : "bin/starlang";
  const local = folder && join(folder, ".venv", script);
  return local && existsSync(local) ? local : "starlang";
}

async function start() {
  const command = findCommand();
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "star" }));
  client = new LanguageClient("starlang", "STAR", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    window.showErrorMessage(
      `'${command} lsp' did not start. Install starlang and pygls, or set starlang.path.`,
    );
  }
}

async function stop() {
  if (client?.isRunning()) await client.stop();
}

exports.activate = (context) => {
  const restart = () => stop().then(start);
  context.subscriptions.push(
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration(
      (change) => change.affectsConfiguration("starlang.path") && restart(),
    ),
  );
  return start();
};
exports.deactivate = stop;
