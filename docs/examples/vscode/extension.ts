import { ExtensionContext, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

export async function activate(context: ExtensionContext): Promise<void> {
  const command = workspace.getConfiguration("ligoc").get("path", "ligoc");
  const documentSelector = [{ language: "cameligo" }, { language: "jsligo" }];
  const client = new LanguageClient("ligoc", { command, args: ["lsp"] }, { documentSelector });
  context.subscriptions.push(client);
  await client.start();
}
