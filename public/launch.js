// Starts the page's workers. Trunk writes this script into the page.
//
// A worker runs from a blob. Unlike one that is loaded by its address, it then inherits the page's content security
// policy, and it can start from a `file:` address. Each module is compiled once, however many workers run it.

{
  /** What a worker runs after wasm-bindgen's script: its first message is its module. */
  const START = "onmessage = ({ data }) => { onmessage = null; wasm_bindgen.initSync({ module: data }); };";

  /**
   * A file of the app. `holdfast.html` holds each in an element, gzipped and in base64. The site has them in a folder
   * named after the build, so a page can never load another build's.
   * @type {(name: string) => Promise<Response>}
   */
  const load = async (name) => {
    const packed = document.getElementById(name)?.textContent;
    if (packed) {
      const { body } = await fetch(`data:application/gzip;base64,${packed}`);
      return new Response(body?.pipeThrough(new DecompressionStream("gzip")));
    }
    const folder = document.querySelector("meta[name=holdfast-workers]")?.getAttribute("content");
    const response = await fetch(`${folder}/${name}`);
    if (!response.ok) throw new Error(`${name}: status ${response.status}`);
    return response;
  };

  /** @type {(name: string) => Promise<WebAssembly.Module>} */
  const compile = async (name) => {
    const response = await load(name);
    const streams = response.headers.get("content-type") === "application/wasm";
    return streams ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
  };

  /** @typedef {{ script: string, module: WebAssembly.Module }} Program */
  /** @type {Map<string, Promise<Program>>} */
  const programs = new Map();

  /** @type {(binary: string) => Promise<Program>} */
  const prepare = async (binary) => {
    try {
      const [glue, module] = await Promise.all([load(`${binary}.js`), compile(`${binary}_bg.wasm`)]);
      const script = new Blob([await glue.text(), "\n", START], { type: "text/javascript" });
      return { script: URL.createObjectURL(script), module };
    } catch (error) {
      // The connection may be back for the next try.
      programs.delete(binary);
      throw error;
    }
  };

  /**
   * A worker, which `end` terminates with all its helpers.
   * @typedef {{ worker: Worker, send: (from: number, letter: Uint8Array) => void, end: () => void }} Member
   */

  /**
   * Nothing may be posted until the worker's first message. No listener is called after `terminate`.
   * @param {string} binary
   * @param {(text: string) => void} onMessage
   * @param {(cause: string) => void} onError
   * @returns {{ post: (text: string) => void, terminate: () => void }}
   */
  const launch = (binary, onMessage, onError) => {
    /** @type {Member | undefined} */
    let lead;
    let wanted = true;

    /**
     * Text is for the page. The rest is between the members: see `src/post/workers.rs`.
     * @param {Program} program
     * @param {(letter: Uint8Array) => void} [toLead] Only a helper has a lead.
     * @returns {Member}
     */
    const start = (program, toLead) => {
      const worker = new Worker(program.script, { name: binary });
      /** @type {Member[]} */
      const helpers = [];
      let [isAlive, isLoaded, hirings] = [true, !toLead, 0];
      const dismiss = () => helpers.splice(0).forEach((helper) => helper.end());
      /** @type {Member["send"]} */
      const send = (from, letter) => worker.postMessage([from, letter, hirings], [letter.buffer]);
      /** @type {(to: number, letter: Uint8Array) => void} */
      const carry = (to, letter) => (to === 0 ? toLead?.(letter) : helpers[to - 1]?.send(0, letter));
      /** @type {(count: number) => void} */
      const hire = (count) => {
        dismiss();
        hirings += 1;
        try {
          for (let member = 1; member <= count; member++) helpers.push(start(program, (letter) => send(member, letter)));
        } catch {
          // The solve does without those that cannot be started.
        }
      };
      worker.onmessage = ({ data }) => {
        if (!isAlive) return;
        if (typeof data === "number") hire(data);
        else if (typeof data !== "string") carry(data[0], data[1]);
        else if (isLoaded) onMessage(data);
        else isLoaded = true;
      };
      worker.onerror = (event) => {
        event.preventDefault();
        if (isAlive && isLoaded) onError(event.message ?? "");
      };
      worker.postMessage(program.module);
      const end = () => {
        isAlive = false;
        worker.terminate();
        dismiss();
      };
      return { worker, send, end };
    };

    const program = programs.get(binary) ?? prepare(binary);
    programs.set(binary, program);
    program.then((loaded) => wanted && (lead = start(loaded))).catch((error) => wanted && onError(String(error)));
    return {
      post: (text) => lead?.worker.postMessage(text),
      terminate() {
        wanted = false;
        lead?.end();
      },
    };
  };

  Object.assign(globalThis, { holdfast: { compile, launch } });
}
