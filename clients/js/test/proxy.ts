// A node on loopback whose every answer a test chooses.
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";

import { createClient } from "../src/index.js";

/**
 * Serves `answer`, which gives a reply, a status, a status and a body, "drop" or "hang". It gets the
 * call, a way to forward it to `upstream`, and the request. This gives the host and port.
 */
export async function serve(t, upstream, answer) {
  const server = createServer(async (request, response) => {
    const call = await json(request);
    const init = {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(call),
    };
    const reply = await answer(call, async () => (await fetch(upstream, init)).text(), request);
    if (reply === "drop") response.destroy();
    else if (typeof reply === "number") response.writeHead(reply).end();
    else if (Array.isArray(reply)) response.writeHead(reply[0]).end(reply[1]);
    else if (reply !== "hang") response.end(reply);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  return `127.0.0.1:${server.address().port}`;
}

export async function proxyClient(t, upstream, answer, options?) {
  return createClient(`http://${await serve(t, upstream, answer)}`, options);
}

export const giving = (id, result) => JSON.stringify({ jsonrpc: "2.0", id, result });

export const refusing = (id, code, message = "no") =>
  JSON.stringify({ jsonrpc: "2.0", id, error: { code, message } });
