// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_SCOPED_SETTINGS_H
#define VOIP_SCOPED_SETTINGS_H

#include <functional>
#include <string>
#include <vector>

namespace ns3::voip
{

/// Sets ns-3's attribute defaults and global values from users' text, and puts them back when
/// it is destroyed. ns-3's own way aborts on a bad value, and leaves a good one for the next run.
class ScopedSettings
{
  public:
    ScopedSettings() = default;
    ~ScopedSettings();
    ScopedSettings(const ScopedSettings&) = delete;
    ScopedSettings& operator=(const ScopedSettings&) = delete;

    /// @param name "ns3::Type::Attribute", or a global value such as "RngRun"
    /// @return false if @p name is neither
    /// @throws InputError for an unknown type or attribute, or a bad value
    bool Set(const std::string& name, const std::string& text);

  private:
    void SetDefault(const std::string& name, const std::string& text);

    std::vector<std::function<void()>> m_undo;
};

} // namespace ns3::voip

#endif // VOIP_SCOPED_SETTINGS_H
