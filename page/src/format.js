// Amounts, counts and choices in words.

/** @import {Choice} from "./types.js" */
/** @import {Catalog} from "./state/catalog.js" */

const MOST_DIGITS_IN_FULL = 15;
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/**
 * @param {string | null} currency A code, a sign, or nothing.
 * @returns {(amount: number) => string}
 */
export function moneyFormat(currency) {
  const isCode = currency !== null && /^[A-Z]{3}$/.test(currency);
  /** @param {number} minimumFractionDigits */
  const withDigits = (minimumFractionDigits) =>
    new Intl.NumberFormat(undefined, {
      ...(isCode && { style: "currency", currency }),
      minimumFractionDigits,
      maximumFractionDigits: 6,
    });
  const [whole, fractional] = [withDigits(0), withDigits(2)];
  return (amount) => {
    const rounded = roundAmount(amount);
    const digits = (Number.isInteger(rounded) ? whole : fractional).format(Math.abs(rounded));
    const sign = rounded < 0 ? "−" : "";
    if (isCode || currency === null) return sign + digits;
    return /^\p{Sc}$/u.test(currency) ? sign + currency + digits : `${sign}${digits} ${currency}`;
  };
}

/**
 * Drops the noise that subtracting two binary fractions leaves.
 * @param {number} amount
 */
export const roundAmount = (amount) => Number(amount.toFixed(6));

/** @param {string} digits */
export const isAbridged = (digits) => digits.length > MOST_DIGITS_IN_FULL;

/** @param {string} digits A count, which may be far beyond a double. */
export function productCount(digits) {
  if (!isAbridged(digits)) return plural(Number(digits), "product");
  const exponent = Array.from(String(digits.length - 1), (digit) => SUPERSCRIPTS[Number(digit)]).join("");
  return `About ${(Number(digits.slice(0, 3)) / 100).toLocaleString()} × 10${exponent} products`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export const plural = (count, noun) => `${count.toLocaleString()} ${noun}${count === 1 ? "" : "s"}`;

/**
 * @param {Catalog} catalog
 * @param {Choice} choice
 */
export function valueText(catalog, { name, value }) {
  if (!catalog.isFeature(name)) return String(value);
  return String(value) === "true" ? "selected" : "excluded";
}

/**
 * @param {Catalog} catalog
 * @param {Choice} choice
 */
export const choiceText = (catalog, choice) => `${choice.name}: ${valueText(catalog, choice)}`;

/**
 * Search ignores case and accents, and a space finds the `_` of a feature's name.
 * @param {string} text
 */
export const searchable = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").replaceAll("_", " ").toLowerCase();
