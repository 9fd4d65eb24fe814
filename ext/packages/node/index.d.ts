/** Adds the functions to an open database, such as one of better-sqlite3. */
export function load(db: { loadExtension(path: string): unknown }): void;

/** The path of the library, for any driver that can load extensions. */
export function loadablePath(): string;
