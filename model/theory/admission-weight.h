// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_ADMISSION_WEIGHT_H
#define QUEUEING_ADMISSION_WEIGHT_H

#include <cmath>

namespace ns3::queueing::theory::detail
{

/**
 * A weight of a product form: a number from 0 up with a double's digits and an exponent that cannot
 * overflow. Boost.Multiprecision's floats are too slow for sums over millions of states.
 */
class StateWeight
{
  public:
    explicit StateWeight(double value = 0)
        : m_digits(value)
    {
        Normalize();
    }

    StateWeight& operator+=(const StateWeight& other)
    {
        if (other.m_digits == 0)
        {
            return *this;
        }
        const int gap = other.m_steps - m_steps;
        if (m_digits == 0 || gap > 1)
        {
            return *this = other;
        }
        if (gap == 1)
        {
            m_digits = m_digits / STEP + other.m_digits;
            ++m_steps;
        }
        else if (gap >= -1)
        {
            m_digits += gap == 0 ? other.m_digits : other.m_digits / STEP;
        }
        Normalize();
        return *this;
    }

    StateWeight operator*(const StateWeight& other) const
    {
        StateWeight product(m_digits * other.m_digits);
        product.m_steps += m_steps + other.m_steps;
        return product;
    }

    StateWeight Over(const StateWeight& other) const
    {
        StateWeight ratio(m_digits / other.m_digits);
        ratio.m_steps += m_steps - other.m_steps;
        return ratio;
    }

    /// The ratio as a double, which may round to 0.
    double operator/(const StateWeight& other) const
    {
        return std::scalbln(m_digits / other.m_digits, 256L * (m_steps - other.m_steps));
    }

  private:
    static constexpr double STEP = 0x1p256;

    void Normalize()
    {
        for (; m_digits >= 0x1p128; ++m_steps)
        {
            m_digits /= STEP;
        }
        for (; m_digits < 0x1p-128 && m_digits > 0; --m_steps)
        {
            m_digits *= STEP;
        }
    }

    double m_digits;
    int m_steps = 0; ///< The number is m_digits * STEP^m_steps.
};

} // namespace ns3::queueing::theory::detail

#endif // QUEUEING_ADMISSION_WEIGHT_H
