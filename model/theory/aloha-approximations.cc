// SPDX-License-Identifier: GPL-2.0-only

// What is known of ALOHA besides its chain: limits, closed forms and approximations.

#include "aloha-steps.h"
#include "queueing-domain.h"

#include <boost/math/tools/roots.hpp>

#include <algorithm>

namespace ns3::queueing::theory
{

namespace
{

struct AlohaStepMoments
{
    double logDown;
    double rise = 0;   ///< The mean of the step's positive part.
    double square = 0; ///< The mean of its square.
};

std::vector<AlohaStepMoments>
GetStepMoments(const AlohaSystem& system)
{
    detail::AlohaSteps steps(system, 1e-20);
    std::vector<AlohaStepMoments> all;
    for (uint32_t n = 0; n <= system.users && system.arrival < 1 && system.retry < 1; ++n)
    {
        AlohaStepMoments moments{steps.GetLogDown(n)};
        const std::vector<double>& up = steps.GetUp(n);
        for (size_t jump = 1; jump < up.size(); ++jump)
        {
            moments.rise += up[jump] * jump;
            moments.square += up[jump] * jump * jump;
        }
        all.push_back(moments);
    }
    return all;
}

void
CheckSingleShot(double rate, uint32_t roundTrip)
{
    detail::Require(rate >= 0 && rate * (1.0 + roundTrip) < 1,
                    "rate",
                    rate,
                    "from 0 to below 1 / (1 + roundTrip)");
}

/// The users' behaviour if every transmission gets through with probability `clear`.
detail::AlohaMeanField
FollowAlohaPacket(const detail::AlohaRenewalSystem& system, double clear)
{
    const double tries = system.retryLimit ? *system.retryLimit + 1.0 : HUGE_VAL;
    double logReach = 0;      // Of the probability that a packet gets as far as a stage.
    double transmissions = 0; // A packet's, on average.
    double busy = 0;          // The mean slots that a packet keeps its user.
    double longest = 0;       // The same for a packet that is lost.
    for (size_t k = 0; k < system.stages.size() && k < tries; ++k)
    {
        const double repeats = k + 1 < system.stages.size() ? 1 : tries - k;
        const double success = clear * (1 - system.stages[k].rematch);
        const double logFailure = repeats * std::log1p(-success);
        const double count = std::exp(logReach) * -std::expm1(logFailure) / success;
        const double cost = system.stages[k].wait + 1 + system.roundTrip;
        transmissions += count;
        busy += cost * count;
        longest += system.retryLimit ? cost * repeats : 0;
        logReach += logFailure;
    }
    const double loss = std::exp(logReach);
    const double delivered = -std::expm1(logReach);
    const double packets = system.users / (1 / system.arrival - 1 + busy);
    detail::AlohaMeanField field;
    field.throughput = packets * delivered;
    field.attempts = packets * transmissions;
    field.delay = (busy - loss * longest) / delivered - system.roundTrip;
    field.backlog = packets * (busy - system.roundTrip - 1);
    field.loss = loss;
    return field;
}

} // namespace

std::optional<double>
detail::AlohaSharingBacklog(const AlohaSystem& system)
{
    const auto moments = GetStepMoments(system);
    if (moments.empty())
    {
        return std::nullopt;
    }
    std::vector<double> logs{0};
    for (size_t n = 1; n < moments.size(); ++n)
    {
        logs.push_back(logs.back() + std::log(moments[n - 1].rise) - moments[n].logDown);
    }
    return detail::NormalizeLogWeights(logs);
}

std::optional<double>
detail::AlohaDiffusionBacklog(const AlohaSystem& system)
{
    // The density is exp(integral of 2 drift / variance) / variance, summed by the trapezoid rule.
    std::vector<double> logs;
    double integral = 0;
    double before = 0;
    for (const AlohaStepMoments& moments : GetStepMoments(system))
    {
        const double down = std::exp(moments.logDown);
        const double drift = moments.rise - down;
        const double variance = std::max(1e-300, moments.square + down - drift * drift);
        const double slope = 2 * drift / variance;
        integral += logs.empty() ? 0 : (before + slope) / 2;
        before = slope;
        const bool edge = logs.empty() || logs.size() == system.users;
        logs.push_back(integral - std::log(variance * (edge ? 2 : 1)));
    }
    return logs.empty() ? std::nullopt : std::optional(detail::NormalizeLogWeights(logs));
}

double
AlohaPoissonLimit(double attempts, bool slotted)
{
    detail::RequireNonNegative("attempts", attempts);
    return attempts * std::exp((slotted ? -1 : -2) * attempts);
}

double
detail::AlohaSingleShotThroughput(uint32_t users, double rate, uint32_t roundTrip, bool slotted)
{
    return users * rate * std::exp(AlohaSingleShotLogSuccess(users, rate, roundTrip, slotted));
}

double
detail::AlohaSingleShotLogSuccess(uint32_t users, double rate, uint32_t roundTrip, bool slotted)
{
    detail::Require(users > 0, "users", users, "at least 1");
    CheckSingleShot(rate, roundTrip);
    // The users are independent queues. Without slots, another user must start nothing within a
    // slot time either way: it must be idle and get no packet, or with a round trip start at most
    // once.
    const double logClear = slotted          ? std::log1p(-rate)
                            : roundTrip == 0 ? std::log1p(-rate) - rate
                                             : std::log1p(-2 * rate);
    return (users - 1) * logClear;
}

double
detail::AlohaSingleShotDelay(double rate, uint32_t roundTrip)
{
    CheckSingleShot(rate, roundTrip);
    const double service = 1.0 + roundTrip;
    return 1 + rate * service * service / (2 * (1 - rate * service));
}

detail::AlohaMeanField
detail::SolveAlohaMeanField(const detail::AlohaRenewalSystem& system)
{
    detail::CheckAloha({system.users, system.arrival});
    detail::Require(!system.stages.empty(), "stages", "empty", "at least one");
    for (const auto& [wait, rematch] : system.stages)
    {
        detail::RequireNonNegative("wait", wait);
        detail::Require(rematch >= 0 && rematch < 1, "rematch", rematch, "from 0 to below 1");
    }
    if (system.users == 1)
    {
        return FollowAlohaPacket(system, 1);
    }
    // The unknown is x = -log(clear), the pressure that the other users put on a transmission.
    const auto excess = [&](double x) {
        const double share =
            std::min(1.0, FollowAlohaPacket(system, std::exp(-x)).attempts / system.users);
        return -(system.slotted ? 1.0 : 2.0) * (system.users - 1) * std::log1p(-share) - x;
    };
    constexpr double MAX_PRESSURE = 600;
    std::optional<double> root;
    bool bistable = false;
    double low = 0;
    for (double high = 1e-13; high < MAX_PRESSURE && !bistable; low = high, high *= 1.02)
    {
        if (root)
        {
            bistable = excess(high) > 0;
        }
        else if (excess(high) <= 0)
        {
            root = boost::math::tools::bisect(excess,
                                              low,
                                              high,
                                              boost::math::tools::eps_tolerance<double>())
                       .first;
        }
    }
    detail::AlohaMeanField field =
        FollowAlohaPacket(system, std::exp(-root.value_or(MAX_PRESSURE)));
    field.throughput = root ? field.throughput : 0;
    field.delay = root ? field.delay : HUGE_VAL;
    field.bistable = bistable;
    return field;
}

} // namespace ns3::queueing::theory
