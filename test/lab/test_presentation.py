# SPDX-License-Identifier: GPL-2.0-only
"""Users' text, and the marks of overload, through the real gnuplot and pdflatex."""

import json
import shlex
import subprocess
import xml.etree.ElementTree

from test_sweep import STAR, SweepCase

TEXTS = [
    "Little's law @load 0.8",
    "'quoted' @GNUTERM \"twice\" @x",
    "it's `echo expanded` # no comment",
    'a " and `echo expanded`; 5% of x_1^2 {b} & <c>',
    "\\n \\047 C:\\new\\",
    "'1 ''2 @3",
    "Ελληνικά: λ, μ; Müller's café",
]


class PresentationTest(SweepCase):
    def shown(self, name):
        """The texts of an SVG file, which must be well formed."""
        tree = xml.etree.ElementTree.parse(self.folder / name)
        texts = tree.iter("{http://www.w3.org/2000/svg}text")
        return [" ".join("".join(text.itertext()).split()) for text in texts]

    def write_network(self, names):
        stations = [{"name": name, "service": 1} for name in names]
        classes = [{"name": "jobs", "population": 2, "route": names}]
        text = json.dumps({"version": 1, "stations": stations, "classes": classes})
        (self.folder / "model.json").write_text(text)

    def typeset(self, table):
        """What pdflatex makes of a table without any package. Returns its log."""
        document = r"\documentclass{article}\tracinglostchars=3\showoutput\begin{document}"
        document += rf"\input{{{table}}}\end{{document}}"
        (self.folder / "main.tex").write_text(document)
        done = subprocess.run(
            ["pdflatex", "-interaction=batchmode", "-halt-on-error", "-draftmode", "main.tex"],
            cwd=self.folder,
            capture_output=True,
        )
        log = (self.folder / "main.log").read_text(errors="replace")
        self.assertEqual(done.returncode, 0, log[-2000:])
        return log

    def test_titles_labels_and_folders_are_shown_as_they_are(self):
        for text in TEXTS:
            with self.subTest(text):
                line = f"{STAR} --runs=1 --slots=100 --metrics=delay --vary=rate=0.1/0.2"
                flags = [f"--title={text}", f"--xLabel={text}!", f"--out={text}"]
                self.lab(f"{line} --theoryPoints=0 {shlex.join(flags)}", 3)
                shown = self.shown(f"{text}/delay.svg")
                self.assertIn(text, shown)
                self.assertIn(f"{text}!", shown)

    def test_the_name_of_a_figure_is_taken_as_it_is(self):
        for text in TEXTS:
            with self.subTest(text):
                self.lab(f"theory tdm {shlex.quote(f'--plot={text}.svg')}")
                self.assertIn("tdm", self.shown(f"{text}.svg"))

    def test_names_from_a_model_file_reach_the_key_and_the_axis(self):
        names = ["Bob's @desk", '5% "fast" `cpu`', "δίσκος", "a\\b <&> café"]
        self.write_network(names)
        self.lab("theory network --file=model.json --plot=axis.svg")
        self.lab(
            "sweep network --file=model.json --runs=1 --duration=50 --out=a"
            " '--metrics=customers[*]'",
            3,
        )
        for figure in ["axis.svg", "a/customers-each.svg"]:
            for name in names:
                self.assertIn(f"customers[{name},jobs]", self.shown(figure))

    def test_the_table_compiles_with_any_names(self):
        def letters(first, last):
            return "".join(map(chr, range(first, last + 1)))

        names = ["λΩά", "Müller Łódź", "#$%&_{}~^\\<>|*!`", "Ж 中 e\u0301 😀 ≤"]
        names += [letters(start, start + 15) for start in range(0xA1, 0x250, 16)]
        names += [letters(start, start + 15) for start in range(0x370, 0x400, 16)]
        names += [letters(0x2010, 0x2027), letters(0x2030, 0x203A), letters(0x2C6, 0x2DD)]
        self.write_network(names)
        self.quick(
            "sweep network --file=model.json --runs=1 --duration=50 --out=a"
            " '--metrics=customers[*]'"
        )
        log = self.typeset("a/table.tex")
        table = (self.folder / "a/table.tex").read_text()
        self.assertIn(r"$\lambda$$\Omega$$\acute{\alpha}$", table)
        # The log lists each character that was set: the dots of the umlaut, and a code point.
        self.assertIn("OT1/cmr/m/n/10 ^^?", log)
        glyphs = "".join(line[-1] for line in log.splitlines() if "OT1/cmr/m/n/10 " in line)
        self.assertIn("[U+4E2D]", glyphs)
        self.assertNotIn("[U+00FC]", glyphs)

    def test_an_unstable_point_is_marked_everywhere(self):
        done = self.lab(
            f"{STAR} --vary=rate=0.5/1.2 --runs=2 --slots=50000 --metrics=delay,throughput --out=a",
            3,
        )
        for table in [done.stdout, (self.folder / "a/table.tex").read_text()]:
            rows = [line.strip() for line in table.splitlines()]
            marks = [("unstable" in row) for row in rows if row.startswith(("0.5 ", "1.2 "))]
            self.assertEqual(marks, [False, True, False, True])
        for row in self.rows("a/summary.csv") + self.rows("a/results.csv"):
            self.assertEqual(row["status"] == "unstable", row["rate"] == "1.2")
            self.assertEqual(row["note"].startswith("unstable: "), row["rate"] == "1.2")
        for figure in ["delay", "throughput"]:
            self.assertIn("unstable", self.shown(f"a/{figure}.svg"))
        self.lab(f"{STAR} --vary=rate=1.1/1.2 --runs=1 --slots=9000 --metrics=delay --out=b", 3)
        self.assertIn("unstable", self.shown("b/delay.svg"))

    def test_a_metric_without_a_steady_state_is_marked_everywhere(self):
        # At this load the queue needs some 100,000 slots to forget its past.
        done = self.lab(
            f"{STAR} --vary=rate=0.2/0.995 --runs=3 --slots=50000 --metrics=delay --out=a", 3
        )
        for table in [done.stdout, (self.folder / "a/table.tex").read_text()]:
            rows = [line.strip() for line in table.splitlines()]
            marks = [("no steady" in row) for row in rows if row.startswith(("0.2 ", "0.995 "))]
            self.assertEqual(marks, [False, True])
        notes = [row["note"] for row in self.rows("a/summary.csv") if row["metric"] == "delay"]
        self.assertIn("no steady state was reached in 3 of 3 runs", notes[1])
        self.assertIn("no steady state", self.shown("a/delay.svg"))
        self.typeset("a/table.tex")
