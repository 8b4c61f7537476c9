import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { Server } from "node:http";
import { createServer } from "node:https";
import { AddressInfo } from "node:net";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { LIGOC, ligoc, scratch } from "./scratch";

const run = promisify(execFile);
const storage = scratch();
let server: Server;
let registry: string;

/** With no uplinks, it answers from its own storage alone. */
before(async () => {
  const packages = { "**": { access: "$all", publish: "$all" } };
  const config = { self_path: join(storage, "config.yaml"), storage, uplinks: {}, packages, web: { enable: false } };
  server = await require("verdaccio").runServer({ ...config, logs: { type: "stdout", level: "fatal" } });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  registry = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  await publish("math", "1.0.0", "let factor = 10");
  await publish("math", "2.0.0", "let factor = 200");
  await publish("@demo/token", "1.0.0", '#import "math/lib.mligo" "Math"\nlet supply = Math.factor', { math: "1.x" });
});

after(() => {
  server.closeAllConnections();
  server.close();
});

async function publish(name: string, version: string, source: string, dependencies: object = {}): Promise<void> {
  const folder = scratch({
    "package.json": JSON.stringify({ name, version, main: "lib.mligo", dependencies }),
    "lib.mligo": source,
    ".npmrc": `${registry.replace("http:", "")}/:_authToken=anonymous`,
  });
  const flags = ["--registry", registry, "--noproxy", "127.0.0.1", "--no-update-notifier", "--cache", join(storage, ".npm")];
  await run("npm", ["publish", "--tag", version.startsWith("1.1") ? "older" : "latest", ...flags], { cwd: folder });
}

const install = (cwd: string, ...args: string[]) => run(LIGOC, ["install", ...args, "--registry", registry], { cwd });
const value = (cwd: string) => ligoc(cwd, "compile-expression", "auto", "x", "--init-file", "main.mligo");

function snapshot(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
  return names.map((name) => (statSync(join(folder, name)).isFile() ? name + readFileSync(join(folder, name), "utf8") : name));
}

test("two versions coexist, and the lock file holds until it is removed", async () => {
  const project = scratch({
    "main.mligo": '#import "@demo/token" "Token"\n#import "math/lib.mligo" "Math"\nlet x = Token.supply + Math.factor',
  });
  const { stdout, stderr } = await install(project, "@demo/token");
  assert.equal(stdout, "installed @demo/token@1.0.0\ninstalled math@1.0.0\n");
  assert.match(stderr, /downloading math@1\.0\.0/);
  await install(project, "math");
  const { dependencies } = JSON.parse(readFileSync(join(project, "ligo.json"), "utf8"));
  assert.deepEqual(dependencies, { "@demo/token": "^1.0.0", math: "^2.0.0" });
  assert.equal(value(project), "210");

  await publish("math", "1.1.0", "let factor = 11");
  for (const folder of [".ligo", "_ligo"]) rmSync(join(project, folder), { recursive: true });
  await install(project);
  assert.equal(value(project), "210");
  assert.doesNotMatch((await install(project)).stderr, /downloading|resolving/);
  rmSync(join(project, "ligo.esy.lock"), { recursive: true });
  await install(project);
  assert.equal(value(project), "211");
});

test("a failure leaves the project as it was", async () => {
  const project = scratch({ "ligo.json": '{ "dependencies": { "math": "1.0.0" } }' });
  await install(project);
  const earlier = snapshot(project);
  await assert.rejects(install(project, "absent"), /has no package `absent`/);
  await assert.rejects(install(project, "math@^3"), /no version of `math` matches/);

  await publish("damaged", "1.0.0", "let x = 1");
  const archive = join(storage, "damaged/damaged-1.0.0.tgz");
  assert.ok(existsSync(archive));
  writeFileSync(archive, readFileSync(join(storage, "math/math-1.0.0.tgz")));
  await assert.rejects(install(project, "damaged"), /does not match its recorded hash/);
  assert.deepEqual(snapshot(project), earlier);
});

test("a certificate is trusted if SSL_CERT_FILE has it", async () => {
  const folder = scratch();
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=CA:FALSE"];
  await run("openssl", ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", "key", "-out", "cert", ...subject], { cwd: folder });
  const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(folder, name)));
  const empty = createServer({ key, cert }, (_, response) => response.writeHead(404, { Connection: "close" }).end());
  await new Promise<void>((resolve) => empty.listen(0, "127.0.0.1", resolve));
  const ask = (env: object) =>
    run(LIGOC, ["install", "math", "--registry", `https://127.0.0.1:${(empty.address() as AddressInfo).port}`], {
      cwd: folder,
      env: { ...process.env, ...env },
    });
  try {
    await assert.rejects(ask({}), /certificate/);
    await assert.rejects(ask({ SSL_CERT_FILE: join(folder, "cert") }), /has no package `math`/);
  } finally {
    empty.close();
  }
});
