# SPDX-License-Identifier: GPL-2.0-only
"""The verdicts on systems that are overloaded, still filling, or starve some of their packets."""

from lab import LabCase

INCONCLUSIVE = UNSTABLE = 3


class OverloadTest(LabCase):
    def test_a_buffer_that_is_still_filling_gets_no_verdict(self):
        for scenario in [
            "queue --interarrival=exp:1 --service=exp:1.05",
            "tdm --topology=star --terminals=1 --rate=1.05",
            "switch --ports=2 --scheduler=output --matrix='0.55,0;0.5,0'",
            "concentrator --marks=4 --prob=0.2625",
            "buffer --rate=1.05 --capacity=1",
            "slotted-queue --rate=0.525 --service=geo:2",
            "ps --rate=0.525 --size=det:2",
        ]:
            with self.subTest(scenario):
                line = f"validate {scenario} --buffer=10000 --precision=0.05 --maxPackets=150000"
                self.assertEqual(self.report(line, INCONCLUSIVE)["verdict"], "inconclusive")

    def test_it_agrees_once_the_buffer_is_full(self):
        line = "validate queue --interarrival=exp:1 --service=exp:1.05 --buffer=10000"
        loss = self.report(line + " --precision=0.1")["metrics"]["loss"]
        self.assertAlmostEqual(loss["theory"], 1 - 1 / 1.05)
        self.assertEqual(loss["verdict"], "agrees")

    def test_a_starved_terminal_leaves_the_mean_open(self):
        line = "validate tdm --discipline=atdm --terminals=3 --rate=0.9 --buffer=8"
        report = self.report(line + " --maxPackets=300000", INCONCLUSIVE)
        self.assertEqual(report["metrics"]["delay"]["kind"], "exact")
        self.assertEqual(report["metrics"]["delay"]["verdict"], "inconclusive")
        self.assertEqual(report["metrics"]["queue"]["verdict"], "agrees")

    def test_a_chain_with_several_closed_classes_starts_empty(self):
        for scenario in [
            "tdm --topology=star --terminals=1 --arrivals=bernoulli --rate=1",
            "ps --rate=1 --size=det:1",
        ]:
            with self.subTest(scenario):
                metrics = self.report(f"validate {scenario} --buffer=5")["metrics"]
                self.assertAlmostEqual(metrics.get("queue", metrics.get("work"))["theory"], 1)

    def test_a_growing_backlog_is_unstable_without_a_theory(self):
        for scenario in [
            "switch --burst=20 --load=0.57 --precision=0.03 --maxPackets=300000",
            "switch --burst=20 --load=0.57 --slots=30000",
            "queue --service=exp:1.2 --arrivals=onoff --on=exp:4 --off=exp:8 --duration=50000",
            "aloha --traffic=poisson --arrival=0.01 --rule=bayesian --delayFirst --slots=50000",
            "network --example=bramson --maxPackets=300000",
        ]:
            with self.subTest(scenario):
                report = self.report(f"validate {scenario}", UNSTABLE)
                self.assertEqual(report["verdict"], "unstable")
                self.assertTrue(any(note.startswith("unstable: ") for note in report["notes"]))

    def test_a_run_of_a_million_million_slots_keeps_its_precision(self):
        line = "validate aloha --users=50 --arrival=1e-12 --retry=1 --delayFirst --traffic=poisson"
        for flags in ["", " --unslotted"]:
            report = self.report(f"{line}{flags} --slots=2000000000000", INCONCLUSIVE)
            self.assertEqual(report["replay"]["mismatches"], 0)

    def test_a_short_run_near_capacity_refutes_nothing(self):
        line = "validate tdm --discipline=gated --rate=0.249 --slots=30000 --RngRun=2"
        self.assertEqual(self.report(line, INCONCLUSIVE)["verdict"], "inconclusive")
