// SPDX-License-Identifier: GPL-2.0-only

#include "voip-planner.h"

#include "ns3/voip-encoder-model.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <tuple>

namespace ns3::voip
{

namespace
{

std::string
AddKey(const std::string& spec, const std::string& key)
{
    return spec + (spec.find('=') == std::string::npos ? ":" : ",") + key;
}

} // namespace

std::vector<std::string>
Planner::GetCodecs(bool wideband)
{
    if (wideband)
    {
        return {"g722",
                "amr-wb:mode=6.6",
                "amr-wb:mode=8.85",
                "amr-wb",
                "amr-wb:mode=23.05",
                "opus"};
    }
    return {"g711",
            "g726",
            "g729a",
            "g723.1",
            "g723.1:mode=5.3",
            "gsm-efr",
            "amr",
            "amr:mode=7.95",
            "amr:mode=5.9",
            "amr:mode=4.75",
            "opus:rate=11kbps",
            "opus:band=narrow"};
}

std::vector<std::string>
Planner::GetSchemes()
{
    std::vector<std::string> schemes{"none"};
    for (const char* spacing : {"", ",interleave=2", ",interleave=3"})
    {
        for (const int depth : {1, 2, 3, 4})
        {
            schemes.push_back(Concat("red:depth=", depth, spacing));
        }
    }
    for (const char* order : {"", ",placement=spread", ",placement=inside", ",interleave=2"})
    {
        for (const int data : {1, 2, 3, 4, 5, 6, 8, 10})
        {
            // With one repair packet, XOR does what Reed-Solomon does, in fewer bytes.
            schemes.push_back(Concat("xor:data=", data, order));
            for (const int parity : {2, 3, 4})
            {
                schemes.push_back(Concat("rs:data=", data, ",parity=", parity, order));
            }
        }
    }
    for (const int percent : {5, 10, 20})
    {
        schemes.push_back(Concat("opus:loss=", percent, "%"));
    }
    return schemes;
}

std::vector<std::string>
Planner::VaryPacketTime(const std::string& codec)
{
    const CodecInfo info = CreateComponent<Codec>(codec)->GetInfo();
    if (Lower(codec).find("ptime") != std::string::npos ||
        Lower(codec).find("frames") != std::string::npos)
    {
        return {codec};
    }
    std::vector<std::string> varied{codec};
    for (int64_t frames = 1; info.frameTime * frames <= MilliSeconds(70); ++frames)
    {
        const Time packetTime = info.frameTime * frames;
        if (packetTime >= MilliSeconds(10) && packetTime != info.GetPacketTime() &&
            (frames <= 4 || packetTime.GetNanoSeconds() % 20000000 == 0))
        {
            const std::string spec = AddKey(codec, Concat("frames=", frames));
            try
            {
                CreateComponent<Codec>(spec);
                varied.push_back(spec);
            }
            catch (const InputError&)
            {
                // Too many bytes for one packet.
            }
        }
    }
    return varied;
}

std::vector<std::string>
Planner::VaryRate(const std::string& codec)
{
    const auto given = CreateComponent<Codec>(codec);
    const CodecInfo info = given->GetInfo();
    std::vector<std::string> varied{codec};
    if (!info.encoder || Lower(codec).find("rate") != std::string::npos)
    {
        return varied;
    }
    for (const Ptr<Codec>& other : given->CreateRates())
    {
        // A name is the kind and the rate.
        const std::string name = other->GetInfo().name;
        if (name != info.name)
        {
            varied.push_back(AddKey(codec, name.substr(name.find(':') + 1)));
        }
    }
    return varied;
}

Planner::Planner(const std::vector<std::string>& codecs,
                 const std::vector<std::string>& schemes,
                 uint32_t overhead,
                 const Time& maxWait)
{
    std::vector<CodecInfo> infos;
    for (const std::string& codec : codecs)
    {
        infos.push_back(CreateComponent<Codec>(codec)->GetInfo());
        if (infos.back().wideband != infos.front().wideband)
        {
            Reject("the scores of ",
                   codecs.front(),
                   " and ",
                   codec,
                   " do not compare: plan for narrowband and wideband codecs apart");
        }
    }
    for (const std::string& fec : schemes)
    {
        const auto scheme = CreateComponent<FecScheme>(fec);
        for (size_t i = 0; i < codecs.size(); ++i)
        {
            try
            {
                scheme->Prepare(infos[i]);
            }
            catch (const InputError&)
            {
                continue; // Its format cannot carry this codec.
            }
            // At a low rate the encoder makes no copies.
            const bool idle = scheme->IsInBand() &&
                              WithInBandFec(infos[i], scheme->GetInBandLoss()).copyShare == 0;
            if (!idle && infos[i].GetPacketTime() * int64_t{scheme->GetRepairWait()} <= maxWait)
            {
                m_candidates.emplace_back(codecs[i], infos[i], fec, scheme, overhead);
            }
        }
    }
}

std::vector<Planner::Choice>
Planner::Rank(const Predictor& predictor,
              double maxRate,
              std::vector<const Candidate*>* inexact) const
{
    // One scheme's loss differs between codecs only through its layout, its timing and the
    // share of in-band copies.
    using Key = std::tuple<uint32_t, int64_t, uint32_t, double>;
    std::map<Key, std::optional<ResidualLoss>> known;
    const std::string* scheme = nullptr;
    const bool timed = predictor.IsTimed();
    const bool spaced = timed && predictor.GetPath().linkRate > 0;

    std::vector<Choice> choices;
    for (const Candidate& candidate : m_candidates)
    {
        if (!candidate.Fits(maxRate))
        {
            continue;
        }
        if (!scheme || *scheme != candidate.fecSpec)
        {
            known.clear();
            scheme = &candidate.fecSpec;
        }
        const Key key{candidate.layout ? candidate.layout->data : 0,
                      timed ? candidate.codec.GetPacketTime().GetTimeStep() : 0,
                      spaced ? candidate.repairBytes : 0,
                      candidate.codec.copyShare};
        const auto [entry, fresh] = known.try_emplace(key);
        if (fresh)
        {
            entry->second = predictor.ComputeLoss(candidate);
        }
        if (entry->second)
        {
            choices.push_back(
                {&candidate, *entry->second, predictor.GetR(candidate, *entry->second)});
        }
        else if (inexact)
        {
            inexact->push_back(&candidate);
        }
    }
    Sort(choices);
    return choices;
}

void
Planner::Sort(std::vector<Choice>& choices)
{
    const auto order = [](const Choice& choice) {
        return std::tuple(-std::round(choice.r * 1e9),
                          choice.candidate->wireRate,
                          choice.candidate->repairWait.GetTimeStep());
    };
    std::stable_sort(choices.begin(), choices.end(), [&](const Choice& a, const Choice& b) {
        return order(a) < order(b);
    });
}

std::vector<Planner::Choice>
Planner::GetFrontier(const std::vector<Choice>& ranked)
{
    std::vector<Choice> frontier;
    for (const Choice& choice : ranked)
    {
        if (frontier.empty() ||
            choice.candidate->wireRate < frontier.back().candidate->wireRate * (1 - 1e-12))
        {
            frontier.push_back(choice);
        }
    }
    std::reverse(frontier.begin(), frontier.end());
    return frontier;
}

} // namespace ns3::voip
