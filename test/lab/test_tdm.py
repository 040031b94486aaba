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

    def test_a_negligible_loss_does_not_take_the_total_with_it(self):
        """The values are from a dense chain of all buffers, written apart from the module."""
        for flags, loss in [
            ("--topology=star --rate=0.01,0.8 --buffer=40", 7.098376e-9 * 0.8 / 0.81),
            ("--discipline=atdm --rate=0.001,0.8 --buffer=20", 4.084299e-5),
            ("--discipline=atdm --rate=0.4,0.45 --buffer=45", 7.722530e-8),
            ("--discipline=atdm --terminals=3 --rate=0.15 --buffer=11", 3.448502e-9),
        ]:
            with self.subTest(flags):
                total = self.report("theory tdm " + flags)["metrics"]["loss"]
                self.assertEqual(total["kind"], "exact")
                self.assertAlmostEqual(total["theory"] / loss, 1, 6)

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

    def test_distributions_are_measured_and_compared(self):
        for line, names in [
            ("--topology=star --rate=0.5,0.3", ["busy[0]", "busy[1]>1"]),
            ("--discipline=atdm --rate=0.3,0.2", ["busy", "busy>2"]),
            ("--discipline=gated --rate=0.3,0.1 --switchover=3,1", ["polled[0]", "queue[1]>0"]),
            ("--discipline=ipact --rate=0.3,0.1", ["polled[1]", "polled[0]>2", "cycle"]),
            ("--frame=0,-,1,0 --rate=0.4,0.3 --buffer=3", ["loss"]),
        ]:
            with self.subTest(line):
                line += " --deadline=3 --precision=0.2"
                metrics = self.report("validate tdm " + line)["metrics"]
                for name in names + ["delay>3", "delay[1]>3", "delay.p95"]:
                    metric = metrics[name]
                    self.assertEqual(metric["kind"], "exact", name)
                    error = abs(metric["simulated"] - metric["theory"])
                    self.assertLessEqual(error, metric["halfWidth"], name)

    def test_slots_that_nobody_owns(self):
        # Each of the two terminals has one slot in four: 1/2 + 4v / (2l(1 - 4l)).
        metrics = self.report("theory tdm --frame=0,-,1,- --rate=0.15")["metrics"]
        self.assertAlmostEqual(metrics["delay[1]"]["theory"], 5.5, 9)
        self.assertNotIn("delay[2]", metrics)
        self.assert_refused("theory tdm --frame=-,-", "0 could never send")
        self.assert_refused("theory tdm --frame=0,-,1 --discipline=gated", "--frame", "'-'")
        self.assert_refused("theory tdm --discipline=gated --switchover=1,2", "list of 4")

    def test_ipact(self):
        def delay(flags):
            return self.report("theory tdm " + flags)["metrics"]["delay"]

        # (v/l + nr(3 - l)) / (2(1 - nl)), which is about three times that of gated polling.
        line = "--rate=0.01 --switchover=50 --discipline="
        ipact = delay(line + "ipact")["theory"]
        self.assertAlmostEqual(ipact, (1 + 200 * 2.99) / 1.92, 9)
        self.assertAlmostEqual(ipact / delay(line + "gated")["theory"], 3, delta=0.1)
        # A round trip of 3 slots passes while the other three terminals are visited.
        line = "--discipline=ipact --topology=star "
        self.assertEqual(delay(line + "--propagation=0.0015"), delay(line))
        self.assertEqual(delay(line + "--propagation=0.002")["kind"], "bound")
        for flags in ["--propagation=0.01", "--limit=2"]:
            report = self.report(f"validate tdm {line} {flags} --precision=0.1")
            self.assertEqual(report["metrics"]["throughput"]["kind"], "exact")
        unstable = self.report(f"validate tdm {line} --limit=1 --rate=0.13", 3)
        self.assertEqual(unstable["verdict"], "unstable")

    def test_two_way_traffic(self):
        # The host is one more terminal, of the highest priority, and 0.2 each is the usual case.
        line = "theory tdm --discipline=atdm --terminals=3 --rate=0.2 --hostRate=0.2"
        half = self.report(line + " --halfDuplex")["metrics"]
        for name, delay in [("host.delay", 1.125), ("delay[0]", 1.541667), ("delay[2]", 6.75)]:
            self.assertAlmostEqual(half[name]["theory"], delay, 6)
        self.assertAlmostEqual(half["throughput"]["theory"], 0.6)
        self.assertAlmostEqual(self.report(line)["metrics"]["delay[0]"]["theory"], 1.125)
        for flags in [
            "--topology=star",
            "--frame=0,1,0",
            "--discipline=atdm --buffer=2",
            "--discipline=exhaustive",
            "--discipline=ipact",
        ]:
            with self.subTest(flags):
                line = f"validate tdm {flags} --rate=0.2,0.1 --hostRate=0.25 --halfDuplex"
                report = self.report(line + " --precision=0.1")
                self.assertEqual(report["metrics"]["delay"]["kind"], "exact")
                self.assertEqual(report["metrics"]["host.delay"]["verdict"], "agrees")
        for flags in ["--hostRate=0.7 --halfDuplex", "--hostRate=1.1"]:
            report = self.report(f"validate tdm {flags} --slots=2000", 3)
            self.assertEqual(report["verdict"], "unstable")

    def test_whole_frames(self):
        # Cobham's formula in slots: an arrival finds 0.2 x 3 x 2 / 2 slots of a packet left.
        line = "validate tdm --discipline=atdm --rate=0.1,0.1 --size=det:3 --wholeFrames"
        metrics = self.report(line + " --precision=0.1")["metrics"]
        self.assertAlmostEqual(metrics["delay[0]"]["theory"], 3 + (0.6 + 0.15) / 0.7)
        self.assert_refused("theory tdm --wholeFrames", "WholeFrames", "STDM")
