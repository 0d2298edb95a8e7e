"""The Makefile's goals for users, and the installed programs on a machine that is not ours."""
import os
import resource
import shutil
import subprocess
import tarfile

from checkout import link_checkout, make
from small_case import small_case
from support import ROOT, InFolder, read_json, run

NOBODY = 65534
AS_A_USER = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}


def files_in(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir())


class Installed(InFolder):
    def setUp(self):
        super().setUp()
        self.folder.chmod(0o777)
        self.checkout = link_checkout(self.folder / "check out")

    def run_as_user(self, prefix, *arguments, status=0, **options):
        environment = {"PATH": "/usr/bin:/bin", "HOME": "/nonexistent", "LC_ALL": "de_DE.UTF-8", "OMP_NUM_THREADS": "1"}
        environment.update((name, value) for name, value in os.environ.items() if name.startswith("OPENBLAS"))
        return run(prefix / "bin" / "coilwright", *arguments, status=status, cwd=self.folder, env=environment,
                   **AS_A_USER, **options)

    def test_install_and_uninstall(self):
        make(self.checkout, "install", f"DESTDIR={self.folder}/stage d", "PREFIX=/opt/b\u00f6")
        prefix = self.folder / "stage d" / "opt" / "b\u00f6"
        subprocess.run(["xmllint", "--noout", "--quiet", "--schema", "schema/case.xsd", "cases/ulf/case.xml"],
                       cwd=prefix / "share" / "coilwright", check=True, capture_output=True)
        page = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou", prefix / "share/man/man1/coilwright.1"],
                              capture_output=True, text=True, check=True)
        self.assertEqual(page.stderr, "")
        self.assertIn("coilwright sweep", page.stdout)
        (prefix / "share" / "coilwright" / "mine").write_text("")
        make(self.checkout, "uninstall", f"DESTDIR={self.folder}/stage d", "PREFIX=/opt/b\u00f6")
        self.assertEqual(files_in(prefix), ["share/coilwright/mine"])

    def test_the_archive_holds_all_that_builds_and_tests(self):
        make(self.checkout, "dist", f"BUILD={self.folder}/dist", "TAR_OPTIONS=--dereference")
        with tarfile.open(next((self.folder / "dist").glob("coilwright-*.tar.gz"))) as archive:
            names = {name.split("/", 1)[1] for name in archive.getnames()}
        wanted = {f"{top}/{name}" for top in "pipeline mesh cam fem cases docs tests".split()
                  for name in files_in(ROOT / top) if "__pycache__" not in name}
        self.assertLessEqual(wanted | {"Makefile", "README.md", ".ci/run"}, names)

    def test_the_package_runs_for_a_user_with_the_checkout_gone(self):
        make(self.checkout, "deb")
        package = max((self.checkout / "build").glob("coilwright_*.deb"), key=os.path.getmtime)
        depends = subprocess.check_output(["dpkg-deb", "--field", package, "Depends"], text=True)
        for needed in ("make", "libgmsh", "libmumps-seq", "libxml2"):
            self.assertIn(needed, depends)
        subprocess.run(["dpkg-deb", "--extract", package, self.folder / "d\u00e9b $(x) #1"], check=True)
        shutil.rmtree(self.checkout)
        prefix = self.folder / "d\u00e9b $(x) #1" / "usr"

        with self.subTest("names stay text"):
            coil = "-\u00e9 $(shell touch A) `touch B`;'%:=#<script>\""
            case = self.write("-ma bob\u00efne $(touch C).xml", small_case("$(touch D) <b>", coil))
            self.run_as_user(prefix, "run", "--", case.name)
            out = self.folder / "out" / "$(touch D) <b>"
            self.assertEqual(list(read_json(out / "summary.json")["coils"]), [coil])
            self.assertTrue((out / coil / "upper.nc").exists())
            self.assertNotIn("#<script>", (out / "report.html").read_text(encoding="utf-8"))
            self.assertFalse({"A", "B", "C", "D"} & {path.name for path in self.folder.rglob("*")})

        with self.subTest("a read-only folder"):
            (self.folder / "locked").mkdir(0o555)
            for folder in ("locked", "locked/below"):
                refusal = self.run_as_user(prefix, "run", case, "-o", folder, status=3)
                self.assertRegex(refusal.stderr, "locked.*Permission denied")


