// What Sentry keeps of each field.

import { MAX_STRING_LENGTH } from "../../kernel/event/budget.js";

export const EXTRA_BYTES = 16_384;
export const REQUEST_PART_BYTES = 8000;
/** Sentry adds a `type` to each. */
export const CONTEXT_BYTES = 7900;
export const BREADCRUMB_DATA_BYTES = 2048;
export const COOKIE_BYTES = 1800;

// In characters.
export const MAX_KEY_LENGTH = 200;
export const MAX_PATH_LENGTH = 256;
export const MAX_QUERY_LENGTH = 1000;
export const EVENT_TEXTS = { transaction: 200, logger: 64, server_name: 200 };
export const EXCEPTION_TEXTS = { type: 256 };
export const USER_TEXTS = { id: 128, username: 128, name: 128, email: 75 };
export const BREADCRUMB_TEXTS = { type: 128, category: 128, message: MAX_STRING_LENGTH };

export const LEVELS: unknown[] = ["fatal", "error", "warning", "log", "info", "debug"];
