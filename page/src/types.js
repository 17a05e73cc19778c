// The shapes of the API, as `openapi.json` gives them.

/** @typedef {string | number} Value */
/** @typedef {Value[] | {ranges: [number, number][]}} Values */
/** @typedef {{name: string, value: Value}} Choice */
/** @typedef {Choice & {to: Value}} Change */
/** @typedef {{parent: string | null, group: string, first_in_group: string, abstract: boolean}} Feature */
/** @typedef {{name: string, values: Values, feature?: Feature}} Option */
/** @typedef {{revision: string, error: string | null}} Status */
/** @typedef {{revision: string, possible: boolean, values: Record<string, Values>}} ValuesAnswer */
/** @typedef {{revision: string, count: string}} CountAnswer */
/** @typedef {{file: string | null, sheet: string | null, row: number | null, rows: number[], text: string}} Rule */
/** @typedef {{possible: boolean, choices: Choice[], rules: Rule[] | null, repair: Change[] | null}} WhyAnswer */
/** @typedef {Choice & {rules: Rule[], through?: number}} Finding */

/**
 * @typedef {object} CatalogAnswer
 * @property {string} revision
 * @property {string} name
 * @property {boolean} has_prices
 * @property {string | null} currency
 * @property {string[]} warnings
 * @property {Option[]} options
 */

/**
 * @typedef {object} PriceAnswer
 * @property {string} revision
 * @property {number | null} least
 * @property {number | null} greatest
 * @property {Record<string, Value> | null} cheapest
 * @property {Record<string, Record<string, [number, number]>>} values
 */

/**
 * @typedef {object} AuditAnswer
 * @property {Rule[] | null} contradiction
 * @property {Finding[]} dead
 * @property {Finding[]} forced
 * @property {(Rule & {rules: Rule[]})[]} redundant
 * @property {Rule[]} unused
 */

/** @typedef {ReadonlyMap<string, Value>} Choices A map, since a name may be `__proto__`. */
/** @typedef {{choices: Choices, budget: number | null}} Selection All that a link or an undo restores. */

export {};
