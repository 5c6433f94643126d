// The types of every entry that captures events.

export type {
  BreadcrumbHint,
  CaptureContext,
  CaptureHint,
  Scope,
  ScopeContext,
} from "../../kernel/api.js";
export type {
  Attachment,
  Breadcrumb,
  Event,
  Event as ErrorEvent,
  EventHint,
  EventProcessor,
  Exception,
  SeverityLevel,
  StackFrame,
  User,
} from "../../kernel/event/types.js";
export type { Delivery, DeliveryReason } from "../../kernel/transport/types.js";
