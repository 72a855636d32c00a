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
   * Nothing may be posted until the worker's first message. No listener is called after `terminate`.
   * @param {string} binary
   * @param {(text: string) => void} onMessage
   * @param {(cause: string) => void} onError
   * @returns {{ post: (text: string) => void, terminate: () => void }}
   */
  const launch = (binary, onMessage, onError) => {
    /** The worker, and then the helpers of its solve. @type {Worker[]} */
    let crew = [];
    let [wanted, hirings] = [true, 0];
    /** @type {(keep: number) => void} */
    const dismiss = (keep) => {
      crew.slice(keep).forEach((worker) => worker.terminate());
      crew = crew.slice(0, keep);
    };

    /** Text is for the page. The rest is between the members: see `src/post/workers.rs`. @type {(program: Program) => void} */
    const start = (program) => {
      const [worker, member] = [new Worker(program.script, { name: binary }), crew.length];
      let isLoaded = member === 0;
      worker.onmessage = ({ data }) => {
        if (crew[member] !== worker) return;
        if (typeof data === "number") hire(program, data);
        else if (typeof data !== "string") crew[data[0]]?.postMessage([member, data[1], hirings], [data[1].buffer]);
        else if (isLoaded) onMessage(data);
        else isLoaded = true;
      };
      worker.onerror = (event) => {
        event.preventDefault();
        if (crew[member] === worker && isLoaded) onError(event.message ?? "");
      };
      worker.postMessage(program.module);
      crew.push(worker);
    };

    /** @type {(program: Program, count: number) => void} */
    const hire = (program, count) => {
      dismiss(1);
      hirings += 1;
      try {
        while (crew.length <= count) start(program);
      } catch {
        // The solve does without those that cannot be started.
      }
    };

    const program = programs.get(binary) ?? prepare(binary);
    programs.set(binary, program);
    program.then((loaded) => wanted && start(loaded)).catch((error) => wanted && onError(String(error)));
    return {
      post: (text) => crew[0]?.postMessage(text),
      terminate() {
        wanted = false;
        dismiss(0);
      },
    };
  };

  Object.assign(globalThis, { holdfast: { compile, launch } });
}
