// The owner's side: edits of the source, odd names, the audit, samples, and a server in trouble.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { example, folderWith, openShop } from "./harness.js";
import { Shop } from "./shop.js";

const SHIRTS = "Size,Colour\nSmall,Red\nSmall,Blue\nLarge,Red\nLarge,Green\n";
const FAILED_REQUEST = /^Failed to load resource/;

test("the page follows an edit, and outlives a broken one", async (t) => {
  const { folder, write } = await folderWith(t, { "shirts.csv": SHIRTS, "fits.csv": "Fit\nSlim\nWide\n" });
  const shop = await openShop(t, [folder], { hash: "#set.Size=Large&set.Colour=Red&set.Fit=Wide" });

  await write("fits.csv", "Fit\nSlim\nLoose\n");
  await shop.notices.getByText("Dropped Fit: Wide").waitFor();
  await shop.settled();
  assert.deepEqual(await shop.choices(), ["Size=Large", "Colour=Red"]);

  await write("shirts.csv", 'Size,Colour\nSmall,"Red\n');
  await shop.notices.getByText(/shirts\.csv/).waitFor();
  await shop.pick("Fit", "Loose");
  assert.equal(await shop.text("count"), "1 product");

  await write("shirts.csv", SHIRTS.replace("Large,Red\n", ""));
  await shop.explanation.waitFor();
  assert.doesNotMatch(await shop.notices.textContent(), /has an error/);
  await shop.press("Apply the change");
  assert.equal(await shop.text("count"), "1 product");
});

test("hostile names stay text, and survive a link", async (t) => {
  const markup = "<img src=x onerror=alert(1)>";
  const marks = "a&b=c#d%41+é☃";
  const { folder } = await folderWith(t, {
    "odd.csv": `${markup},__proto__,budget\n${markup},constructor,${marks}\n__proto__,toString,<b>\n`,
    "prices.csv": "Option,Value,Price\n__proto__,toString,5\n",
  });
  const shop = await openShop(t, [folder]);
  assert.equal(await shop.note(markup, "__proto__"), "+5");
  await shop.pick(markup, markup);
  await shop.pick("budget", marks);
  await shop.pick("__proto__", "toString");
  assert.match(await shop.explanation.textContent(), /__proto__: toString is ruled out/);
  assert.ok((await shop.explanation.textContent()).includes(markup));
  assert.equal(await shop.page.locator("img, b").count(), 0);
  await shop.press("Complete with the cheapest");

  const friend = await Shop.open(shop.page.context(), shop.page.url());
  assert.deepEqual(await friend.choices(), [`${markup}=${markup}`, `budget=${marks}`, "__proto__=constructor"]);
  assert.equal(await friend.page.locator("img, b").count(), 0);
});

test("the owner sees warnings and the audit, and downloads samples", async (t) => {
  const { folder } = await folderWith(t, {
    "shirts.csv": SHIRTS,
    "forbidden.csv": "Size,Colour\nLarge,Green\nLarge,<i>Pink\n",
  });
  const shop = await openShop(t, [folder], { hash: "#set.Size=Large" });
  await shop.press(/^Owner/);
  assert.match(await shop.text("warnings"), /<i>Pink/);
  const dead = shop.page.locator("#audit li").filter({ hasText: "Colour: Green" }).first();
  await dead.getByText(/Because of/).click();
  assert.match(await dead.innerText(), /forbidden\.csv · row 2/);
  await shop.assertAccessible();

  async function downloadedRows() {
    const [download] = await Promise.all([shop.page.waitForEvent("download"), shop.press("Download CSV")]);
    assert.match(download.suggestedFilename(), /-sample\.csv$/);
    return (await readFile(await download.path(), "utf8")).trim().split(/\r?\n/).slice(1);
  }
  await shop.page.getByLabel("How many").fill("7");
  assert.equal((await downloadedRows()).length, 7);
  await shop.page.getByRole("combobox").selectOption("Covering every pair of values");
  await shop.page.getByLabel("Only with the current choices").check();
  assert.deepEqual(await downloadedRows(), ["Large,Red"]);
});

test("a count or an audit that reaches the time limit is not asked again unbidden", async (t) => {
  let refused = 0;
  const refuse = (route) => {
    refused += 1;
    return route.fulfill({ status: 503, json: { error: { kind: "stopped", message: "the time limit was reached" } } });
  };
  const shop = await openShop(t, [example("bike")], {
    prepare: (context) => context.route(/v1\/(count|audit)$/, refuse),
    tolerated: FAILED_REQUEST,
  });
  await shop.pick("Frame", "City");
  assert.equal(await shop.text("count"), "Too many to count");
  await shop.press("Owner");
  await shop.page.getByText("The audit did not finish: the time limit was reached").waitFor();
  assert.equal(refused, 2);

  await shop.page.context().unrouteAll();
  await shop.press("Try the audit again");
  await shop.page.getByText("Dead values").waitFor();
  await shop.press("Configure");
  await shop.press("Try again");
  assert.match(await shop.text("count"), /^\d+ products$/);

  await shop.page.context().route(/v1\/count$/, refuse, { times: 1 });
  await shop.press("Reset");
  assert.equal(await shop.text("count"), "Too many to count");
  await shop.press("Complete the product");
  assert.equal(await shop.text("count"), "1 product");
});

test("the page waits out a server that is away", async (t) => {
  const shop = await openShop(t, [example("bike")], { tolerated: FAILED_REQUEST });
  assert.ok(await shop.budget.isHidden(), "there are no prices");
  await shop.page.context().setOffline(true);
  await shop.pick("Frame", "Folding");
  await shop.notices.getByText("No connection").waitFor();
  await shop.page.context().setOffline(false);
  await shop.tile("Wheels", "20 inch").getByText("Required").waitFor();
  await shop.press("Complete the product");
  assert.equal(await shop.text("count"), "1 product");
  assert.equal(await shop.notices.textContent(), "");
});
