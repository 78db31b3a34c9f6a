// SPDX-License-Identifier: GPL-2.0-only

#include "voip-monitor.h"

#include "call-table.h"
#include "stale-results.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-output-files.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>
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
    std::string text = TabulateCalls(m_meters);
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
    std::set<std::string> written;
    for (const auto& [name, text] : files)
    {
        WriteTextFile(Concat(folder, "/", name, ".csv"), text);
        written.insert(name);
    }
    RemoveStaleResults(folder, written);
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
    CheckFolderWritable(folder);
}

} // namespace ns3::voip
