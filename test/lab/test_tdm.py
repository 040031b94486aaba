# SPDX-License-Identifier: GPL-2.0-only
"""The commands that every model shares, on the model tdm."""

import csv

from lab import LabCase


class TdmTest(LabCase):
    def test_atdm_loop_agrees(self):
        report = self.report(
            "validate tdm --topology=loop --discipline=atdm --terminals=4 --rate=0.2"
            " --arrivals=poisson"
        )
        self.assertEqual((report["schema"], report["verdict"]), (1, "agrees"))
        self.assertEqual(report["replay"]["mismatches"], 0)
        for i, delay in enumerate([1.125, 1.541667, 2.583333, 6.75]):
            metric = report["metrics"][f"delay[{i}]"]
            self.assertAlmostEqual(metric["theory"], delay, 6)
            self.assertLessEqual(metric["halfWidth"], 0.02 * delay)

    def test_batches_keep_the_rate(self):
        # Poisson batches of 3 at 0.5 packets a slot have variance 1.5.
        report = self.report("theory tdm --topology=star --rate=0.5 --batch=det:3")
        self.assertAlmostEqual(report["metrics"]["delay"]["theory"], 0.5 + 1.5 / 0.5, 9)
        self.assertIsNone(report["metrics"]["delay"]["simulated"])

    def test_overload_and_short_runs_exit_with_3(self):
        self.assertEqual(self.report("validate tdm --rate=0.3", 3)["verdict"], "unstable")
        self.assertEqual(self.report("validate tdm --slots=500", 3)["verdict"], "inconclusive")
        self.assertEqual(self.report("validate tdm --rate=0", 3)["verdict"], "inconclusive")

    def test_a_loss_too_rare_to_see_says_what_it_would_take(self):
        loss = self.report("validate tdm --buffer=12", 3)["metrics"]["loss"]
        self.assertEqual(loss["verdict"], "inconclusive")
        self.assertIn("times as long", loss["note"])

    def test_runs_repeat_and_differ_by_run_number(self):
        line = "validate tdm --slots=2000 --RngRun="
        self.assertEqual(self.report(line + "2", 3), self.report(line + "2", 3))
        self.assertNotEqual(
            self.report(line + "2", 3)["metrics"], self.report(line + "3", 3)["metrics"]
        )

    def test_attributes_reach_the_scenario(self):
        line = "theory tdm --discipline=gated "
        self.assertEqual(
            self.report(line + "--switchover=3"),
            self.report(line + "--ns3::queueing::PollingDiscipline::Switchover=3"),
        )
        fast = self.report(line + "--ns3::queueing::TdmLoopChannel::DataRate=2Mbps")["metrics"]
        self.assertAlmostEqual(
            2 * fast["latency"]["theory"], self.report(line)["metrics"]["latency"]["theory"]
        )

    def test_trace_and_plot(self):
        report = self.report(
            "validate tdm --rate=0.3 --buffer=3 --slots=2000 --trace=t.csv --plot=p.png", 3
        )
        with open(self.folder / "t.csv", newline="") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual(sum(row["departure"] != "" for row in rows), report["packets"])
        self.assertEqual({row["fate"] for row in rows}, {"delivered", "lost", "held"})
        self.assertTrue((self.folder / "p.png").read_bytes().startswith(b"\x89PNG"))

    def test_without_gnuplot_the_script_is_kept(self):
        done = self.lab("theory tdm --plot=p.pdf", env={"PATH": str(self.folder)})
        self.assertIn("gnuplot is not installed", done.stderr)
        self.assertTrue((self.folder / "p.pdf.gp").exists())

    def test_bad_input_names_the_flag_the_value_and_what_is_allowed(self):
        self.assert_refused("theory tdm --rate=nan", "--rate", "nan", "from 0")
        self.assert_refused("theory tdm --terminals=3 --rate=0.1,0.2", "--rate", "list of 3")
        self.assert_refused("theory tdm --rate=1.5 --arrivals=bernoulli", "--rate", "at most 1")
        self.assert_refused("theory tdm --termnals=3", "--termnals", "--terminals")
        self.assert_refused("theory tdm --topology=star --discipline=atdm", "star", "loop")
        self.assert_refused("theory tdm --terminals=100000 --rate=1000", "--rate", "100,000")
        self.assert_refused("theory tmd", "tmd", "tdm")
        self.assert_refused("theory tdm --ns3::queueing::TdmChannel::Delay=soon", "Delay", "soon")
        self.assert_refused("validate tdm --trace=no/such/t.csv", "no/such/t.csv")

    def test_a_refused_run_keeps_an_earlier_trace(self):
        (self.folder / "t.csv").write_text("kept")
        self.assert_refused("validate tdm --trace=t.csv --slots=-1", "--slots", "-1")
        self.assertEqual((self.folder / "t.csv").read_text(), "kept")

    def test_list_and_help(self):
        self.assertIn("tdm", self.lab("list").stdout)
        self.assertIn("--switchover", self.lab("tdm --help").stdout)

    def test_packets_of_several_slots(self):
        # E[S] + l E[S^2] / (2 (1 - l E[S])); a geometric size of mean 20 has E[S^2] = 780.
        for size, rate, delay in [("pmf:1=0.5,5=0.5", 0.2, 6.25), ("geo:20", 0.01, 24.875)]:
            line = f"validate tdm --topology=star --terminals=1 --rate={rate} --size={size}"
            metrics = self.report(line + " --precision=0.05")["metrics"]
            self.assertAlmostEqual(metrics["delay"]["theory"], delay, places=6)
            self.assertAlmostEqual(metrics["latency"]["theory"], (delay + 0.5) / 1000, places=8)
            self.assertAlmostEqual(metrics["throughput"]["theory"], rate)
        for discipline in ["stdm --frame=0,0,1,0,1", "atdm", "exhaustive", "gated"]:
            line = f"validate tdm --discipline={discipline} --rate=0.1,0.06 --size=uniform:1:5"
            self.assertEqual(self.report(line + " --precision=0.05")["verdict"], "agrees")
        self.assert_refused("theory tdm --size=poisson:3", "--size", "1 to 4,369")
        self.assert_refused("theory tdm --size=det:5000", "--size", "1 to 4,369")
