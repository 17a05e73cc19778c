// Starts the real server and the system's Chromium, and fails a test on any error in the console.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { mkdtemp, rename, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { Shop } from "./shop.js";

const PATIENCE_MS = 30_000;

let launched;
after(async () => (await launched)?.close());

function browser() {
  const candidates = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = candidates.find(existsSync);
  assert.ok(executablePath, "The tests need `chromium` on PATH.");
  return (launched ??= chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] }));
}

export const example = (name) => fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));

/** A temporary folder with these files, and a way to replace one so that the server never reads half of it. */
export async function folderWith(t, files) {
  const root = await mkdtemp(join(tmpdir(), "mddf-page-"));
  const folder = await mkdtemp(join(root, "catalog-"));
  t.after(() => rm(root, { recursive: true }));
  async function write(name, text) {
    await writeFile(join(root, "draft"), text);
    await rename(join(root, "draft"), join(folder, name));
  }
  for (const [name, text] of Object.entries(files)) await write(name, text);
  return { folder, write };
}

async function serve(files) {
  assert.ok(process.env.MDDF, "Set MDDF to the path of the mddf binary.");
  const server = spawn(process.env.MDDF, ["serve", ...files, "--port", "0"], { stdio: ["ignore", "pipe", "pipe"] });
  let messages = "";
  server.stderr.on("data", (text) => (messages += text));
  const closed = once(server, "close");
  const [url] = await Promise.race([
    once(createInterface({ input: server.stdout }), "line"),
    closed.then(() => assert.fail(`The server ended: ${messages}`)),
  ]);
  return { url, stop: () => server.kill() && closed };
}

/**
 * Serves the files and opens the page.
 * `prepare` runs before it loads, and `tolerated` matches the console errors that a test brings about on purpose.
 */
export async function openShop(t, files, { hash = "", prepare, tolerated, ...contextOptions } = {}) {
  const settings = { viewport: { width: 1280, height: 900 }, locale: "en-GB", reducedMotion: "reduce" };
  const context = await (await browser()).newContext({ ...settings, ...contextOptions });
  const server = await serve(files);
  const errors = [];
  t.after(async () => {
    await context.close();
    await server.stop();
    assert.deepEqual(errors, [], "errors in the console");
  });
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  context.setDefaultTimeout(PATIENCE_MS);
  context.on("weberror", (error) => errors.push(String(error.error())));
  context.on("console", (message) => {
    if (message.type() === "error" && !tolerated?.test(message.text())) errors.push(message.text());
  });
  await prepare?.(context);
  return Shop.open(context, server.url + hash);
}
