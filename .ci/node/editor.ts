// A small editor on the client library of VS Code.
import assert from "node:assert/strict";
import { ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import * as lsp from "vscode-languageserver-protocol/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { LIGOC } from "./scratch";

const FULL_CAPABILITIES: lsp.ClientCapabilities = {
  textDocument: {
    hover: { contentFormat: ["markdown"] },
    completion: {
      completionItem: { documentationFormat: ["markdown"], tagSupport: { valueSet: [1] } },
      completionItemKind: { valueSet: [] },
    },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true, symbolKind: { valueSet: [] } },
    publishDiagnostics: { relatedInformation: true, tagSupport: { valueSet: [1, 2] } },
    rename: { prepareSupport: true },
  },
};

export class Editor {
  readonly server: ChildProcessWithoutNullStreams;
  readonly connection: lsp.ProtocolConnection;
  private readonly documents = new Map<string, TextDocument>();
  private readonly listeners = new Set<(published: lsp.PublishDiagnosticsParams) => void>();

  private constructor(readonly root: string) {
    this.server = spawn(LIGOC, ["lsp", "--stdio", `--clientProcessId=${process.pid}`]);
    this.server.stderr.pipe(process.stderr);
    this.connection = lsp.createProtocolConnection(this.server.stdout, this.server.stdin);
    this.connection.onNotification(lsp.PublishDiagnosticsNotification.type, (published) =>
      this.listeners.forEach((listener) => listener(published)),
    );
    this.connection.listen();
  }

  static async start(root: string, initializationOptions?: object, capabilities: lsp.ClientCapabilities = FULL_CAPABILITIES): Promise<Editor> {
    const editor = new Editor(root);
    const params = { processId: process.pid, rootUri: editor.uri(""), capabilities, initializationOptions };
    await editor.connection.sendRequest(lsp.InitializeRequest.type, params);
    await editor.connection.sendNotification(lsp.InitializedNotification.type, {});
    return editor;
  }

  /** Gives the server's exit status. */
  async stop(): Promise<number | null> {
    const ended = new Promise<number | null>((resolve) => this.server.on("exit", resolve));
    await this.connection.sendRequest(lsp.ShutdownRequest.type);
    await this.connection.sendNotification(lsp.ExitNotification.type);
    this.connection.dispose();
    return ended;
  }

  uri(name: string): string {
    return pathToFileURL(join(this.root, name)).href;
  }

  name(uri: string): string {
    return relative(this.root, fileURLToPath(uri));
  }

  /** The buffer, or else the file. */
  document(name: string): TextDocument {
    const saved = (): string => (existsSync(join(this.root, name)) ? readFileSync(join(this.root, name), "utf8") : "");
    return this.documents.get(name) ?? TextDocument.create(this.uri(name), "ligo", 0, saved());
  }

  /** The next diagnostics of a document, once `action` is done. */
  async diagnosticsAfter(name: string, action: () => Promise<unknown>): Promise<lsp.Diagnostic[]> {
    const next = new Promise<lsp.Diagnostic[]>((resolve) => {
      const listener = ({ uri, version, diagnostics }: lsp.PublishDiagnosticsParams): void => {
        if (uri === this.uri(name) && version === this.documents.get(name)?.version) {
          this.listeners.delete(listener);
          resolve(diagnostics);
        }
      };
      this.listeners.add(listener);
    });
    await action();
    return next;
  }

  open(name: string, text: string = this.document(name).getText()): Promise<lsp.Diagnostic[]> {
    const textDocument = { uri: this.uri(name), languageId: "ligo", version: 1, text };
    this.documents.set(name, TextDocument.create(textDocument.uri, "ligo", 1, text));
    return this.diagnosticsAfter(name, () =>
      this.connection.sendNotification(lsp.DidOpenTextDocumentNotification.type, { textDocument }),
    );
  }

  /** Replaces the first `before` by an incremental change. */
  edit(name: string, before: string, after: string): Promise<lsp.Diagnostic[]> {
    const document = this.document(name);
    const start = this.find(name, before);
    const range = { start: document.positionAt(start), end: document.positionAt(start + before.length) };
    const contentChanges = [{ range, text: after }];
    TextDocument.update(document, contentChanges, document.version + 1);
    const textDocument = { uri: document.uri, version: document.version };
    return this.diagnosticsAfter(name, () =>
      this.connection.sendNotification(lsp.DidChangeTextDocumentNotification.type, { textDocument, contentChanges }),
    );
  }

  /** The place of the `‸` in a piece of the document. */
  at(name: string, marked: string): lsp.TextDocumentPositionParams {
    const offset = this.find(name, marked.replace("‸", "")) + marked.indexOf("‸");
    return { textDocument: { uri: this.uri(name) }, position: this.document(name).positionAt(offset) };
  }

  async hover(name: string, marked: string): Promise<string> {
    const hover = await this.connection.sendRequest(lsp.HoverRequest.type, this.at(name, marked));
    return hover === null ? "" : (hover.contents as lsp.MarkupContent).value;
  }

  /** As `file:line:text`. */
  describe({ uri, range }: lsp.Location): string {
    return `${this.name(uri)}:${range.start.line + 1}:${this.document(this.name(uri)).getText(range)}`;
  }

  private find(name: string, piece: string): number {
    const offset = this.document(name).getText().indexOf(piece);
    assert.notEqual(offset, -1, `${name} has no ${piece}`);
    return offset;
  }
}
