/**
 * The shapes of the site's own routes. Only the type checker reads this file.
 *
 * @typedef {{autodesk: boolean, banner: ?string, publicUrl: string, version: string}} Info
 * @typedef {{name: ?string, email: ?string, role: string, acc: "connected" | "reconnect" | "none"}} Me
 * @typedef {{busy: boolean, notice: ?string, projects: ModuleStatus[]}} SyncStatus
 * @typedef {{meaning: number, model: {state: string, embedded: number, message: string}, scans: {message: string}, accFiles: ?{unread: number, message: string}}} Backlog
 *
 * @typedef {object} ModuleStatus
 * @property {string} projectId
 * @property {string} projectName
 * @property {string} module
 * @property {string} state
 * @property {number} items
 * @property {number} awaitingDetails
 * @property {?number} secondsLeft
 * @property {?string} lastSuccessAt
 * @property {?string} error
 */
export {};
