import type {
  Attachment,
  Breadcrumb,
  Context,
  Contexts,
  EventProcessor,
  Extras,
  Primitive,
  SeverityLevel,
  Tags,
  User,
} from "../event/types.js";
import { type Fields, read } from "../support/read.js";
import { warn } from "../support/warn.js";
import { DEFAULT_MAX_BREADCRUMBS, snapshot } from "./breadcrumbs.js";
import type { Invocation } from "./invocation.js";
import type { BreadcrumbHint, CaptureContext, Scope } from "./types.js";

/**
 * One layer of scope data. A capture merges the layers from the root down, so a child costs no
 * copy, and each field is allocated on first use, so a healthy request costs next to nothing.
 */
export class Layer {
  declare tags?: Tags;
  declare extra?: Extras;
  declare contexts?: Contexts;
  declare user?: User | null;
  declare level?: SeverityLevel;
  declare fingerprint?: string[];
  declare transaction?: string;
  declare breadcrumbs?: Breadcrumb[];
  declare attachments?: Attachment[];
  declare processors?: EventProcessor[];

  invocation: Invocation;
  parent?: Layer;

  constructor(invocation: Invocation, parent?: Layer) {
    this.invocation = invocation;
    this.parent = parent;
  }

  setTag(key: string, value: Primitive): this {
    return this.update({ tags: { [key]: value } });
  }

  setTags(tags: Tags): this {
    return this.update({ tags });
  }

  setExtra(key: string, value: unknown): this {
    return this.update({ extra: { [key]: value } });
  }

  setExtras(extra: Extras): this {
    return this.update({ extra });
  }

  setContext(name: string, context: Context | null): this {
    return this.update({ contexts: { [name]: context ?? undefined } });
  }

  setUser(user: User | null): this {
    return this.update({ user });
  }

  setLevel(level: SeverityLevel): this {
    return this.update({ level });
  }

  setFingerprint(fingerprint: string[]): this {
    return this.update({ fingerprint });
  }

  setTransactionName(transaction?: string): this {
    this.transaction = transaction;
    return this;
  }

  addAttachment(attachment: Attachment): this {
    return this.update({ attachments: [attachment] });
  }

  addEventProcessor(processor: EventProcessor): this {
    return this.update({ processors: [processor] });
  }

  addBreadcrumb(breadcrumb: Breadcrumb, hint?: BreadcrumbHint): this {
    const { beforeBreadcrumb, maxBreadcrumbs = DEFAULT_MAX_BREADCRUMBS } = this.invocation.options;
    try {
      const kept = beforeBreadcrumb ? beforeBreadcrumb({ ...breadcrumb }, hint) : breadcrumb;
      if (kept) {
        const flat = snapshot(kept);
        flat.timestamp ??= Date.now() / 1000;
        this.breadcrumbs ??= [];
        if (this.breadcrumbs.push(flat) > maxBreadcrumbs) this.breadcrumbs.shift();
      }
    } catch (error) {
      warn("A breadcrumb was dropped", error);
    }
    return this;
  }

  clearBreadcrumbs(): this {
    this.breadcrumbs = [];
    return this;
  }

  /** Merges a capture context, another layer or an event: their fields have the same names. */
  update(context?: CaptureContext | Partial<Layer>): this {
    try {
      if (typeof context === "function") context(this as unknown as Scope);
      else for (const field in context) this.#merge(field, read(context, field));
    } catch (error) {
      warn("Scope data was dropped", error);
    }
    return this;
  }

  #merge(field: string, value: unknown): void {
    if (value === undefined) return;
    const own = this as Fields;
    switch (field) {
      case "tags":
      case "extra":
      case "contexts":
        own[field] ??= {};
        for (const key in value as Fields) (own[field] as Fields)[key] = read(value, key);
        break;
      case "breadcrumbs":
      case "attachments":
      case "processors":
        own[field] = ((own[field] ?? []) as unknown[]).concat(value);
        break;
      case "user":
      case "level":
      case "fingerprint":
      case "transaction":
        own[field] = value;
    }
  }
}
