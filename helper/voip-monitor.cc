// SPDX-License-Identifier: GPL-2.0-only

#include "voip-monitor.h"

#include "ns3/voip-input-error.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <system_error>
#include <utility>

namespace ns3::voip
{

void
Monitor::Add(Ptr<CallMeter> meter)
{
    m_meters.push_back(meter);
}

void
Monitor::AddSection(std::shared_ptr<const ResultSection> section)
{
    if (!section)
    {
        Reject("the section is null");
    }
    m_sections.push_back(std::move(section));
}

Record
Monitor::Describe(const CallResult& call) const
{
    Record record = call.ToRecord();
    for (const auto& section : m_sections)
    {
        record.Append(section->GetColumns(call));
    }
    return record;
}

std::vector<CallResult>
Monitor::GetResults() const
{
    std::vector<CallResult> results;
    results.reserve(m_meters.size());
    for (const auto& meter : m_meters)
    {
        results.push_back(meter->GetResult());
    }
    return results;
}

std::vector<Record>
Monitor::ToRecords() const
{
    std::vector<Record> records;
    records.reserve(m_meters.size());
    for (const auto& meter : m_meters)
    {
        records.push_back(Describe(meter->GetResult()));
    }
    return records;
}

std::string
Monitor::ToTable() const
{
    // A call's warnings hold its own figures, so with many calls they would bury the table.
    constexpr size_t MAX_NOTES = 8;
    const std::vector<std::pair<std::string, std::string>> columns{
        {"kbit/s", "wire_kbps"},
        {"net loss %", "network_loss_pct"},
        {"jitter ms", "jitter_ms"},
        {"sent", "voice_sent"},
        {"recovered", "voice_recovered"},
        {"late", "voice_late"},
        {"lost", "voice_lost"},
        {"loss %", "residual_loss_pct"},
        {"BurstR", "burst_ratio"},
        {"delay ms", "mouth_to_ear_ms"},
        {"R", "r"},
        {"MOS", "mos"}};
    std::vector<Record> rows;
    std::string notes;
    size_t noted = 0;
    for (const auto& meter : m_meters)
    {
        const CallResult result = meter->GetResult();
        const Record all = result.ToRecord();
        const std::string name = result.label.empty() ? std::to_string(result.call) : result.label;
        Record row;
        row.Add("call", name);
        for (const auto& [heading, field] : columns)
        {
            row.Add(heading, all.Get(field));
        }
        rows.push_back(row.Add("APU", Concat(result.score.apuState, " ", result.score.apuScore)));
        if (!result.score.warnings.empty() && ++noted <= MAX_NOTES)
        {
            notes += Concat("Note on call ", name, ": ", all.Get("warnings").text, "\n");
        }
    }
    if (noted > MAX_NOTES)
    {
        notes += Concat(noted - MAX_NOTES,
                        " more calls have notes: see 'warnings' in the JSON or CSV.\n");
    }
    std::string text = voip::ToTable(rows) + (notes.empty() ? "" : "\n" + notes);
    for (const auto& section : m_sections)
    {
        text += "\n" + section->ToTable();
    }
    return text;
}

Record
Monitor::ToRecord() const
{
    Record record;
    record.Add("calls", ToRecords());
    // The latest first, which leaves the long lists of hops at the end of a run's JSON.
    for (auto section = m_sections.rbegin(); section != m_sections.rend(); ++section)
    {
        record.Append((*section)->ToRecord());
    }
    return record;
}

std::string
Monitor::ToJson() const
{
    return Record().Add("schema", RESULT_SCHEMA).Append(ToRecord()).ToJson();
}

void
Monitor::WriteJson(const std::string& path) const
{
    WriteTextFile(path, ToJson() + "\n");
}

void
Monitor::WriteCsv(const std::string& folder) const
{
    PrepareFolder(folder);
    std::map<std::string, std::string> files{{"windows", ToCsvHeader(WindowResult().ToRecord())}};
    const auto write = [&files](const std::string& name, const Record& record) {
        std::string& text = files[name];
        text += (text.empty() ? ToCsvHeader(record) : "") + ToCsvLine(record);
    };
    const auto append = [&write](const std::string& name, const auto& rows) {
        for (const auto& row : rows)
        {
            write(name, row.ToRecord());
        }
    };
    for (const auto& meter : m_meters)
    {
        const CallResult result = meter->GetResult();
        write("calls", Describe(result));
        append("windows", result.windows);
        append("spurts", result.spurts);
        append("packets", result.packets);
        append("decisions", result.decisions);
    }
    for (const auto& section : m_sections)
    {
        for (const auto& [name, rows] : section->GetFiles())
        {
            files[name] = ToCsv(rows);
        }
    }
    for (const auto& [name, text] : files)
    {
        WriteTextFile(Concat(folder, "/", name, ".csv"), text);
    }
}

void
PrepareFolder(const std::string& folder)
{
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error)
    {
        Reject("cannot make the folder '", folder, "': ", error.message());
    }
    const std::string probe = folder + "/.voip-fec-probe";
    WriteTextFile(probe, "");
    std::filesystem::remove(probe, error);
}

} // namespace ns3::voip
