import { handleError, sentryInstrumentation, tracingIntegration } from "kinglet/react-router";
import { renderToReadableStream } from "react-dom/server";
import { ServerRouter } from "react-router";

export { handleError };
export const instrumentations = [
  sentryInstrumentation({ integrations: [tracingIntegration()], tracesSampleRate: 1 }),
];

export default async function render(request, status, headers, context) {
  const body = await renderToReadableStream(<ServerRouter context={context} url={request.url} />, {
    onError: (error) => handleError(error, { request }),
  });
  headers.set("content-type", "text/html");
  return new Response(body, { status, headers });
}
