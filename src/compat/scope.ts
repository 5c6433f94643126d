import { createInvocation, type Trace } from "../core/client/invocation.js";
import { Scope } from "../core/client/scope.js";
import { mergeData, type ScopeData } from "../core/client/scope-data.js";
import type {
  Breadcrumb,
  Contexts,
  Extras,
  SeverityLevel,
  Tags,
  User,
} from "../core/event/types.js";
import { warn } from "../core/support/warn.js";
import { findScope } from "../invocation/current.js";
import { IdScope } from "../invocation/id-scope.js";
import { currentTrace, newTrace } from "../invocation/trace.js";

export interface ScopeSnapshot {
  tags: Tags;
  extra: Extras;
  contexts: Contexts;
  attributes: Record<string, unknown>;
  user: User;
  breadcrumbs: Breadcrumb[];
  fingerprint: string[];
  level?: SeverityLevel;
  transactionName?: string;
}

export interface PropagationContext {
  traceId: string;
  parentSpanId?: string;
  sampled?: boolean;
  sampleRand?: number;
}

/** The scope behind a view. They are one object, which only the types tell apart. */
export function coreOf(view: object): Scope {
  return view as Scope;
}

export function flatten(scope: Scope): ScopeData {
  const data = scope.inherited();
  mergeData(data, scope.data);
  return data;
}

/** A scope with the further methods that it has in Sentry's SDKs. A new one is blank. */
export class SdkScope extends IdScope {
  constructor(scope: object = new Scope(findScope()?.invocation ?? createInvocation({}, false))) {
    super(scope);
  }

  clone(): SdkScope {
    const scope = coreOf(this);
    return new SdkScope(new Scope(scope.invocation).update(flatten(scope)));
  }

  /** Clears what was set on this scope. Its event processors stay. */
  clear(): this {
    const { data } = coreOf(this);
    for (const key of Object.keys(data) as (keyof ScopeData)[]) {
      if (key !== "processors" && key !== "trace") data[key] = undefined;
    }
    return this;
  }

  clearAttachments(): this {
    coreOf(this).data.attachments = undefined;
    return this;
  }

  removeAttribute(key: string): this {
    coreOf(this).data.attributes?.delete(key);
    return this;
  }

  getUser(): User | undefined {
    return flatten(coreOf(this)).user ?? undefined;
  }

  getLastBreadcrumb(): Breadcrumb | undefined {
    return flatten(coreOf(this)).breadcrumbs?.at(-1);
  }

  getScopeData(): ScopeSnapshot {
    const {
      tags,
      extra,
      contexts,
      attributes,
      user,
      breadcrumbs,
      fingerprint,
      level,
      transaction,
    } = flatten(coreOf(this));
    return {
      tags: Object.fromEntries(tags ?? []) as Tags,
      extra: Object.fromEntries(extra ?? []),
      contexts: Object.fromEntries(contexts ?? []) as Contexts,
      attributes: Object.fromEntries(attributes ?? []),
      user: user ?? {},
      breadcrumbs: breadcrumbs ?? [],
      fingerprint: fingerprint ?? [],
      level,
      transactionName: transaction,
    };
  }

  getPropagationContext(): PropagationContext {
    const { context, flag } = currentTrace(coreOf(this));
    const sampled = flag === undefined ? undefined : flag === "1";
    return { traceId: context.trace_id, parentSpanId: context.parent_span_id, sampled };
  }

  setPropagationContext({ traceId, parentSpanId, sampled }: PropagationContext): this {
    const scope = coreOf(this);
    if (!/^[\da-f]{32}$/.test(traceId)) {
      warn("setPropagationContext needs a trace id of 32 hex digits");
      return this;
    }
    const trace: Trace = newTrace(scope.invocation, { traceId, spanId: parentSpanId });
    scope.data.trace = Object.assign(trace, {
      flag: sampled === undefined ? undefined : `${Number(sampled)}`,
    });
    return this;
  }
}
