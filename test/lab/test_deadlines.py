# SPDX-License-Identifier: GPL-2.0-only
"""--deadline and --age at the limits of the clock and of a run's length."""

import json
import subprocess

from lab import LAB, LabCase


class EdgeTest(LabCase):
    def judge(self, line):
        """The report of a run that must not disagree."""
        done = subprocess.run([LAB, "validate", *line.split(), "--json"], capture_output=True)
        self.assertIn(done.returncode, [0, 3], done)
        return json.loads(done.stdout)

    def test_services_below_a_time_step_refute_no_deadline(self):
        for flags in ["exp:2e-6 --service=exp:1e-6", "exp:1 --service=gamma:0.5:0.1"]:
            report = self.judge(f"queue --interarrival={flags} --deadline=0 --maxPackets=100000")
            self.assertLess(report["metrics"]["delay>0"]["simulated"], 1)

    def test_a_constant_service_that_ends_at_the_deadline_is_in_time(self):
        """Only those who wait are late, and they are the load's share."""
        flags = "--interarrival=exp:2 --service=det:0.6666666667 --deadline=0.6666666667"
        metrics = self.judge(f"queue {flags} --maxPackets=100000")["metrics"]
        self.assertAlmostEqual(metrics["delay>0.6666666667"]["theory"], 1 / 3, 6)

    def test_a_deadline_that_no_packet_missed_is_not_passed_off_as_safe(self):
        flags = "--interarrival=erlang:1:3 --service=uniform:0.1:0.5 --deadline=0.3,6"
        metrics = self.judge(f"queue {flags} --duration=10000")["metrics"]
        self.assertIn("no packet of this run exceeded it", metrics["delay>6"]["note"])
        self.assertIsNone(metrics["delay>0.3"]["note"])

    def test_the_peak_age_allows_for_peaks_that_do_not_fit_into_the_run(self):
        users, rate = 2000, 2e-4
        truth = 1 / (rate * (1 - rate) ** (users - 1)) + 1
        line = f"aloha --traffic=poisson --retryLimit=0 --users={users} --arrival={rate} --age"
        for run in (1, 2, 3):
            peak = self.judge(f"{line} --slots=45000 --RngRun={run}")["metrics"]["age.peak"]
            self.assertAlmostEqual(peak["simulated"], truth, delta=peak["halfWidth"])

    def test_a_source_that_the_age_leaves_out_is_named(self):
        line = "tdm --age --slots=2000 --rate=0.1,"
        self.assertIn("covers 1 of the 2", " ".join(self.judge(line + "1e-9")["notes"]))
        self.assertNotIn("covers", " ".join(self.judge(line + "0.1")["notes"]))
