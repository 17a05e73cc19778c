// A customer at a catalog of options and prices.

import assert from "node:assert/strict";
import { test } from "node:test";
import { example, folderWith, openShop } from "./harness.js";
import { Shop } from "./shop.js";

const LAPTOPS = [example("laptops.xlsx")];

test("choosing, switching, withdrawing, undo and reset", async (t) => {
  const shop = await openShop(t, LAPTOPS);
  assert.equal(await shop.text("count"), "11,896 products");
  assert.equal(await shop.text("price"), "€399 – €4,165.90");
  assert.equal(await shop.note("Panel", "OLED"), "+€788.90");

  await shop.pick("Colour", "Sand");
  assert.equal(await shop.tile("Colour", "Sand").getAttribute("aria-pressed"), "true");
  assert.equal(await shop.text("price"), "€999 – €2,055.90");
  assert.equal(await shop.note("Model", "Air 13"), "Required");
  assert.equal(await shop.note("Model", "Pro 16"), "Ruled out");
  assert.equal(await shop.note("Colour", "Graphite"), "−€600", "its own choice rules no colour out");
  await shop.page
    .getByRole("status")
    .filter({ hasText: /^1 choice\. .* products\. €999/ })
    .waitFor();

  await shop.pick("Colour", "Graphite");
  assert.deepEqual(await shop.choices(), ["Colour=Graphite"]);
  await shop.pick("Colour", "Graphite");
  assert.equal(await shop.text("count"), "11,896 products");
  await shop.press("Undo");
  await shop.press("Undo");
  assert.deepEqual(await shop.choices(), ["Colour=Sand"]);
  await shop.press("Reset");
  assert.deepEqual(await shop.choices(), []);
  await shop.press("Undo");
  await shop.press("Withdraw Colour");
  assert.deepEqual(await shop.choices(), []);

  await shop.search.fill("ubun");
  assert.deepEqual(await shop.page.locator(".tile-label").allTextContents(), ["Ubuntu"]);
});

test("a conflict is explained in the catalog's words, and repaired", async (t) => {
  const shop = await openShop(t, LAPTOPS, { hash: "#set.OS=Ubuntu&set.Battery=50+Wh" });
  await shop.pick("GPU", "Studio Max");
  assert.deepEqual(await shop.explanation.locator(".culprits li").allTextContents(), ["Battery: 50 Wh"]);
  const text = await shop.explanation.textContent();
  assert.match(text, /if GPU = Studio Max then RAM >= 32 GB and Battery = 99 Wh/);
  assert.match(text, /laptops\.xlsx · sheet Rules · row 3/);
  assert.match(text, /Battery: from 50 Wh to 99 Wh/);
  await shop.assertAccessible();

  await shop.press("Change and choose Studio Max");
  assert.deepEqual(await shop.choices(), ["OS=Ubuntu", "Battery=99 Wh", "GPU=Studio Max"]);
  await shop.pick("Battery", "70 Wh");
  assert.match(await shop.explanation.textContent(), /Battery: 70 Wh is ruled out.*GPU: Studio Max/s);
  await shop.press("Undo");
  assert.deepEqual(await shop.choices(), ["OS=Ubuntu", "Battery=50 Wh"], "a repair is one step");
});

test("a click that comes before the last one's answer is still checked", async (t) => {
  const shop = await openShop(t, LAPTOPS);
  const tiles = [shop.tile("OS", "Ubuntu"), shop.tile("Battery", "50 Wh"), shop.tile("Panel", "OLED")];
  const handles = await Promise.all(tiles.map((tile) => tile.elementHandle()));
  await shop.page.evaluate((nodes) => nodes.forEach((node) => node.click()), handles);
  await shop.settled();
  assert.deepEqual(await shop.choices(), ["OS=Ubuntu", "Battery=50 Wh"]);
  assert.match(await shop.explanation.textContent(), /OLED is ruled out/);
});