class Packages(InFolder):
    """With stand-ins for the package tools, on a machine that lacks libzip-dev."""

    def install(self, tools, status=0):
        scripts = {"dpkg-query": 'for p; do [ "$p" = libzip-dev ] || printf "installed=%s " "$p"; done',
                   "apt-get": 'echo "apt-get $*"', "sudo": 'printf "sudo "; exec "$@"', "id": "echo 1000"}
        for name in tools:
            self.write(name, f"#!/bin/sh\n{scripts[name]}\n").chmod(0o755)
        (self.folder / "env").symlink_to(shutil.which("env"))
        done = subprocess.run(["/bin/sh", ROOT / "pipeline/cli/packaging/install-packages", "gcc", "libzip-dev"],
                              env={"PATH": str(self.folder)}, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, status)
        return done.stdout + done.stderr

    def test_only_what_is_missing_is_installed_after_an_update(self):
        self.assertRegex(self.install(["dpkg-query", "apt-get", "sudo", "id"]),
                         r"\AInstalling.*sudo: libzip-dev\nsudo apt-get -qq update\nsudo apt-get .* install .*s libzip-dev\n\Z")

    def test_without_sudo_the_command_is_shown(self):
        self.assertRegex(self.install(["dpkg-query", "apt-get", "id"], status=1), "As root, run:\n.* libzip-dev")

    def test_elsewhere_they_are_listed(self):
        self.assertIn("gcc libzip-dev", self.install([]))


class UsersFolder(InFolder):
    def setUp(self):
        super().setUp()
        self.case, self.out = self.write("case.xml", small_case()), self.folder / "out"

    def test_a_disk_that_fills_at_any_stage_leaves_no_half_file(self):
        run("coilwright", "run", self.case, "-o", self.folder / "whole", "--until", "cam")
        whole = {name: (self.folder / "whole" / name).read_bytes() for name in files_in(self.folder / "whole")}
        for limit in (0, 4000, len(whole["z/surface.json"]) + 1, len(whole["z/stream.json"]) + 1):
            done = run("coilwright", "run", self.case, "-o", self.out, "--until", "cam", status=3,
                       preexec_fn=lambda size=limit: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
            self.assertIn("cannot write", done.stderr)
            for name in files_in(self.out):
                if name.startswith("z/") and not name.endswith(".error"):
                    self.assertEqual((self.out / name).read_bytes(), whole[name], name)
            if (self.out / "summary.json").exists():
                self.assertEqual(read_json(self.out / "summary.json")["verdict"], "fail")
        run("coilwright", "run", self.case, "-o", self.out, "--until", "cam")
        for name in ("z/wire.csv", "z/upper.nc", "summary.json", "report.html"):
            self.assertEqual((self.out / name).read_bytes(), whole[name], name)

    def test_a_users_file_in_the_way_is_kept(self):
        for name in ("z/stream.json", "report.html", "summary.json"):
            shutil.rmtree(self.out, ignore_errors=True)
            (self.out / "z").mkdir(parents=True)
            mine = self.write(f"out/{name}", "mine")
            done = run("coilwright", "run", self.case, "-o", self.out, "--until", "design", status=2)
            self.assertIn(f"{name}: is in the way", done.stderr)
            self.assertEqual(mine.read_text(), "mine")
            mine.unlink()
        run("coilwright", "run", self.case, "-o", self.out, "--until", "design")

    def test_what_stages_made_by_hand_is_replaced(self):
        run("coilwright-mesh", "surface", self.case, "-o", self.out)
        run("coilwright-design", self.case, "-o", self.out)
        self.write("case.xml", small_case().replace("120 mm", "130 mm"))
        run("coilwright", "run", self.case, "-o", self.out, "--until", "design")
        self.assertEqual(read_json(self.out / "z" / "stream.json")["parts"][0]["width"], 0.13)
