import { once } from "node:events";

/**
 * Returns a function that gives the live bytes of a Worker's heap. A snapshot collects garbage
 * first. Miniflare must have been started with an `inspectorPort`.
 */
export async function watchHeap(miniflare, name) {
  const socket = new WebSocket(new URL(`/core:user:${name}`, await miniflare.getInspectorURL()));
  await once(socket, "open");
  let lastId = 0;
  return () =>
    new Promise((resolve) => {
      const id = ++lastId;
      let text = "";
      socket.onmessage = ({ data }) => {
        const message = JSON.parse(data);
        if (message.method === "HeapProfiler.addHeapSnapshotChunk") text += message.params.chunk;
        if (message.id === id) resolve(liveBytes(JSON.parse(text)));
      };
      socket.send(JSON.stringify({ id, method: "HeapProfiler.takeHeapSnapshot" }));
    });
}

/** Compiled code is left out: it grows as V8 optimizes, whatever the program keeps. */
function liveBytes({ snapshot: { meta }, nodes }) {
  const [type, size] = ["type", "self_size"].map((field) => meta.node_fields.indexOf(field));
  const code = meta.node_types[type].indexOf("code");
  let total = 0;
  for (let at = 0; at < nodes.length; at += meta.node_fields.length) {
    if (nodes[at + type] !== code) total += nodes[at + size];
  }
  return total;
}
