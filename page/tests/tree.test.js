// Feature models: a small one by pointer and keyboard, one with no tree, and one of 14,000 features.

import assert from "node:assert/strict";
import { test } from "node:test";
import { example, folderWith, openShop } from "./harness.js";

const MOST_ELEMENTS = 1000;

/** A root with 140 optional modules, each with a choice of 99 parts. */
function largeModel() {
  const lines = ["features", "\tPlant", "\t\toptional"];
  for (let module = 0; module < 140; module += 1) {
    lines.push(`\t\t\tModule_${module}`, "\t\t\t\talternative");
    for (let part = 0; part < 99; part += 1) lines.push(`\t\t\t\t\tPart_${module}_${part}`);
  }
  return [...lines, "constraints", "\tPart_139_98 => !Module_0", ""].join("\n");
}

test("features are selected, excluded, explained and completed", async (t) => {
  const shop = await openShop(t, [example("drone.uvl")]);
  assert.equal(await shop.feature("Carbon").getAttribute("aria-label"), "Carbon exactly one");
  assert.equal(await shop.feature("Lidar").getAttribute("aria-label"), "Lidar 1 to 2");
  assert.equal(await shop.feature("Lidar").getAttribute("aria-level"), "3");

  await shop.press("Select Thermal");
  await shop.press("Exclude Gimbal");
  assert.equal(await shop.featureNote("Long range"), "Included");
  assert.equal(await shop.featureNote("Standard"), "Ruled out");
  await shop.press("Select Standard");
  assert.match(await shop.explanation.textContent(), /Thermal or Lidar requires Long range.*drone\.uvl · line 23/);
  await shop.assertAccessible();
  await shop.press("Change and select Standard");
  await shop.press("Exclude Gimbal");
  assert.deepEqual(await shop.choices(), ["Thermal=excluded", "Standard=selected"]);

  await shop.press("Complete the product");
  assert.equal(await shop.text("count"), "1 product");
});

test("the keyboard moves through the tree, folds it and chooses", async (t) => {
  const shop = await openShop(t, [example("drone.uvl")]);
  await shop.button("Collapse all").focus();
  await shop.keys("Tab", "ArrowDown", "ArrowLeft");
  assert.equal(await shop.feature("Frame").getAttribute("aria-expanded"), "false");
  assert.equal(await shop.feature("Plastic").count(), 0);
  await shop.keys("ArrowRight", "ArrowRight", "Space", "End", "x");
  assert.deepEqual(await shop.choices(), ["Plastic=selected", "Gimbal=excluded"]);
  await shop.keys("Space");
  assert.deepEqual(await shop.choices(), ["Plastic=selected", "Gimbal=selected"]);
  await shop.keys("Space", "ArrowLeft");
  assert.deepEqual(await shop.choices(), ["Plastic=selected"]);
  assert.ok(await shop.hasFocus(shop.feature("Drone")));
});

test("a DIMACS model is a flat list of features", async (t) => {
  const { folder } = await folderWith(t, { "pair.dimacs": "c 1 Radio\nc 2 <img>\np cnf 2 1\n-1 2 0\n" });
  const shop = await openShop(t, [`${folder}/pair.dimacs`]);
  await shop.press("Select Radio");
  assert.equal(await shop.featureNote("<img>"), "Included");
  assert.equal(await shop.page.locator("img").count(), 0);
  assert.ok(await shop.button("Expand all").isHidden());
});

test("14,000 features keep the document small, and can be searched", async (t) => {
  const { folder } = await folderWith(t, { "plant.uvl": largeModel() });
  const shop = await openShop(t, [`${folder}/plant.uvl`]);
  const assertSmall = async () => assert.ok((await shop.page.locator("*").count()) < MOST_ELEMENTS);
  assert.match(await shop.text("count"), /^About 9\.9 × 10²⁷⁹ products$/);
  assert.equal((await shop.text("exact-digits")).length, 280);

  await shop.press("Expand all");
  await assertSmall();
  await shop.page.locator("#tree-window").evaluate((viewport) => (viewport.scrollTop = viewport.scrollHeight));
  await shop.press("Select Part_139_98");
  await assertSmall();
  await shop.keys("Home");
  assert.equal(await shop.featureNote("Module_0"), "Ruled out");

  await shop.search.fill("part");
  assert.match(await shop.text("matches"), /^13,860 results/);
  await assertSmall();
  await shop.search.fill("part 77 42");
  assert.deepEqual(await shop.page.locator(".feature-name").allTextContents(), ["Plant", "Module_77", "Part_77_42"]);
  await shop.press("Select Part_77_42");
  assert.equal(await shop.featureNote("Module_77"), "Included");
  await shop.search.fill("nothing like it");
  assert.match(await shop.text("matches"), /^0 results/);

  await shop.search.fill("");
  await shop.press("Complete the product");
  assert.equal(await shop.text("count"), "1 product");
  assert.ok(shop.page.url().length < 10_000, "the link leaves out what follows");
  await assertSmall();
});
