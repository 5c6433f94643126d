import { allowanceOf } from "../core/client/allowance.js";
import type { Client } from "../core/client/api.js";
import { createClient } from "../core/client/client.js";
import type { ClientOptions, Integration, WaitUntilContext } from "../core/client/options.js";
import { Scope } from "../core/client/scope.js";
import type { RequestDataOptions } from "../core/event/collection.js";
import type { RequestLike } from "../core/event/request.js";
import { markEntry } from "../core/support/own-frames.js";
import { captureCheckIn } from "../features/monitors/check-in.js";
import type { CheckIn, MonitorConfig } from "../features/monitors/types.js";
import { adapt, SdkClient, type SdkIntegration, setUp } from "./client.js";
import { chooseIntegrations, withoutEffect } from "./integrations.js";
import { coreOf, flatten, SdkScope } from "./scope.js";
import { type SdkSendingOptions, sendingOptionsOf } from "./transport.js";

/** A Worker's `ctx`, or the `FetchEvent` of a service-worker script. */
type Context = WaitUntilContext & { request?: RequestLike };

export interface ToucanOptions
  extends Omit<
      ClientOptions,
      "integrations" | "context" | "defaultIntegrations" | keyof SdkSendingOptions
    >,
    SdkSendingOptions {
  context?: Context;
  /** The same as `context`. */
  event?: Context;
  integrations?: SdkIntegration[] | ((defaults: SdkIntegration[]) => SdkIntegration[]);
  /** With `false` and no `requestDataIntegration`, nothing of the request is sent. */
  defaultIntegrations?: false | SdkIntegration[];
}

type RequestData = SdkIntegration & { options?: RequestDataOptions };

export function requestDataIntegration(options: RequestDataOptions = {}): SdkIntegration {
  const integration: RequestData = { name: "RequestData", options };
  return integration;
}

export function sessionTimingIntegration(): SdkIntegration {
  return withoutEffect("SessionTiming");
}

/** The class of toucan-js, over Kinglet's client. Of a request, only what is allowed leaves. */
export class Toucan extends SdkScope {
  constructor(options: ToucanOptions) {
    super(options instanceof Scope ? options : openClient(options ?? {}));
  }

  setEnabled(isEnabled: boolean): void {
    const { invocation } = coreOf(this);
    invocation.options = { ...invocation.options, enabled: isEnabled };
  }

  captureCheckIn(checkIn: CheckIn, config?: MonitorConfig): string {
    return captureCheckIn(coreOf(this) as Client, checkIn, config).checkInId;
  }

  getClient(): SdkClient {
    return new SdkClient(this);
  }

  /** The copy has its own data and its own `setEnabled`. Both draw on one cap, and flush together. */
  override clone(): Toucan {
    const scope = coreOf(this);
    const { invocation } = scope;
    invocation.pending ??= new Map();
    const copy = new Scope({ ...invocation, allowance: allowanceOf(invocation) }).update(
      flatten(scope),
    );
    return new Toucan(copy as ToucanOptions);
  }

  withScope<Result>(callback: (scope: Toucan) => Result): Result {
    markEntry(Toucan.prototype.withScope);
    return callback(this.clone());
  }
}

function openClient(given: ToucanOptions): Client {
  const {
    event,
    context = event,
    integrations,
    defaultIntegrations,
    transport,
    transportOptions,
    ...rest
  } = given;
  const all = chooseIntegrations(
    defaultIntegrations ?? [requestDataIntegration(given.requestDataOptions)],
    integrations,
  );
  const requestData: RequestData | undefined = all.find(({ name }) => name === "RequestData");
  const client: Client = createClient({
    maxBreadcrumbs: 100,
    ...sendingOptionsOf(given),
    ...rest,
    context,
    request: requestData && (given.request ?? context?.request),
    requestDataOptions: requestData?.options ?? {},
    integrations: all.map((each) => adapt(each, () => new SdkClient(client))) as Integration[],
  });
  setUp(all, new SdkClient(client));
  return client;
}
