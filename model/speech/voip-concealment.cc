// SPDX-License-Identifier: GPL-2.0-only

#include "voip-concealment.h"

#include "voip-wsola.h"

#include <algorithm>

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(Concealment);

TypeId
Concealment::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::Concealment").SetParent<Object>().SetGroupName("VoipFec");
    return tid;
}

namespace
{

template <typename Kind>
TypeId
MakeTypeId(const char* name)
{
    return TypeId(name).SetParent<Concealment>().SetGroupName("VoipFec").AddConstructor<Kind>();
}

class CodecConcealment : public Concealment
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = MakeTypeId<CodecConcealment>("ns3::voip::CodecConcealment");
        return tid;
    }

    void Fill(const Context& context, uint64_t count) override
    {
        m_samples.resize(context.packetSamples);
        for (uint64_t done = 0; done < count; done += m_samples.size())
        {
            context.decoder->Conceal(m_samples.data());
            context.out->Write(m_samples.data(),
                               std::min<uint64_t>(m_samples.size(), count - done));
        }
    }

  private:
    std::vector<int16_t> m_samples;
};

class SilenceConcealment : public Concealment
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = MakeTypeId<SilenceConcealment>("ns3::voip::SilenceConcealment");
        return tid;
    }

    void Fill(const Context& context, uint64_t count) override
    {
        context.out->WriteSilence(count);
    }
};

class RepeatConcealment : public Concealment
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = MakeTypeId<RepeatConcealment>("ns3::voip::RepeatConcealment");
        return tid;
    }

    void Play(const Context& context, const std::vector<int16_t>& samples) override
    {
        m_last = samples;
        Concealment::Play(context, samples);
    }

    void Fill(const Context& context, uint64_t count) override
    {
        for (uint64_t done = 0; done < count; done += m_last.size())
        {
            context.out->Write(m_last.data(), std::min<uint64_t>(m_last.size(), count - done));
            for (int16_t& sample : m_last)
            {
                sample /= 2; // Or an outage would buzz.
            }
        }
    }

  private:
    std::vector<int16_t> m_last;
};

/// Li et al.: the decoder gets the shortened stream, and WSOLA restores its length.
/// It works in pieces, and none waits for a packet that is played more than a window after its
/// start.
class WsolaConcealment : public Concealment
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            MakeTypeId<WsolaConcealment>("ns3::voip::WsolaConcealment")
                .AddAttribute("Window",
                              "The length of the pieces that are stretched one by one, and so the "
                              "delay that this adds.",
                              TimeValue(MilliSeconds(240)),
                              MakeTimeAccessor(&WsolaConcealment::m_window),
                              MakeTimeChecker(MilliSeconds(40), Seconds(60)));
        return tid;
    }

    void Play(const Context& context, const std::vector<int16_t>& samples) override
    {
        m_held.insert(m_held.end(), samples.begin(), samples.end());
        if (m_held.size() + m_missing >= GetWindow(context))
        {
            Flush(context);
        }
    }

    void Fill(const Context& context, uint64_t count) override
    {
        if (count > context.rate)
        {
            Flush(context); // No stretching bridges more than a second.
            context.out->WriteSilence(count);
            return;
        }
        const uint64_t window = GetWindow(context);
        while (m_held.size() + m_missing + count > window)
        {
            const uint64_t room = window - m_held.size() - m_missing;
            m_missing += room;
            count -= room;
            Flush(context);
        }
        m_missing += count;
    }

    void Flush(const Context& context) override
    {
        if (m_missing > 0 && !m_held.empty())
        {
            m_held = StretchWsola(m_held, m_held.size() + m_missing, context.rate);
            m_missing = 0;
        }
        context.out->Write(m_held.data(), m_held.size());
        context.out->WriteSilence(m_missing);
        m_held.clear();
        m_missing = 0;
    }

    Time GetDelay() const override
    {
        return m_window;
    }

  private:
    /// @return the window in samples
    uint64_t GetWindow(const Context& context) const
    {
        return m_window.GetMicroSeconds() * context.rate / 1000000;
    }

    Time m_window;
    std::vector<int16_t> m_held;
    uint64_t m_missing{0};
};

} // namespace

VOIP_REGISTER_COMPONENT(CodecConcealment, "codec", "the decoder's own concealment");
VOIP_REGISTER_COMPONENT(SilenceConcealment, "silence", "nothing is heard");
VOIP_REGISTER_COMPONENT(RepeatConcealment,
                        "repeat",
                        "the last packet again, at half the amplitude each further time");
VOIP_REGISTER_COMPONENT(WsolaConcealment,
                        "wsola",
                        "drop what is missing, and stretch the rest; adds window to the delay");

} // namespace ns3::voip
