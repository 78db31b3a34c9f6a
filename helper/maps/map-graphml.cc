// SPDX-License-Identifier: GPL-2.0-only

#include "map-graph.h"
#include "map-readers.h"

#include "ns3/voip-foreign-text.h"
#include "ns3/voip-text.h"

#include <algorithm>
#include <cstdint>
#include <exception>
#include <map>
#include <memory>
#include <new>
#include <string>
#include <utility>
#include <vector>

#ifdef VOIP_HAVE_EXPAT
#include <expat.h>
#endif

namespace ns3::voip
{

#ifdef VOIP_HAVE_EXPAT

namespace
{

using XmlAttributes = std::map<std::string, std::string>;

class GraphMlReader
{
  public:
    /// @param format what NameTextFormat calls the file
    explicit GraphMlReader(std::string format);

    void Read(TextFile& file);

    KeyedGraph graph;
    uint64_t lastTitleLine{0};

  private:
    /// Runs @p action for Expat, through which no exception may pass.
    template <typename Action>
    static void Handle(void* self, Action action);

    void Parse(const std::string& text);
    void Start(const std::string& name, XmlAttributes attributes);
    void StartPart(const std::string& name, XmlAttributes& attributes);
    void End();

    uint64_t GetLine() const
    {
        return m_firstLine - 1 + XML_GetCurrentLineNumber(m_parser.get());
    }

