// SPDX-License-Identifier: GPL-2.0-only

// GML is keys, each followed by a number, a string in quotes or a list in square brackets:
//   graph [ node [ id 0 label "West" ] edge [ source 0 target 1 ] ]

#include "map-graph.h"
#include "map-readers.h"

#include "ns3/voip-text.h"

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <charconv>
#include <cstdint>
#include <iterator>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

/// @return the character of an entity such as "amp", "#252", "#xFC" or "uuml"; 0 if there is none
uint32_t
FindEntity(std::string_view name)
{
    if (name.substr(0, 1) == "#")
    {
        const bool hex = name.substr(1, 1) == "x" || name.substr(1, 1) == "X";
        uint32_t code = 0;
        std::from_chars(name.data() + (hex ? 2 : 1),
                        name.data() + name.size(),
                        code,
                        hex ? 16 : 10);
        return boost::locale::utf::is_valid_codepoint(code) ? code : 0;
    }
    for (const auto& [spelling, code] : {std::pair("amp", '&'),
                                         {"lt", '<'},
                                         {"gt", '>'},
                                         {"quot", '"'},
                                         {"apos", '\''},
                                         {"nbsp", ' '}})
    {
        if (name == spelling)
        {
            return code;
        }
    }
    // Latin-1 from 0xC0 on.
    static const std::vector<std::string> LETTERS =
        Split("Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave "
              "Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave "
              "Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig "
              "ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute "
              "ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml",
              ' ');
    const auto found = std::find(LETTERS.begin(), LETTERS.end(), name);
    return found == LETTERS.end() ? 0 : 0xC0 + static_cast<uint32_t>(found - LETTERS.begin());
}

std::string
DecodeEntities(std::string_view text)
{
    constexpr size_t LONGEST = 10;
    std::string plain;
    for (size_t at = 0; at < text.size(); ++at)
    {
        const size_t size =
            text[at] == '&' ? text.substr(at + 1, LONGEST).find(';') : std::string_view::npos;
        if (const uint32_t code =
                size == std::string_view::npos ? 0 : FindEntity(text.substr(at + 1, size)))
        {
            boost::locale::utf::utf_traits<char>::encode(code, std::back_inserter(plain));
            at += size + 1;
        }
        else
        {
            plain += text[at];
        }
    }
    return plain;
}

class GmlReader
{
  public:
    explicit GmlReader(TextFile& file)
        : m_file(file)
    {
    }

    void Read();

    uint64_t GetLine() const
    {
        return m_line.number;
    }

    KeyedGraph graph;

  private:
    /// Moves to the next word, string or bracket. @return false at the end of the file
    bool Next();

    /// The same, inside a list.
    void Expect();

    bool Is(const char* bracket) const
    {
        return !m_quoted && m_token == bracket;
    }

    /// Calls @p take with each key of the list that is open, when the token is its value.
    template <typename Take>
    void ReadList(Take take);

    /// Goes to the end of the value that the token starts. @param depth the lists that are open
    void SkipValue(size_t depth);

    void ReadGraph();
    void ReadElement(KeyedGraph::Owner owner);

    TextFile& m_file;
    TextFile::Line m_line;
    size_t m_at{0};
    std::string m_token;
    bool m_quoted{false};
};

bool
GmlReader::Next()
{
    const std::string& text = m_line.text;
    while ((m_at = text.find_first_not_of(" \t\f", m_at)) == std::string::npos || text[m_at] == '#')
    {
        m_at = 0;
        if (!m_file.Next(m_line))
        {
            return false;
        }
    }
    m_quoted = text[m_at] == '"';
    if (!m_quoted)
    {
        const size_t end =
            std::max(std::min(text.find_first_of(" \t[]\"", m_at), text.size()), m_at + 1);
        m_token.assign(text, m_at, end - m_at);
        m_at = end;
        return true;
    }
    const uint64_t start = m_line.number;
    m_token.clear();
    size_t end = text.find('"', ++m_at);
    for (; end == std::string::npos; end = text.find('"'))
    {
        m_token.append(text, m_at).append(" ");
        m_at = 0;
        if (!m_file.NextWithComments(m_line))
        {
            Reject("the quote that line ", start, " opens is not closed");
        }
    }
    m_token = DecodeEntities(m_token.append(text, m_at, end - m_at));
    m_at = end + 1;
    return true;
}

