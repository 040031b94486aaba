# SPDX-License-Identifier: GPL-2.0-only
"""--controlVariates, --rare and --jobs."""

from lab import LabCase


class FasterTest(LabCase):
    def test_controls_narrow_the_delay_five_times_at_load_09(self):
        for line in [
            "tdm --discipline=stdm --terminals=2 --rate=0.45 --slots=400000",
            "tdm --discipline=gated --rate=0.225 --slots=400000",
            "slotted-queue --rate=0.45 --service=geo:2 --slots=600000",
            "switch --ports=2 --scheduler=output --load=0.9 --slots=150000",
        ]:
            with self.subTest(line):
                plain, controlled = (
                    self.report(f"validate {line} --precision=0.001{flag}", 3)["metrics"]["delay"]
                    for flag in ("", " --controlVariates")
                )
                self.assertLess(5 * controlled["halfWidth"], plain["halfWidth"])
                self.assertAlmostEqual(
                    controlled["simulated"], controlled["theory"], delta=controlled["halfWidth"]
                )

    def test_a_rare_loss_agrees(self):
        line = "validate buffer --rate=0.5 --capacity=1 --buffer=15 --rare --precision=0.5"
        loss = self.report(line)["metrics"]["loss"]
        self.assertEqual(loss["verdict"], "agrees")
        self.assertAlmostEqual(loss["simulated"], 1.229199e-9, delta=loss["halfWidth"])
        for line in [
            "queue --service=exp:1 --servers=2 --buffer=29",
            "queue --service=det:0.5 --buffer=16",
            "tdm --terminals=2 --rate=0.08 --size=det:3 --buffer=15",
            "switch --ports=4 --scheduler=output --load=0.5 --buffer=13",
            "concentrator --marks=4 --prob=0.125 --buffer=13",
        ]:
            with self.subTest(line):
                loss = self.report(f"validate {line} --rare --precision=0.6")["metrics"]["loss"]
                self.assertLess(loss["theory"], 1e-8)
                self.assertEqual(loss["verdict"], "agrees")
        self.assert_refused("validate jsq --rare", "finite buffer")

    def test_a_rare_loss_under_priorities(self):
        """The values are from a dense chain of both buffers, written apart from the module."""
        for flags, truth in [
            ("--rate=0.25,0.25 --buffer=15", 9.455286e-10),  # All are tilted alike.
            ("--rate=0.1,0.6 --priority=1,0 --buffer=18", 2.660974e-8),  # The rival is capped.
        ]:
            with self.subTest(flags):
                line = f"validate tdm --discipline=atdm {flags} --rare --precision=0.6"
                report = self.report(line)
                loss = report["metrics"]["loss"]
                self.assertIn("importance sampling", " ".join(report["notes"]))
                self.assertAlmostEqual(loss["theory"] / truth, 1, 6)
                self.assertAlmostEqual(loss["simulated"], truth, delta=loss["halfWidth"])

    def test_a_loss_that_single_bursts_cause(self):
        """Batches are geometric with q = 1/11, and one packet leaves in each slot."""
        line = "validate tdm --terminals=1 --rate=0.1 --arrivals=geometric --buffer=8 --rare"
        loss = self.report(line + " --topology=star")["metrics"]["loss"]
        self.assertAlmostEqual(loss["simulated"], 0.9e-8, delta=loss["halfWidth"])
        # Splitting alone cannot see those bursts, and says so.
        report = self.report(line + " --discipline=exhaustive --maxPackets=300000", 3)
        self.assertIn("one burst", " ".join(report["notes"]))

    def test_a_rare_loss_without_a_theory_must_reach_the_precision_too(self):
        line = "validate tdm --discipline=chaining --terminals=8 --rate=0.05 --buffer=12 --rare"
        loss = self.report(line + " --maxPackets=20000", 3)["metrics"]["loss"]
        self.assertEqual((loss["theory"], loss["verdict"]), (None, "inconclusive"))

    def test_a_loss_that_was_not_seen_suggests_the_flag(self):
        line = "validate queue --service=exp:0.5 --buffer=25 --maxPackets=20000"
        self.assertIn("--rare", " ".join(self.report(line, 3)["notes"]))

    def test_a_trace_is_checked_alike_with_the_flags_of_a_run(self):
        model = "queue --service=exp:0.8 --buffer=8 --trace=t.csv"
        self.lab(f"validate {model} --duration=20000", 3)
        plain = self.report(f"check-trace {model}", 3)
        flagged = self.report(f"check-trace {model} --rare --controlVariates", 3)
        self.assertEqual(plain["metrics"], flagged["metrics"])

    def test_controls_that_seldom_move_are_no_fault(self):
        line = "validate switch --ports=4 --scheduler=output --load=0.001 --controlVariates"
        metrics = self.report(line + " --maxPackets=200000", 3)["metrics"]
        self.assertEqual(metrics["control.weighted"]["verdict"], "agrees")

    def test_outliers_get_no_controls(self):
        for model in [
            "queue --service=pmf:0.7=0.99999,100=0.00001",
            "tdm --discipline=atdm --rate=0.15 --size=pmf:1=0.99999,100=0.00001",
            "slotted-queue --rate=0.3 --service=pmf:2=0.99999,200=0.00001",
        ]:
            report = self.report(f"validate {model} --controlVariates --maxPackets=100", 3)
            self.assertIn("no control variates", " ".join(report["notes"]))

    def test_jobs_pool_replications_and_one_job_is_the_plain_run(self):
        line = "validate tdm --topology=star --terminals=1 --rate=0.5 --precision=0.03"
        self.assertEqual(self.report(line), self.report(line + " --jobs=1"))
        pooled = self.report(line + " --jobs=2")
        self.assertEqual(pooled["verdict"], "agrees")
        self.assertLessEqual(pooled["metrics"]["delay"]["halfWidth"], 0.03 * 1.5)
        parts = [self.report(f"{line} --slots=500 --RngRun={run}", 3)["packets"] for run in (1, 2)]
        self.assertEqual(self.report(f"{line} --slots=1000 --jobs=2", 3)["packets"], sum(parts))
        self.assert_refused(line + " --jobs=2 --trace=a.csv", "--jobs", "single run")
