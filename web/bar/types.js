/**
 * The API's shapes, and the search bar's state. Only the type checker reads this file.
 *
 * @typedef {[start: number, end: number][]} Ranges
 * @typedef {{id: string, name: string}} Named
 * @typedef {{text: string, in: string, ranges: Ranges, cut?: [boolean, boolean]}} Snippet
 * @typedef {{in: string, label: ?string, text: string, at: ?string, page: ?number, ranges: Ranges}} Part
 * @typedef {Result & {parts: Part[], lastPage: ?number}} WholeRecord
 * @typedef {{results: Result[], more: boolean}} Page
 * @typedef {{errors: string[], notice?: string}} Done
 * @typedef {() => string | null | undefined | Promise<string | null | undefined>} GetToken
 *
 * @typedef {object} Result
 * @property {string} type
 * @property {string} id
 * @property {string} title
 * @property {?string} subtitle
 * @property {?string} projectName
 * @property {Record<string, string | null | undefined>} meta
 * @property {Snippet} [snippet]
 * @property {Ranges} [titleRanges]
 *
 * @typedef {object} State An empty string means that a key is not set.
 * @property {string} q
 * @property {string} org
 * @property {string} project
 * @property {string} type
 * @property {string} format
 * @property {string} status
 * @property {string} open The id of the record that was opened.
 */
export {};
