// SPDX-License-Identifier: GPL-2.0-only

// The prediction for terminals that compete for the slots of one line, without switchovers.

#include "tdm-prediction-parts.h"

#include "ns3/queueing-domain.h"
#include "ns3/tdm-line-laws.h"
#include "ns3/tdm-packet-chain.h"

#include <algorithm>
#include <utility>

namespace ns3::queueing::detail::tdm
{

using theory::Pmf;
using theory::detail::Cells;
using theory::detail::IsOverload;

namespace
{

/// All terminals as one, if the packets of those that send have one mean size.
std::optional<Cells>
PoolCells(const TdmModel& model)
{
    Cells total(Pmf::Deterministic(0));
    std::optional<double> size;
    for (uint32_t i = 0; i < model.GetTerminalCount(); ++i)
    {
        const Cells cells = GetCells(model, i);
        if (cells.rate == 0)
        {
            continue;
        }
        if (size && size != model.sizes[i].GetMean())
        {
            return std::nullopt;
        }
        size = model.sizes[i].GetMean();
        total.rate += cells.rate;
        total.variance += cells.variance;
        total.lag += cells.lag * cells.rate;
    }
    total.lag /= total.rate;
    return size ? std::optional(total) : std::nullopt;
}

/// Removes the buffers that are ample on any line that never idles while a packet waits.
void
RemoveAmpleOnBusyLine(TdmModel& model)
{
    if (!HasNoBuffers(model))
    {
        const TdmModel all = AddHostAsTerminal(model);
        const theory::PollingSystem line{all.system.arrivals, {}, {}};
        RemoveBuffers(model, theory::detail::FindAmpleInPolling(line, all.sizes, all.buffers));
    }
}

/// ATDM in which each slot is given out anew, and the host is silent or one of the terminals.
void
PredictPriorities(TdmModel& model, TdmPrediction& prediction)
{
    if (!HasNoBuffers(model))
    {
        RemoveBuffers(model,
                      theory::detail::FindAmpleInAtdm(model.system, model.sizes, model.buffers));
    }
    const auto& order = model.system.table;
    std::vector<Pmf> arrivals;
    std::vector<Cells> cells;
    theory::detail::Buffers buffers;
    for (const uint32_t terminal : order)
    {
        arrivals.push_back(model.system.arrivals[terminal]);
        cells.push_back(GetCells(model, terminal));
        buffers.push_back(model.buffers[terminal]);
    }
    prediction.load = GetTotalLoad(model);

    // A terminal does not feel those below it, so the unlimited ones at the top have the formula.
    const std::vector<double> delays = theory::detail::AtdmPacketDelays(cells);
    size_t rank = 0;
    for (double load = 0; rank < order.size() && !buffers[rank]; ++rank)
    {
        load += cells[rank].rate;
        if (IsOverload(load))
        {
            NoteOverload(prediction,
                         "terminal " + std::to_string(order[rank]) + " and those above it",
                         load);
            return;
        }
        prediction.terminals[order[rank]] = Lossless(arrivals[rank], delays[rank]);
    }
    if (rank == order.size())
    {
        PredictTotalOfBusyLine(model, prediction, false);
        return;
    }
    const auto means = HasLongPackets(model) ? theory::detail::NoAnswer{LONG_PACKETS}
                                             : theory::detail::SolveAtdmChain(arrivals, buffers);
    if (!means && order.size() > 1)
    {
        NoteNoDelays(prediction, means.reason);
    }
    for (; means && rank < order.size(); ++rank)
    {
        prediction.terminals[order[rank]] = FromMeans(arrivals[rank],
                                                      means->terminals[rank],
                                                      buffers[rank].has_value(),
                                                      prediction);
    }
}

void
PredictWholeAtdm(TdmModel& model, TdmPrediction& prediction)
{
    PredictAnyDiscipline(model, prediction);
    prediction.stable = prediction.stableIfBusy;
    if (!prediction.stable || model.YieldsToHost())
    {
        return;
    }
    prediction.bounds = false;
    prediction.all = {};
    std::vector<TdmModel::Stream> streams;
    for (const uint32_t terminal : model.system.table)
    {
        streams.push_back(model.GetStream(terminal));
    }
    const std::vector<double> delays = theory::detail::FindWholeAtdmDelays(streams);
    for (size_t rank = 0; rank < delays.size(); ++rank)
    {
        prediction.terminals[model.system.table[rank]].delay = delays[rank];
    }
}

} // namespace

void
PredictTotalOfBusyLine(const TdmModel& model, TdmPrediction& prediction, bool inOrder)
{
    if (const auto host = model.GetSharedHost())
    {
        if (const auto total = inOrder || !HasLongPackets(model) ? PoolCells(model) : std::nullopt)
        {
            prediction.all.delay =
                theory::detail::AtdmPacketDelays({{host->arrivals, host->size}, *total})[1];
        }
        return;
    }
    if (HasLongPackets(model))
    {
        if (const auto total = inOrder ? PoolCells(model) : std::nullopt)
        {
            prediction.all.delay = theory::detail::StdmPacketDelay(*total);
        }
        return;
    }
    const double negligible = 1e-30 * std::min(1.0, 100 * GetTotalRate(model));
    Pmf sum = Pmf::Deterministic(0);
    for (const Pmf& arrivals : model.system.arrivals)
    {
        sum = theory::detail::Trim(sum.Plus(arrivals), negligible);
    }
    if (sum.GetMax() > 0)
    {
        prediction.all.delay = theory::StdmDelay(sum);
        if (const auto queue = theory::SolveStdmQueue(sum, {true}))
        {
            prediction.all.distribution = queue->distribution;
        }
    }
}

void
PredictFirstOfAtdm(const TdmModel& model, TdmPrediction& prediction)
{
    const uint32_t first = model.system.table[0];
    const Pmf& arrivals = model.system.arrivals[first];
    if (const auto queue = model.buffers[first]
                               ? theory::detail::SolvePacketQueue(arrivals,
                                                                  model.sizes[first],
                                                                  {true},
                                                                  model.buffers[first])
                               : std::nullopt)
    {
        Terminal& terminal = prediction.terminals[first];
        terminal.rough = std::exchange(terminal, FromQueue(*queue)).rough;
    }
    else if (model.GetTerminalCount() == 1 && model.buffers[first] &&
             !prediction.terminals[first].delay && arrivals.GetMax() > 0)
    {
        NoteNoDelays(prediction, TOO_LARGE);
    }
}

void
PredictAtdm(TdmModel& model, TdmPrediction& prediction)
{
    if (HasWholeLongPackets(model))
    {
        PredictWholeAtdm(model, prediction);
    }
    else if (model.YieldsToHost())
    {
        TdmModel all = AddHostAsTerminal(model);
        prediction.terminals.emplace_back();
        PredictPriorities(all, prediction);
        prediction.terminals.pop_back();
        prediction.all = {};
        std::copy_n(all.buffers.begin(), model.buffers.size(), model.buffers.begin());
    }
    else
    {
        PredictPriorities(model, prediction);
    }
}

void
PredictSharedLinks(TdmModel& model, TdmPrediction& prediction)
{
    const auto given = model.buffers;
    double most = 0;
    for (uint32_t i = 0; i < model.GetTerminalCount(); ++i)
    {
        const TdmModel::Stream& host = model.host.lines[i];
        const double load = model.GetStream(i).GetLoad() + host.GetLoad();
        most = std::max(most, load);
        if (!given[i] && IsOverload(load))
        {
            NoteOverload(prediction, "the link of terminal " + std::to_string(i), load);
        }
        else if (i > 0 && model.GetStream(i) == model.GetStream(i - 1) &&
                 host == model.host.lines[i - 1] && given[i] == given[i - 1])
        {
            prediction.terminals[i] = prediction.terminals[i - 1];
            model.buffers[i] = model.buffers[i - 1];
        }
        else
        {
            TdmModel link;
            link.system = {{host.arrivals, model.system.arrivals[i]}, {0, 1}, {}};
            link.sizes = {host.size, model.sizes[i]};
            link.buffers = {std::nullopt, given[i]};
            std::vector<Terminal> pair(2);
            prediction.terminals.swap(pair);
            PredictPriorities(link, prediction);
            prediction.terminals.swap(pair);
            prediction.terminals[i] = pair[1];
            model.buffers[i] = link.buffers[1];
        }
    }
    prediction.all = {};
    prediction.load = most;
}

void
PredictAnyDiscipline(TdmModel& model, TdmPrediction& prediction)
{
    prediction.bounds = true;
    prediction.load = GetTotalLoad(model) + GetHostLoad(model);
    RemoveAmpleOnBusyLine(model);
    double unlimited = GetHostLoad(model);
    double leastSize = HUGE_VAL;
    bool fixedSizes = true;
    for (uint32_t i = 0; i < model.GetTerminalCount(); ++i)
    {
        if (const double load = GetCells(model, i).rate; load > 0)
        {
            unlimited += model.buffers[i] ? 0 : load;
            leastSize = std::min(leastSize, model.sizes[i].GetMean());
            fixedSizes = fixedSizes && model.sizes[i].GetVariance() == 0;
        }
    }
    prediction.all.throughput = std::min(GetTotalRate(model), (1 - GetHostLoad(model)) / leastSize);
    if (IsOverload(unlimited))
    {
        NoteOverload(prediction, "the line", unlimited);
    }
    if (IsOverload(*prediction.load) || !HasNoBuffers(model))
    {
        return;
    }
    prediction.stableIfBusy = true;
    for (uint32_t i = 0; i < model.GetTerminalCount(); ++i)
    {
        prediction.terminals[i] = Lossless(model.system.arrivals[i], std::nullopt);
    }
    // A discipline that favours short packets can do better than the single queue.
    PredictTotalOfBusyLine(model, prediction, fixedSizes);
}

} // namespace ns3::queueing::detail::tdm