test("a budget, and completing with the cheapest", async (t) => {
  const shop = await openShop(t, LAPTOPS, { hash: "#set.Battery=50+Wh" });
  await shop.setBudget("450");
  assert.match(await shop.text("count"), /ignoring the budget/);
  assert.equal(await shop.note("Model", "Air 13"), "Over budget");
  assert.equal(await shop.note("Model", "Pro 16"), "Ruled out");

  await shop.pick("Model", "Air 13");
  assert.match(await shop.explanation.textContent(), /at least €999, which is €549 over/);
  await shop.press("Raise the budget to €999");
  assert.equal(await shop.budget.inputValue(), "999");

  await shop.setBudget("100");
  assert.match(await shop.notices.textContent(), /Over budget.*€999/);
  await shop.assertAccessible();
  await shop.setBudget("");
  await shop.press("Complete with the cheapest");
  assert.equal(await shop.text("count"), "1 product");
  assert.equal(await shop.text("price"), "€999");
  assert.equal((await shop.choices()).length, 11);
});

test("a link restores the choices and the budget, even if they no longer fit", async (t) => {
  const shop = await openShop(t, LAPTOPS);
  await shop.pick("Model", "Pro 14");
  await shop.setBudget("1999.5");
  await shop.press("Copy link");
  await shop.button("Copied").waitFor();
  const link = await shop.page.evaluate(() => navigator.clipboard.readText());
  const friend = await Shop.open(shop.page.context(), link);
  assert.deepEqual(await friend.choices(), ["Model=Pro 14"]);
  assert.equal(await friend.budget.inputValue(), "1999.5");

  await friend.page.goto(new URL("#set.Panel=OLED&set.Battery=50+Wh&set.Wings=2&budget=x&%", link).href);
  await friend.explanation.waitFor();
  assert.match(await friend.notices.textContent(), /Dropped Wings: 2.*No product is left/);
  await friend.press("Apply the change");
  assert.notEqual(await friend.text("count"), "0 products");
  assert.equal((await friend.choices()).length, 2);
});

test("the keyboard alone chooses, asks why, repairs and undoes", async (t) => {
  const shop = await openShop(t, LAPTOPS);
  await shop.button("Reset").focus();
  await shop.keys("Tab", "Space");
  assert.deepEqual(await shop.choices(), ["Model=Edu 11"]);
  await shop.keys("Tab", "Tab", "Tab", "Tab", "Tab", "Enter");
  assert.ok(await shop.hasFocus(shop.explanation));
  await shop.keys("Escape");
  assert.ok(await shop.hasFocus(shop.tile("Panel", "OLED")));
  await shop.keys("Enter");
  await shop.keys("Tab", "Tab", "Enter");
  assert.equal(await shop.note("Panel", "OLED"), "Chosen");
  assert.ok(await shop.hasFocus(shop.tile("Panel", "OLED")));
  await shop.keys("Control+z");
  assert.deepEqual(await shop.choices(), ["Model=Edu 11"]);
});

test("hundreds of values fold, and a wide integer is typed", async (t) => {
  const { folder } = await folderWith(t, {
    "wide.xml": `<instance format="XCSP3" type="CSP">
      <variables><var id="size">0..299</var><var id="length">0..5000</var></variables>
      <constraints><intension>le(length,mul(size,10))</intension></constraints>
    </instance>`,
  });
  const shop = await openShop(t, [`${folder}/wide.xml`]);
  const tiles = shop.option("size").locator(".tile-label");
  const length = shop.page.getByRole("spinbutton", { name: "length" });
  assert.equal(await tiles.count(), 12);
  assert.match(await shop.option("length").textContent(), /Possible: 0 to 2990/);

  await length.fill("9999");
  await shop.keys("Enter");
  assert.deepEqual(await shop.choices(), []);
  await length.fill("2985");
  await shop.keys("Enter");
  assert.equal(await shop.note("size", "299"), "Required", "what is left comes before the fold");
  await shop.press("Show all 300 values");
  assert.equal(await tiles.count(), 300);
  await length.fill("4000");
  await shop.keys("Enter");
  assert.match(await shop.explanation.textContent(), /No product allows it/);
});
