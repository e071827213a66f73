// Runs lexbuild inside the browser, for the page that is one file.
//
// As on the server, two jobs run at once, so a slow drawing does not hold up typing. Nothing can interrupt
// WebAssembly, so a worker that overruns is ended, and a new one takes the jobs that wait.

import { byId } from "./dom.js";
import { locale, tr } from "./locale.js";
import { unpack } from "./packing.js";

/**
 * @typedef {object} Job
 * @property {string} route
 * @property {string | ArrayBuffer} body
 * @property {string} kind
 * @property {(answer: string) => void} resolve
 * @property {(error: Error) => void} reject
 */

/** The server's limit too. */
const MAX_SECONDS = 60;
/** How much longer an outdated job may run. Most end by then, which spares a new worker. */
const GRACE = 500;
const KINDS_FOR_TYPING = ["grammar", "tape", "walks", "decode"];

export class Workers {
  #typing;
  #others;

  constructor() {
    const script = URL.createObjectURL(new Blob([byId("worker").textContent], { type: "text/javascript" }));
    const module = unpack(byId("engine").textContent).then((bytes) => WebAssembly.compile(bytes));
    this.#typing = new Queue(script, module);
    this.#others = new Queue(script, module);
  }

  /** @type {(route: string, body: string | ArrayBuffer, kind: string) => Promise<string>} */
  run = (route, body, kind) =>
    new Promise((resolve, reject) => this.#queueFor(kind).add({ route, body, kind, resolve, reject }));

  /** @param {string} kind */
  outdate(kind) {
    this.#queueFor(kind).outdate(kind);
  }

  /** @param {string} kind */
  #queueFor(kind) {
    return KINDS_FOR_TYPING.includes(kind) ? this.#typing : this.#others;
  }
}

/** One worker, and its jobs. It is at work on the first. */
class Queue {
  /** @type {Job[]} */
  #jobs = [];
  #script;
  #module;
  #worker;
  /** @type {number[]} */
  #timers = [];

  /**
   * @param {string} script
   * @param {Promise<WebAssembly.Module>} module
   */
  constructor(script, module) {
    this.#script = script;
    this.#module = module;
    this.#worker = this.#spawn();
  }

  /** @param {Job} job */
  add(job) {
    if (this.#jobs.push(job) === 1) this.#start(job);
  }

  /** @param {string} kind */
  outdate(kind) {
    if (this.#jobs.at(0)?.kind === kind) this.#limit(GRACE, tr("a later edit has taken its place"));
  }

  async #spawn() {
    const worker = new Worker(this.#script);
    worker.onerror = () => {
      const failure = new Error(tr("this browser does not let the page start a worker"));
      this.#worker = Promise.reject(failure);
      this.#worker.catch(() => this.#finish(failure));
    };
    worker.onmessage = ({ data: { answer, refusal, crash } }) => {
      if (crash) this.#replace(tr("lexbuild ran out of memory in the browser, or has a bug ({crash})", { crash }));
      else this.#finish(answer ?? new Error(refusal));
    };
    worker.postMessage(await this.#module);
    return worker;
  }

  /** @param {Job} job */
  #start(job) {
    this.#limit(
      MAX_SECONDS * 1000,
      tr("that passes the page's limit of {limit} s: use the `lexbuild` command", { limit: MAX_SECONDS }),
    );
    const isDue = () => job === this.#jobs[0];
    this.#worker.then(
      (worker) => isDue() && worker.postMessage({ route: job.route, body: job.body, language: locale }),
      (error) => isDue() && this.#finish(new Error(tr("lexbuild cannot run here: {cause}", { cause: error.message }))),
    );
  }

  /** @type {(milliseconds: number, cause: string) => void} */
  #limit(milliseconds, cause) {
    this.#timers.push(setTimeout(() => this.#replace(cause), milliseconds));
  }

  /** @param {string} cause */
  #replace(cause) {
    void this.#worker.then((worker) => {
      worker.onmessage = null;
      worker.terminate();
    });
    this.#worker = this.#spawn();
    this.#finish(new Error(cause));
  }

  /** @param {string | Error} result */
  #finish(result) {
    this.#timers.splice(0).forEach(clearTimeout);
    const job = this.#jobs.shift();
    if (typeof result === "string") job?.resolve(result);
    else job?.reject(result);
    if (this.#jobs.length > 0) this.#start(this.#jobs[0]);
  }
}
