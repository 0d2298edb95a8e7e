"""The README's and the tutorial's commands work as they are printed, and the manual's links lead somewhere."""
import os
import re
import subprocess

from checkout import link_checkout
from small_case import small_case
from support import ROOT, InFolder, read_json


def commands_of(page):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    return [line.split(" #")[0].strip() for block in blocks for line in block.splitlines()]


class Manual(InFolder):
    def shell(self, command, folder):
        environment = dict(os.environ, HOME=str(self.folder), PATH=f"{self.folder}/.local/bin:{os.environ['PATH']}")
        done = subprocess.run(command, shell=True, cwd=folder, env=environment, capture_output=True, text=True,
                              check=False)
        self.assertEqual(done.returncode, 0, f"{command}\n{done.stdout}{done.stderr}")
        return done.stdout

    def test_the_readme_and_then_the_tutorial(self):
        checkout = link_checkout(self.folder / "checkout")
        # The default case and the whole suite would take minutes, so these two commands get a smaller job.
        smaller = {"make run": f"make run CASE='{self.write('a $(small) case.xml', small_case())}'",
                   "make test": "make test ONLY=test_cores"}
        readme = commands_of("README.md")
        self.assertLessEqual(set(smaller), set(readme))
        printed = "".join(self.shell(smaller.get(command, command), checkout) for command in readme)
        self.assertRegex(printed, r"(?m)^\d+ passed, 0 failed$")
        self.assertEqual(read_json(checkout / "out/small/summary.json")["verdict"], "pass")
        self.assertTrue((checkout / "out/my-coil/x/upper.nc").exists())

        work = self.folder / "work"
        work.mkdir()
        printed = [self.shell(command, work) for command in commands_of("docs/tutorial.md")]
        self.assertIn("F600", (work / "out/my-coil/x/lower.nc").read_text())
        for name in ("study/sweep.html", "my-coil/x/scan-plan.nc", "my-coil/x/upper-winding.html"):
            self.assertTrue((work / "out" / name).exists(), name)
        self.assertIn("exit status 1", printed[-1])
        self.assertEqual(read_json(work / "out/prototype/z/compare.json")["scans"][0]["diagnosis"][0]["kind"], "polarity")

    def test_every_link_leads_to_a_file_and_every_page_is_linked(self):
        pages = {ROOT / "README.md", *(ROOT / "docs").rglob("*.md")}
        linked = {ROOT / "README.md"}
        for page in pages:
            for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8")):
                with self.subTest(page=page.name, target=target):
                    self.assertTrue((page.parent / target).exists())
                linked.add((page.parent / target).resolve())
        self.assertEqual(pages - linked, set())
