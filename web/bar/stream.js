/**
 * Reads server-sent events from a response, however its bytes are split.
 * @param {ReadableStream<Uint8Array>} body
 * @returns {AsyncGenerator<{event: string, data: any}>}
 */
export async function* readEvents(body) {
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let pending = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const frames = (pending + decoder.decode(chunk.value, { stream: true })).split("\n\n");
    pending = frames.pop() ?? "";
    for (const lines of frames.map((frame) => frame.split("\n"))) {
      const field = (/** @type {string} */ name) =>
        lines.find((line) => line.startsWith(name))?.slice(name.length);
      const [event, data] = [field("event: "), field("data: ")];
      if (event && data) yield { event, data: JSON.parse(data) };
    }
  }
}
