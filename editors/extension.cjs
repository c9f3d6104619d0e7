// Starts `psmdrc lsp` for Visual Studio Code.
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

exports.activate = () => {
  const command = workspace.getConfiguration("psmdrc").get("path", "psmdrc");
  client = new LanguageClient("psmdrc", { command, args: ["lsp"] }, {
    documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "psmdrc" })),
    synchronize: { fileEvents: workspace.createFileSystemWatcher("**/*.rule") },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
