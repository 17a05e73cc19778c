// The page as a customer sees it: by roles and names.

import assert from "node:assert/strict";
import axe from "axe-core";

const LOOKS = [
  { colorScheme: "dark", width: 390, height: 800 },
  { colorScheme: "dark", width: 1280, height: 900 },
  { colorScheme: "light", width: 390, height: 800 },
  { colorScheme: "light", width: 1280, height: 900 },
];

export class Shop {
  static async open(context, url) {
    const shop = new Shop(await context.newPage());
    await shop.page.goto(url);
    await shop.settled();
    return shop;
  }

  constructor(page) {
    this.page = page;
    this.explanation = page.getByRole("dialog");
    this.notices = page.getByRole("alert");
    this.budget = page.getByRole("spinbutton", { name: "Budget" });
    this.search = page.getByRole("searchbox");
  }

  settled() {
    return this.page.locator('body[data-busy="false"]').waitFor();
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: typeof name === "string" });
  }

  option(name) {
    return this.page.getByRole("group", { name, exact: true });
  }

  tile(name, value) {
    return this.option(name)
      .getByRole("button")
      .filter({ has: this.page.getByText(value, { exact: true }) });
  }

  feature(name) {
    return this.page.getByRole("treeitem").filter({ has: this.page.getByText(name, { exact: true }) });
  }

  async press(name) {
    await this.button(name).click();
    await this.settled();
  }

  async pick(name, value) {
    await this.tile(name, value).click();
    await this.settled();
  }

  async keys(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
    await this.settled();
  }

  async setBudget(amount) {
    await this.budget.fill(amount);
    await this.keys("Enter");
  }

  /** What stands under a value: its state, or what it would add. */
  note(name, value) {
    return this.tile(name, value).locator(".tile-note").textContent();
  }

  featureNote(name) {
    return this.feature(name).locator(".feature-note").textContent();
  }

  text(id) {
    return this.page.locator(`#${id}`).textContent();
  }

  choices() {
    return this.page
      .locator("#chosen-list li")
      .evaluateAll((items) => items.map(({ children: [name, value] }) => `${name.textContent}=${value.textContent}`));
  }

  hasFocus(locator) {
    return locator.evaluate((node) => node === document.activeElement);
  }

  /** In light and dark, on a desk and on a phone: no serious violation, and nothing wider than the screen. */
  async assertAccessible() {
    await this.page.evaluate(axe.source);
    for (const { colorScheme, width, height } of LOOKS) {
      await this.page.emulateMedia({ colorScheme });
      await this.page.setViewportSize({ width, height });
      const { violations } = await this.page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
      const serious = violations
        .filter(({ impact }) => impact === "serious" || impact === "critical")
        .map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
      assert.deepEqual(serious, [], `${colorScheme} at ${width} px`);
      assert.ok((await this.page.evaluate(() => document.documentElement.scrollWidth)) <= width, `fits ${width} px`);
    }
  }
}
