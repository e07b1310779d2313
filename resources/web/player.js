// Shows the frames that Solverscope has drawn. It computes and paints nothing, and takes all text as text.
"use strict";

const byId = (id) => document.getElementById(id);

function make(tag, properties = {}, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
}

/** A labelled slider with a read-out. */
class Control {
    constructor(id, label, onMove, ...extras) {
        this.input = make("input", { id, type: "range", min: 0, step: 1, oninput: () => onMove(this.input.valueAsNumber) });
        this.output = make("output");
        this.row = make("div", { className: "control" }, make("span", {}, make("label", { htmlFor: id }, label), ...extras), this.input, this.output);
        byId("controls").append(this.row);
    }

    show(place, count, text) {
        Object.assign(this.input, { max: Math.max(count - 1, 0), value: place, disabled: count < 2 });
        this.input.setAttribute("aria-valuetext", text);
        this.output.textContent = text;
    }
}

function newFigure() {
    return make("figure", {}, make("figcaption", {}, make("b"), " ", make("span")),
        make("picture", {}, make("source", { media: "(max-width: 40rem)" }), make("img")));
}

function showPicture(figure, picture) {
    const narrow = picture.narrow ?? picture.image;
    figure.className = picture.narrow ? "wide" : "";
    figure.querySelector("b").textContent = picture.title;
    figure.querySelector("span").textContent = picture.caption;
    Object.assign(figure.querySelector("source"), { srcset: narrow.src, width: narrow.width, height: narrow.height });
    Object.assign(figure.querySelector("img"), picture.image, { alt: picture.alt });
}

class Player {
    constructor(reel) {
        this.reel = reel;
        this.notches = reel.sliders.map((slider) => slider.start);
        this.sliders = reel.sliders.map((slider, k) => new Control(`slider-${k + 1}`, slider.label, (notch) => this.slide(k, notch)));
        this.progress = make("ul", { id: "progress" });
        this.progress.setAttribute("aria-live", "polite");
        byId("controls").append(this.progress);
        this.button = make("button", { id: "play", type: "button", onclick: () => (this.timer ? this.pause() : this.play()) });
        this.steps = new Control("step", "Step", (frame) => this.goTo(frame, 0), this.button);
        this.stages = new Control("stage", "Stage", (stage) => this.goTo(this.stagedFrame(), stage));
        this.stages.row.hidden = !this.run().frames.some((frame) => frame.stages);
        this.followsEnd = true;
        const frame = this.nearestFrame(this.run().shown);
        this.goTo(frame, 1 + (this.run().frames[frame].stages ?? []).findIndex((one) => one.stage === reel.stage));
    }

    run() {
        return this.reel.runs[this.notches.reduceRight((index, notch, k) => index * this.reel.sliders[k].values.length + notch, 0)];
    }

    stagedFrame() {
        return (this.run().frames ?? []).findIndex((frame) => frame.stages);
    }

    nearestFrame(step) {
        const distances = (this.run().frames ?? []).map((frame) => Math.abs(frame.step - step));
        return distances.indexOf(Math.min(...distances));
    }

    /** Another run is shown where the lecturer stopped it, unless the reader has chosen a step. */
    slide(k, notch) {
        this.notches[k] = notch;
        this.pause();
        this.show(this.nearestFrame(this.followsEnd ? this.run().shown : this.chosenStep), 0);
    }

    goTo(frame, stage) {
        this.pause();
        this.chosenStep = this.run().frames[frame].step;
        this.followsEnd = this.chosenStep === this.run().shown;
        this.show(frame, stage);
    }

    play(last = this.run().frames.length - 1) {
        this.show(this.frame >= last ? 0 : this.frame, 0);
        this.button.textContent = "Pause";
        this.timer = setInterval(() => (this.frame + 1 >= last ? this.goTo(last, 0) : this.show(this.frame + 1, 0)), 300);
    }

    pause() {
        this.timer = clearInterval(this.timer);
        this.button.textContent = "Play";
    }

    show(frameIndex, stageIndex) {
        const run = this.run();
        const frames = run.frames ?? [];
        const frame = frames[frameIndex];
        const stages = frames[this.stagedFrame()]?.stages ?? [];
        const stage = stages[stageIndex - 1];
        this.frame = frameIndex;
        this.reel.sliders.forEach((slider, k) => this.sliders[k].show(this.notches[k], slider.values.length, slider.values[this.notches[k]]));
        this.steps.show(frameIndex, frames.length, frame ? `${frame.step} of ${run.iterations}` : "none");
        this.button.disabled = frames.length < 2;
        this.stages.show(stageIndex, stages.length + 1,
            stage?.label ?? (stages.length > 0 ? `drag to look inside step ${frames[this.stagedFrame()].step + 1}` : "drawn only for the first settings"));
        this.showBoard((stage ?? frame)?.pictures ?? []);
        this.showGoal(run);
        const summary = byId("summary");
        summary.textContent = run.refusal ?? `${run.heading} · ${frame.summary}`;
        Object.assign(summary.dataset, { step: frame?.step, residual: frame?.residual, iterations: run.iterations, status: run.status, command: run.command });
        byId("notes").replaceChildren(...(run.notes ?? []).map((note) => make("li", {}, note)));
    }

    showBoard(places) {
        const board = byId("board");
        if (board.children.length !== places.length) {
            board.replaceChildren(...places.map(newFigure));
        }
        places.forEach((place, k) => showPicture(board.children[k], this.reel.pictures[place]));
    }

    showGoal({ goal }) {
        const lines = (goal?.lines ?? []).map((line) =>
            make("li", { className: line.holds ? "holds" : "fails" }, `${line.holds ? "✓" : "✗"} ${line.wanted}: `, make("b", {}, line.found)));
        this.progress.replaceChildren(...lines, goal?.obstacle ?? "");
        this.progress.hidden = !goal;
        byId("reached")?.toggleAttribute("hidden", !goal?.met);
    }
}

function startPlayer() {
    const player = new Player(JSON.parse(byId("reel").textContent));
    const answer = byId("answer");
    answer?.addEventListener("toggle", () => {
        byId("start").hidden = answer.open;
        byId("outcome").hidden = !answer.open;
        answer.querySelector(".answer")?.setAttribute("tabindex", "-1");
        answer.querySelector(".answer")?.focus();
        if (answer.open && player.frame > 0 && player.reel.stage === 0 && !matchMedia("(prefers-reduced-motion: reduce)").matches) {
            player.play(player.frame);
        }
    });
}

/** As in a presentation: Right reveals or goes on, and Left goes back. */
function followArrow(event) {
    if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey || event.target.closest("input, textarea, pre, .formula")) {
        return;
    }
    if (event.key === "ArrowRight" && byId("answer")?.open === false) {
        byId("answer").open = true;
    } else if (event.key === "ArrowRight" || event.key === "ArrowLeft") {
        document.querySelector(event.key === "ArrowRight" ? "a[rel=next]" : "a[rel=prev]")?.click();
    }
}

/** A browser may refuse storage, and then no lesson is marked. */
function markLessons() {
    const finished = document.body.dataset.finishes;
    try {
        const storage = window.localStorage;
        for (const item of document.querySelectorAll("[data-lesson]")) {
            item.classList.toggle("done", storage.getItem(`solverscope-${item.dataset.lesson}`) !== null);
        }
        if (finished) {
            document.querySelector("a[rel=next]").addEventListener("click", () => storage.setItem(`solverscope-${finished}`, "done"));
        }
    } catch {
        return;
    }
}

if (byId("reel")) {
    startPlayer();
}
document.addEventListener("keydown", followArrow);
markLessons();
