import { isResponse } from "../../support/http.js";
import { isAnswer } from "../../wrapper/report.js";
import type * as api from "./api.js";
import type { Span } from "./span.js";

const HTTP_STATUSES: Record<number, string | undefined> = {
  401: "unauthenticated",
  403: "permission_denied",
  404: "not_found",
  409: "already_exists",
  413: "failed_precondition",
  429: "resource_exhausted",
  499: "cancelled",
  501: "unimplemented",
  503: "unavailable",
  504: "deadline_exceeded",
};

export function statusOf(status: number): api.SpanStatus {
  if (status < 400) return { code: 1 };
  return {
    code: 2,
    message: HTTP_STATUSES[status] ?? (status < 500 ? "invalid_argument" : "internal_error"),
  };
}

export function noteHttpStatus(span: api.Span, status: number): void {
  span.setAttribute("http.response.status_code", status).setStatus(statusOf(status));
}

/** A failure that the application has named itself keeps that name. */
export function noteFailure(span: Span): void {
  if (!span.statusWord || span.statusWord === "ok") span.setStatus({ code: 2 });
}

/** Ends a span as its work did. A Response, returned or thrown, gives its own status. */
export function endAs(span: Span, hasFailed: boolean, value: unknown, time?: number): void {
  if (isResponse(value)) {
    const { statusWord: status } = span;
    noteHttpStatus(span, value.status);
    if (status && status !== "ok") span.statusWord = status;
  }
  if (hasFailed && !isAnswer(value)) noteFailure(span);
  span.end(time);
}
