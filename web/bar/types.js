/**
 * The API's shapes, and the search bar's state. Only the type checker reads this file.
 *
 * @typedef {[start: number, end: number][]} Ranges
 * @typedef {{id: string, name: string}} Named
 * @typedef {{text: string, in: string, label?: ?string, ranges: Ranges, cut?: [boolean, boolean]}} Snippet
 * @typedef {{in: string, label: ?string, text: string, at: ?string, page: ?number, ranges: Ranges}} Part
 * @typedef {Result & {parts: Part[], lastPage: ?number}} WholeRecord
 * @typedef {{results: Result[], more: boolean, total?: number}} Page
 * @typedef {{text: string, parameter: string, value: string}} Understood
 * @typedef {{errors: string[], notice?: string, understood?: Understood[], best?: ?{event: string, id: string}}} Done
 * @typedef {{value: string, label: string, count: number}} Facet
 * @typedef {{totals: Record<string, number>, facets: Record<string, Facet[] | undefined>}} Counts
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
 * @property {string} [excerpt]
 * @property {Ranges} [titleRanges]
 * @property {string[]} [missing] The words of the query that a partial match lacks.
 *
 * @typedef {object} State An empty string means that a key is not set.
 * @property {string} q
 * @property {string} org
 * @property {string} project
 * @property {string} type
 * @property {string} format
 * @property {string} status
 * @property {string} state
 * @property {string} assignee
 * @property {string} overdue
 * @property {string} dueFrom
 * @property {string} dueTo
 * @property {string} createdFrom
 * @property {string} createdTo
 * @property {string} sort
 * @property {string} asText The parameters that are not to be read out of `q`.
 * @property {string} layout `table`, or else the list.
 * @property {string} open The id of the record that was opened.
 */
export {};
