// Fits each slide's content to the screen, and then starts reveal.js.
/* global Reveal, RevealZoom */
const SIZES = [36, 34, 32, 30, 28]; // of text, in pixels of a slide 1280 wide

/**
 * @param {HTMLElement} body A slide's content.
 * @returns {boolean} Whether all of it is in view.
 */
function fits(body) {
  return body.scrollHeight <= body.clientHeight + 1 && body.scrollWidth <= body.clientWidth + 1;
}

/**
 * Take the last paragraph, or the last item of a list, from a slide that has others.
 * @param {HTMLElement} body The slide's content.
 * @param {HTMLElement} next That of the slide that continues it.
 * @returns {boolean} Whether there was one to take.
 */
function carryOver(body, next) {
  const last = body.lastElementChild;
  if (last.matches("ul, ol") && last.children.length > 1) {
    if (next.firstElementChild?.tagName !== last.tagName) next.prepend(last.cloneNode());
    next.firstElementChild.prepend(last.lastElementChild);
    next.firstElementChild.start = last.start + last.children.length;
  } else if (body.children.length > 1) {
    next.prepend(last);
    // A formula goes with the words that lead to it.
    if (last.matches("div.math") && body.children.length > 1) next.prepend(body.lastElementChild);
  } else {
    return false;
  }
  return true;
}

/**
 * Move a statement, an idea or a table to the slide before it, if both fit there in large type.
 * @param {HTMLElement} slide The section that holds it.
 */
function joinPrevious(slide) {
  const previous = slide.previousElementSibling;
  if (!previous.matches(".statement, .text") || previous.firstChild.innerHTML !== slide.firstChild.innerHTML) return;
  const [body, own] = [previous, slide].map((section) => section.querySelector(".body"));
  const parts = [...own.children];
  body.append(...parts);
  body.style.fontSize = `${SIZES[2]}px`;
  if (fits(body)) slide.remove();
  else own.append(...parts);
}

/**
 * Use the largest text that fits. If none does, continue on a new slide.
 * @param {HTMLElement} slide A section of the deck.
 */
function fitText(slide) {
  const body = slide.querySelector(".body");
  for (const size of SIZES) {
    body.style.fontSize = `${size}px`;
    if (fits(body)) return;
  }
  const [more, next] = [slide.cloneNode(), body.cloneNode()];
  body.style.fontSize = `${SIZES[2]}px`;
  while (!fits(body) && carryOver(body, next));
  if (!next.children.length) {
    body.style.fontSize = `${SIZES.at(-1)}px`;
    return;
  }
  more.append(slide.querySelector("h2").cloneNode(true), next);
  slide.after(more);
  fitText(slide);
  fitText(more);
}

/**
 * Enlarge a figure to fill its place, with its caption beside it.
 * @param {HTMLElement} picture A figure's place and the text beside it.
 */
function fitFigure(picture) {
  const [place, aside] = picture.children;
  const figure = place.firstElementChild;
  const caption = figure.querySelector("figcaption");
  // A question and a caption together are too much to read from a seat.
  if (aside.children.length) caption.hidden = true;
  else aside.append(caption);
  for (let size = 30; size >= 22; size--) {
    aside.style.fontSize = `${size}px`;
    if (fits(aside)) break;
  }
  picture.closest("section").classList.toggle("tall", figure.offsetHeight > 480);
  new ResizeObserver(() => {
    const scale = Math.min(place.clientWidth / figure.offsetWidth, place.clientHeight / figure.offsetHeight);
    if (scale) figure.style.scale = scale;
  }).observe(figure);
}

window.MathJax = {
  options: { enableMenu: false },
  chtml: { matchFontHeight: false, scale: 1.08 },
  startup: {
    async pageReady() {
      await MathJax.startup.defaultPageReady();
      await document.fonts.ready;
      document.querySelectorAll(".picture").forEach(fitFigure);
      // Backwards, so that a statement takes its idea before the words that lead to it.
      [...document.querySelectorAll(".follows")].reverse().forEach(joinPrevious);
      document.querySelectorAll(".slides > section").forEach(fitText);
      const look = { center: false, transition: "none", slideNumber: "c/t", controls: false };
      const size = { width: 1280, height: 720, margin: 0, maxScale: 4, scrollActivationWidth: null };
      const keyboardCondition = (/** @type {KeyboardEvent} */ event) => !event.target.matches("select");
      await Reveal.initialize({ ...look, ...size, hash: true, keyboardCondition, plugins: [RevealZoom] });
      Reveal.on("slidechanged", Reveal.getPlugin("zoom").destroy); // which only zooms out
    },
  },
};

// A clicker must turn the page even while a control has the focus.
window.addEventListener("keydown", (event) => {
  if (!["PageDown", "PageUp"].includes(event.key)) return;
  event.preventDefault();
  event.stopPropagation();
  document.activeElement.blur();
  if (event.key === "PageDown") Reveal.next();
  else Reveal.prev();
}, true);

// A click that zooms must not also move a handle.
window.addEventListener("pointerdown", (event) => {
  if (event.altKey || event.ctrlKey) event.stopPropagation();
}, true);

// Some clickers send arrows, so a control moved with the mouse gives the keys back.
window.addEventListener("pointerup", () => {
  const control = document.activeElement.shadowRoot?.activeElement ?? document.activeElement;
  if (control.matches("select")) control.addEventListener("change", () => control.blur(), { once: true });
  else if (!control.matches("textarea, input:not([type=range])")) control.blur();
});
