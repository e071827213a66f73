// The controls that move through a lesson: the steps by which one stage comes about.

import { byId, clamp, find } from "./dom.js";
import { tr } from "./locale.js";

/** @import { Frame, Lesson } from "./types.js" */

const PLAY_INTERVAL = 900;

export class Stepper {
  /** Called with the step to show, or with `null` for the finished stage. @type {(frame: Frame | null) => void} */
  onFrame = () => {};
  /** Asked for the lesson when stepping starts. @type {() => Promise<Lesson | null>} */
  loadLesson = async () => null;
  /** @type {(error: Error) => void} */
  onFailure = () => {};

  /** @type {Lesson | null} */
  #lesson = null;
  #step = 0;
  #slider = find("#step-slider", HTMLInputElement);
  #player = 0;
  /** Counts starts and stops, so that a lesson is dropped if another came while it loaded. */
  #requests = 0;
  #invitation = "";
  #tab = "";
  /** Where the user was in the lessons of the other tabs. @type {Map<string, {lesson: Lesson, step: number}>} */
  #bookmarks = new Map();

  constructor() {
    byId("step-start").addEventListener("click", () => this.start());
    byId("step-back").addEventListener("click", () => this.move(-1));
    byId("step-on").addEventListener("click", () => this.move(1));
    byId("step-play").addEventListener("click", () => (this.#player ? this.#pause() : this.#play()));
    byId("step-stop").addEventListener("click", () => this.stop());
    this.#slider.addEventListener("input", () => this.move(this.#slider.valueAsNumber - this.#step));
  }

  /**
   * Goes back to the step at which a tab was left, or else says what its stage is.
   * @param {string} tab
   * @param {string} invitation
   * @param {boolean} hasLesson
   */
  offer(tab, invitation, hasLesson) {
    if (this.#lesson) this.#bookmarks.set(this.#tab, { lesson: this.#lesson, step: this.#step });
    this.stop();
    this.#tab = tab;
    byId("story").textContent = this.#invitation = invitation;
    find("#step-start", HTMLButtonElement).disabled = !hasLesson;
    const bookmark = this.#bookmarks.get(tab);
    this.#bookmarks.delete(tab);
    if (bookmark) this.#show(bookmark.lesson, bookmark.step);
  }

  /** Stops, and drops the places in all lessons, since an edit has outdated them. */
  forget() {
    this.stop();
    this.#bookmarks.clear();
  }

  start() {
    return this.#open(this.loadLesson, false);
  }

  /**
   * @param {() => Promise<Lesson | null>} load
   * @param {boolean} isAtEnd
   */
  async #open(load, isAtEnd) {
    const request = ++this.#requests;
    byId("stepper").ariaBusy = "true";
    const lesson = await load().catch((error) => {
      this.#pause();
      this.onFailure(error);
    });
    byId("stepper").ariaBusy = "false";
    if (!lesson || request !== this.#requests) return;
    this.#show(lesson, isAtEnd ? lesson.length - 1 : (lesson.firstStep ?? 0));
  }

  /** @type {(lesson: Lesson, step: number) => void} */
  #show(lesson, step) {
    this.#setLesson(lesson);
    this.#slider.max = String(lesson.length - 1);
    this.#goTo(step);
  }

  stop() {
    this.#requests++;
    if (!this.#lesson) return;
    this.#pause();
    this.#setLesson(null);
    byId("story").textContent = this.#invitation;
    this.onFrame(null);
  }

  /** @param {number} steps */
  move(steps) {
    this.#pause();
    if (this.#lesson) this.#goTo(this.#step + steps);
    else void this.start();
  }

  /** @param {Lesson | null} lesson */
  #setLesson(lesson) {
    const hadFocus = byId("stepper").contains(document.activeElement);
    this.#lesson = lesson;
    byId("step-start").hidden = lesson !== null;
    byId("step-controls").hidden = byId("detail").hidden = lesson === null;
    if (hadFocus) byId(lesson ? "step-on" : "step-start").focus();
  }

  /** @param {number} step */
  #goTo(step) {
    if (!this.#lesson) return;
    const { before, after, length } = this.#lesson;
    const last = length - 1;
    if (step < 0 && before) return void this.#open(before, true);
    if (step > last && after) return void this.#open(after, false);
    this.#slider.valueAsNumber = this.#step = clamp(step, 0, last);
    byId("step-count").textContent = `${this.#step + 1} / ${last + 1}`;
    // A button that is disabled would drop the focus.
    byId("step-back").ariaDisabled = String(this.#step === 0 && !before);
    byId("step-on").ariaDisabled = String(this.#step === last && !after);
    if (this.#step === last && !after) this.#pause();
    const frame = this.#lesson.frame(this.#step);
    byId("story").replaceChildren(...frame.story);
    byId("detail").replaceChildren(...frame.detail);
    this.onFrame(frame);
  }

  #play() {
    if (this.#step + 1 === this.#lesson?.length && !this.#lesson.after) this.#goTo(0);
    this.#player = setInterval(() => this.#goTo(this.#step + 1), PLAY_INTERVAL);
    byId("step-play").textContent = tr("Pause");
  }

  #pause() {
    clearInterval(this.#player);
    this.#player = 0;
    byId("step-play").textContent = tr("Play");
  }
}