void
GmlReader::Expect()
{
    if (!Next())
    {
        Reject("the file ends inside a list: it is cut off, or a ] is missing");
    }
}

template <typename Take>
void
GmlReader::ReadList(Take take)
{
    for (Expect(); !Is("]"); Expect())
    {
        const std::string key = m_token;
        if (m_quoted || Is("[") || key[0] < 'A')
        {
            Reject(Excerpt(key),
                   " stands where GML has a key: put a value of several words in quotes");
        }
        Expect();
        if (Is("]"))
        {
            Reject("the key ", Excerpt(key), " has no value");
        }
        take(key, Lower(key));
    }
}

void
GmlReader::SkipValue(size_t depth)
{
    for (size_t open = Is("[") ? 1 : 0; open > 0; open += Is("[") ? 1 : 0, open -= Is("]") ? 1 : 0)
    {
        if (depth + open > KeyedGraph::MAX_DEPTH)
        {
            Reject("lists nest deeper than the limit of ", KeyedGraph::MAX_DEPTH);
        }
        Expect();
    }
}

void
GmlReader::ReadElement(KeyedGraph::Owner owner)
{
    KeyedGraph::Element element;
    element.line = m_line.number;
    ReadList([&](const std::string& key, const std::string& lower) {
        const std::string value = Is("[") ? "" : m_token;
        SkipValue(2);
        if (lower == (owner == KeyedGraph::NODE ? "id" : "source"))
        {
            element.id = value;
        }
        else if (lower == "target" && owner == KeyedGraph::EDGE)
        {
            element.target = value;
        }
        else
        {
            graph.Set(owner, element, key, value);
        }
    });
    graph.Add(owner, std::move(element));
}

void
GmlReader::ReadGraph()
{
    KeyedGraph::Element whole;
    ReadList([&](const std::string& key, const std::string& lower) {
        if (Is("[") && (lower == "node" || lower == "edge"))
        {
            ReadElement(lower == "node" ? KeyedGraph::NODE : KeyedGraph::EDGE);
            return;
        }
        graph.directed = lower == "directed" ? m_token == "1" : graph.directed;
        graph.Set(KeyedGraph::GRAPH, whole, key, m_token);
        SkipValue(1);
    });
}

// Outside the graph, anything may stand: its creator's name, or a title.
void
GmlReader::Read()
{
    int graphs = 0;
    for (bool named = false; Next(); named = m_token.size() == 5 && Lower(m_token) == "graph")
    {
        if (named && Is("[") && ++graphs == 1)
        {
            ReadGraph();
        }
    }
    if (graphs != 1)
    {
        Reject("GML needs exactly one graph [ ... ]");
    }
}

} // namespace

bool
IsGml(TextFile& file)
{
    constexpr size_t ENOUGH = 4096;
    std::string head;
    for (const TextFile::Line& line : file.Preview())
    {
        const std::string text =
            line.comment || head.size() > ENOUGH ? "" : Lower(line.text.substr(0, ENOUGH));
        std::copy_if(text.begin(), text.end(), std::back_inserter(head), [](char c) {
            return c != ' ' && c != '\t';
        });
    }
    // Graphviz has "graph [" too, but inside braces.
    return head.find("graph[") < head.find('{');
}

void
ReadGml(TextFile& file, const NetworkMap::Units& units, NetworkMap& map)
{
    GmlReader reader(file);
    try
    {
        reader.Read();
    }
    catch (const InputError& error)
    {
        RejectLine(reader.GetLine(), error.what());
    }
    reader.graph.Build(units, map);
}

} // namespace ns3::voip
