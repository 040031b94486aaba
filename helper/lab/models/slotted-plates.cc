// SPDX-License-Identifier: GPL-2.0-only

// The concentrator paper's five figures, and the overflow of buffer storage.

#include "../../experiment/scenario/lab-run.h"

#include "ns3/queueing-input.h"

namespace ns3::queueing::detail::lab
{

namespace
{

/// Below this a run of PLATE_PACKETS sees too few events for a point.
constexpr double RAREST_POINT = 6e-3;
constexpr double PLATE_PACKETS = 120'000;

/// @param buffer 0 for none
Settings
ConcentratorSettings(int marks, double load, int buffer)
{
    Settings settings{{"marks", std::to_string(marks)},
                      {"prob", detail::FormatNumber(load / marks)}};
    if (buffer > 0)
    {
        settings["buffer"] = std::to_string(buffer);
    }
    return settings;
}

Report
RunConcentrator(int marks, double load, int buffer, bool simulate)
{
    const Settings settings = ConcentratorSettings(marks, load, buffer);
    const auto slots = static_cast<int64_t>(PLATE_PACKETS * marks / load);
    return simulate ? RunValidation("concentrator", settings, {{"slots", std::to_string(slots)}})
                    : RunTheory("concentrator", settings);
}

/// Simulates as well, if the loss is frequent enough to be seen.
Report
RunForLoss(int marks, double load, int buffer)
{
    const Report theory = RunConcentrator(marks, load, buffer, false);
    return theory["loss"].theory < RAREST_POINT ? theory
                                                : RunConcentrator(marks, load, buffer, true);
}

/// A loss that is measured by splitting, to the precision that a point on a wide log scale needs.
Report
RunRare(const std::string& model, const Settings& settings)
{
    return RunValidation(model, settings, {{"rare", "true"}, {"precision", "0.6"}});
}

void
PlotMetric(Figure::Curve& curve, double x, const Metric& metric)
{
    curve.AddTheory(x, metric.theory);
    curve.AddSimulated(x, metric.simulated, metric.halfWidth);
}

std::string
BufferLabel(int buffer)
{
    return buffer > 0 ? "K = " + std::to_string(buffer) : "unlimited";
}

Figure
DrawRejection()
{
    Figure figure("Concentrator, n = 4: the two rejection measures and the loss",
                  "buffer K (messages)",
                  "probability");
    figure.SetLogY();
    figure.SetYRange(1e-10, 1);
    for (double load : {0.8, 0.4})
    {
        const std::string label = ", load " + detail::FormatNumber(load);
        Figure::Curve& unlimited = figure.AddCurve("(7), unlimited buffer" + label);
        Figure::Curve& service = figure.AddCurve("(25), per transmission" + label);
        Figure::Curve& loss = figure.AddCurve("fraction lost" + label);
        for (int buffer = 1; buffer <= 12; ++buffer)
        {
            const Report report = RunForLoss(4, load, buffer);
            PlotMetric(unlimited, buffer, report["rejection.unlimited"]);
            PlotMetric(service, buffer, report["rejection.service"]);
            const bool rare = load < 0.5 && (buffer == 4 || buffer == 7 || buffer == 11);
            PlotMetric(loss,
                       buffer,
                       (rare ? RunRare("concentrator", ConcentratorSettings(4, load, buffer))
                             : report)["loss"]);
        }
    }
    return figure;
}

Figure
DrawStates()
{
    Figure figure("Concentrator, n = 4, load 0.8: state probabilities",
                  "left behind by a transmission, j (messages)",
                  "probability Q(j)");
    figure.SetYRange(0, 0.5);
    for (int buffer : {3, 5, 0})
    {
        Figure::Curve& curve = figure.AddCurve(BufferLabel(buffer));
        const Report report = RunConcentrator(4, 0.8, buffer, true);
        for (int j = 0; j < (buffer > 0 ? buffer : 8); ++j)
        {
            PlotMetric(curve, j, report["left[" + std::to_string(j) + "]"]);
        }
    }
    return figure;
}

Figure
DrawAgainstLoad(const std::string& metric,
                const std::string& name,
                const std::string& unit,
                double top)
{
    Figure figure("Concentrator, n = 4: " + name, "load nb", name + " (" + unit + ")");
    figure.SetYRange(0, top);
    for (int buffer : {0, 10, 5, 3})
    {
        Figure::Curve& curve = figure.AddCurve(BufferLabel(buffer));
        for (int step = 1; step <= (buffer > 0 ? 50 : 46); ++step)
        {
            const double load = step / 50.0;
            PlotMetric(curve,
                       load,
                       RunConcentrator(4, load, buffer, step >= 22 && step % 7 == 1)[metric]);
        }
    }
    return figure;
}

Figure
DrawConcentratorQueue()
{
    return DrawAgainstLoad("queue", "mean queue", "messages", 5.5);
}

Figure
DrawConcentratorWait()
{
    return DrawAgainstLoad("wait", "mean wait", "service times", 4.5);
}

Figure
DrawMarks()
{
    Figure figure("Concentrator, load 0.8: binomial against Poisson input",
                  "buffer K (messages)",
                  "fraction lost");
    figure.SetLogY();
    figure.SetYRange(1e-6, 1);
    Figure::Curve& poisson = figure.AddCurve("Poisson limit");
    for (int buffer = 1; buffer <= 14; ++buffer)
    {
        poisson.AddTheory(buffer, RunConcentrator(4, 0.8, buffer, false)["loss.poisson"].theory);
    }
    for (int marks : {10, 4, 2})
    {
        Figure::Curve& curve = figure.AddCurve("n = " + std::to_string(marks));
        for (int buffer = 1; buffer <= 14; ++buffer)
        {
            const Report report = buffer % 2 == 0 ? RunForLoss(marks, 0.8, buffer)
                                                  : RunConcentrator(marks, 0.8, buffer, false);
            PlotMetric(curve, buffer, report["loss"]);
        }
    }
    return figure;
}

Figure
DrawOverflow()
{
    Figure figure("Buffer storage: Poisson arrivals of 1.6 and a capacity of 2 per slot",
                  "buffer L (units)",
                  "probability");
    figure.SetLogY();
    figure.SetYRange(1e-10, 1);
    const std::vector<std::pair<std::string, std::string>> metrics{
        {"full.upper", "upper bound on P(full)"},
        {"full", "P(full)"},
        {"full.wyner", "Wyner's asymptote"},
        {"full.lower", "lower bound on P(full)"},
        {"loss", "fraction lost"}};
    std::vector<Figure::Curve*> curves(metrics.size());
    for (size_t i = 0; i < metrics.size(); ++i)
    {
        curves[i] = &figure.AddCurve(metrics[i].second);
    }
    for (int size = 1; size <= 44; ++size)
    {
        const Settings settings{{"rate", "1.6"},
                                {"capacity", "2"},
                                {"buffer", std::to_string(size)}};
        const Report report = size % 2 == 1 && size <= 9
                                  ? RunValidation("buffer", settings, {{"slots", "300000"}})
                                  : RunTheory("buffer", settings);
        for (size_t i = 0; i < metrics.size(); ++i)
        {
            const bool rare = metrics[i].first == "loss" && size % 14 == 0;
            const Metric metric = (rare ? RunRare("buffer", settings) : report)[metrics[i].first];
            metric.kind == Kind::EXACT ? PlotMetric(*curves[i], size, metric)
                                       : curves[i]->AddTheory(size, metric.theory);
        }
    }
    return figure;
}

const bool g_slottedPlates =
    Register(Plate{"concentrator-rejection",
                   "The concentrator's rejection measures and loss against its buffer",
                   DrawRejection}) &&
    Register(Plate{"concentrator-states", "The concentrator's state probabilities", DrawStates}) &&
    Register(Plate{"concentrator-queue",
                   "The concentrator's mean queue against load",
                   DrawConcentratorQueue}) &&
    Register(Plate{"concentrator-wait",
                   "The concentrator's mean wait against load",
                   DrawConcentratorWait}) &&
    Register(Plate{"concentrator-marks",
                   "The concentrator's loss for binomial and Poisson input",
                   DrawMarks}) &&
    Register(
        Plate{"buffer-overflow", "Overflow against buffer size, with its bounds", DrawOverflow});

} // namespace

} // namespace ns3::queueing::detail::lab
