import shutil
import subprocess
import sys
import unittest
from html.parser import HTMLParser

from harness import InFolder

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
NAME = "<img src=x onerror='alert(1)'>&amp;"


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), set(), []
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.texts.append(data)


class InABrowser(InFolder):
    def rendered(self, *arguments):
        self.write("t.csv", f"name,c\n{NAME},1\n</svg><script>,2\n")
        model = 'table t = "t.csv" key name; param B = 3; var x[t] >= 0, <= 2;'
        model += "minimize sum(t.c*x^2); sum(x) = B # </pre><u>"
        self.write("<i>.sep", model)
        self.assertEqual(self.sep(*arguments, "-o", "r.html").returncode, 0)
        options = [
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            f"--user-data-dir={self.folder}/profile",
        ]
        run = subprocess.run(
            [BROWSER, *options, "--dump-dom", (self.folder / "r.html").as_uri()],
            capture_output=True,
            text=True,
            timeout=300,
        )
        return Page(run.stdout)

    def test_markup_in_names_is_shown_as_text(self):
        for arguments in (["<i>.sep"], ["sweep", "<i>.sep", "B=1..5"]):
            page = self.rendered(*arguments)
            self.assertIn(f"x[{NAME}]", page.texts)
            self.assertIn("<i>", page.texts)
            self.assertIn("svg", page.tags)
            self.assertFalse(page.tags & {"img", "script", "u", "link"})
            self.assertFalse(page.attributes & {"onerror", "src", "href"})


if not BROWSER:
    print("Chromium is not installed.")
    sys.exit(77)
unittest.main()
