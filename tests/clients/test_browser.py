"""Walks the exported course in headless Chromium. It takes minutes, so it runs only on request."""

import json
import os
import shlex
import shutil
import tempfile
import unittest
from importlib.util import find_spec
from pathlib import Path

from common import TestCase, program, report

PHONE, LAPTOP = (360, 740), (1366, 768)
# Moves every slider to every place, and returns what the page says there.
WALK = """
const seen = [];
const places = (input) => [...Array(input && !input.closest("[hidden]") ? Number(input.max) + 1 : 1).keys()];
const move = (input, place) => input && !input.disabled && !input.closest("[hidden]")
    && ((input.value = place), input.dispatchEvent(new Event("input")));
const note = () => seen.push({...document.getElementById("summary").dataset,
    reached: document.getElementById("reached")?.hidden === false,
    images: [...document.querySelectorAll("#board img")].map((image) => [image.src, image.alt])});
const [first, second, step, stage] = ["slider-1", "slider-2", "step", "stage"]
    .map((id) => document.getElementById(id));
places(stage).forEach((place) => (move(stage, place), note()));
for (const a of places(first)) for (const b of places(second)) {
    move(first, a), move(second, b);
    places(step).forEach((place) => (move(step, place), note()));
}
return seen;
"""
DECODE = """
const [sources, done] = arguments;
const load = (src) => new Promise((end) => Object.assign(new Image(), {
    onload: () => end(null), onerror: () => end(src), src}));
Promise.all(sources.map(load)).then((failed) => done(failed.filter(Boolean)));
"""


@unittest.skipUnless(os.environ.get("SOLVERSCOPE_BROWSER_TEST"), "scripts/test --browser runs it")
@unittest.skipUnless(find_spec("selenium") and shutil.which("chromium") and shutil.which("chromedriver"),
                     "Chromium, its driver or Selenium is not installed")
class BrowserTest(TestCase):
    @classmethod
    def setUpClass(cls):
        from selenium import webdriver
        from selenium.webdriver.chrome.service import Service
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run",
                     "disable-background-networking",
                     "disable-component-update", "disable-sync", "force-prefers-reduced-motion",
                     f"user-data-dir={scratch.name}/profile", *(["no-sandbox"] if os.geteuid() == 0 else [])):
            options.add_argument("--" + flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        cls.browser = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
        cls.addClassCleanup(cls.browser.quit)

    def open(self, page, size):
        self.browser.get("about:blank")
        self.browser.get_log("performance")
        self.resize(size)
        self.browser.get(page.as_uri())

    def resize(self, size):
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": False})

    def press(self, key):
        from selenium.webdriver import ActionChains, Keys
        ActionChains(self.browser).send_keys(getattr(Keys, key)).perform()

    def ask(self, expression):
        return self.browser.execute_script("return " + expression)

    def check_page_is_sound(self, site):
        for size in (PHONE, LAPTOP):
            self.resize(size)
            self.assertLessEqual(self.ask("document.documentElement.scrollWidth"), size[0])
        self.assertEqual(self.browser.get_log("browser"), [])
        for entry in self.browser.get_log("performance"):
            message = json.loads(entry["message"])["message"]
            if message["method"] == "Network.requestWillBeSent":
                url = message["params"]["request"]["url"]
                self.assertTrue(url.startswith((site.as_uri() + "/", "data:")))

    def check_numbers(self, seen):
        runs = {command: report(*shlex.split(command)[1:], "doctor.seconds=0")
                for command in {frame["command"] for frame in seen}}
        for frame in seen:
            run = runs[frame["command"]]
            self.assertEqual(int(frame["iterations"]), run["iterations"])
            self.assertEqual(float(frame["residual"]), run["residuals"][int(frame["step"])])
            self.assertTrue(frame["images"] and all(len(alt) > 20 for _, alt in frame["images"]))
        sources = list({source for frame in seen for source, _ in frame["images"]})
        self.assertEqual(self.browser.execute_async_script(DECODE, sources), [])

    def walk_step(self, step, site):
        self.assertEqual(self.ask("document.querySelector('h1').textContent"), step["title"])
        self.assertTrue(self.ask("[...document.images].some((image) => image.offsetWidth > 250)"))
        if step["question"]:
            self.assertNotIn("Answer", self.ask("document.body.innerText"))
            self.assertFalse(self.ask("document.getElementById('summary').checkVisibility()"))
            self.press("ARROW_RIGHT")
            self.browser.execute_async_script("requestAnimationFrame(() => setTimeout(arguments[0]))")
            self.assertIn("Answer", self.ask("document.body.innerText"))
        offered = report("run", site / self.ask("document.querySelector('[download]').getAttribute('href')"),
                         "doctor.seconds=0")
        self.assertEqual(int(self.ask("document.getElementById('summary').dataset.iterations")),
                         offered["iterations"])
        seen = self.browser.execute_script(WALK)
        self.check_numbers(seen)
        if "goal" in step:
            self.assertEqual((seen[0]["reached"], any(frame["reached"] for frame in seen)), (False, True))
        self.check_page_is_sound(site)

    def test_every_step_of_the_course(self):
        site = self.folder / "course"
        self.assertEqual(program("lesson", "--export", f"web={site}", timeout=1800).returncode, 0)
        self.assertLess(sum(file.stat().st_size for file in site.rglob("*")), 40e6)
        self.open(site / "index.html", LAPTOP)
        lessons = report("lesson")["lessons"]
        for number, lesson in enumerate(lessons):
            self.check_page_is_sound(site)
            self.assertEqual(self.ask("document.querySelectorAll('.done').length"), number)
            self.browser.find_elements("css selector", ".course a")[number].click()
            for step in report("lesson", lesson["name"])["steps"]:
                with self.subTest(lesson=lesson["name"], step=step["title"]):
                    self.walk_step(step, site)
                self.browser.find_element("css selector", "a[rel=next]").click()

    def test_markup_stays_text_and_the_keyboard_moves_the_sliders(self):
        markup = "</title></script><img src=x onerror=alert(1)> &amp; <!--"
        lesson, site = Path(self.folder, "lesson.json"), self.folder / "site"
        lesson.write_text(json.dumps({"version": 2, "title": markup, "steps": [{
            "title": markup, "text": markup + " $x^2$", "code": markup, "settings": "problem.n=7",
            "slider": "method.pre=1,2", "views": ["error"]}]}))
        self.assertEqual(program("lesson", lesson, "--export", f"web={site}").returncode, 0)
        self.open(site / "step-1.html", PHONE)
        self.assertEqual(self.ask("document.body.innerText").count(markup), 4)
        self.assertTrue(self.ask("document.querySelector('msup') instanceof MathMLElement"))
        while self.ask("document.activeElement.id") != "slider-1":
            self.press("TAB")
        self.press("ARROW_RIGHT")
        self.assertIn("V(2,1)", self.ask("document.getElementById('summary').textContent"))
        self.check_page_is_sound(site)


if __name__ == "__main__":
    unittest.main()
