// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_PROGRESS_LINE_H
#define VOIP_PROGRESS_LINE_H

#include <chrono>
#include <iostream>
#include <ostream>
#include <unistd.h>

namespace ns3::voip
{

/// Shows how far a run has come, on a terminal only, and once the run has lasted a second.
class ProgressLine
{
  public:
    ~ProgressLine()
    {
        if (m_shown)
        {
            std::cerr << "\r\033[K" << std::flush;
        }
    }

    void Show(double done)
    {
        const double spent = std::chrono::duration<double>(Clock::now() - m_start).count();
        if (!m_terminal || done <= 0 || spent < m_next)
        {
            return;
        }
        m_next = spent + 0.2;
        m_shown = true;
        std::cerr << "\rSimulating: " << static_cast<int>(100 * done) << "%, about "
                  << static_cast<int>(spent * (1 - done) / done + 1) << " s left\033[K"
                  << std::flush;
    }

  private:
    using Clock = std::chrono::steady_clock;

    Clock::time_point m_start{Clock::now()};
    double m_next{1};
    bool m_terminal{isatty(STDERR_FILENO) != 0};
    bool m_shown{false};
};

} // namespace ns3::voip

#endif // VOIP_PROGRESS_LINE_H
