// A worker's script, which follows that of wasm-bindgen. The first message brings the module, and each later one a job.

/* global wasm_bindgen */

onmessage = ({ data: module }) => {
  const ready = wasm_bindgen({ module_or_path: module });
  onmessage = async ({ data: { route, body, language } }) => {
    try {
      await ready;
      const bytes = typeof body === "string" ? new TextEncoder().encode(body) : new Uint8Array(body);
      postMessage({ answer: wasm_bindgen[route](bytes, language) });
    } catch (thrown) {
      // Rust refuses with a string. Anything else has stopped it halfway.
      postMessage(typeof thrown === "string" ? { refusal: thrown } : { crash: String(thrown) });
    }
  };
};
