// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_DOMAIN_H
#define QUEUEING_DOMAIN_H

#include <cmath>
#include <sstream>
#include <stdexcept>
#include <string_view>

namespace ns3::queueing::theory::detail
{

/// Throws std::invalid_argument, naming the parameter, its value and what is allowed.
template <typename T>
void
Require(bool holds, std::string_view parameter, const T& value, std::string_view allowed)
{
    if (!holds)
    {
        std::ostringstream message;
        message.precision(12);
        message << parameter << " is " << value << ", but must be " << allowed;
        throw std::invalid_argument(message.str());
    }
}

inline void
RequireProbability(std::string_view parameter, double value)
{
    Require(value >= 0 && value <= 1, parameter, value, "from 0 to 1");
}

inline void
RequirePositive(std::string_view parameter, double value)
{
    Require(std::isfinite(value) && value > 0, parameter, value, "finite and above 0");
}

inline void
RequireNonNegative(std::string_view parameter, double value)
{
    Require(std::isfinite(value) && value >= 0, parameter, value, "finite and at least 0");
}

/// Whether a load, as a fraction of capacity, is 1 or more. Ten rates of 0.1 add up to a little
/// less.
inline bool
IsOverload(double load)
{
    return load >= 1 - 1e-12;
}

/// Rounds to a few significant digits, for a message.
inline std::string
Brief(double value, int digits = 4)
{
    std::ostringstream text;
    text.precision(digits);
    text << value;
    return text.str();
}

} // namespace ns3::queueing::theory::detail

#endif // QUEUEING_DOMAIN_H