    // The file has been decoded, whatever its declaration says.
    std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> m_parser{XML_ParserCreate("UTF-8"),
                                                                     XML_ParserFree};
    std::exception_ptr m_failure;
    std::string m_format;
    uint64_t m_firstLine{1};
    std::vector<std::string> m_path;
    int m_graphs{0};
    std::map<std::string, std::string> m_keys; ///< Their names, by id
    XmlAttributes m_key;                       ///< The one that is open
    KeyedGraph::Owner m_owner{KeyedGraph::GRAPH};
    KeyedGraph::Element m_element;
    std::string m_dataKey;
    std::string m_text;
};

template <typename Action>
void
GraphMlReader::Handle(void* self, Action action)
{
    auto& reader = *static_cast<GraphMlReader*>(self);
    try
    {
        if (!reader.m_failure)
        {
            action(reader);
        }
    }
    catch (...)
    {
        reader.m_failure = std::current_exception();
        XML_StopParser(reader.m_parser.get(), XML_FALSE);
    }
}

GraphMlReader::GraphMlReader(std::string format)
    : m_format(std::move(format))
{
    XML_Parser parser = m_parser ? m_parser.get() : throw std::bad_alloc();
    XML_SetUserData(parser, this);
    XML_SetStartElementHandler(parser, [](void* self, const char* name, const char** pairs) {
        Handle(self, [&](GraphMlReader& reader) {
            XmlAttributes attributes;
            for (; *pairs != nullptr; pairs += 2)
            {
                attributes[Lower(pairs[0])] = pairs[1];
            }
            const std::string whole = Lower(name);
            reader.Start(whole.substr(whole.find(':') + 1), std::move(attributes));
        });
    });
    XML_SetEndElementHandler(parser, [](void* self, const char*) {
        Handle(self, [](GraphMlReader& reader) { reader.End(); });
    });
    XML_SetCharacterDataHandler(parser, [](void* self, const char* text, int size) {
        Handle(self, [&](GraphMlReader& reader) {
            const std::string& open = reader.m_path.back();
            reader.m_text.append(text, open == "data" || open == "default" ? size : 0);
        });
    });
    // Entities and default attributes can make a small file huge. Nothing outside is ever fetched.
    XML_SetStartDoctypeDeclHandler(
        parser,
        [](void* self, const char*, const char*, const char*, int declares) {
            Handle(self, [&](GraphMlReader&) {
                if (declares != 0)
                {
                    Reject("a DOCTYPE with entities or other declarations is not read: remove it");
                }
            });
        });
}

void
GraphMlReader::Start(const std::string& name, XmlAttributes attributes)
{
    if (m_path.size() == KeyedGraph::MAX_DEPTH)
    {
        Reject("elements nest deeper than the limit of ", KeyedGraph::MAX_DEPTH);
    }
    if (m_path.empty() && name != "graphml" && m_format.rfind("a ", 0) == 0 &&
        m_format != "a map in GraphML")
    {
        Reject("this is ", m_format, ", which is not read: save the map as GraphML or GML");
    }
    const std::string parent = m_path.empty() ? "" : m_path.back();
    m_path.push_back(name);
    if (m_path[0] != "graphml")
    {
        return;
    }
    if (name == "key" && m_path.size() == 2)
    {
        m_key = attributes;
        // yEd's drawings have a type in place of a name.
        for (const char* attribute : {"id", "yfiles.type", "attr.name"})
        {
            m_keys[attributes["id"]] =
                attributes[attribute].empty() ? m_keys[attributes["id"]] : attributes[attribute];
        }
        if (m_keys.size() > KeyedGraph::MAX_KEYS)
        {
            Reject("the map has more keys than the limit of ", KeyedGraph::MAX_KEYS);
        }
    }
    else if (name == "graph" && (parent == "node" || parent == "edge"))
    {
        Reject("a nested <graph> is not read: flatten the map");
    }
    else if (name == "graph" && m_path.size() == 2)
    {
        ++m_graphs;
        graph.directed = Lower(attributes["edgedefault"]) == "directed";
    }
    else if (parent == "graph" && m_path.size() == 3)
    {
        StartPart(name, attributes);
    }
    if ((name == "data" || name == "default") && m_path.size() <= 4)
    {
        const auto key = m_keys.find(attributes["key"]);
        m_dataKey = (key != m_keys.end() ? key->second : attributes["key"])
                        .substr(0, NetworkMap::MAX_NAME_BYTES);
        m_text.clear();
    }
}

void
GraphMlReader::StartPart(const std::string& name, XmlAttributes& attributes)
{
    if (name == "hyperedge")
    {
        Reject("a <hyperedge> is not read: join its nodes with edges");
    }
    m_owner =
        name == "node" ? KeyedGraph::NODE : (name == "edge" ? KeyedGraph::EDGE : KeyedGraph::GRAPH);
    m_element = {GetLine(), attributes[name == "node" ? "id" : "source"], attributes["target"], {}};
    graph.directed = graph.directed || Lower(attributes["directed"]) == "true";
}

void
GraphMlReader::End()
{
    const std::string name = m_path.back();
    const bool known = m_path[0] == "graphml";
    m_path.pop_back();
    const bool inGraph = known && m_path.size() > 1 && m_path[1] == "graph";
    if (inGraph && name == "data" && m_path.size() <= 3)
    {
        graph.Set(m_owner, m_element, m_dataKey, m_text);
    }
    else if (inGraph && m_path.size() == 2 && m_owner != KeyedGraph::GRAPH)
    {
        graph.Add(m_owner, std::move(m_element));
    }
    else if (known && name == "default" && m_path.size() == 2 && m_path[1] == "key")
    {
        const std::string owner = Lower(m_key["for"].substr(0, 8));
        for (const auto& [word, kind] :
             {std::pair("node", KeyedGraph::NODE), {"edge", KeyedGraph::EDGE}})
        {
            if (owner == word || owner == "all" || owner.empty())
            {
                graph.SetDefault(kind, m_keys[m_key["id"]], m_text);
            }
        }
    }
    if (name == "data" || name == "default")
    {
        m_text.clear();
    }
}

void
GraphMlReader::Parse(const std::string& text)
{
    if (XML_Parse(m_parser.get(), text.data(), static_cast<int>(text.size()), XML_TRUE) ==
        XML_STATUS_OK)
    {
        return;
    }
    InContext(Concat("line ", GetLine()), [&] {
        if (m_failure)
        {
            std::rethrow_exception(m_failure);
        }
        Reject("this is not XML: ", XML_ErrorString(XML_GetErrorCode(m_parser.get())));
    });
}

void
GraphMlReader::Read(TextFile& file)
{
    // Expat keeps every attribute of a tag, at many times its size.
    constexpr size_t MAX_ATTRIBUTES = 10000;
    std::string text;
    uint64_t last = 0;
    size_t attributes = 0;
    for (TextFile::Line line; file.NextWithComments(line);)
    {
        const size_t start = last == 0 ? line.text.find_first_not_of(" \t") : 0;
        if (last == 0 && (start == std::string::npos || line.text[start] != '<'))
        {
            lastTitleLine = line.number;
            continue;
        }
        m_firstLine = last == 0 ? line.number : m_firstLine;
        text.append(last == 0 ? 0 : line.number - last, '\n').append(line.text, start);
        last = line.number;
        for (const char c : line.text)
        {
            attributes = c == '<' ? 0 : attributes + (c == '"' || c == '\'' ? 1 : 0);
            if (attributes > 2 * MAX_ATTRIBUTES)
            {
                RejectLine(last,
                           "an element has more attributes than the limit of ",
                           MAX_ATTRIBUTES);
            }
        }
    }
    // The declaration has done its work, and may not be as strict as Expat is.
    if (const size_t end = text.find("?>");
        Lower(text.substr(0, 6)) == "<?xml " && end != std::string::npos)
    {
        std::replace_if(
            text.begin(),
            text.begin() + static_cast<ptrdiff_t>(end + 2),
            [](char c) { return c != '\n'; },
            ' ');
    }
    // All at once, since Expat reads an unfinished tag again with each piece.
    Parse(text);
    if (m_graphs != 1)
    {
        Reject("GraphML needs exactly one <graph>, inside one <graphml>");
    }
}

} // namespace

void
ReadGraphMl(TextFile& file, const NetworkMap::Units& units, NetworkMap& map)
{
    GraphMlReader reader(NameTextFormat(file));
    reader.Read(file);
    map.NoteTitle(reader.lastTitleLine);
    reader.graph.Build(units, map);
}

#else

void
ReadGraphMl(TextFile&, const NetworkMap::Units&, NetworkMap&)
{
    Reject("this build cannot read GraphML: give the map as GML, or install Expat (Debian package "
           "libexpat1-dev) and build again");
}

#endif

} // namespace ns3::voip
